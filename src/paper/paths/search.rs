//! Depth-first search from the root.

use super::{FlowGraph, Vertex};

/// The reachable vertices, in the two orders of one depth-first search.
pub(super) struct DepthFirstSearch {
    /// Each vertex as it is discovered, with the vertex that discovered it (for the root, itself).
    pub preorder: Vec<(Vertex, Vertex)>,
    /// Each vertex comes after its dominators, so the head of a loop comes before its body.
    pub reverse_postorder: Vec<Vertex>,
}

impl DepthFirstSearch {
    /// Searches the graph, taking edges in the order of their creation.
    pub fn of(graph: &FlowGraph) -> Self {
        let root = graph.root();
        let mut discovered = vec![false; graph.vertices().len()];
        discovered[root.index()] = true;
        let mut preorder = vec![(root, root)];
        let mut finished = Vec::new();
        let mut stack = vec![(root, graph.outgoing(root))];
        while let Some((vertex, edges)) = stack.last_mut() {
            let mut targets = edges.map(|edge| graph.target(edge));
            if let Some(next) = targets.find(|target| !discovered[target.index()]) {
                discovered[next.index()] = true;
                preorder.push((next, *vertex));
                stack.push((next, graph.outgoing(next)));
            } else {
                finished.push(*vertex);
                stack.pop();
            }
        }
        finished.reverse();
        DepthFirstSearch {
            preorder,
            reverse_postorder: finished,
        }
    }
}
