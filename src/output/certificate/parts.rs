//! A loop that an operator took apart into a graph of its own: by phases, or by a variable's values.

use std::collections::BTreeMap;

use super::expr::Expr;
use super::links::Labelling;
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::Integer;
use crate::arithmetic::logic::{Formula, Variable};
use crate::arithmetic::smt::Result;
use crate::engine::transition::Stars;
use crate::paper::paths::{Edge, FlowGraph, Vertex};

/// The labels of such a graph. Obligations have shown that each run of the loop follows it.
pub(super) struct Parts<'a> {
    pub whole: &'a Body,
    /// The iterations that an edge stands for, as a formula over `x` and `x'`. Others are `1`.
    pub edges: BTreeMap<Edge, Expr>,
    pub stars: &'a Stars,
}

impl Labelling for Parts<'_> {
    fn name(&self) -> String {
        format!("the parts of {}", self.whole.place)
    }

    fn label(&mut self, _: &mut Writer, edge: Edge) -> Result<Relation> {
        let restricted = |part: &Expr| self.whole.step.restrict(part.clone());
        Ok(self.edges.get(&edge).map_or_else(Relation::one, restricted))
    }

    fn body(&self, writer: &mut Writer, _: Vertex, step: Relation) -> Body {
        let what = format!("One iteration of a part of {}.", self.whole.place);
        self.whole.with(writer.script.define("body", &what, step))
    }

    fn star(&self, writer: &mut Writer, head: Vertex, body: &Body) -> Relation {
        writer.star(body, self.stars.get(&head).map(|star| &**star))
    }
}

impl Writer<'_> {
    /// The iterations on each edge of a graph of values. Every iteration is on an edge from the
    /// root, and on one from the value that it starts with, if that has a vertex.
    pub fn cases(
        &mut self,
        body: &Body,
        x: Variable,
        values: &BTreeMap<Vertex, Integer>,
        graph: &FlowGraph,
    ) -> BTreeMap<Edge, Expr> {
        let starts =
            |vertex| Formula::all(values.get(&vertex).map(|c| x.current().equals(c.clone())));
        let ends = |edge| {
            Formula::any(
                values
                    .get(&graph.target(edge))
                    .map(|d| x.next().equals(d.clone())),
            )
        };
        let follows =
            |vertex| starts(vertex).implies(Formula::any(graph.outgoing(vertex).map(ends)));
        let name = self.graph.program.name(x);
        let what = format!(
            "each iteration of {} follows the graph of the values of {name}",
            body.place
        );
        (self.script).require(
            &what,
            &body.step,
            Formula::all(graph.vertices().map(follows)).into(),
        );
        let label = |edge| (edge, (starts(graph.source(edge)) & ends(edge)).into());
        graph.edges().map(label).collect()
    }
}
