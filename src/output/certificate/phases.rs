//! Why every run of a loop follows a path of its phase graph.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::expr::Expr;
use super::writer::{Body, Writer};
use crate::engine::transition::PhaseGraph;
use crate::paper::paths::{Edge, FlowGraph, Vertex};

impl Writer<'_> {
    /// The cell on each self-loop. Each iteration is in some phase, and the next one is in
    /// a phase that the graph reaches from there: so the invariant predicates persist.
    pub fn phases(&mut self, body: &Body, phases: &PhaseGraph) -> BTreeMap<Edge, Expr> {
        let (graph, place) = (phases.graph(), &body.place);
        let what = format!("A phase of {place}.");
        let claims: BTreeMap<_, _> = (phases.cells().iter())
            .map(|cell| {
                (
                    cell.vertex,
                    self.script.claim("phase", &what, &cell.literals),
                )
            })
            .collect();
        let mut reached = BTreeMap::<Vertex, BTreeSet<Vertex>>::new();
        for vertex in graph.vertices().sorted().rev() {
            let onward = later(graph, vertex).flat_map(|next| &reached[&next]);
            let all: BTreeSet<_> = onward.copied().chain([vertex]).collect();
            let some_phase = Expr::any(all.iter().filter_map(|v| claims.get(v).cloned()));
            let stray = body.step.restrict(some_phase.negated());
            let (what, steps) = match claims.get(&vertex) {
                None => (format!("the phases cover {place}"), stray),
                Some(cell) => (
                    format!("a phase of {place} is followed only by itself or a later one"),
                    body.step.restrict(cell.clone()).then(&stray),
                ),
            };
            self.script.require(&what, &steps, Expr::truth(false));
            reached.insert(vertex, all);
        }
        let self_loops = graph
            .edges()
            .filter(|e| graph.source(*e) == graph.target(*e));
        self_loops
            .map(|edge| (edge, claims[&graph.source(edge)].clone()))
            .collect()
    }
}

/// The later vertices that one of a phase graph has an edge to.
pub(super) fn later(graph: &FlowGraph, vertex: Vertex) -> impl Iterator<Item = Vertex> {
    let next = graph.outgoing(vertex).map(|edge| graph.target(edge));
    next.filter(move |next| *next > vertex)
}
