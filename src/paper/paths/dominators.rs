//! The dominator tree (section 3.1), by Lengauer and Tarjan's algorithm with path compression.

use super::search::DepthFirstSearch;
use super::{FlowGraph, Vertex};

/// The immediate dominators of the vertices that the root reaches.
#[derive(Clone, Debug)]
pub struct DominatorTree {
    parent: Vec<Option<Vertex>>,
    first_child: Vec<Option<Vertex>>,
    next_sibling: Vec<Option<Vertex>>,
    top_down: Vec<Vertex>,
}

impl DominatorTree {
    /// Computes the tree in O(|E| log |V|) time.
    pub fn of(graph: &FlowGraph) -> Self {
        let search = DepthFirstSearch::of(graph);
        let parent = immediate_dominators(graph, &search.preorder);
        let mut first_child = vec![None; parent.len()];
        let mut next_sibling = vec![None; parent.len()];
        for &vertex in search.reverse_postorder.iter().rev() {
            if let Some(parent) = parent[vertex.index()] {
                next_sibling[vertex.index()] = first_child[parent.index()].replace(vertex);
            }
        }
        DominatorTree {
            parent,
            first_child,
            next_sibling,
            top_down: search.reverse_postorder,
        }
    }

    /// The immediate dominator; the root and unreachable vertices have none.
    pub fn parent(&self, vertex: Vertex) -> Option<Vertex> {
        self.parent[vertex.index()]
    }

    /// The vertices whose immediate dominator this is, in reverse postorder of the graph.
    pub fn children(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> + Clone {
        let first = self.first_child[vertex.index()];
        std::iter::successors(first, |child| self.next_sibling[child.index()])
    }

    /// The vertices of the tree, each after its parent.
    pub fn top_down(&self) -> impl DoubleEndedIterator<Item = Vertex> + Clone {
        self.top_down.iter().copied()
    }

    /// Whether the root reaches a vertex.
    pub fn contains(&self, vertex: Vertex) -> bool {
        vertex == self.top_down[0] || self.parent(vertex).is_some()
    }
}

/// The immediate dominator of each vertex. Inside, a vertex goes by its number in preorder.
fn immediate_dominators(graph: &FlowGraph, preorder: &[(Vertex, Vertex)]) -> Vec<Option<Vertex>> {
    let mut number = vec![None; graph.vertices().len()];
    for (position, (vertex, _)) in preorder.iter().enumerate() {
        number[vertex.index()] = Some(position);
    }
    let mut forest = Semidominators::new(preorder.len());
    let mut waiting = vec![Vec::new(); preorder.len()];
    let mut dominator = vec![0; preorder.len()];
    for (w, &(vertex, parent)) in preorder.iter().enumerate().skip(1).rev() {
        let sources = graph.incoming(vertex).map(|edge| graph.source(edge));
        for v in sources.filter_map(|source| number[source.index()]) {
            let u = forest.eval(v);
            forest.semi[w] = forest.semi[w].min(forest.semi[u]);
        }
        waiting[forest.semi[w]].push(w);
        let parent = number[parent.index()].expect("a parent in the search is reachable");
        forest.ancestor[w] = parent;
        for v in std::mem::take(&mut waiting[parent]) {
            let u = forest.eval(v);
            dominator[v] = if forest.semi[u] < parent { u } else { parent };
        }
    }
    let mut parents = vec![None; number.len()];
    for w in 1..preorder.len() {
        // Where it is not the semidominator, `dominator[w]` is a vertex with the same dominator.
        if dominator[w] != forest.semi[w] {
            dominator[w] = dominator[dominator[w]];
        }
        parents[preorder[w].0.index()] = Some(preorder[dominator[w]].0);
    }
    parents
}

/// The part of the search tree whose semidominators are known. A root is its own ancestor.
struct Semidominators {
    semi: Vec<usize>,
    ancestor: Vec<usize>,
    /// The vertex of least semidominator from this one up to its `ancestor`, exclusive.
    least: Vec<usize>,
}

impl Semidominators {
    /// A forest of isolated vertices.
    fn new(size: usize) -> Self {
        Semidominators {
            semi: (0..size).collect(),
            ancestor: (0..size).collect(),
            least: (0..size).collect(),
        }
    }

    /// The vertex of least semidominator on the path from below the root to `v`; a root gives itself.
    fn eval(&mut self, v: usize) -> usize {
        let mut path = Vec::new();
        let mut top = v;
        while self.ancestor[self.ancestor[top]] != self.ancestor[top] {
            path.push(top);
            top = self.ancestor[top];
        }
        for u in path.into_iter().rev() {
            let above = self.ancestor[u];
            if self.semi[self.least[above]] < self.semi[self.least[u]] {
                self.least[u] = self.least[above];
            }
            self.ancestor[u] = self.ancestor[above];
        }
        self.least[v]
    }
}
