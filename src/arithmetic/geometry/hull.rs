//! The convex and the affine hull of the values that some terms take on a formula's integer models.

use std::collections::BTreeMap;

use super::cone::Cone;
use super::{Extreme, extreme};
use crate::arithmetic::logic::{Formula, Model, Supply, Symbol, Term, factors};
use crate::arithmetic::smt::{Result, Scope, Solver};

/// How far from the last point the next one is looked for first.
const NEAR: i32 = 8;

/// The axes of a hull: each symbol of the result, with the term that it stands for.
type Axes = [(Symbol, Term)];

/// `conv(∃…. formula ∧ ⋀ symbol = term)`: the strongest conjunction of linear inequalities and
/// equations over the symbols of `axes` that holds of the terms' values at every integer model.
pub fn convex_hull(solver: &mut Solver, formula: &Formula, axes: &Axes) -> Result<Formula> {
    if !solver.is_satisfiable(formula)? {
        return Ok(Formula::truth(false));
    }
    // The hull of a product is the product of the hulls, and has far fewer vertices that way.
    let factors = factors(formula, axes.iter().cloned(), |(_, term)| {
        term.symbols().collect()
    });
    let hulls = factors
        .iter()
        .map(|(formula, axes)| grow_polyhedron(solver, formula, axes));
    Ok(Formula::all(hulls.collect::<Result<Vec<_>>>()?))
}

/// As [`convex_hull`], with equations only.
pub fn affine_hull(solver: &mut Solver, formula: &Formula, axes: &Axes) -> Result<Formula> {
    let (span, _) = grow_span(&mut solver.assuming(formula), axes)?;
    Ok(equations(&span, &symbols_of(axes)))
}

/// Models of the scope at which the values of the axes span their affine hull.
pub(crate) fn spanning_models(scope: &mut Scope, axes: &Axes) -> Result<Vec<Model>> {
    Ok(grow_span(scope, axes)?.1)
}

/// Adds models that break an equation until there is none; each gains a dimension.
fn grow_span(scope: &mut Scope, axes: &Axes) -> Result<(Cone, Vec<Model>)> {
    let terms = terms_of(axes);
    let (mut span, mut models) = (Cone::origin(terms.keys().copied()), Vec::new());
    // Points far apart give equations with huge coefficients, which solvers find hard.
    let mut nearby = Formula::truth(true);
    loop {
        let outside = !equations(&span, &terms);
        let model = match scope.model(&(nearby.clone() & outside.clone()))? {
            None if nearby.as_truth().is_none() => scope.model(&outside)?,
            found => found,
        };
        let Some(model) = model else { break };
        let near = |term: &Term| {
            let distance = term.clone() - model.value(term);
            distance.clone().at_least(-NEAR) & distance.at_most(NEAR)
        };
        nearby = Formula::all(terms.values().map(near));
        span.add(&generator(&Extreme::Point(model.clone()), &terms));
        models.push(model);
    }
    Ok((span, models))
}

/// Finds a model outside the polyhedron, and adds what is extreme in the violated direction.
fn grow_polyhedron(solver: &mut Solver, formula: &Formula, axes: &Axes) -> Result<Formula> {
    let terms = terms_of(axes);
    let mut cone = Cone::origin(terms.keys().copied());
    let mut scope = solver.assuming(formula);
    loop {
        let constraints = inequalities(&cone, &terms);
        let outside = Formula::any(constraints.iter().map(|term| term.clone().below(0)));
        let Some(model) = scope.model(&outside)? else {
            break;
        };
        let is_violated = |term: &&Term| model.satisfies(&Term::from(*term).below(0));
        if let Some(violated) = constraints.iter().find(is_violated) {
            let found = extreme(&mut scope, formula, &model, violated)?;
            cone.add(&generator(&found, &terms));
        }
    }
    let symbols = symbols_of(axes);
    let facets = cone
        .facets()
        .map(|normal| normal.substitute(&symbols).at_least(0));
    Ok(equations(&cone, &symbols) & Formula::all(facets))
}

/// A term for each coordinate of a cone. A polyhedron is a cone with one more coordinate than it has
/// axes, which is 1 at a point and 0 along a ray.
type Coordinates = BTreeMap<Symbol, Term>;

fn coordinates(terms: impl Iterator<Item = Term>) -> Coordinates {
    let mut names = Supply::default();
    let terms = std::iter::once(1.into()).chain(terms);
    terms.map(|term| (names.fresh(), term)).collect()
}

fn terms_of(axes: &Axes) -> Coordinates {
    coordinates(axes.iter().map(|(_, term)| term.clone()))
}

fn symbols_of(axes: &Axes) -> Coordinates {
    coordinates(axes.iter().map(|(symbol, _)| (*symbol).into()))
}

fn generator(extreme: &Extreme, terms: &Coordinates) -> Model {
    terms
        .iter()
        .map(|(name, term)| (*name, extreme.measure(term)))
        .collect()
}

fn equations(cone: &Cone, terms: &Coordinates) -> Formula {
    Formula::all(
        cone.equations()
            .iter()
            .map(|weights| weights.substitute(terms).equals(0)),
    )
}

/// The terms that are not negative inside the cone.
fn inequalities(cone: &Cone, terms: &Coordinates) -> Vec<Term> {
    let both_ways = |weights: &Term| [weights.substitute(terms), -weights.substitute(terms)];
    let equations = cone.equations().iter().flat_map(both_ways);
    equations
        .chain(cone.facets().map(|normal| normal.substitute(terms)))
        .collect()
}
