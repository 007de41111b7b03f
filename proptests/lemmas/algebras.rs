//! TF is an idempotent semiring, and MP a module over it (section 5.1, appendix A).

use tearless::laws::paper::logic;
use tearless::laws::{Cases, Loop, Predicate, Refinement, Smt, Trial};
use tearless::logic::Formula;
use tearless::paper::algebras::Algebras;
use tearless::paper::llrf::mp_llrf;
use tearless::paper::logic::Logic;
use tearless::paper::system::Operator;
use tearless::paper::transition::{post, pre};
use tearless::paths::{OmegaAlgebra, RegularAlgebra};
use tearless::smt::Result;

fn of(logic: &Logic) -> Algebras<'_, impl Operator> {
    Algebras { logic, mp: mp_llrf }
}

/// Checks some equations over three transition formulas and three state formulas.
#[track_caller]
fn equations<const N: usize>(
    sides: impl Fn(&Logic, [&Formula; 3], [&Formula; 3]) -> Result<[[Formula; 2]; N]>,
) {
    type Three<T> = (T, T, T);
    Cases::new(20, 20).check(|((f, g, h), (r, s, t)): &(Three<Loop>, Three<Predicate>)| {
        let (paths, goals) = (
            [f, g, h].map(Loop::formula),
            [r, s, t].map(Predicate::formula),
        );
        let equations = sides(&logic()?, paths.each_ref(), goals.each_ref())?;
        for (number, [left, right]) in equations.iter().enumerate() {
            Smt::from(left).must_equal(&Smt::from(right), format_args!("equation {number}"))?;
        }
        Smt::from(&equations[0][0]).is_contingent()
    });
}

#[test]
fn the_operations_are_as_defined() {
    Cases::new(25, 40).check(|(f, g, r, s): &(Loop, Loop, Predicate, Predicate)| {
        let l = &logic()?;
        let [a, b, goal] = &[f.formula(), g.formula(), r.formula()];
        for (name, found, defined) in [
            ("+", of(l).sum(a, b)?, f.smt() | g.smt()),
            ("∘", of(l).product(a, b)?, f.smt().then(&g.smt())),
            ("Pre", pre(l, a)?, f.smt().pre()),
            ("Post", post(l, a)?, f.smt().post()),
            ("wp", of(l).prefix(a, goal)?, f.smt().wp(&r.smt())),
            ("∧", of(l).omega_sum(goal, &s.formula())?, r.smt() & s.smt()),
        ] {
            Smt::from(&found).must_equal(&defined, name)?;
        }
        f.smt().then(&g.smt()).is_satisfiable()
    });
}

#[test]
fn lemma_a_1_product_is_a_monoid() {
    equations(|l, [f, g, h], _| {
        let (times, one) = (|f: &_, g: &_| of(l).product(f, g), &of(l).one());
        Ok([
            [times(&times(f, g)?, h)?, times(f, &times(g, h)?)?],
            [times(one, f)?, f.clone()],
            [times(f, one)?, f.clone()],
        ])
    });
}

#[test]
fn lemma_a_1_sum_is_a_semilattice() {
    equations(|l, [f, g, h], _| {
        let plus = |f: &_, g: &_| of(l).sum(f, g);
        Ok([
            [plus(&plus(f, g)?, h)?, plus(f, &plus(g, h)?)?],
            [plus(f, g)?, plus(g, f)?],
            [plus(f, f)?, f.clone()],
            [plus(f, &of(l).zero())?, f.clone()],
        ])
    });
}

#[test]
fn lemma_a_1_product_distributes_and_zero_annihilates() {
    equations(|l, [f, g, h], _| {
        let (times, plus) = (
            |f: &_, g: &_| of(l).product(f, g),
            |f: &_, g: &_| of(l).sum(f, g),
        );
        let zero = &of(l).zero();
        Ok([
            [times(f, &plus(g, h)?)?, plus(&times(f, g)?, &times(f, h)?)?],
            [times(&plus(f, g)?, h)?, plus(&times(f, h)?, &times(g, h)?)?],
            [times(f, zero)?, zero.clone()],
            [times(zero, f)?, zero.clone()],
        ])
    });
}

#[test]
fn lemma_a_2_sum_is_a_semilattice() {
    equations(|l, [f, ..], [r, s, t]| {
        let (plus, zero) = (|r: &_, s: &_| of(l).omega_sum(r, s), &of(l).omega_zero());
        Ok([
            [plus(r, s)?, plus(s, r)?],
            [plus(&plus(r, s)?, t)?, plus(r, &plus(s, t)?)?],
            [plus(r, r)?, r.clone()],
            [plus(r, &of(l).prefix(f, zero)?)?, r.clone()],
        ])
    });
}

#[test]
fn lemma_a_2_prefix_distributes() {
    equations(|l, [f, g, _], [r, s, _]| {
        let (wp, plus) = (
            |f: &_, s: &_| of(l).prefix(f, s),
            |r: &_, s: &_| of(l).omega_sum(r, s),
        );
        Ok([
            [wp(f, &plus(r, s)?)?, plus(&wp(f, r)?, &wp(f, s)?)?],
            [wp(&of(l).sum(f, g)?, s)?, plus(&wp(f, s)?, &wp(g, s)?)?],
        ])
    });
}

#[test]
fn lemma_a_2_prefix_is_an_action() {
    equations(|l, [f, g, _], [s, ..]| {
        let wp = |f: &_, s: &_| of(l).prefix(f, s);
        Ok([
            [wp(&of(l).product(f, g)?, s)?, wp(f, &wp(g, s)?)?],
            [wp(&of(l).one(), s)?, s.clone()],
        ])
    });
}

/// The first result entails the second. Non-trivial if it does so strictly.
fn ordered(less: &Formula, more: &Formula) -> Trial {
    let (less, more) = (Smt::from(less), Smt::from(more));
    less.must_entail(&more, "monotonicity")?;
    Ok(less.is_satisfiable()? && !more.entails(&less)?)
}

#[test]
fn the_operations_of_tf_are_monotone() {
    Cases::new(25, 20).check(|(f, g): &(Refinement, Refinement)| {
        let l = &logic()?;
        let [f1, f2, g1, g2] = &[f.fine(), f.coarse(), g.fine(), g.coarse()].map(|f| f.formula());
        ordered(&of(l).sum(f1, g1)?, &of(l).sum(f2, g2)?)?;
        ordered(&of(l).product(f1, g1)?, &of(l).product(f2, g2)?)
    });
}

#[test]
fn the_operations_of_mp_are_monotone() {
    Cases::new(25, 20).check(
        |(f, r, s, t): &(Refinement, Predicate, Predicate, Predicate)| {
            let (l, [r, s, t]) = (&logic()?, &[r, s, t].map(Predicate::formula));
            let [weaker_r, weaker_s] = &[r, s].map(|part| part.clone() | t.clone());
            ordered(
                &of(l).omega_sum(r, s)?,
                &of(l).omega_sum(weaker_r, weaker_s)?,
            )?;
            let [fine, coarse] = &[f.fine().formula(), f.coarse().formula()];
            ordered(&of(l).prefix(coarse, r)?, &of(l).prefix(fine, weaker_r)?)
        },
    );
}
