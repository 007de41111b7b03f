//! Formulas, their projection and their simplification (section 3.2).

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::lang::{Seeded, parse, run};
use tearless::laws::{
    BEFORE, Cases, Linear, Predicate, Random, Smt, Test, VARIABLES, ensure, model, name, omissions,
    solver, states_in_box,
};
use tearless::logic::{Formula, Node, Symbol, Syntax, Variable, project_cube};

use crate::oracles::definitions::must_hold_just_where;

/// A state formula whose coefficients are often not 1, where integers and rationals part ways.
#[derive(Clone, Debug)]
pub struct Skewed(pub Predicate);

impl Arbitrary for Skewed {
    fn arbitrary(g: &mut Gen) -> Self {
        let term = |g: &mut Gen| {
            let monomial = Linear::current(g.below(VARIABLES)) * g.within(-4..=4);
            monomial + Linear::random(g, VARIABLES)
        };
        let parts = g.several(1..=4, |g| {
            let depth = g.pick(&[0, 0, 0, 1]);
            Predicate::random(g, depth, &term)
        });
        Skewed(Predicate::All(parts))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Skewed))
    }
}

/// The variables to project away, by name and as a test of symbols: `z`, and perhaps `y`.
fn bound(two: bool) -> (&'static [&'static str], impl Fn(Symbol) -> bool + Copy) {
    let first = if two { 1 } else { 2 };
    (&BEFORE[first..], move |symbol| {
        symbol >= Symbol::Current(Variable::new(first))
    })
}

#[test]
fn normal_forms_keep_their_meaning() {
    Cases::new(300, 50).check(|Skewed(predicate)| {
        let (formula, negation) = (predicate.formula(), !predicate.formula());
        let mut truths = Vec::new();
        for state in states_in_box(VARIABLES, 3) {
            let (truth, model) = (predicate.holds(&state, &state), model(&state, &state));
            let agree = model.satisfies(&formula) == truth && model.satisfies(&negation) != truth;
            ensure(agree, format_args!("wrong at {state:?}"))?;
            truths.push(truth);
        }
        Ok(!truths.iter().all_equal())
    });
}

#[test]
fn printed_formulas_keep_their_meaning() {
    Cases::new(100, 50).check(|Skewed(predicate)| {
        let formula = predicate.formula();
        Smt::new(formula.display(Syntax::SmtLib, name)).must_equal(&predicate.smt(), "SMT-LIB")?;
        let text = format!("truth := {};", formula.display(Syntax::While, name));
        let program = parse(&text).expect(&text);
        for state in states_in_box(VARIABLES, 2) {
            let inputs = BEFORE
                .iter()
                .zip(state)
                .map(|(&x, value)| (x.into(), value.into()));
            let inputs =
                inputs.filter(|(x, _): &(tearless::lang::Name, _)| text.contains(x.as_str()));
            let run = run(&program, &inputs.collect(), &mut Seeded::default(), 100).unwrap();
            let agree = run.globals[&"truth".into()].is_one() == predicate.holds(&state, &state);
            ensure(agree, format_args!("`{text}` is wrong at {state:?}"))?;
        }
        predicate.smt().is_contingent()
    });
}

#[test]
fn projection_is_existential_quantification() {
    Cases::new(120, 25).check(|(Skewed(predicate), two): &(Skewed, bool)| {
        let (names, is_bound) = bound(*two);
        let projection = solver(None)?.eliminate(&predicate.formula(), is_bound)?;
        ensure(
            !projection.symbols().into_iter().any(is_bound),
            "a bound variable is left",
        )?;
        Smt::from(&projection).must_equal(&predicate.smt().exists(names), "projection")?;
        Smt::from(&projection).is_contingent()
    });
}

#[test]
fn a_projected_cube_keeps_its_model() {
    Cases::new(120, 25).check(|(Skewed(predicate), two, nth): &(Skewed, bool, u8)| {
        let (names, is_bound) = bound(*two);
        let states = states_in_box(VARIABLES, 4)
            .into_iter()
            .filter(|s| predicate.holds(s, s));
        let Some(state) = states.cycle().nth(usize::from(*nth)) else {
            return Ok(false);
        };
        let model = model(&state, &state);
        let cube = project_cube(model.cube(&predicate.formula()), &model, is_bound);
        ensure(model.satisfies(&cube), format_args!("{state:?} is lost"))?;
        ensure(
            !cube.symbols().into_iter().any(is_bound),
            "a bound variable is left",
        )?;
        Smt::from(&cube).must_entail(&predicate.smt().exists(names), "projected cube")?;
        Ok(cube.as_truth().is_none())
    });
}

/// Each formula that lacks one operand of one connective.
fn with_a_part_dropped(formula: &Formula) -> Vec<Formula> {
    let (parts, join): (_, fn(Vec<Formula>) -> Formula) = match formula.node() {
        Node::Atom(_) => return Vec::new(),
        Node::And(parts) => (parts, Formula::all),
        Node::Or(parts) => (parts, Formula::any),
    };
    let deeper = parts.iter().enumerate().flat_map(|(index, part)| {
        let with = move |part| [&parts[..index], &[part], &parts[index + 1..]].concat();
        with_a_part_dropped(part).into_iter().map(with)
    });
    omissions(parts)
        .into_iter()
        .chain(deeper)
        .map(join)
        .collect_vec()
}

#[test]
fn simplification_is_equivalent_and_leaves_nothing_redundant() {
    Cases::new(150, 30).check(|predicate: &Predicate| {
        let (simple, original) = (
            solver(None)?.simplify(&predicate.formula())?,
            predicate.smt(),
        );
        Smt::from(&simple).must_equal(&original, "simplification")?;
        for shorter in with_a_part_dropped(&simple).iter().map(Smt::from) {
            let same = shorter.entails(&original)? && original.entails(&shorter)?;
            ensure(!same, format_args!("{} is {shorter}", Smt::from(&simple)))?;
        }
        Ok(simple.atoms().count() > 1)
    });
}

#[test]
fn simplification_in_a_context_is_equivalent_there() {
    Cases::new(60, 25).check(|(predicate, context): &(Predicate, Predicate)| {
        let solver = &mut solver(None)?;
        let simple = solver.simplify_given(&predicate.formula(), &context.formula())?;
        (context.smt() & Smt::from(&simple))
            .must_equal(&(context.smt() & predicate.smt()), "in the context")?;
        let known = solver.simplify_given(&context.formula(), &context.formula())?;
        ensure(
            known.as_truth().is_some(),
            format_args!("`{known}` is known"),
        )?;
        Ok(simple.as_truth().is_none())
    });
}

/// A literal on each of the variables.
#[derive(Clone, Debug)]
struct Literals([Predicate; VARIABLES]);

impl Arbitrary for Literals {
    fn arbitrary(g: &mut Gen) -> Self {
        Literals(std::array::from_fn(|i| {
            let term = Linear::current(i) * g.pick(&[1, -1]) + g.within(-3..=3);
            match g.one_in(3) {
                true => Predicate::Atom(Test::Multiple(g.within(2..=5)), term),
                false => term.at_least(0),
            }
        }))
    }
}

#[test]
fn simplification_undoes_distribution() {
    Cases::new(30, 50).check(|Literals([a, b, c])| {
        // Each half of a residue class, for a literal that is one.
        let halves = [0, 1].map(|half| {
            a.replace(&mut |test, term| match test {
                Test::Multiple(m) => Predicate::Atom(Test::Multiple(2 * m), term + half * m),
                _ => Predicate::Atom(test, term),
            })
        });
        let long = Predicate::Any(
            iproduct!(halves, [b, c])
                .map(|(a, other)| a & other.clone())
                .collect(),
        );
        for long in [long.clone(), !long] {
            let short = solver(None)?.simplify(&long.formula())?;
            ensure(short.atoms().count() == 3, &short)?;
            must_hold_just_where(&short, states_in_box(VARIABLES, 4), |s| long.holds(s, s))?;
        }
        Ok(true)
    });
}

#[test]
fn simplification_joins_residues_across_cubes() {
    let [x, y, z] = [0, 1, 2].map(Linear::current);
    let class = |m, r| Predicate::Atom(Test::Multiple(m), x - r);
    let others = (y.at_least(z) & x.at_least(z)) | (z.at_least(7) & (x + y).at_least(0));
    for residue in 0..3 {
        let long = (class(6, residue) & y.at_least(0)) | (class(6, residue + 3) & y.at_least(0));
        let short = solver(None)
            .unwrap()
            .simplify(&(long | others.clone()).formula())
            .unwrap();
        let joined = class(3, residue).formula();
        assert!(
            short.atoms().contains(joined.atoms().next().unwrap()),
            "{short}"
        );
    }
}

#[test]
fn a_projection_with_many_cases_is_shortened() {
    for modulus in 8..12 {
        let [x, y, z] = [0, 1, 2].map(Linear::current);
        // For each remainder a case of its own, though none matters.
        let cases = (0..modulus).map(|r| x.equals(z * modulus + r) & y.at_least(x));
        let formula = Predicate::Any(cases.collect()) & (y + modulus * 3).at_least(z * modulus);
        let projection = solver(None)
            .unwrap()
            .eliminate(&formula.formula(), bound(false).1)
            .unwrap();
        assert_eq!(projection, y.at_least(x).formula());
    }
}

#[test]
fn a_known_answer_is_that_of_its_own_assumptions() {
    (Cases::new(20, 50).reaching(&[("a known answer", 90)])).check(
        |(Skewed(a), Skewed(b), Skewed(c))| {
            let (solver, mut answers) = (&mut solver(None)?, Vec::new());
            let parts = [a.clone(), !a.clone(), b.clone(), c.clone()];
            for pair in (1..=2).flat_map(|count| parts.iter().permutations(count)) {
                let whole = Predicate::All(pair.iter().copied().cloned().collect());
                let expected = whole.smt().is_satisfiable()?;
                let assumed = Formula::all(pair[1..].iter().map(|part| part.formula()));
                for _ in 0..2 {
                    let (mut scope, question) = (solver.assuming(&assumed), pair[0].formula());
                    let (admits, model) = (scope.admits(&question)?, scope.model(&question)?);
                    let has_model = model.is_some_and(|model| model.satisfies(&whole.formula()));
                    ensure(
                        [admits, has_model] == [expected; 2],
                        format_args!("{whole:?}"),
                    )?;
                }
                answers.push(expected);
            }
            Ok(!answers.iter().all_equal())
        },
    );
}
