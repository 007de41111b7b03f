//! The closure operator `ρ = ρ_P ∧ ρ_aff` (appendix B.1). It has the ascending chain condition, and
//! so makes the iteration for procedure summaries end.

use itertools::{Itertools, iproduct};

use super::Transition;
use crate::arithmetic::geometry::affine_hull;
use crate::arithmetic::logic::{Formula, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};

/// The variables that a closure speaks of: the `inputs` unprimed, and the `outputs` primed.
pub(crate) struct Interface {
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
}

impl Interface {
    /// The terms `x - y'`, whose signs are the paper's predicates `P`.
    pub fn orderings(&self) -> Vec<Term> {
        iproduct!(&self.inputs, &self.outputs)
            .map(|(x, y)| x.current() - y.next())
            .collect()
    }

    /// `ρ(transition ∧ case)` over `x` and `x'`, with the signs of the `terms` as predicates.
    pub fn closure(
        &self,
        transition: &Transition,
        case: &Formula,
        terms: &[Term],
        solver: &mut Solver,
    ) -> Result<Formula> {
        let guard = transition.guard().clone() & case.clone();
        let predicates = terms.iter().cloned().flat_map(Term::signs).collect();
        let entailed = (solver.assuming(&guard)).entailed(predicates, |p| transition.bind(p))?;
        let before = (self.inputs.iter()).map(|x| (Symbol::Current(*x), x.current()));
        let after = (self.outputs.iter()).map(|x| (Symbol::Next(*x), transition.next(*x)));
        let hull = affine_hull(solver, &guard, &before.chain(after).collect_vec())?;
        Ok(Formula::all(entailed) & hull)
    }
}
