//! The semantic function with the additions: `L_S`, under invariants, on a slice.

use std::collections::BTreeMap;

use super::slice::Slice;
use super::summaries::Summarising;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::program::{Assignment, FlowProgram, Label, Origin, Point, ProcedureId};
use crate::engine::transition::{Tf, Transition};

/// For some points, a formula that holds whenever a run of the main program is there.
pub type Invariants = BTreeMap<Point, Formula>;

/// A summary assignment, computed as far as it is asked for.
///
/// A summary relates the globals and the parameters at a procedure's entry to the globals and the
/// result at its exit.
#[derive(Clone, Debug)]
pub struct Summaries {
    how: Summarising,
    labels: Labels,
    known: Assignment,
}

/// What is added to `L_S`, and what is left out.
#[derive(Clone, Debug)]
struct Labels {
    invariants: Invariants,
    slice: Slice,
}

impl Labels {
    fn of(&self, program: &FlowProgram, origin: &Origin, known: &Assignment) -> Transition {
        let label = self.slice.project(&program.meaning(origin, known));
        let Origin::Within(procedure, edge) = *origin else {
            return label;
        };
        let vertex = program.procedure(procedure).graph.source(edge);
        match self.invariants.get(&Point { procedure, vertex }) {
            Some(invariant) => label.restrict(invariant),
            None => label,
        }
    }
}

impl Summaries {
    /// Summaries of the program in which each edge also assumes the invariant of its source.
    pub fn new(how: Summarising, invariants: Invariants) -> Summaries {
        Summaries::sliced(how, Slice::Whole).assuming(invariants)
    }

    /// Summaries of a slice of the program.
    pub(crate) fn sliced(how: Summarising, slice: Slice) -> Summaries {
        let invariants = Invariants::new();
        Summaries {
            how,
            labels: Labels { invariants, slice },
            known: Assignment::new(),
        }
    }

    /// Starts afresh under other invariants.
    pub(crate) fn assuming(&self, invariants: Invariants) -> Summaries {
        let mut fresh = Summaries::sliced(self.how, self.slice().clone());
        fresh.labels.invariants = invariants;
        fresh
    }

    /// The variables that the labels speak of.
    pub(crate) fn slice(&self) -> &Slice {
        &self.labels.slice
    }

    /// The invariants that the edges assume.
    pub fn invariants(&self) -> &Invariants {
        &self.labels.invariants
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
        if let Some(Label::Call(call)) = program.own_label(origin) {
            self.summary(program, call.callee, tf)?;
        }
        Ok(self.labels.of(program, origin, &self.known))
    }

    /// `S(p)`: the least solution of `S(p) = ρ(M(p, S))`.
    pub fn summary(
        &mut self,
        program: &FlowProgram,
        id: ProcedureId,
        tf: &mut Tf,
    ) -> Result<&Transition> {
        for group in program.groups_below(id, |id| self.known.contains_key(&id)) {
            program.summarise(group, &mut self.known, tf, |id, known, tf| {
                let effect = program.effect(id, tf, |edge| self.labels.of(program, edge, known))?;
                self.how.summary(program, id, effect, tf.solver())
            })?;
        }
        Ok(&self.known[&id])
    }
}
