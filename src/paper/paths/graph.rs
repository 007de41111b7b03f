//! Flow graphs (section 3.1).

use super::identifier;

/// A vertex of a [`FlowGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(u32);

impl Vertex {
    /// The vertex that was created in this position.
    pub(super) fn at(index: usize) -> Self {
        Vertex(identifier(index))
    }

    /// Its position in the order of creation; the root is 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge of a [`FlowGraph`], and a letter of its path expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(u32);

impl Edge {
    /// Its position in the order of creation, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A directed graph with a root.
///
/// Parallel edges, self-loops, unreachable parts and edges into the root are all allowed.
/// A method that is given a vertex or an edge of another graph may panic.
#[derive(Clone, Debug)]
pub struct FlowGraph {
    ends: Vec<(Vertex, Vertex)>,
    outgoing: Vec<Vec<Edge>>,
    incoming: Vec<Vec<Edge>>,
}

impl Default for FlowGraph {
    fn default() -> Self {
        Self::new()
    }
}

impl FlowGraph {
    /// The graph that has only a root.
    pub fn new() -> Self {
        FlowGraph {
            ends: Vec::new(),
            outgoing: vec![Vec::new()],
            incoming: vec![Vec::new()],
        }
    }

    /// Where every path of interest starts.
    pub fn root(&self) -> Vertex {
        Vertex(0)
    }

    /// Adds a vertex with no edges.
    pub fn add_vertex(&mut self) -> Vertex {
        let vertex = Vertex::at(self.outgoing.len());
        self.outgoing.push(Vec::new());
        self.incoming.push(Vec::new());
        vertex
    }

    /// Adds an edge, distinct from every other.
    pub fn add_edge(&mut self, source: Vertex, target: Vertex) -> Edge {
        let edge = Edge(identifier(self.ends.len()));
        self.outgoing[source.index()].push(edge);
        self.incoming[target.index()].push(edge);
        self.ends.push((source, target));
        edge
    }

    /// Every vertex, in the order of creation.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<> {
        (0..identifier(self.outgoing.len())).map(Vertex)
    }

    /// Every edge, in the order of creation.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> + Clone + use<> {
        (0..identifier(self.ends.len())).map(Edge)
    }

    /// Where an edge starts.
    pub fn source(&self, edge: Edge) -> Vertex {
        self.ends[edge.index()].0
    }

    /// Where an edge ends.
    pub fn target(&self, edge: Edge) -> Vertex {
        self.ends[edge.index()].1
    }

    /// The edges that start at a vertex, in the order of creation.
    pub fn outgoing(&self, vertex: Vertex) -> impl ExactSizeIterator<Item = Edge> + Clone {
        self.outgoing[vertex.index()].iter().copied()
    }

    /// The edges that end at a vertex, in the order of creation.
    pub fn incoming(&self, vertex: Vertex) -> impl ExactSizeIterator<Item = Edge> + Clone {
        self.incoming[vertex.index()].iter().copied()
    }
}
