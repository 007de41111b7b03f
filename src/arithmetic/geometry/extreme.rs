//! Integer optimisation: how far down a term goes on a formula.

use dashu_base::DivEuclid;

use super::simplex::{Optimum, maximise};
use crate::Integer;
use crate::arithmetic::logic::{Formula, Model, Relation, Term};
use crate::arithmetic::smt::{Result, Scope};

/// Where a term is least on one cube.
pub enum Extreme {
    /// An integer point of the cube at which it is least.
    Point(Model),
    /// A direction of the cube along which it falls without end.
    Ray(Model),
}

impl Extreme {
    /// The value of a term at the point, or its slope along the ray.
    pub fn measure(&self, term: &Term) -> Integer {
        match self {
            Extreme::Point(point) => point.value(term),
            Extreme::Ray(ray) => ray.slope(term),
        }
    }
}

/// Follows `objective` down from `model`, within that model's cube of `formula`.
/// The `scope` must assume no more than the formula.
///
/// A cube with an integer point has the same rays as its rational relaxation, divisibility aside,
/// so the simplex method finds those. A search that always goes to the extreme meets each face of a
/// cube's integer hull at most once, and so it ends.
pub fn extreme(
    scope: &mut Scope,
    formula: &Formula,
    model: &Model,
    objective: &Term,
) -> Result<Extreme> {
    let (mut equations, mut inequalities, mut cube) = (Vec::new(), Vec::new(), Vec::new());
    // The simplex method starts at the origin, so the model is moved there.
    let centred = |term: &Term| term.linear_part() + model.value(term);
    for atom in model.cube(formula) {
        match atom.relation() {
            Relation::Zero => equations.push(centred(atom.term())),
            Relation::NonNegative => inequalities.push(centred(atom.term())),
            Relation::NonZero => {
                inequalities.push(centred(&model.side(atom.term())));
                cube.push(model.side(atom.term()).at_least(0));
                continue;
            }
            Relation::Multiple(_) | Relation::NonMultiple(_) => {}
        }
        cube.push(atom.into());
    }
    let (shift, denominator) =
        match maximise(&-objective.linear_part(), &equations, &inequalities, scope)? {
            Optimum::Unbounded(ray) => return Ok(Extreme::Ray(ray)),
            Optimum::At {
                numerators,
                denominator,
            } => (numerators, denominator),
        };
    let cube = Formula::all(cube);
    let floor = model.value(objective) - (-shift.slope(objective)).div_euclid(&denominator);
    let mut rounded = model.clone();
    for (symbol, distance) in shift.iter() {
        rounded.set(symbol, model.get(symbol) + distance / &denominator);
    }
    let start = if rounded.satisfies(&cube) {
        rounded
    } else {
        model.clone()
    };
    descend(scope, &cube, objective, start, floor).map(Extreme::Point)
}

/// The integer point of `cube` with the least objective, which is at least `floor`.
fn descend(
    scope: &mut Scope,
    cube: &Formula,
    objective: &Term,
    mut best: Model,
    mut floor: Integer,
) -> Result<Model> {
    // The integer optimum is usually near the rational one, so the steps start small.
    let mut step = Integer::ZERO;
    while floor < best.value(objective) {
        let half = (best.value(objective) - &floor - Integer::ONE) / Integer::from(2);
        let target = &floor + half.min(step.clone());
        match scope.model(&(cube.clone() & objective.clone().at_most(target.clone())))? {
            Some(better) => best = better,
            None => floor = target + Integer::ONE,
        }
        step = step * Integer::from(2) + Integer::ONE;
    }
    Ok(best)
}

/// How far down a term goes on a formula.
pub enum Minimum {
    /// The formula has no model.
    Empty,
    /// The least value.
    Value(Integer),
    /// The term falls without end along a ray.
    Unbounded {
        /// A model.
        start: Model,
        /// A direction of its cube.
        ray: Model,
    },
}

/// The minimum of `objective` on `formula`. The `scope` must assume no more than the formula.
pub fn minimum(scope: &mut Scope, formula: &Formula, objective: &Term) -> Result<Minimum> {
    let mut result = Minimum::Empty;
    let mut lower = Formula::truth(true);
    while let Some(start) = scope.model(&lower)? {
        let least = match extreme(scope, formula, &start, objective)? {
            Extreme::Ray(ray) => return Ok(Minimum::Unbounded { start, ray }),
            Extreme::Point(point) => point.value(objective),
        };
        lower = objective.clone().below(least.clone());
        result = Minimum::Value(least);
    }
    Ok(result)
}
