//! TF is an idempotent semiring, and MP a module over it (section 5.1, appendix A).

use tearless::laws::{Cases, Loop, Predicate, Refinement, Smt, Stop, Trial, ensure, solver};
use tearless::mortal::{Llrf, Mortal, Mp};
use tearless::paths::{OmegaAlgebra, RegularAlgebra};
use tearless::smt;
use tearless::transition::{Tf, Transition};

/// Does some work in the algebra.
fn in_algebra<T>(work: impl FnOnce(&mut Mp) -> smt::Result<T>) -> Result<T, Stop> {
    Ok(work(&mut Mp::new(&mut Tf::new(&mut solver(None)?), &Llrf))?)
}

/// A state formula as an element of MP.
fn mortal(predicate: &Predicate) -> Mortal {
    Mortal::new(&predicate.formula(), "generated")
}

/// An element of MP for the oracle.
pub fn meaning(mortal: &Mortal) -> Smt {
    !Smt::from(mortal.unproved())
}

/// Checks that two expressions over three transition formulas are equivalent.
#[track_caller]
fn semiring_law(sides: impl Fn(&mut Mp, [&Transition; 3]) -> smt::Result<[Transition; 2]>) {
    Cases::new(20, 20).check(|(f, g, h): &(Loop, Loop, Loop)| {
        let operands = [f, g, h].map(Loop::transition);
        let [left, right] = in_algebra(|algebra| sides(algebra, operands.each_ref()))?;
        Smt::from(&left).must_equal(&Smt::from(&right), "the two sides")?;
        f.smt().then(&g.smt()).is_satisfiable()
    });
}

/// Checks that two expressions over two transition formulas and three state formulas are equivalent.
#[track_caller]
fn module_law(sides: impl Fn(&mut Mp, [&Transition; 2], [&Mortal; 3]) -> smt::Result<[Mortal; 2]>) {
    Cases::new(20, 20).check(
        |(f, g, r, s, t): &(Loop, Loop, Predicate, Predicate, Predicate)| {
            let (paths, goals) = ([f, g].map(Loop::transition), [r, s, t].map(mortal));
            let [left, right] =
                in_algebra(|algebra| sides(algebra, paths.each_ref(), goals.each_ref()))?;
            meaning(&left).must_equal(&meaning(&right), "the two sides")?;
            meaning(&left).is_contingent()
        },
    );
}

/// Checks an operation on two transition formulas against its definition.
#[track_caller]
fn definition(sides: impl Fn([&Transition; 2], [Smt; 2]) -> [Smt; 2]) {
    Cases::new(45, 40).check(|(f, g): &(Loop, Loop)| {
        let [found, defined] = sides([&f.transition(), &g.transition()], [f.smt(), g.smt()]);
        found.must_equal(&defined, "the definition")?;
        found.is_contingent()
    });
}

#[test]
fn sum_is_disjunction() {
    definition(|[f, g], [a, b]| [Smt::from(&f.or(g)), a | b]);
    definition(|[f, g], [a, b]| [Smt::from(&f.or(g).or(&g.then(f))), b.then(&a) | a | b]);
}

#[test]
fn product_is_composition() {
    definition(|[f, g], [a, b]| [Smt::from(&f.then(g)), a.then(&b)]);
}

#[test]
fn pre_is_the_domain() {
    definition(|[f, _], [a, _]| [Smt::from(&f.pre()), a.pre()]);
}

#[test]
fn post_is_the_range() {
    definition(|[f, _], [a, _]| [Smt::from(&f.post()).primed(), a.post()]);
}

#[test]
fn restriction_is_conjunction() {
    definition(|[f, g], [a, b]| [Smt::from(&f.restrict(g.pre().formula())), a & b.pre()]);
}

#[test]
fn entailment_is_decided() {
    Cases::new(60, 15).check(|pair: &Refinement| {
        let (fine, coarse, solver) = (pair.fine(), pair.coarse(), &mut solver(None)?);
        ensure(
            fine.transition().entails(&coarse.transition(), solver)?,
            "an entailment is missed",
        )?;
        let converse = coarse.smt().entails(&fine.smt())?;
        ensure(
            coarse.transition().entails(&fine.transition(), solver)? == converse,
            "the converse",
        )?;
        Ok(!converse)
    });
}

#[test]
fn prefix_is_the_weakest_precondition() {
    Cases::new(45, 40).check(|(f, goal): &(Loop, Predicate)| {
        let found = in_algebra(|algebra| algebra.prefix(&f.transition(), &mortal(goal)))?;
        let found = Smt::from(&found.precondition(&mut solver(None)?)?);
        found.must_equal(&f.smt().wp(&goal.smt()), "wp")?;
        found.is_contingent()
    });
}

#[test]
fn omega_sum_is_conjunction() {
    Cases::new(20, 20).check(|(r, s): &(Predicate, Predicate)| {
        let found = meaning(&in_algebra(|algebra| {
            algebra.omega_sum(&mortal(r), &mortal(s))
        })?);
        found.must_equal(&(r.smt() & s.smt()), "∧")?;
        found.is_contingent()
    });
}

#[test]
fn product_is_associative() {
    semiring_law(|a, [f, g, h]| {
        let (fg, gh) = (a.product(f, g)?, a.product(g, h)?);
        Ok([a.product(&fg, h)?, a.product(f, &gh)?])
    });
}

#[test]
fn one_is_the_unit_of_product() {
    semiring_law(|a, [f, ..]| {
        let one = a.one();
        Ok([a.product(&one, f)?, f.clone()])
    });
    semiring_law(|a, [f, ..]| {
        let one = a.one();
        Ok([a.product(f, &one)?, f.clone()])
    });
}

#[test]
fn sum_is_associative() {
    semiring_law(|a, [f, g, h]| {
        let (fg, gh) = (a.sum(f, g)?, a.sum(g, h)?);
        Ok([a.sum(&fg, h)?, a.sum(f, &gh)?])
    });
}

#[test]
fn sum_is_commutative() {
    semiring_law(|a, [f, g, _]| Ok([a.sum(f, g)?, a.sum(g, f)?]));
}

#[test]
fn sum_is_idempotent() {
    semiring_law(|a, [f, ..]| Ok([a.sum(f, f)?, f.clone()]));
}

#[test]
fn zero_is_the_unit_of_sum() {
    semiring_law(|a, [f, ..]| {
        let zero = a.zero();
        let on_the_left = a.sum(&zero, f)?;
        let on_both_sides = a.sum(&on_the_left, &zero)?;
        assert_eq!(
            on_both_sides.guard(),
            f.guard(),
            "adding 0 rewrites nothing"
        );
        Ok([on_both_sides, f.clone()])
    });
}

#[test]
fn product_distributes_on_the_left() {
    semiring_law(|a, [f, g, h]| {
        let (either, fg, fh) = (a.sum(g, h)?, a.product(f, g)?, a.product(f, h)?);
        Ok([a.product(f, &either)?, a.sum(&fg, &fh)?])
    });
}

#[test]
fn product_distributes_on_the_right() {
    semiring_law(|a, [f, g, h]| {
        let (either, fh, gh) = (a.sum(f, g)?, a.product(f, h)?, a.product(g, h)?);
        Ok([a.product(&either, h)?, a.sum(&fh, &gh)?])
    });
}

#[test]
fn zero_annihilates() {
    semiring_law(|a, [f, ..]| {
        let zero = a.zero();
        let (before, after) = (a.product(&zero, f)?, a.product(f, &zero)?);
        Ok([a.sum(&before, &after)?, zero])
    });
}

#[test]
fn omega_sum_is_associative() {
    module_law(|a, _, [r, s, t]| {
        let (rs, st) = (a.omega_sum(r, s)?, a.omega_sum(s, t)?);
        Ok([a.omega_sum(&rs, t)?, a.omega_sum(r, &st)?])
    });
}

#[test]
fn omega_sum_is_commutative() {
    module_law(|a, _, [r, s, _]| Ok([a.omega_sum(r, s)?, a.omega_sum(s, r)?]));
}

#[test]
fn omega_sum_is_idempotent() {
    module_law(|a, _, [r, ..]| Ok([a.omega_sum(r, r)?, r.clone()]));
}

#[test]
fn omega_zero_is_the_unit_and_absorbs_prefixes() {
    module_law(|a, [f, _], [r, ..]| {
        let zero = a.omega_zero();
        let prefixed = a.prefix(f, &zero)?;
        Ok([a.omega_sum(&prefixed, r)?, r.clone()])
    });
}

#[test]
fn prefix_distributes_over_omega_sum() {
    module_law(|a, [f, _], [r, s, _]| {
        let (both, fr, fs) = (a.omega_sum(r, s)?, a.prefix(f, r)?, a.prefix(f, s)?);
        Ok([a.prefix(f, &both)?, a.omega_sum(&fr, &fs)?])
    });
}

#[test]
fn prefix_distributes_over_sum() {
    module_law(|a, [f, g], [r, ..]| {
        let (either, fr, gr) = (a.sum(f, g)?, a.prefix(f, r)?, a.prefix(g, r)?);
        Ok([a.prefix(&either, r)?, a.omega_sum(&fr, &gr)?])
    });
}

#[test]
fn prefix_by_a_product_is_two_prefixes() {
    module_law(|a, [f, g], [r, ..]| {
        let (fg, gr) = (a.product(f, g)?, a.prefix(g, r)?);
        Ok([a.prefix(&fg, r)?, a.prefix(f, &gr)?])
    });
}

#[test]
fn prefix_by_one_changes_nothing() {
    module_law(|a, _, [r, ..]| {
        let one = a.one();
        Ok([a.prefix(&one, r)?, r.clone()])
    });
}

/// Whether the first result entails the second, and strictly so.
fn ordered([less, more]: [Smt; 2]) -> Trial {
    less.must_entail(&more, "monotonicity")?;
    Ok(less.is_satisfiable()? && !more.entails(&less)?)
}

/// Checks that an operation of TF is monotone in both its operands.
#[track_caller]
fn is_monotone(operation: impl Fn(&Transition, &Transition) -> Transition) {
    Cases::new(25, 20).check(|(f, g): &(Refinement, Refinement)| {
        let result =
            |side: fn(&Refinement) -> Loop| operation(&side(f).transition(), &side(g).transition());
        ordered(
            [result(Refinement::fine), result(Refinement::coarse)]
                .each_ref()
                .map(Smt::from),
        )
    });
}

#[test]
fn sum_is_monotone() {
    is_monotone(Transition::or);
}

#[test]
fn product_is_monotone() {
    is_monotone(Transition::then);
}

#[test]
fn omega_sum_is_monotone() {
    Cases::new(25, 10).check(|(r, s, t): &(Predicate, Predicate, Predicate)| {
        let weaker = [r, s].map(|part| mortal(&(part.clone() | t.clone())));
        let sums = in_algebra(|a| {
            Ok([
                a.omega_sum(&mortal(r), &mortal(s))?,
                a.omega_sum(&weaker[0], &weaker[1])?,
            ])
        })?;
        ordered(sums.each_ref().map(meaning))
    });
}

#[test]
fn prefix_is_monotone() {
    Cases::new(25, 20).check(|(f, r, s): &(Refinement, Predicate, Predicate)| {
        let (goal, weaker) = (mortal(r), mortal(&(r.clone() | s.clone())));
        let (coarse, fine) = (f.coarse().transition(), f.fine().transition());
        let results = in_algebra(|a| Ok([a.prefix(&coarse, &goal)?, a.prefix(&fine, &weaker)?]))?;
        ordered(results.each_ref().map(meaning))
    });
}
