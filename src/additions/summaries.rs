//! Sharper procedure summaries: exact without recursion, and split by signs with it.

use itertools::{Itertools, iproduct};

use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::{FlowProgram, ProcedureId};
use crate::engine::transition::{Interface, Transition};

/// A summary up to this size is copied to its calls as it is. A larger one first loses its bound
/// variables, or a chain of procedures that each call the next twice would double it at each link.
const LARGEST_TO_COPY: usize = 200;

/// How to summarise procedures. The default is the paper's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summarising {
    /// The closure operator `ρ`.
    pub closure: Closure,
    /// Apply it only to recursive procedures; the others need no iteration.
    pub only_if_recursive: bool,
}

impl Default for Summarising {
    fn default() -> Summarising {
        Summarising {
            closure: Closure::Published,
            only_if_recursive: false,
        }
    }
}

impl Summarising {
    /// The summary of a procedure whose paths have this effect.
    pub(super) fn summary(
        self,
        program: &FlowProgram,
        id: ProcedureId,
        effect: Transition,
        solver: &mut Solver,
    ) -> Result<Transition> {
        match self.only_if_recursive && !program.is_recursive(id) {
            true if effect.guard().size() <= LARGEST_TO_COPY => Ok(effect),
            true => effect.projected(solver),
            false => (self.closure).over(&effect, &program.interface(id, &effect), solver),
        }
    }
}

/// A monotone, extensive and idempotent operator on transition formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Closure {
    /// The paper's `ρ = ρ_P ∧ ρ_aff`: the orderings between `x` and `y'`, and the affine hull.
    Published,
    /// `ρ` with comparisons to -1, 0 and 1 as further predicates, taken apart for each sign of each
    /// unprimed variable.
    BySign,
}

impl Closure {
    /// The closure of a transition formula.
    pub fn apply(self, transition: &Transition, solver: &mut Solver) -> Result<Transition> {
        let inputs = transition.variables().into_iter().collect_vec();
        let outputs = inputs.clone();
        self.over(transition, &Interface { inputs, outputs }, solver)
    }

    fn over(
        self,
        transition: &Transition,
        interface: &Interface,
        solver: &mut Solver,
    ) -> Result<Transition> {
        let (mut terms, mut cases) = (interface.orderings(), vec![Formula::truth(true)]);
        if self == Closure::BySign {
            let before = || interface.inputs.iter().map(|x| x.current());
            let after = interface.outputs.iter().map(|x| x.next());
            // Comparing with ±1 is what a variable of known sign could add by being mentioned at all.
            terms.extend(iproduct!(before().chain(after), [-1, 0, 1]).map(|(x, bound)| x - bound));
            cases.extend(
                before().flat_map(|x| [x.clone().below(0), x.clone().equals(0), x.above(0)]),
            );
        }
        let in_case = |case: Formula| {
            let closure = interface.closure(transition, &case, &terms, solver)?;
            Ok(case.implies(closure))
        };
        let conjuncts: Vec<_> = cases.into_iter().map(in_case).collect::<Result<_>>()?;
        let outputs = interface.outputs.iter().copied();
        Ok(Transition::from_relation(&Formula::all(conjuncts), outputs))
    }
}
