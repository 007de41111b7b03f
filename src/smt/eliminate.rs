//! Quantifier elimination from quantifier-free questions alone.

use super::{Result, Solver};
use crate::logic::{Formula, Node, Symbol, components, project_cube};

impl Solver {
    /// A quantifier-free formula equivalent to `∃ bound. formula`.
    pub fn eliminate(
        &mut self,
        formula: &Formula,
        bound: impl Fn(Symbol) -> bool,
    ) -> Result<Formula> {
        Ok(self
            .eliminate_by_parts(&formula.shrink(&bound), &bound)?
            .reduced())
    }

    /// `∃` distributes over a disjunction, and over conjuncts that share no bound symbol.
    fn eliminate_by_parts(
        &mut self,
        formula: &Formula,
        bound: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula> {
        let bound_in = |part: &Formula| part.symbols().into_iter().filter(|symbol| bound(*symbol));
        if bound_in(formula).next().is_none() {
            return Ok(formula.clone());
        }
        if let Node::Or(parts) = formula.node() {
            let parts = parts
                .iter()
                .map(|part| self.eliminate_by_parts(part, bound));
            return Ok(Formula::any(parts.collect::<Result<Vec<_>>>()?));
        }
        let (free, linked): (Vec<_>, Vec<_>) = components(formula.conjuncts().to_vec(), bound_in)
            .into_iter()
            .map(Formula::all)
            .partition(|part| bound_in(part).next().is_none());
        let context = Formula::all(free.iter().filter(|part| part.as_atom().is_some()).cloned());
        let mut result = free;
        for part in linked {
            result.push(match part.node() {
                Node::Or(_) => self.eliminate_by_parts(&part, bound)?,
                _ => self.enumerate_projections(&part, &context, bound)?,
            });
        }
        Ok(Formula::all(result))
    }

    /// Projects one model's cube after another until the projections cover the formula.
    /// The result need only be right where `context` holds.
    fn enumerate_projections(
        &mut self,
        formula: &Formula,
        context: &Formula,
        bound: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula> {
        let mut cubes = Vec::new();
        let mut uncovered = self.assuming(&(formula.clone() & context.clone()));
        while let Some(model) = uncovered.model(&Formula::truth(true))? {
            let cube = project_cube(model.cube(formula), &model, bound);
            uncovered.assume(&!&cube);
            cubes.push(cube);
        }
        Ok(Formula::any(cubes))
    }
}
