//! The path expressions of a flow graph, by either algorithm.

use super::dense::{PathGraph, solve_dense};
use super::search::DepthFirstSearch;
use super::sparse::solve_sparse;
use super::{Expressions, FlowGraph, Omega, Regular, Vertex};

/// How to compute path expressions. Both ways give the same languages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Algorithm {
    /// Algorithm 1, `solve-dense`: cubic in the number of vertices.
    Dense,
    /// Algorithm 2, `solve-sparse`: nearly linear on reducible graphs.
    #[default]
    Sparse,
}

/// Expressions for the finite and the infinite paths that start at the root of a graph.
#[derive(Clone, Debug)]
pub struct PathExpressions {
    expressions: Expressions,
    omega: Omega,
    finite: Vec<Regular>,
}

impl PathExpressions {
    /// Computes them.
    pub fn solve(graph: &FlowGraph, algorithm: Algorithm) -> Self {
        match algorithm {
            // In this order a loop is eliminated at its head, as `solve-sparse` does.
            Algorithm::Dense => {
                Self::eliminating(graph, &DepthFirstSearch::of(graph).reverse_postorder)
            }
            Algorithm::Sparse => Self::found_by(|expressions| solve_sparse(graph, expressions)),
        }
    }

    /// Algorithm 1, with the reachable vertices numbered in the given order.
    pub(crate) fn eliminating(graph: &FlowGraph, order: &[Vertex]) -> Self {
        Self::found_by(|expressions| solve_as_one_component(graph, order, expressions))
    }

    fn found_by(solve: impl FnOnce(&mut Expressions) -> (Omega, Vec<Regular>)) -> Self {
        let mut expressions = Expressions::default();
        let (omega, finite) = solve(&mut expressions);
        PathExpressions {
            expressions,
            omega,
            finite,
        }
    }

    /// The arena that holds the expressions.
    pub fn expressions(&self) -> &Expressions {
        &self.expressions
    }

    /// Recognises the ω-paths from the root.
    pub fn omega(&self) -> Omega {
        self.omega
    }

    /// Recognises the paths from the root to a vertex.
    pub fn to(&self, vertex: Vertex) -> Regular {
        self.finite[vertex.index()]
    }

    /// Replaces the ω-expression by another in the same arena.
    pub(crate) fn rewrite_omega(&mut self, rewrite: impl FnOnce(&mut Expressions, Omega) -> Omega) {
        self.omega = rewrite(&mut self.expressions, self.omega);
    }
}

/// Runs `solve-dense` on the whole reachable graph, below a fresh root.
fn solve_as_one_component(
    graph: &FlowGraph,
    order: &[Vertex],
    expressions: &mut Expressions,
) -> (Omega, Vec<Regular>) {
    let mut position = vec![0; graph.vertices().len()];
    for (vertex, number) in order.iter().zip(1..) {
        position[vertex.index()] = number;
    }
    let mut paths = PathGraph::new(order.len());
    paths.add(0, Regular::ONE, position[graph.root().index()], expressions);
    for edge in order.iter().flat_map(|&vertex| graph.outgoing(vertex)) {
        let [from, to] = [graph.source(edge), graph.target(edge)].map(|end| position[end.index()]);
        paths.add(from, expressions.letter(edge), to, expressions);
    }
    let (omega, in_order) = solve_dense(paths, expressions);
    let mut finite = vec![Regular::ZERO; position.len()];
    for (vertex, paths) in order.iter().zip(in_order) {
        finite[vertex.index()] = paths;
    }
    (omega, finite)
}
