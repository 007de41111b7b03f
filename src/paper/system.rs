//! Section 3.4: transition systems. A state is *mortal* if no infinite run starts in it.

use super::logic::Logic;
use super::paths::{Edge, FlowGraph, Vertex};
use super::transition::{StateFormula, TransitionFormula};
use crate::arithmetic::smt::Result;

/// A mortal precondition operator `mp : TF → SF`. Each state of `mp(F)` must be mortal for `F`.
///
/// It is *monotone* if `F ⊨ G` implies `mp(G) ⊨ mp(F)`. Any function of this type will do.
pub trait Operator: Fn(&Logic, &TransitionFormula) -> Result<StateFormula> {}

impl<T: Fn(&Logic, &TransitionFormula) -> Result<StateFormula>> Operator for T {}

/// A labelled control flow graph `⟨G, L⟩`.
#[derive(Clone, Debug)]
pub struct Labelled<L = TransitionFormula> {
    graph: FlowGraph,
    labels: Vec<L>,
}

impl<L> Default for Labelled<L> {
    fn default() -> Self {
        Labelled::new()
    }
}

impl<L> Labelled<L> {
    /// The graph that has only a root.
    pub fn new() -> Self {
        Labelled {
            graph: FlowGraph::new(),
            labels: Vec::new(),
        }
    }

    /// `G`
    pub fn graph(&self) -> &FlowGraph {
        &self.graph
    }

    /// `L(edge)`
    pub fn label(&self, edge: Edge) -> &L {
        &self.labels[edge.index()]
    }

    /// The root of `G`.
    pub fn root(&self) -> Vertex {
        self.graph.root()
    }

    /// Each edge, as its source, its label and its target.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, &L, Vertex)> {
        let graph = &self.graph;
        (graph.edges()).map(|edge| (graph.source(edge), self.label(edge), graph.target(edge)))
    }

    /// Adds a vertex with no edges.
    pub fn add_vertex(&mut self) -> Vertex {
        self.graph.add_vertex()
    }

    /// Adds an edge with its label.
    pub fn add_edge(&mut self, source: Vertex, label: L, target: Vertex) {
        self.graph.add_edge(source, target);
        self.labels.push(label);
    }

    /// A graph with the same vertices and no edges.
    pub fn without_edges<M>(&self) -> Labelled<M> {
        let mut copy = Labelled::new();
        for _ in self.graph.vertices().skip(1) {
            copy.add_vertex();
        }
        copy
    }
}
