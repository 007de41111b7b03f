//! The labels of the inter-procedural graph, under one set of invariants, summaries and stars.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::expr::Expr;
use super::links::{Labelling, Links};
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::additions::semantics::Summaries;
use crate::arithmetic::smt::{Error, Result};
use crate::engine::program::{Call, Point, ProcedureId};
use crate::engine::transition::Stars;
use crate::paper::paths::{Edge, Vertex};

/// The invariant of each point that has one, by name.
pub(super) type Claims = BTreeMap<Point, Expr>;

/// What stands for any number of iterations of a loop.
#[derive(Clone, Copy)]
pub(super) enum Repetition<'a> {
    /// The stars that were recorded for the whole graph.
    Stars(&'a Stars),
    /// Those that were recorded with the summaries.
    OfSummaries,
    /// Any change that leads into the invariant, which is being shown by induction on the run.
    Inductive(&'a Claims),
}

/// One interpretation of the graph.
pub(super) struct Round<'a> {
    summaries: &'a Summaries,
    /// Earlier obligations have shown these.
    invariants: &'a Claims,
    repetition: Repetition<'a>,
    claims: BTreeMap<ProcedureId, Relation>,
    /// The summaries that have been claimed and have no obligation yet.
    unjustified: Vec<ProcedureId>,
}

impl<'a> Round<'a> {
    /// Lets `work` use the links. Then each summary that it needed is shown to cover its
    /// procedure, if those of the callees do.
    pub fn run<T, E: From<Error>>(
        writer: &mut Writer,
        summaries: &'a Summaries,
        invariants: &'a Claims,
        repetition: Repetition<'a>,
        work: impl FnOnce(&mut Writer, &mut Links<Round>) -> std::result::Result<T, E>,
    ) -> std::result::Result<T, E> {
        let graph = writer.graph;
        let round = Round {
            summaries,
            invariants,
            repetition,
            claims: BTreeMap::new(),
            unjustified: Vec::new(),
        };
        let mut links = Links::new(&graph.elimination, round);
        let result = work(writer, &mut links)?;
        links.labelling.repetition = Repetition::OfSummaries;
        let mut links = Links::new(&graph.elimination, links.labelling);
        while let Some(id) = links.labelling.unjustified.pop() {
            let paths = links.link(writer, graph.ends(id))?;
            let effect = writer.visible_effect(id, &paths);
            let what = format!("the summary of {} is inductive", graph.name(id));
            (writer.script).require_within(&what, &effect, &links.labelling.claims[&id]);
        }
        Ok(result)
    }

    /// A call for which nothing was recorded may change all that any procedure assigns.
    fn call(&mut self, writer: &mut Writer, call: &Call) -> Result<Relation> {
        let id = call.callee;
        let Some(summary) = self.summaries.known().get(&id) else {
            let assigned = writer.graph.assigned.iter().copied().chain(call.target);
            let tracked = assigned.filter(|x| self.summaries.slice().tracks(*x));
            return Ok(Relation::havoc(tracked));
        };
        if let Entry::Vacant(entry) = self.claims.entry(id) {
            let name = writer.graph.name(id);
            let what = format!("Holds across each call of {name} that returns.");
            entry.insert(writer.summary_claim(id, &what, summary)?);
            self.unjustified.push(id);
        }
        Ok(writer.call(call, &self.claims[&id]))
    }
}

impl Labelling for Round<'_> {
    fn name(&self) -> String {
        "the flow graph".into()
    }

    /// `L_S`, on the tracked variables and under the invariant of the edge's source.
    fn label(&mut self, writer: &mut Writer, edge: Edge) -> Result<Relation> {
        let (graph, slice) = (writer.graph, self.summaries.slice());
        let step = match graph.returning(edge) {
            Some(call) => self.call(writer, call)?.on(slice),
            None => graph.step(edge).on(slice),
        };
        let source = graph.icfg.point(graph.icfg.graph().source(edge));
        Ok(match self.invariants.get(&source) {
            Some(invariant) => Relation::assume(invariant.clone()).then(&step),
            None => step,
        })
    }

    fn body(&self, writer: &mut Writer, head: Vertex, step: Relation) -> Body {
        writer.body(head, step)
    }

    fn star(&self, writer: &mut Writer, head: Vertex, body: &Body) -> Relation {
        let point = writer.graph.icfg.point(head);
        let (recorded, invariant) = match self.repetition {
            Repetition::Stars(stars) => (stars.get(&head), None),
            Repetition::OfSummaries => (self.summaries.stars.get(&point), None),
            Repetition::Inductive(claims) => (None, claims.get(&point)),
        };
        let star = writer.star(body, recorded.map(|star| &**star));
        (invariant.iter()).fold(star, |star, claim| star.restrict(claim.primed()))
    }
}
