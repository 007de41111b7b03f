//! Random flow graphs.

use quickcheck::{Arbitrary, Gen};

use super::random::{Random, omissions};
use crate::paper::paths::FlowGraph;

/// A graph with up to `MOST` vertices, numbered from the root, 0.
///
/// It may be irreducible, and have parallel edges, self-loops, unreachable parts and edges into
/// the root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Graph<const MOST: usize> {
    /// The number of vertices.
    pub size: usize,
    /// The source and target of each edge.
    pub edges: Vec<(usize, usize)>,
}

impl<const MOST: usize> Graph<MOST> {
    /// The same graph for the analysis: vertices and edges keep their numbers.
    pub fn flow_graph(&self) -> FlowGraph {
        let mut graph = FlowGraph::new();
        let mut vertices = vec![graph.root()];
        vertices.extend((1..self.size).map(|_| graph.add_vertex()));
        for &(source, target) in &self.edges {
            graph.add_edge(vertices[source], vertices[target]);
        }
        graph
    }
}

impl<const MOST: usize> Arbitrary for Graph<MOST> {
    fn arbitrary(g: &mut Gen) -> Self {
        let size = 1 + g.below(MOST).max(g.below(MOST));
        let mut edges = Vec::new();
        // A tree, now deep and now wide, makes most vertices reachable.
        for vertex in 1..size {
            let parents = [vertex - 1, g.below(vertex)];
            if !g.one_in(3 * MOST) {
                edges.push((g.pick(&parents), vertex));
            }
        }
        for _ in 0..g.below(size + 2).max(g.below(size + 2)) {
            let (source, target) = (g.below(size), g.below(size));
            edges.insert(g.below(edges.len() + 1), (source, target));
            if g.one_in(5) {
                edges.push((target, source));
            }
        }
        Graph { size, edges }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let size = self.size;
        let fewer_edges = omissions(&self.edges).into_iter();
        // The last vertex is merged into each of the others.
        let merged = (0..size - 1).map(|into| {
            let rename = |vertex| if vertex == size - 1 { into } else { vertex };
            let edges = self.edges.iter().map(|&(u, v)| (rename(u), rename(v)));
            Graph {
                size: size - 1,
                edges: edges.collect(),
            }
        });
        let merged: Vec<Self> = merged.collect();
        let fewer_edges = fewer_edges.map(move |edges| Graph { size, edges });
        Box::new(fewer_edges.chain(merged))
    }
}
