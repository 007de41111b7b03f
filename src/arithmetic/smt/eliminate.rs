//! Quantifier elimination from quantifier-free questions alone.

use itertools::Itertools;

use super::{Result, Solver};
use crate::arithmetic::logic::{
    Atom, Formula, Node, Symbol, components, project_by_dark_shadows, project_cube,
};

/// The number of atoms up to which elimination is nearly always quick.
const SMALL: usize = 64;

/// Shrinking a formula costs about as much as building it so many times.
const SHRINKING: usize = 16;

/// A projection with no more cubes is not worth shortening.
const FEW_CUBES: usize = 6;

impl Solver {
    /// A quantifier-free formula equivalent to `∃ bound. formula`.
    pub fn eliminate(
        &mut self,
        formula: &Formula,
        bound: impl Fn(Symbol) -> bool,
    ) -> Result<Formula> {
        self.spend(SHRINKING * formula.size())?;
        let project = &mut |part: &Formula, context: &Formula| {
            self.enumerate_projections(part, context, &bound)
        };
        Ok(by_parts(&formula.shrink(&bound), &bound, project)?.reduced())
    }

    /// An equivalent formula, if its fresh symbols are read as bound. A large formula loses those that are
    /// confined to a small part of it, so that it does not grow with each loop that it passes.
    pub(crate) fn compact(&mut self, formula: &Formula) -> Result<Formula> {
        if formula.size() <= SMALL {
            return Ok(formula.clone());
        }
        by_parts(formula, &Symbol::is_fresh, &mut |part, context| {
            if part.size() > SMALL {
                return Ok(part.clone());
            }
            let projection = self.enumerate_projections(part, context, &Symbol::is_fresh)?;
            self.prune(&projection)
        })
    }

    /// Projects one model's cube after another until the projections cover the formula.
    /// The result need only be right where `context` holds.
    fn enumerate_projections(
        &mut self,
        formula: &Formula,
        context: &Formula,
        bound: &dyn Fn(Symbol) -> bool,
    ) -> Result<Formula> {
        // Far out, a single bound symbol covers most of the projection without any case split.
        let mut cubes = match formula
            .symbols()
            .into_iter()
            .filter(|x| bound(*x))
            .exactly_one()
        {
            Ok(symbol) => [1, -1]
                .map(|sign| formula.at_infinity(symbol, &sign.into()).reduced())
                .to_vec(),
            Err(_) => Vec::new(),
        };
        let mut uncovered =
            self.assuming(&(formula.clone() & context.clone() & !Formula::any(cubes.clone())));
        while let Some(model) = uncovered.model(&Formula::truth(true))? {
            let atoms = model.cube(formula);
            // Each symbol that goes takes a pass over the cube.
            uncovered.spend(atoms.len() * atoms.len())?;
            // Solvers give models in corners, so a cube that misses the model is often the better one.
            let dark = project_by_dark_shadows(atoms.clone(), &model, bound);
            let cube = match model.satisfies(&dark) || uncovered.admits(&dark)? {
                true => dark,
                false => project_cube(atoms, &model, bound),
            };
            uncovered.assume(&!&cube);
            cubes.push(cube);
        }
        drop(uncovered);
        // Each needless cube would multiply those of the next projection. But with a large modulus
        // the questions cost more than they save.
        let is_large = |atom: &Atom| {
            atom.relation()
                .modulus()
                .is_some_and(|m| u8::try_from(m).is_err())
        };
        if cubes.len() > FEW_CUBES && !cubes.iter().flat_map(Formula::atoms).any(is_large) {
            cubes = self.shorten_cover(cubes, context)?;
        }
        Ok(Formula::any(cubes))
    }
}

/// `∃` distributes over a disjunction, and over conjuncts that share no bound symbol. `project` gets
/// each part that is left, with the atoms beside it.
fn by_parts(
    formula: &Formula,
    bound: &dyn Fn(Symbol) -> bool,
    project: &mut dyn FnMut(&Formula, &Formula) -> Result<Formula>,
) -> Result<Formula> {
    let bound_in = |part: &Formula| {
        let symbols = part.atoms().flat_map(|atom| atom.term().symbols());
        symbols.filter(|symbol| bound(*symbol)).collect_vec()
    };
    if bound_in(formula).is_empty() {
        return Ok(formula.clone());
    }
    if let Node::Or(parts) = formula.node() {
        return parts
            .iter()
            .map(|part| by_parts(part, bound, project))
            .process_results(|parts| Formula::any(parts));
    }
    let groups = components(formula.conjuncts().to_vec(), bound_in)
        .into_iter()
        .map(Formula::all);
    let (mut result, linked): (Vec<_>, Vec<_>) = groups.partition(|part| bound_in(part).is_empty());
    let atoms = result
        .iter()
        .filter(|part| part.as_atom().is_some())
        .cloned()
        .collect_vec();
    for part in linked {
        let symbols = part.symbols();
        let context = atoms
            .iter()
            .filter(|atom| !atom.symbols().is_disjoint(&symbols));
        result.push(match part.node() {
            Node::Or(_) => by_parts(&part, bound, project)?,
            _ => project(&part, &Formula::all(context.cloned()))?,
        });
    }
    Ok(Formula::all(result))
}
