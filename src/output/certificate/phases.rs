//! Why every run of a loop follows a path of its phase graph.

use std::collections::{BTreeMap, BTreeSet};

use super::expr::Expr;
use super::paths::{Paths, Writer};
use super::relation::Relation;
use crate::engine::transition::{PhaseGraph, Tf};
use crate::paper::paths::{Edge, Vertex};

impl Writer<'_, Tf<'_>> {
    /// The labels of the phase graph. Each iteration is in some phase, and the next one is in a
    /// phase that the graph reaches from there: so the invariant predicates persist.
    pub fn phases(&mut self, body: &Paths, phases: &PhaseGraph) -> BTreeMap<Edge, Paths> {
        let (graph, place) = (phases.graph(), format!("the loop at line {}", body.line));
        let mut claims = BTreeMap::new();
        for cell in phases.cells() {
            let what = format!("A phase of {place}.");
            claims.insert(
                cell.vertex,
                self.script.claim("phase", &what, &cell.literals),
            );
        }
        let reached = reached(phases);
        let some_phase_from = |start: Vertex| {
            Expr::any(
                reached[&start]
                    .iter()
                    .filter_map(|v| claims.get(v).cloned()),
            )
        };
        let what = format!("the phases cover {place}");
        (self.script).require(&what, &body.relation, some_phase_from(graph.root()));
        for (vertex, claim) in &claims {
            let stray = body.relation.restrict(some_phase_from(*vertex).negated());
            let twice = body.relation.restrict(claim.clone()).then(&stray);
            let what = format!("a phase of {place} is followed only by itself or a later one");
            self.script.require(&what, &twice, Expr::truth(false));
        }
        let label = |edge| {
            let relation = match graph.source(edge) == graph.target(edge) {
                true => body.relation.restrict(claims[&graph.source(edge)].clone()),
                false => Relation::one(),
            };
            (edge, body.with(relation, &phases.label(edge)))
        };
        graph.edges().map(label).collect()
    }
}

/// The vertices that each one has a path to, itself included. No edge leads to an earlier vertex.
fn reached(phases: &PhaseGraph) -> BTreeMap<Vertex, BTreeSet<Vertex>> {
    let graph = phases.graph();
    let cells = phases.cells().iter().map(|cell| cell.vertex);
    let mut reached = BTreeMap::<Vertex, BTreeSet<Vertex>>::new();
    for vertex in cells.rev().chain([graph.root()]) {
        let later = graph
            .outgoing(vertex)
            .filter_map(|edge| reached.get(&graph.target(edge)));
        let all = later.flatten().copied().chain([vertex]).collect();
        reached.insert(vertex, all);
    }
    reached
}
