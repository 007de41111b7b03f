//! The convex and the affine hull (section 3.2, appendix B.1).

use itertools::Itertools;
use tearless::geometry::{affine_hull, convex_hull};
use tearless::laws::{
    AFTER, Cases, Linear, Predicate, Smt, State, Stop, VARIABLES, ensure, model, solver,
    states_in_box,
};
use tearless::logic::{Formula, Relation, Symbol, Term, Variable};
use tearless::smt::{self, Solver};

use super::logic::Skewed;
use crate::oracles::definitions::affine_rank;

/// Either hull.
type Hull = fn(&mut Solver, &Formula, &[(Symbol, Term)]) -> smt::Result<Formula>;

/// The hull of a formula's projection on its first variables.
fn hull_of(hull: Hull, predicate: &Predicate, dimension: usize) -> Result<Formula, Stop> {
    let axes = (0..dimension)
        .map(Variable::new)
        .map(|x| (Symbol::Current(x), x.current()));
    Ok(hull(
        &mut solver(None)?,
        &predicate.formula(),
        &axes.collect_vec(),
    )?)
}

/// Whether a formula is a conjunction of atoms with the given relations, or `false`.
fn is_conjunction_of(formula: &Formula, relations: &[Relation]) -> bool {
    formula
        .conjuncts()
        .iter()
        .all(|part| part.disjuncts().len() <= 1)
        && formula
            .atoms()
            .all(|atom| relations.contains(atom.relation()))
}

/// A formula confined to a box, with its models.
fn confine(predicate: &Predicate, radius: i64) -> (Predicate, Vec<State>) {
    let sides = (0..VARIABLES)
        .flat_map(|i| [1, -1].map(|sign| (Linear::current(i) * sign).at_least(-radius)));
    let models = states_in_box(VARIABLES, radius)
        .into_iter()
        .filter(|s| predicate.holds(s, s));
    (
        predicate.clone() & Predicate::All(sides.collect()),
        models.collect(),
    )
}

#[test]
fn hulls_are_entailed() {
    Cases::new(100, 30).check(|Skewed(predicate)| {
        let convex = hull_of(convex_hull, predicate, VARIABLES)?;
        let affine = hull_of(affine_hull, predicate, VARIABLES)?;
        ensure(
            is_conjunction_of(&convex, &[Relation::Zero, Relation::NonNegative]),
            "not convex",
        )?;
        ensure(is_conjunction_of(&affine, &[Relation::Zero]), "not affine")?;
        predicate
            .smt()
            .must_entail(&Smt::from(&convex), "convex hull")?;
        Smt::from(&convex).must_entail(&Smt::from(&affine), "affine hull")?;
        Ok(convex.as_truth().is_none())
    });
}

#[test]
fn convex_hull_is_tight_in_each_direction() {
    Cases::new(30, 30).check(|(Skewed(predicate), other): &(Skewed, Predicate)| {
        let hull = hull_of(convex_hull, predicate, VARIABLES)?;
        let terms = predicate
            .atoms()
            .into_iter()
            .chain(other.atoms())
            .map(|(_, term)| term);
        let sums = terms.clone().tuple_windows().map(|(a, b)| a + b);
        for term in terms.take(3).chain(sums.take(2)) {
            let model_as_low =
                (predicate.smt().primed() & term.at_least(term.primed()).smt()).exists(&AFTER);
            Smt::from(&hull)
                .must_entail(&model_as_low, format_args!("the least value of {term}"))?;
        }
        Ok(hull.as_truth().is_none())
    });
}

#[test]
fn convex_hull_of_a_finite_set_is_exact() {
    const RADIUS: i64 = 4;
    Cases::new(150, 12).check(|Skewed(predicate)| {
        let (confined, models) = confine(predicate, RADIUS);
        let hull = hull_of(convex_hull, &confined, 2)?;
        // An edge of the hull joins two points of the box, so its normal is among these.
        let normals = states_in_box(2, 2 * RADIUS);
        let along = |normal: &State, point: &State| normal[0] * point[0] + normal[1] * point[1];
        let least = normals
            .iter()
            .map(|n| models.iter().map(|m| along(n, m)).min())
            .collect_vec();
        for point in states_in_box(2, RADIUS + 1) {
            let inside = normals
                .iter()
                .zip(&least)
                .all(|(n, least)| least.is_some_and(|b| along(n, &point) >= b));
            ensure(
                model(&point, &point).satisfies(&hull) == inside,
                format_args!("wrong at {point:?}"),
            )?;
        }
        Ok(hull.atoms().any(|atom| atom.term().monomials().len() > 1))
    });
}

#[test]
fn affine_hull_of_a_finite_set_is_exact() {
    Cases::new(200, 12).check(|(Skewed(a), Skewed(b)): &(Skewed, Skewed)| {
        let (confined, models) = confine(&(a.clone() & b.clone()), 1);
        let (hull, rank) = (
            hull_of(affine_hull, &confined, VARIABLES)?,
            affine_rank(&models),
        );
        for point in states_in_box(VARIABLES, 2) {
            let inside = affine_rank(&[&models[..], &[point]].concat()) == rank;
            ensure(
                model(&point, &point).satisfies(&hull) == inside,
                format_args!("wrong at {point:?}"),
            )?;
        }
        Ok((1..=VARIABLES).contains(&rank))
    });
}
