//! The paths of a graph, by eliminating one vertex after another.
//!
//! The *link* from `a` to `b` stands for the paths between them whose inner vertices are all
//! eliminated before both. Such a path is an edge, or it splits at the last of those vertices, `m`,
//! into the links `a → m`, `m → m` any number of times, and `m → b`.
//!
//! That is so in any order. The proof's loops only choose one in which a link `m → m` is the body
//! that the proof speaks of.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};

use itertools::{Itertools, iproduct};

use crate::engine::program::{FlowProgram, Icfg, Point, Procedure, ProcedureId};
use crate::paper::paths::{Edge, FlowGraph, Loop, PathExpressions, RegularNode, Vertex};

/// The two ends of a link.
pub(super) type Ends = (Vertex, Vertex);

/// One summand of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Edge(Edge),
    Via(Vertex),
}

/// The links on one side of a vertex, but for that to itself, each with its longest path.
#[derive(Clone, Default)]
struct Side {
    lengths: BTreeMap<Vertex, usize>,
    total: usize,
}

impl Side {
    fn add(&mut self, other: Vertex, length: usize) {
        let known = self.lengths.entry(other).or_default();
        self.total += length.saturating_sub(*known);
        *known = length.max(*known);
    }

    fn remove(&mut self, other: Vertex) {
        self.total -= self.lengths.remove(&other).unwrap_or(0);
    }
}

/// The links of the part of a graph that its root reaches.
pub(super) struct Elimination {
    /// The root is the last.
    pub order: Vec<Vertex>,
    pub links: HashMap<Ends, Vec<Way>>,
    numbers: HashMap<Vertex, usize>,
    remaining: BTreeSet<Vertex>,
    incoming: Vec<Side>,
    outgoing: Vec<Side>,
}

impl Elimination {
    /// Each loop goes before its head.
    pub fn of(graph: &FlowGraph, paths: &PathExpressions) -> Elimination {
        Elimination::sparing(graph, paths, |_| false, |_| false)
    }

    /// Also, each procedure goes before its exit and its entry.
    pub fn of_program(program: &FlowProgram, icfg: &Icfg, paths: &PathExpressions) -> Elimination {
        let is = |end: fn(&Procedure) -> Vertex| {
            move |vertex| {
                let Point { procedure, vertex } = icfg.point(vertex);
                procedure != ProcedureId::MAIN && vertex == end(program.procedure(procedure))
            }
        };
        Elimination::sparing(icfg.graph(), paths, is(|p| p.graph.root()), is(|p| p.exit))
    }

    fn sparing(
        graph: &FlowGraph,
        paths: &PathExpressions,
        is_entry: impl Fn(Vertex) -> bool,
        is_exit: impl Fn(Vertex) -> bool,
    ) -> Elimination {
        let is_entry = |vertex| is_entry(vertex) || vertex == graph.root();
        let inner_first = paths.loops(graph).into_iter().sorted_by_key(|l| l.body);
        let (recursions, loops): (Vec<_>, Vec<_>) = inner_first.partition(|l| is_entry(l.head));
        let mut seen = HashSet::new();
        // Those of an inner loop are left out, as they are gone by then.
        let mut members = |found: Loop| {
            let (mut pending, mut members) = (vec![found.body], Vec::new());
            while let Some(part) = pending.pop() {
                match paths.expressions().regular(part) {
                    _ if !seen.insert(part) => {}
                    RegularNode::Letter(edge) => members.push(graph.target(edge)),
                    node => pending.extend(node.operands()),
                }
            }
            members.retain(|vertex| ![found.head, graph.root()].contains(vertex));
            members
        };
        let mut this = Elimination::start(graph);
        (loops.into_iter()).for_each(|found| this.eliminate_all(members(found)));
        this.eliminate_all(graph.vertices().filter(|v| !is_entry(*v) && !is_exit(*v)));
        this.eliminate_all(graph.vertices().filter(|v| !is_entry(*v)));
        (recursions.into_iter()).for_each(|found| this.eliminate_all(members(found)));
        this.eliminate_all(graph.vertices().filter(|v| *v != graph.root()));
        this.eliminate(graph.root());
        let all = this.order.iter().copied().chain(graph.vertices());
        this.numbers = all.unique().zip(1..).collect();
        this
    }

    /// Its position in the order, from 1. The unreachable vertices come after the root.
    pub fn number(&self, vertex: Vertex) -> usize {
        self.numbers[&vertex]
    }

    /// Whether a vertex has a link to itself.
    pub fn is_head(&self, vertex: Vertex) -> bool {
        self.links.contains_key(&(vertex, vertex))
    }

    /// The later vertices that have a link to this one.
    pub fn sources(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.incoming[vertex.index()].lengths.keys().copied()
    }

    /// The later vertices that this one has a link to.
    pub fn targets(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        self.outgoing[vertex.index()].lengths.keys().copied()
    }

    /// The summands of a link, if there is one.
    pub fn ways(&self, ends: Ends) -> &[Way] {
        self.links.get(&ends).map_or(&[], Vec::as_slice)
    }

    fn start(graph: &FlowGraph) -> Elimination {
        let sides = vec![Side::default(); graph.vertices().len()];
        let mut this = Elimination {
            order: Vec::new(),
            links: HashMap::new(),
            numbers: HashMap::new(),
            remaining: BTreeSet::new(),
            incoming: sides.clone(),
            outgoing: sides,
        };
        let mut pending = vec![graph.root()];
        while let Some(vertex) = pending.pop() {
            if this.remaining.insert(vertex) {
                for edge in graph.outgoing(vertex) {
                    this.add((vertex, graph.target(edge)), Way::Edge(edge), 1);
                    pending.push(graph.target(edge));
                }
            }
        }
        this
    }

    fn add(&mut self, (from, to): Ends, way: Way, length: usize) {
        self.links.entry((from, to)).or_default().push(way);
        if from != to {
            self.outgoing[from.index()].add(to, length);
            self.incoming[to.index()].add(from, length);
        }
    }

    /// The total length of the ways that eliminating a vertex would add.
    fn cost(&self, vertex: Vertex) -> usize {
        let [into, out] = [&self.incoming, &self.outgoing].map(|sides| &sides[vertex.index()]);
        into.total * out.lengths.len() + out.total * into.lengths.len()
    }

    /// The cheapest vertex goes first. So a sequence is joined as a balanced tree, and its
    /// definitions have `n log n` parameters in all rather than `n²`.
    fn eliminate_all(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        let vertices: HashSet<_> = vertices.into_iter().collect();
        let entry = |this: &Self, vertex| Reverse((this.cost(vertex), vertex));
        let mut queue: BinaryHeap<_> = vertices.iter().map(|v| entry(self, *v)).collect();
        while let Some(Reverse((cost, vertex))) = queue.pop() {
            if self.remaining.contains(&vertex) && cost == self.cost(vertex) {
                self.eliminate(vertex);
                let neighbours = self.sources(vertex).chain(self.targets(vertex));
                queue.extend((neighbours.filter(|v| vertices.contains(v))).map(|v| entry(self, v)));
            }
        }
    }

    fn eliminate(&mut self, vertex: Vertex) {
        self.remaining.remove(&vertex);
        self.order.push(vertex);
        let [into, out] =
            [&self.incoming, &self.outgoing].map(|sides| sides[vertex.index()].lengths.clone());
        (into.keys()).for_each(|from| self.outgoing[from.index()].remove(vertex));
        (out.keys()).for_each(|to| self.incoming[to.index()].remove(vertex));
        for ((from, first), (to, second)) in iproduct!(&into, &out) {
            self.add((*from, *to), Way::Via(vertex), first + second);
        }
    }
}
