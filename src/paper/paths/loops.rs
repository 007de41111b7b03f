//! The loops of a graph, as its ω-path expression sees them.

use std::collections::HashSet;

use super::{FlowGraph, Omega, OmegaNode, PathExpressions, Regular, Vertex};

/// A part `body^ω` of an ω-path expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop {
    /// The part itself.
    pub repeated: Omega,
    /// One iteration.
    pub body: Regular,
    /// The vertex at which each iteration starts and ends.
    pub head: Vertex,
}

impl PathExpressions {
    /// The loops of the graph that was solved, in the order of their heads. Every cycle that the
    /// root reaches passes through a head.
    pub fn loops(&self, graph: &FlowGraph) -> Vec<Loop> {
        let mut loops = Vec::new();
        let mut seen = HashSet::new();
        let mut pending = vec![self.omega()];
        while let Some(repeated) = pending.pop() {
            match self.expressions().omega(repeated) {
                _ if !seen.insert(repeated) => {}
                OmegaNode::Zero => {}
                OmegaNode::Sum(left, right) => pending.extend([left, right]),
                OmegaNode::Prefix(_, rest) => pending.push(rest),
                OmegaNode::Repeat(body) => {
                    let head = self
                        .expressions()
                        .first_edge(body)
                        .map(|edge| graph.source(edge));
                    loops.extend(head.map(|head| Loop {
                        repeated,
                        body,
                        head,
                    }));
                }
            }
        }
        loops.sort_by_key(|found| (found.head, found.repeated));
        loops
    }
}
