//! Algorithm 2: ω-path expressions in nearly linear time (section 4.2).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::dense::{PathGraph, solve_dense};
use super::forest::WeightedForest;
use super::{DominatorTree, Edge, Expressions, FlowGraph, Omega, Regular, Vertex};

/// `solve-sparse` at the root: the ω-paths from it, and the paths from it to each vertex.
pub(super) fn solve_sparse(
    graph: &FlowGraph,
    expressions: &mut Expressions,
) -> (Omega, Vec<Regular>) {
    let tree = DominatorTree::of(graph);
    let mut solver = SparseSolver::new(graph, &tree, expressions);
    // This order stands in for the paper's recursion: children come before their parent.
    for vertex in tree.top_down().rev() {
        solver.solve(vertex);
    }
    // The root may have incoming edges, so it is solved as the only child of a fresh vertex.
    let fresh_root = Vertex::at(graph.vertices().len());
    let omega = solver.solve_component(fresh_root, &[graph.root()]);
    let paths_to = |vertex| match tree.contains(vertex) {
        true => solver.find_and_eval(vertex).1,
        false => Regular::ZERO,
    };
    (omega, graph.vertices().map(paths_to).collect())
}

/// The state of Algorithm 2. Below, `E|v` is the set of edges whose target `v` strictly dominates.
pub struct SparseSolver<'a> {
    graph: &'a FlowGraph,
    tree: &'a DominatorTree,
    expressions: &'a mut Expressions,
    forest: WeightedForest,
    /// What `solve` gave for each vertex: the paper's `child-pe`.
    solved: Vec<Omega>,
    /// Each vertex's number in the sibling graph or component graph that is being built.
    position: Vec<usize>,
}

impl<'a> SparseSolver<'a> {
    /// The state before any vertex is solved.
    pub fn new(
        graph: &'a FlowGraph,
        tree: &'a DominatorTree,
        expressions: &'a mut Expressions,
    ) -> Self {
        let size_with_fresh_root = graph.vertices().len() + 1;
        SparseSolver {
            graph,
            tree,
            expressions,
            forest: WeightedForest::new(size_with_fresh_root),
            solved: vec![Omega::ZERO; size_with_fresh_root],
            position: vec![0; size_with_fresh_root],
        }
    }

    /// `solve-sparse(v)`, once the children of `v` are solved: the ω-paths from `v` within `E|v`.
    ///
    /// Afterwards, for each `u` that `v` dominates, `find(u)` is `v`, and `eval(u)` recognises the
    /// paths from `v` to `u` within `E|v`.
    pub fn solve(&mut self, v: Vertex) -> Omega {
        let mut omega = Omega::ZERO;
        for component in topological_components(&self.sibling_graph(v)) {
            let ending_here = self.solve_component(v, &component);
            omega = self.expressions.omega_sum(ending_here, omega);
        }
        self.solved[v.index()] = omega;
        omega
    }

    /// `find(u)` and `eval(u)` in the forest.
    pub fn find_and_eval(&mut self, u: Vertex) -> (Vertex, Regular) {
        let root = self.forest.find(u, self.expressions);
        (root, self.forest.eval(u, self.expressions))
    }

    /// `SiblingGraph(v)`: the children of `v`, with an edge where one's subtree leads to another.
    fn sibling_graph(&mut self, v: Vertex) -> DiGraph<Vertex, ()> {
        let mut siblings = DiGraph::new();
        for child in self.tree.children(v) {
            self.position[child.index()] = siblings.add_node(child).index();
        }
        for child in self.tree.children(v) {
            for edge in self.reachable_edges_into(child) {
                let sibling = self.forest.find(self.graph.source(edge), self.expressions);
                if sibling != v {
                    let node = |vertex: Vertex| NodeIndex::new(self.position[vertex.index()]);
                    siblings.add_edge(node(sibling), node(child), ());
                }
            }
        }
        siblings
    }

    /// Links a component of siblings to `v`, and gives the ω-paths that end up in their subtrees.
    fn solve_component(&mut self, v: Vertex, component: &[Vertex]) -> Omega {
        let graph = self.component_graph(v, component);
        let (mut omega, finite) = solve_dense(graph, self.expressions);
        for (&u, paths) in component.iter().zip(finite) {
            self.forest.link(u, paths, v);
            let below = self.expressions.prefix(paths, self.solved[u.index()]);
            omega = self.expressions.omega_sum(omega, below);
        }
        omega
    }

    /// `ComponentGraph(C)`: a path graph on `v` and the component that is complete for `E|v`.
    fn component_graph(&mut self, v: Vertex, component: &[Vertex]) -> PathGraph {
        for (position, vertex) in [v].iter().chain(component).enumerate() {
            self.position[vertex.index()] = position;
        }
        let mut paths = PathGraph::new(component.len());
        for &u in component {
            let to = self.position[u.index()];
            if u == self.graph.root() {
                paths.add(0, Regular::ONE, to, self.expressions);
            }
            for edge in self.reachable_edges_into(u) {
                let (from, stem) = self.find_and_eval(self.graph.source(edge));
                let letter = self.expressions.letter(edge);
                let label = self.expressions.product(stem, letter);
                paths.add(self.position[from.index()], label, to, self.expressions);
            }
        }
        paths
    }

    /// The edges into a vertex that lie on some path from the root.
    fn reachable_edges_into(&self, vertex: Vertex) -> impl Iterator<Item = Edge> + use<'a> {
        let (graph, tree) = (self.graph, self.tree);
        let edges = graph.incoming(vertex);
        edges.filter(move |&edge| tree.contains(graph.source(edge)))
    }
}

/// The strongly connected components in topological order, each in the order of the siblings.
fn topological_components(siblings: &DiGraph<Vertex, ()>) -> Vec<Vec<Vertex>> {
    let vertices = |mut nodes: Vec<NodeIndex>| {
        nodes.sort_unstable();
        nodes.into_iter().map(|node| siblings[node]).collect()
    };
    let components = kosaraju_scc(siblings);
    components.into_iter().rev().map(vertices).collect()
}
