//! Regrouping long products and sums keeps the ω-paths.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::laws::internals::solve_balanced;
use tearless::laws::{Cases, Random, ensure, omissions};
use tearless::paths::{Algorithm, Edge, FlowGraph, PathExpressions};

use crate::cases::Seed;
use crate::oracles::regex::Regex;
use crate::oracles::relation::Relation;

/// A part of a long program.
#[derive(Clone, Copy, Debug)]
enum Statement {
    /// So many edges in a row.
    Steps(usize),
    /// So many edges side by side.
    Switch(usize),
    /// A loop with so many edges in a row.
    Loop(usize),
    /// A branch into a loop that has no way out.
    Trap,
}

#[derive(Clone, Debug)]
struct Long(Vec<Statement>);

impl Arbitrary for Long {
    fn arbitrary(g: &mut Gen) -> Self {
        let length = g.pick(&[4, 50]);
        Long(g.several(length..=2 * length, |g| {
            let size = if g.one_in(length) { 40 } else { 1 + g.below(2) };
            g.pick(&[
                Statement::Steps(size),
                Statement::Switch(size),
                Statement::Loop(size),
                Statement::Trap,
            ])
        }))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(omissions(&self.0).into_iter().map(Long))
    }
}

impl Long {
    fn graph(&self) -> FlowGraph {
        let mut graph = FlowGraph::new();
        let step = |graph: &mut FlowGraph, from| {
            let to = graph.add_vertex();
            graph.add_edge(from, to);
            to
        };
        let mut at = graph.root();
        for statement in self.0.iter().chain([&Statement::Trap]) {
            let start = at;
            at = step(&mut graph, start);
            match *statement {
                Statement::Steps(n) => at = (1..n).fold(at, |at, _| step(&mut graph, at)),
                Statement::Switch(n) => (0..n).for_each(|_| _ = graph.add_edge(start, at)),
                Statement::Loop(n) => {
                    let last = (1..n).fold(at, |at, _| step(&mut graph, at));
                    graph.add_edge(last, at);
                }
                Statement::Trap => {
                    let trap = step(&mut graph, start);
                    graph.add_edge(trap, trap);
                }
            }
        }
        graph
    }
}

/// Labels under which just one lasso can be followed: a random one that ends with the edge `back`.
/// Its stem permutes the states and its cycle keeps one, so the order of the edges decides the start.
fn one_lasso(graph: &FlowGraph, back: Edge, g: &mut Gen) -> Vec<Relation> {
    let mut labels = vec![Relation::default(); graph.edges().len()];
    labels[back.index()] = Relation([1, 0, 0, 0, 0, 0, 0, 0]);
    let mut at = graph.source(back);
    while at != graph.root() {
        let forward = graph.incoming(at).filter(|edge| graph.source(*edge) < at);
        let (edge, mut rows) = (g.pick(&forward.collect_vec()), Relation::IDENTITY.0);
        if at <= graph.target(back) {
            rows.rotate_left(g.below(8));
            rows.swap(g.below(8), g.below(8));
        }
        (labels[edge.index()], at) = (Relation(rows), graph.source(edge));
    }
    labels
}

#[test]
fn balancing_keeps_the_infinite_paths() {
    Cases::new(12, 40).check(|(long, seed): &(Long, Seed)| {
        let (graph, g) = (long.graph(), &mut seed.generator());
        let solved =
            [PathExpressions::solve, solve_balanced].map(|solve| solve(&graph, Algorithm::Sparse));
        let trees = solved
            .each_ref()
            .map(|paths| Regex::infinite(paths.expressions(), paths.omega()));
        for back in graph
            .edges()
            .filter(|edge| graph.target(*edge) <= graph.source(*edge))
        {
            let labels = one_lasso(&graph, back, g);
            let [plain, balanced] = trees
                .each_ref()
                .map(|tree| tree.starts(&|letter| labels[letter]));
            ensure(
                plain == balanced && plain.count_ones() == 1,
                format_args!("the loop of {back:?}"),
            )?;
        }
        Ok(solved[0].omega() != solved[1].omega())
    });
}
