//! The finite paths of a labelled graph, interpreted in TF.

use super::{Stars, Tf, Transition};
use crate::arithmetic::smt::Result;
use crate::paper::paths::{Algorithm, Edge, FlowGraph, Interpretation, PathExpressions, Vertex};

/// The path expressions of a graph, with the values that have been asked for under one labelling.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub paths: PathExpressions,
    pub values: Interpretation<Transition>,
}

impl Solution {
    pub fn of(graph: &FlowGraph) -> Solution {
        Solution {
            paths: PathExpressions::solve(graph, Algorithm::Sparse),
            values: Interpretation::default(),
        }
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
        (self.values).interpret(self.paths.expressions(), self.paths.to(vertex), tf, label)
    }
}
