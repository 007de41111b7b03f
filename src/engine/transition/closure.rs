//! Closure operators with the ascending chain condition (appendix B.1). They make the iteration
//! for procedure summaries end.

use itertools::{Itertools, iproduct};

use super::Transition;
use crate::arithmetic::geometry::affine_hull;
use crate::arithmetic::logic::{Formula, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};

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
        let variables = transition.variables().into_iter().collect_vec();
        self.over(transition, &variables, &variables, solver)
    }

    /// The closure of `transition` with only `inputs` unprimed and only `outputs` primed.
    pub(crate) fn over(
        self,
        transition: &Transition,
        inputs: &[Variable],
        outputs: &[Variable],
        solver: &mut Solver,
    ) -> Result<Transition> {
        let before = || inputs.iter().map(|x| x.current());
        let after = || outputs.iter().map(|x| x.next());
        let mut differences = iproduct!(before(), after())
            .map(|(x, y)| x - y)
            .collect_vec();
        let mut cases = vec![Formula::truth(true)];
        if self == Closure::BySign {
            // Comparing with ±1 is what a variable of known sign could add by being mentioned at all.
            differences
                .extend(iproduct!(before().chain(after()), [-1, 0, 1]).map(|(x, bound)| x - bound));
            cases.extend(
                before().flat_map(|x| [x.clone().below(0), x.clone().equals(0), x.above(0)]),
            );
        }
        let predicates = differences.into_iter().flat_map(Term::signs).collect_vec();
        let axes = (inputs.iter().map(|x| (Symbol::Current(*x), x.current())))
            .chain(
                outputs
                    .iter()
                    .map(|x| (Symbol::Next(*x), transition.next(*x))),
            )
            .collect_vec();
        let mut conjuncts = Vec::new();
        for case in cases {
            let guard = transition.guard().clone() & case.clone();
            let entailed = solver
                .assuming(&guard)
                .entailed(predicates.clone(), |p| transition.bind(p))?;
            conjuncts
                .push(case.implies(Formula::all(entailed) & affine_hull(solver, &guard, &axes)?));
        }
        Ok(Transition::from_relation(
            &Formula::all(conjuncts),
            outputs.iter().copied(),
        ))
    }
}
