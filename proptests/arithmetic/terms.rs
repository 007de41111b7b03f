//! Terms, atoms and their text (section 3.2).

use std::collections::BTreeMap;

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::Integer;
use tearless::laws::{
    Cases, Linear, Predicate, Random, State, Test, VARIABLES, ensure, model, name,
};
use tearless::logic::{Constant, Formula, Model, Node, Relation, Symbol, Syntax, Term, Variable};

/// Two terms over the unprimed variables, a number and a state. It is small, and does not shrink.
#[derive(Clone, Debug)]
struct Operands([Linear; 2], i64, State);

impl Arbitrary for Operands {
    fn arbitrary(g: &mut Gen) -> Self {
        let term = |g: &mut Gen| match g.below(6) {
            0 => g.within(-3..=3).into(),
            1 | 2 => Linear::random(g, VARIABLES) + Linear::random(g, VARIABLES),
            _ => Linear::random(g, VARIABLES),
        };
        Operands(
            [term(g), term(g)],
            g.within(-4..=6),
            [(); VARIABLES].map(|()| g.within(-2..=2)),
        )
    }
}

fn unprimed(index: usize) -> Symbol {
    Symbol::Current(Variable::new(index))
}

#[test]
fn arithmetic_on_terms_is_that_of_their_coefficients() {
    Cases::new(200, 20).check(|&Operands([a, b], n, _)| {
        let (s, t) = (a.term(), b.term());
        let in_place_of_x = BTreeMap::from([(unprimed(0), t.clone())]);
        for (found, expected) in [
            (s.clone() + &t, a + b),
            (s.clone() - &t, a - b),
            (-s.clone(), a * -1),
            (s.clone() * &n.into(), a * n),
            ([&s, &t, &s].into_iter().cloned().sum(), a * 2 + b),
            (
                s.substitute(&in_place_of_x),
                a + (b - Linear::current(0)) * a.before[0],
            ),
        ] {
            let factors = (0..VARIABLES).map(|i| (unprimed(i), Integer::from(expected.before[i])));
            let monomials = factors
                .filter(|(_, factor)| !factor.is_zero())
                .collect_vec();
            let constant = Integer::from(expected.constant);
            let agree = found.monomials() == monomials
                && *found.constant() == constant
                && found.as_constant() == monomials.is_empty().then_some(&constant)
                && found.symbols().eq(monomials.iter().map(|(x, _)| *x))
                && monomials
                    .iter()
                    .all(|(x, factor)| found.coefficient(*x) == Some(factor));
            ensure(agree, format_args!("{expected} is found to be {found}"))?;
        }
        Ok(a.before[0] != 0)
    });
}

#[test]
fn comparisons_and_connectives_mean_what_they_say() {
    Cases::new(400, 50).check(|&Operands([a, b], n, state)| {
        let (s, t) = (|| a.term(), || b.term());
        let (u, v) = (a.value(&state, &state), b.value(&state, &state));
        let mut valuation = Model::default();
        (0..VARIABLES).for_each(|i| valuation.set(unprimed(i), state[i].into()));
        let listed = valuation.iter().map(|(x, value)| (x, value.clone()));
        ensure(
            listed.eq((0..VARIABLES).map(|i| (unprimed(i), state[i].into()))),
            "the listed values",
        )?;
        ensure(
            valuation.value(&s()) == u.into() && valuation.get(unprimed(0)) == state[0].into(),
            "a value",
        )?;
        let divides = if n == 0 { u == 0 } else { u % n == 0 };
        for (formula, truth) in [
            (s().at_least(t()), u >= v),
            (s().at_most(t()), u <= v),
            (s().above(t()), u > v),
            (s().below(t()), u < v),
            (s().equals(t()), u == v),
            (Formula::atom(s() - t(), Relation::NonZero), u != v),
            (s().multiple_of(n), divides),
            (
                Formula::atom(s(), Relation::NonMultiple(n.into())),
                !divides,
            ),
            (s().above(0).implies(t().above(0)), u <= 0 || v > 0),
        ] {
            ensure(
                valuation.satisfies(&formula) == truth,
                format_args!("`{formula}` should be {truth}"),
            )?;
        }
        Ok(a.before != b.before)
    });
}

#[test]
fn substitution_is_evaluation_in_another_state() {
    Cases::new(200, 8).check(
        |(predicate, Operands(terms, _, state)): &(Predicate, Operands)| {
            let substitution = (0..)
                .map(unprimed)
                .zip(terms.map(|term| term.term()))
                .collect();
            let moved = [
                terms[0].value(state, state),
                terms[1].value(state, state),
                state[2],
            ];
            let truth = predicate.holds(&moved, &moved);
            let found = predicate.formula().substitute(&substitution);
            ensure(model(state, state).satisfies(&found) == truth, &found)?;
            Ok(truth != predicate.holds(state, state))
        },
    );
}

#[test]
fn equivalent_atoms_are_equal() {
    Cases::new(300, 50).check(|&Operands([a, b], n, _)| {
        let atom = |test, term| Predicate::Atom(test, term).formula();
        let (factor, m) = (n.abs() + 1, n + 6);
        let divisible = atom(Test::Multiple(m), a);
        for (left, right) in [
            (
                a.at_least(0).formula(),
                (a * factor + n.abs()).at_least(0).formula(),
            ),
            (!a.at_least(0).formula(), (a * -1).at_least(1).formula()),
            (a.equals(0).formula(), (a * -factor).equals(0).formula()),
            (divisible.clone(), atom(Test::Multiple(m), a + b * m)),
            (
                divisible.clone(),
                atom(Test::Multiple(m * factor), a * factor),
            ),
            (!atom(Test::Multiple(2), a), atom(Test::Multiple(2), a + 1)),
            (Formula::truth(true), atom(Test::Multiple(1), a)),
        ] {
            ensure(left == right, format_args!("`{left}` is not `{right}`"))?;
        }
        let Node::Atom(atom) = divisible.node() else {
            return Ok(false);
        };
        let factors = atom
            .term()
            .monomials()
            .iter()
            .map(|(_, factor)| i64::try_from(factor).unwrap());
        let factors = factors.collect_vec();
        let nearest = factors[0] > 0
            && factors
                .iter()
                .all(|factor| -m < 2 * factor && 2 * factor <= m);
        ensure(
            nearest,
            format_args!("`{divisible}` has needlessly large coefficients"),
        )?;
        Ok(true)
    });
}

#[test]
fn formulas_are_written_as_a_person_would() {
    let [x, y] = [0, 1].map(|index| move || Variable::new(index).current());
    let twice = |term: Term| term * &2.into();
    for (formula, infix, prefix) in [
        (x().at_least(1), "x > 0", "(> x 0)"),
        (x().at_least(2), "x >= 2", "(>= x 2)"),
        (x().at_most(99), "x < 100", "(< x 100)"),
        (x().at_most(-2), "x <= -2", "(<= x (- 2))"),
        (
            x().equals(twice(y()) - 3),
            "x == 2 * y - 3",
            "(= x (+ (* 2 y) (- 3)))",
        ),
        (x().multiple_of(2), "x % 2 == 0", "(= (mod x 2) 0)"),
        (
            !(x() + 1).multiple_of(3),
            "(x + 1) % 3 != 0",
            "(distinct (mod x 3) 2)",
        ),
        (
            (x() + y()).multiple_of(2),
            "(x + y) % 2 == 0",
            "(= (mod (+ x y) 2) 0)",
        ),
        (
            x().above(0) & (y().below(0) | y().above(0)),
            "x > 0 && (y < 0 || y > 0)",
            "(and (> x 0) (or (< y 0) (> y 0)))",
        ),
    ] {
        assert_eq!(formula.display(Syntax::While, name).to_string(), infix);
        assert_eq!(formula.display(Syntax::SmtLib, name).to_string(), prefix);
    }
    assert_eq!((y() - x()).to_string(), "x1 - x0");
    assert_eq!((-x() - twice(y())).to_string(), "-x0 - 2 * x1");
    let others = Term::from(Symbol::Count) + Symbol::Fresh(Constant::new(4));
    assert_eq!(
        Variable::new(2).next().equals(others).to_string(),
        "y2 == k + c4"
    );
}
