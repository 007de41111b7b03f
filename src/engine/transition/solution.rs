//! The finite paths of a labelled graph, interpreted in TF.

use std::collections::HashMap;

use super::{Stars, Tf, Transition};
use crate::arithmetic::smt::Result;
use crate::engine::balance::balance;
use crate::paper::paths::{
    Algorithm, Edge, FlowGraph, Interpretation, PathExpressions, Regular, Vertex,
};

/// The path expressions of a graph, with the values that have been asked for under one labelling.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub paths: PathExpressions,
    pub values: Interpretation<Transition>,
    /// Other forms of some of the expressions.
    balanced: HashMap<Regular, Regular>,
}

impl Solution {
    pub fn of(graph: &FlowGraph) -> Solution {
        Solution {
            paths: PathExpressions::solve(graph, Algorithm::Sparse),
            values: Interpretation::default(),
            balanced: HashMap::new(),
        }
    }

    /// Balances the paths to the vertices that will be asked for.
    pub fn balanced(mut self, ends: impl IntoIterator<Item = Vertex>) -> Solution {
        let roots = Vec::from_iter(ends.into_iter().map(|end| self.paths.to(end)));
        self.paths.rewrite_omega(|arena, omega| {
            self.balanced = balance(arena, &roots);
            omega
        });
        self
    }

    /// The expression that is interpreted for the paths from the root to a vertex.
    pub fn expression(&self, vertex: Vertex) -> Regular {
        let plain = self.paths.to(vertex);
        self.balanced.get(&plain).copied().unwrap_or(plain)
    }

    /// The stars that those values rest on.
    pub fn stars(&self, graph: &FlowGraph, tf: &Tf) -> Stars {
        tf.stars_in(graph, &self.paths, &self.values)
    }

    /// The transition formula of the paths from the root to a vertex.
    pub fn to<'s>(
        &mut self,
        vertex: Vertex,
        tf: &mut Tf<'s>,
        label: impl FnMut(&mut Tf<'s>, Edge) -> Result<Transition>,
    ) -> Result<Transition> {
        let paths = self.expression(vertex);
        (self.values).interpret(self.paths.expressions(), paths, tf, label)
    }
}
