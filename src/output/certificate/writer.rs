//! What every part of a certificate is written with.

use itertools::Itertools;

use super::graph::Graph;
use super::relation::Relation;
use super::script::Script;
use crate::arithmetic::smt::Solver;
use crate::paper::paths::Vertex;

/// A formula with more parts gets a name, so that what is shared stays shared.
const LARGEST_UNNAMED: usize = 24;

/// Writes obligations. Its solver only frees claims of bound variables, and finds terms for `∃`.
pub(super) struct Writer<'a> {
    pub graph: &'a Graph<'a>,
    pub script: &'a mut Script,
    pub solver: &'a mut Solver,
}

/// One iteration of a loop, or a part of it.
#[derive(Clone)]
pub(super) struct Body {
    pub step: Relation,
    pub head: Vertex,
    /// What comments call the loop.
    pub place: String,
}

impl Body {
    /// Other steps of the same loop.
    pub fn with(&self, step: Relation) -> Body {
        Body {
            step,
            head: self.head,
            place: self.place.clone(),
        }
    }
}

impl Writer<'_> {
    /// The relation, under a name if it is large.
    pub fn kept_small(&mut self, relation: Relation) -> Relation {
        match relation.expr.leaves().len() > LARGEST_UNNAMED {
            true => self.script.define("paths", "Some paths.", relation),
            false => relation,
        }
    }

    /// The union of some relations.
    pub fn sum(&mut self, parts: Vec<Relation>) -> Relation {
        let sum = (parts.into_iter()).tree_reduce(|left, right| self.kept_small(left.or(&right)));
        self.kept_small(sum.unwrap_or_else(Relation::zero))
    }

    /// The paths from a head back to it, under a name.
    pub fn body(&mut self, head: Vertex, step: Relation) -> Body {
        let place = format!("the loop at {}", self.graph.place(head));
        let step = (self.script).define("body", &format!("One iteration of {place}."), step);
        Body { step, head, place }
    }
}
