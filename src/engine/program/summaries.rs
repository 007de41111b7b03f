//! Procedure summaries (appendix B.1), and the semantic function `L_S` that they give.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{FlowProgram, Invariants, Label, Origin, Point, ProcedureId};
use crate::arithmetic::smt::Result;
use crate::engine::transition::{Closure, Tf, Transition};
use crate::paper::paths::{Algorithm, Edge, Interpretation, PathExpressions};

/// A summary up to this size is copied to its calls as it is. A larger one first loses its
/// constants, or a chain of procedures that each call the next twice would double it at each link.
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

/// A summary assignment, computed as far as it is asked for.
///
/// A summary relates the globals and the parameters at a procedure's entry to the globals and the
/// result at its exit.
#[derive(Clone, Debug)]
pub struct Summaries {
    how: Summarising,
    invariants: Invariants,
    known: BTreeMap<ProcedureId, Transition>,
}

impl Summaries {
    /// Summaries of the program in which each edge also assumes the invariant of its source.
    pub fn new(how: Summarising, invariants: Invariants) -> Summaries {
        Summaries {
            how,
            invariants,
            known: BTreeMap::new(),
        }
    }

    /// How the procedures are summarised.
    pub(crate) fn how(&self) -> Summarising {
        self.how
    }

    /// The invariants that the edges assume.
    pub fn invariants(&self) -> &Invariants {
        &self.invariants
    }

    /// The summaries that have been needed so far.
    pub fn known(&self) -> &BTreeMap<ProcedureId, Transition> {
        &self.known
    }

    /// `L_S`: the transition formula of an edge of the inter-procedural graph.
    pub fn label(
        &mut self,
        program: &FlowProgram,
        origin: &Origin,
        tf: &mut Tf,
    ) -> Result<Transition> {
        match origin {
            Origin::Enter(caller, call) => Ok(program.enter(*caller, call)),
            Origin::Within(id, edge) => {
                if let Label::Call(call) = program.procedure(*id).label(*edge) {
                    self.summary(program, call.callee, tf)?;
                }
                Ok(self.known_label(program, *id, *edge))
            }
        }
    }

    /// `S(p)`
    pub fn summary(
        &mut self,
        program: &FlowProgram,
        id: ProcedureId,
        tf: &mut Tf,
    ) -> Result<&Transition> {
        for group in program.groups_below(id, |id| self.known.contains_key(&id)) {
            if let Err(error) = self.summarise(program, group, tf) {
                // A summary that is still growing is not sound.
                self.known.retain(|id, _| !group.contains(id));
                return Err(error);
            }
        }
        Ok(&self.known[&id])
    }

    /// Starts from `false`, and repeats `S(p) ← ρ(M(p, S))` until nothing changes.
    fn summarise(
        &mut self,
        program: &FlowProgram,
        group: &[ProcedureId],
        tf: &mut Tf,
    ) -> Result<()> {
        self.known
            .extend(group.iter().map(|id| (*id, Transition::zero())));
        let mut growing = true;
        while std::mem::take(&mut growing) {
            for &id in group {
                let effect = self.effect(program, id, tf)?;
                let summary = self.close(program, id, effect, tf)?;
                growing |=
                    program.is_recursive(id) && !summary.entails(&self.known[&id], tf.solver())?;
                self.known.insert(id, summary);
            }
        }
        Ok(())
    }

    /// `∃ locals. M(p, S)`: the paths from the entry to the exit, under the summaries so far.
    fn effect(&self, program: &FlowProgram, id: ProcedureId, tf: &mut Tf) -> Result<Transition> {
        let procedure = program.procedure(id);
        let paths = PathExpressions::solve(&procedure.graph, Algorithm::Sparse);
        let label = |_: &mut Tf, edge| Ok(self.known_label(program, id, edge));
        let body = Interpretation::<_>::default().interpret(
            paths.expressions(),
            paths.to(procedure.exit),
            tf,
            label,
        )?;
        Ok(program.visible_effect(id, &body))
    }

    fn close(
        &self,
        program: &FlowProgram,
        id: ProcedureId,
        effect: Transition,
        tf: &mut Tf,
    ) -> Result<Transition> {
        if self.how.only_if_recursive && !program.is_recursive(id) {
            let small = effect.guard().size() <= LARGEST_TO_COPY;
            return if small {
                Ok(effect)
            } else {
                effect.without_constants(tf.solver())
            };
        }
        let procedure = program.procedure(id);
        let globals = effect
            .variables()
            .into_iter()
            .filter(|x| program.is_global(*x))
            .collect_vec();
        let inputs = [&globals[..], &procedure.parameters].concat();
        let outputs = [&globals[..], &[procedure.result]].concat();
        self.how
            .closure
            .over(&effect, &inputs, &outputs, tf.solver())
    }

    fn known_label(&self, program: &FlowProgram, id: ProcedureId, edge: Edge) -> Transition {
        let procedure = program.procedure(id);
        let transition = match procedure.label(edge) {
            Label::Step(step) => step.over.clone(),
            Label::Call(call) => program.call_effect(call, &self.known[&call.callee]),
        };
        match self.invariants.get(&Point {
            procedure: id,
            vertex: procedure.graph.source(edge),
        }) {
            Some(invariant) => transition.restrict(invariant),
            None => transition,
        }
    }
}
