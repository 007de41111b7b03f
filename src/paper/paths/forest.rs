//! The compressed weighted forest (section 4.2).

use super::{Expressions, Regular, Vertex};

/// A forest whose edges are weighted by regular expressions.
///
/// Paths are compressed but trees are not balanced, so an operation takes O(log n) amortised time.
#[derive(Clone, Debug)]
pub struct WeightedForest {
    /// Each vertex's parent, and the weight of the edge from it. A root has itself and 1.
    links: Vec<(Vertex, Regular)>,
}

impl WeightedForest {
    /// The forest in which the first `size` vertices are all roots.
    pub fn new(size: usize) -> Self {
        let roots = (0..size).map(|index| (Vertex::at(index), Regular::ONE));
        WeightedForest {
            links: roots.collect(),
        }
    }

    /// `link(u, e, v)`: makes `parent` the parent of the root `child`.
    pub fn link(&mut self, child: Vertex, weight: Regular, parent: Vertex) {
        debug_assert_eq!(self.parent(child), child, "only a root can be linked");
        self.links[child.index()] = (parent, weight);
    }

    /// `find(v)`: the root of the tree that holds a vertex.
    pub fn find(&mut self, vertex: Vertex, expressions: &mut Expressions) -> Vertex {
        self.compress(vertex, expressions).0
    }

    /// `eval(v)`: the product of the weights from the root down to a vertex.
    pub fn eval(&mut self, vertex: Vertex, expressions: &mut Expressions) -> Regular {
        self.compress(vertex, expressions).1
    }

    /// The parent of a vertex, or the vertex itself if it is a root.
    fn parent(&self, vertex: Vertex) -> Vertex {
        self.links[vertex.index()].0
    }

    /// Links a vertex and its ancestors straight to their root, and gives its new link.
    fn compress(&mut self, vertex: Vertex, expressions: &mut Expressions) -> (Vertex, Regular) {
        let mut path = Vec::new();
        let mut top = vertex;
        while self.parent(self.parent(top)) != self.parent(top) {
            path.push(top);
            top = self.parent(top);
        }
        let (root, mut weight) = self.links[top.index()];
        for below in path.into_iter().rev() {
            weight = expressions.product(weight, self.links[below.index()].1);
            self.links[below.index()] = (root, weight);
        }
        (root, weight)
    }
}
