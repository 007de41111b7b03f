//! The interpretation of path expressions in TF and MP (section 5.1, appendix A).

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::laws::{
    AFTER, BEFORE, Cases, Graph, Linear, Loop, Refinement, Smt, State, Stop, ensure, immortal,
    model, reachable, solver, states_in_box, with_one_shrunk,
};
use tearless::logic::Formula;
use tearless::mortal::{Llrf, Mp, MpExp, Operator, Then};
use tearless::paths::{Algorithm, Edge, FlowGraph, Interpretation, PathExpressions};
use tearless::transition::Tf;

use crate::operators::PAPER;
use crate::oracles::graph::is_irreducible;
use crate::paths::ALGORITHMS;

/// A flow graph over `x` and `y`, with a fine and a coarse label on each edge.
#[derive(Clone, Debug)]
struct Labelled {
    graph: Graph<4>,
    labels: Vec<Refinement>,
}

impl Arbitrary for Labelled {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut graph = Graph::arbitrary(g);
        graph.edges.truncate(6);
        let label = |_| {
            let label = Loop::edge(g);
            Refinement::slight(g, label)
        };
        Labelled {
            labels: graph.edges.iter().map(label).collect(),
            graph,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let without = |edge| {
            let mut smaller = self.clone();
            smaller.graph.edges.remove(edge);
            smaller.labels.remove(edge);
            smaller
        };
        let relabelled = with_one_shrunk(&self.labels)
            .into_iter()
            .map(|labels| Labelled {
                labels,
                ..self.clone()
            });
        Box::new(
            (0..self.labels.len())
                .map(without)
                .chain(relabelled)
                .collect_vec()
                .into_iter(),
        )
    }
}

impl Labelled {
    /// The steps of the finely labelled graph that end in a small state.
    fn steps(&self) -> impl Fn(&(usize, State)) -> Vec<(usize, State)> {
        let (states, labels) = (
            small_states(),
            self.labels.iter().map(Refinement::fine).collect_vec(),
        );
        move |(vertex, from)| {
            let leaving = self
                .graph
                .edges
                .iter()
                .zip(&labels)
                .filter(|(edge, _)| edge.0 == *vertex);
            let taken = leaving
                .cartesian_product(&states)
                .filter(|((_, label), to)| label.body.holds(from, to));
            taken.map(|((edge, _), to)| (edge.1, *to)).collect()
        }
    }

    /// The value in MP of the ω-path expression, under the fine or the coarse labels.
    fn precondition(
        &self,
        operator: &dyn Operator,
        algorithm: Algorithm,
        side: fn(&Refinement) -> Loop,
    ) -> Result<Formula, Stop> {
        let solver = &mut solver(None)?;
        let label = |_: &mut Tf, edge: Edge| Ok(side(&self.labels[edge.index()]).transition());
        let derivation = Mp::new(&mut Tf::new(solver), operator).analyze(
            &self.graph.flow_graph(),
            algorithm,
            label,
        )?;
        Ok(derivation.mortal.precondition(solver)?)
    }
}

/// The states that are searched.
fn small_states() -> Vec<State> {
    states_in_box(2, 4)
}

/// Whether a transition formula holds of one transition.
pub fn admits(formula: &Smt, before: &State, after: &State) -> Result<bool, Stop> {
    let [before, after] = [before, after].map(|state| state.map(Linear::from));
    formula
        .with(&BEFORE, &before)
        .with(&AFTER, &after)
        .is_satisfiable()
}

#[test]
fn finite_paths_are_interpreted_soundly() {
    Cases::new(50, 12).check(|(case, start): &(Labelled, u8)| {
        let start = small_states()
            .into_iter()
            .cycle()
            .nth(usize::from(*start))
            .unwrap();
        let (graph, reached) = (
            case.graph.flow_graph(),
            reachable([(0, start)], case.steps()),
        );
        for algorithm in ALGORITHMS {
            let (paths, mut solver) = (PathExpressions::solve(&graph, algorithm), solver(None)?);
            let (tf, mut values) = (&mut Tf::new(&mut solver), Interpretation::<_>::default());
            let label = |_: &mut Tf, edge: Edge| Ok(case.labels[edge.index()].fine().transition());
            for (vertex, end) in reached.iter().step_by(1 + reached.len() / 10) {
                let path = paths.to(graph.vertices().nth(*vertex).unwrap());
                let value = Smt::from(&values.interpret(paths.expressions(), path, tf, label)?);
                ensure(
                    admits(&value, &start, end)?,
                    format_args!("{start:?} reaches {end:?} at {vertex}"),
                )?;
            }
        }
        Ok(reached.len() > case.graph.size)
    });
}

#[test]
fn infinite_paths_are_interpreted_soundly() {
    Cases::new(60, 15).check(|case: &Labelled| {
        let endless = immortal(
            small_states().into_iter().map(|state| (0, state)),
            case.steps(),
        );
        let mut contingent = false;
        for algorithm in ALGORITHMS {
            let precondition = case.precondition(&PAPER, algorithm, Refinement::fine)?;
            for state in small_states()
                .into_iter()
                .filter(|s| model(s, s).satisfies(&precondition))
            {
                ensure(
                    !endless.contains(&(0, state)),
                    format_args!("{algorithm:?}: {state:?} is immortal"),
                )?;
                contingent = !endless.is_empty();
            }
        }
        Ok(contingent)
    });
}

#[test]
fn interpretation_is_monotone_in_the_labels() {
    Cases::new(60, 15).check(|case: &Labelled| {
        let under = |side| case.precondition(&Then(Llrf, MpExp), Algorithm::Sparse, side);
        let coarse = Smt::from(&under(Refinement::coarse)?);
        coarse.must_entail(&Smt::from(&under(Refinement::fine)?), "monotonicity")?;
        coarse.is_contingent()
    });
}

#[test]
fn a_stem_before_a_mortal_loop_is_not_evaluated() -> Result<(), Stop> {
    let mut graph = FlowGraph::new();
    let head = graph.add_vertex();
    let stem = graph.add_edge(graph.root(), head);
    graph.add_edge(head, head);
    let x = Linear::current(0);
    let countdown = Loop::new(1, x.at_least(1) & x.primed().equals(x - 1));
    let label = |_: &mut Tf, edge| {
        assert_ne!(edge, stem);
        Ok(countdown.transition())
    };
    let derivation = Mp::new(&mut Tf::new(&mut solver(None)?), &Llrf).analyze(
        &graph,
        Algorithm::Sparse,
        label,
    )?;
    ensure(derivation.mortal.is_true(), "the loop is ranked")
}

#[test]
fn both_algorithms_agree_on_reducible_graphs() {
    Cases::new(50, 15).check(|case: &Labelled| {
        if is_irreducible(&case.graph) {
            return Ok(false);
        }
        let by = |algorithm| case.precondition(&PAPER, algorithm, Refinement::fine);
        let sparse = Smt::from(&by(Algorithm::Sparse)?);
        sparse.must_equal(&Smt::from(&by(Algorithm::Dense)?), "sparse and dense")?;
        sparse.is_contingent()
    });
}
