//! Why every run of a loop follows a path of its phase graph.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::expr::Expr;
use super::writer::{Body, Writer};
use crate::engine::transition::PhaseGraph;
use crate::paper::paths::Vertex;

/// A vertex of a phase graph.
pub(super) struct Phase {
    pub vertex: Vertex,
    /// The iterations in its cell. The root has none.
    pub body: Option<Body>,
    /// The later vertices that it has an edge to.
    pub next: Vec<Vertex>,
}

impl Writer<'_> {
    /// The root and the phases, in order. Each iteration is in some phase, and the next one is in
    /// a phase that the graph reaches from there: so the invariant predicates persist.
    pub fn phases(&mut self, body: &Body, phases: &PhaseGraph) -> Vec<Phase> {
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
        let phase = |vertex: Vertex| {
            let cell = claims.get(&vertex);
            let next = graph.outgoing(vertex).map(|edge| graph.target(edge));
            Phase {
                vertex,
                body: cell.map(|claim| body.with(body.step.restrict(claim.clone()))),
                next: next.filter(|next| *next > vertex).collect(),
            }
        };
        let phases = graph.vertices().map(phase).collect_vec();
        let mut reached = BTreeMap::<Vertex, BTreeSet<Vertex>>::new();
        for phase in phases.iter().rev() {
            let later = phase.next.iter().flat_map(|next| &reached[next]);
            let all: BTreeSet<_> = later.copied().chain([phase.vertex]).collect();
            let some_phase = Expr::any(all.iter().filter_map(|v| claims.get(v).cloned()));
            let stray = body.step.restrict(some_phase.negated());
            let (what, steps) = match &phase.body {
                None => (format!("the phases cover {place}"), stray),
                Some(first) => (
                    format!("a phase of {place} is followed only by itself or a later one"),
                    first.step.then(&stray),
                ),
            };
            self.script.require(&what, &steps, Expr::truth(false));
            reached.insert(phase.vertex, all);
        }
        phases
    }
}
