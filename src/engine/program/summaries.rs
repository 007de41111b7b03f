//! Procedure summaries (appendix B.1), and the semantic function `L_S` that they give.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{FlowProgram, Label, Origin, ProcedureId};
use crate::arithmetic::smt::Result;
use crate::engine::transition::{Interface, Solution, Tf, Transition};

/// A summary assignment `S`, as far as it is known. A missing summary is `false`.
pub(crate) type Assignment = BTreeMap<ProcedureId, Transition>;

impl FlowProgram {
    /// `L_S`: the transition formula of an edge of the inter-procedural graph.
    pub(crate) fn meaning(&self, origin: &Origin, summaries: &Assignment) -> Transition {
        match origin {
            Origin::Enter(caller, call) => self.enter(*caller, call),
            Origin::Within(id, edge) => match self.procedure(*id).label(*edge) {
                Label::Step(step) => step.over.clone(),
                Label::Call(call) => (summaries.get(&call.callee))
                    .map_or_else(Transition::zero, |summary| self.call_effect(call, summary)),
            },
        }
    }

    /// The label that an edge has in its procedure's graph; none if it starts a call.
    pub(crate) fn own_label(&self, origin: &Origin) -> Option<&Label> {
        match origin {
            Origin::Within(id, edge) => Some(self.procedure(*id).label(*edge)),
            Origin::Enter(..) => None,
        }
    }

    /// `∃ locals. M(p, S)`: what callers see of the paths from a procedure's entry to its exit.
    pub(crate) fn effect(
        &self,
        id: ProcedureId,
        tf: &mut Tf,
        label: impl Fn(&Origin) -> Transition,
    ) -> Result<(Transition, Solution)> {
        let procedure = self.procedure(id);
        let label = |_: &mut Tf, edge| Ok(label(&Origin::Within(id, edge)));
        let mut solution = Solution::of(&procedure.graph).balanced([procedure.exit]);
        let body = solution.to(procedure.exit, tf, label)?;
        Ok((self.visible_effect(id, &body), solution))
    }

    /// What the summary of a procedure with this effect speaks of.
    pub(crate) fn interface(&self, id: ProcedureId, effect: &Transition) -> Interface {
        let procedure = self.procedure(id);
        let globals = effect.variables().into_iter();
        let globals = globals.filter(|x| self.is_global(*x)).collect_vec();
        Interface {
            inputs: [&globals[..], &procedure.parameters].concat(),
            outputs: [&globals[..], &[procedure.result]].concat(),
        }
    }

    /// Starts from `false`, and repeats `S(p) ← next(p, S)` over a group until nothing changes.
    /// After an error the group has no summaries, as one that is still growing is not sound.
    pub(crate) fn summarise(
        &self,
        group: &[ProcedureId],
        summaries: &mut Assignment,
        tf: &mut Tf,
        mut next: impl FnMut(ProcedureId, &Assignment, &mut Tf) -> Result<Transition>,
    ) -> Result<()> {
        let mut iterate = || {
            let mut growing = true;
            while std::mem::take(&mut growing) {
                for &id in group {
                    let summary = next(id, summaries, tf)?;
                    let old = summaries.remove(&id).unwrap_or_else(Transition::zero);
                    growing |= self.is_recursive(id) && !summary.entails(&old, tf.solver())?;
                    summaries.insert(id, summary);
                }
            }
            Ok(())
        };
        iterate().inspect_err(|_| summaries.retain(|id, _| !group.contains(id)))
    }
}
