//! Sets of states.

use crate::arithmetic::logic::{Formula, Supply, Symbol};
use crate::arithmetic::smt::{Result, Solver};

/// If eliminating a set's bound variables takes more questions, it is left as it is.
const QUESTIONS_TO_SIMPLIFY: usize = 500;

/// Pruning costs a few questions an atom, so it is spared a formula with more atoms.
const LARGEST_TO_PRUNE: usize = 100;

/// A state formula `∃ bound. formula`. The quantifier stays until somebody needs it gone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct States(Formula);

impl States {
    /// No state.
    pub fn none() -> States {
        Formula::truth(false).into()
    }

    /// The formula, over unprimed variables and bound variables.
    pub fn formula(&self) -> &Formula {
        &self.0
    }

    /// The states in either set.
    pub fn union(&self, other: &States) -> States {
        self.0.factored_or(&other.0).into()
    }

    /// The states in both sets.
    pub fn intersection(&self, other: &States) -> States {
        let renaming = Supply::avoiding(self.0.symbols()).rename(other.0.bound_variables());
        (self.0.clone() & other.0.substitute(&renaming)).into()
    }

    /// The same set, kept small.
    pub(crate) fn compact(&self, solver: &mut Solver) -> Result<States> {
        solver.compact(&self.0).map(States)
    }

    /// The same set, as a short formula with no bound variables if that is quick to find.
    pub(crate) fn simplified(&self, solver: &mut Solver) -> Result<States> {
        match solver.within(QUESTIONS_TO_SIMPLIFY, |solver| self.quantifier_free(solver))? {
            None => Ok(self.clone()),
            Some(free) if free.size() > LARGEST_TO_PRUNE => Ok(States(free)),
            Some(free) => solver.prune(&free).map(States),
        }
    }

    /// The set as a formula over unprimed variables alone.
    pub fn quantifier_free(&self, solver: &mut Solver) -> Result<Formula> {
        solver.eliminate(&self.0, Symbol::is_fresh)
    }
}

impl From<Formula> for States {
    fn from(formula: Formula) -> States {
        States(formula)
    }
}
