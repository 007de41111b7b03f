//! Facts about graphs, straight from their definitions.

use std::collections::BTreeSet;

use tearless::laws::{Graph, immortal, reachable};
use tearless::paths::{FlowGraph, Vertex};

/// The targets of the edges that leave a vertex.
pub fn targets(edges: &[(usize, usize)], vertex: usize) -> Vec<usize> {
    let leaving = edges.iter().filter(|edge| edge.0 == vertex);
    leaving.map(|edge| edge.1).collect()
}

/// For each vertex `u`, the reachable vertices that no path from the root reaches without `u`.
pub fn dominated<const N: usize>(graph: &Graph<N>) -> Vec<BTreeSet<usize>> {
    let all = reachable([0], |&v| targets(&graph.edges, v));
    let by = |u: usize| {
        let onward = |&v: &usize| {
            targets(&graph.edges, v)
                .into_iter()
                .filter(|_| v != u)
                .collect()
        };
        let mut without = reachable([0], onward);
        without.remove(&u);
        &all - &without
    };
    (0..graph.size).map(by).collect()
}

/// Whether some reachable cycle has no edge whose target dominates its source.
pub fn is_irreducible<const N: usize>(graph: &Graph<N>) -> bool {
    let dominated = dominated(graph);
    let mut forward = graph.edges.clone();
    forward.retain(|(u, v)| !dominated[*v].contains(u));
    !immortal([0], |&v| targets(&forward, v)).is_empty()
}

/// The vertices one edge on, but for the vertex itself.
pub fn successors(graph: &FlowGraph, vertex: Vertex) -> Vec<Vertex> {
    let targets = graph.outgoing(vertex).map(|edge| graph.target(edge));
    targets.filter(|&target| target != vertex).collect()
}

/// The vertices after the root on each path from it, in a graph whose only cycles are self-loops.
pub fn chains(graph: &FlowGraph) -> Vec<Vec<Vertex>> {
    let extend = |path: &Vec<Vertex>| {
        let next = successors(graph, *path.last().unwrap_or(&graph.root()));
        next.iter()
            .map(|vertex| [path, &[*vertex][..]].concat())
            .collect()
    };
    reachable([Vec::new()], extend)
        .into_iter()
        .skip(1)
        .collect()
}
