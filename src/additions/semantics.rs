//! The semantic function with the additions: `L_S`, under invariants, on a slice.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::slice::Slice;
use super::summaries::Summarising;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::program::{Assignment, FlowProgram, Label, Origin, Point, ProcedureId};
use crate::engine::transition::{Stars, Tf, Transition};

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
    /// The stars that the summaries rest on.
    pub(crate) stars: Stars<Point>,
    /// Why the invariants hold, if there are any.
    pub(crate) grounds: Option<Arc<Grounds>>,
}

/// Why some invariants hold, under the labels that earlier summaries give.
#[derive(Debug)]
pub(crate) enum Grounds {
    /// Each path from the root, or from a head at its invariant, meets that of the next head.
    Inductive(Summaries),
    /// Each path from the root to a head meets its invariant, with these stars for the loops.
    AllPaths(Summaries, Stars),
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
        let mut summaries = Summaries::sliced(how, Slice::Whole);
        summaries.labels.invariants = invariants;
        summaries
    }

    /// Summaries of a slice of the program.
    pub(crate) fn sliced(how: Summarising, slice: Slice) -> Summaries {
        let invariants = Invariants::new();
        Summaries {
            how,
            labels: Labels { invariants, slice },
            known: Assignment::new(),
            stars: Stars::new(),
            grounds: None,
        }
    }

    /// Starts afresh under other invariants.
    pub(crate) fn assuming(&self, invariants: Invariants, grounds: Grounds) -> Summaries {
        let mut fresh = Summaries::sliced(self.how, self.slice().clone());
        fresh.labels.invariants = invariants;
        fresh.grounds = Some(grounds.into());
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
                let label = |edge: &Origin| self.labels.of(program, edge, known);
                let (effect, solution) = program.effect(id, tf, label)?;
                for (vertex, star) in solution.stars(&program.procedure(id).graph, tf) {
                    self.stars.insert(
                        Point {
                            procedure: id,
                            vertex,
                        },
                        star,
                    );
                }
                self.how.summary(program, id, effect, tf.solver())
            })?;
        }
        Ok(&self.known[&id])
    }
}
