//! Shortening a disjunction of cubes.

use itertools::Itertools;

use super::{Result, Scope, Solver};
use crate::arithmetic::logic::{Formula, Model};

impl Solver {
    /// Fewer and shorter cubes, whose disjunction is the same where `context` holds.
    pub(crate) fn shorten_cover(
        &mut self,
        cubes: Vec<Formula>,
        context: &Formula,
    ) -> Result<Vec<Formula>> {
        let mut outside = Outside {
            scope: self.assuming(&(context.clone() & !Formula::any(cubes.clone()))),
            points: Vec::new(),
        };
        let mut widened: Vec<Formula> = Vec::new();
        for cube in cubes.into_iter().sorted_by_cached_key(cost) {
            let holds_cube = |wide: &Formula| (cube.clone() & !wide).reduced().is_false();
            if !widened.iter().any(holds_cube) {
                let literals = cube.conjuncts().iter().cloned().sorted_by_cached_key(cost);
                widened.push(widen(literals.collect(), |cube| outside.meets(cube))?);
            }
        }
        drop(outside);
        widened.sort_by_cached_key(cost);
        // A cube is dropped if the cheaper ones cover it.
        let mut uncovered = self.assuming(context);
        let mut needed = Vec::new();
        for cube in widened {
            if uncovered.admits(&cube)? {
                uncovered.assume(&!&cube);
                needed.push(cube);
            }
        }
        Ok(needed)
    }
}

/// The cube without each literal that it does not need to stay inside a set, the last tried first.
pub(super) fn widen(
    mut literals: Vec<Formula>,
    mut meets_outside: impl FnMut(&Formula) -> Result<bool>,
) -> Result<Formula> {
    for index in (0..literals.len()).rev() {
        let literal = literals.remove(index);
        if meets_outside(&Formula::all(literals.iter().cloned()))? {
            literals.insert(index, literal);
        }
    }
    Ok(Formula::all(literals))
}

/// Divisibility is what solvers and later projections find hard, and then length.
fn cost(formula: &Formula) -> (usize, usize) {
    let congruences = formula.atoms().filter_map(|atom| atom.relation().modulus());
    let monomials = formula.atoms().map(|atom| atom.term().monomials().len());
    (congruences.count(), monomials.sum())
}

/// The complement of a cover, with some points of it that save most questions.
struct Outside<'s> {
    scope: Scope<'s>,
    points: Vec<Model>,
}

impl Outside<'_> {
    fn meets(&mut self, cube: &Formula) -> Result<bool> {
        if self.points.iter().any(|point| point.satisfies(cube)) {
            return Ok(true);
        }
        let point = self.scope.model(cube)?;
        self.points.extend(point.clone());
        Ok(point.is_some())
    }
}
