//! Invariants from a loop's context. Each step is monotone, so the analysis stays monotone.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{FlowProgram, Icfg, Point, Summaries, Summarising};
use crate::arithmetic::geometry::{Minimum, minimum};
use crate::arithmetic::logic::{Formula, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::{Algorithm, Edge, FlowGraph, Interpretation, PathExpressions, Vertex};

/// For some points, a formula that holds whenever a run of the main program is there.
pub type Invariants = BTreeMap<Point, Formula>;

/// Invariants for the heads of loops and of recursive procedures: the signs and orderings of
/// variables that are inductive together, and the range of each variable that `*` then yields.
pub fn infer_invariants(
    program: &FlowProgram,
    icfg: &Icfg,
    how: Summarising,
    tf: &mut Tf,
) -> Result<Invariants> {
    let paths = PathExpressions::solve(icfg.graph(), Algorithm::Sparse);
    let heads = heads(program, icfg, &paths);
    let mut invariants = inductive_predicates(program, icfg, &heads, how, tf)?;
    let mut summaries = Summaries::new(how, invariants.clone());
    let mut values = Interpretation::<_>::default();
    for (head, variables) in &heads {
        let label = |tf: &mut Tf, edge| summaries.label(program, icfg.origin(edge), tf);
        let arrival = values.interpret(paths.expressions(), paths.to(*head), tf, label)?;
        let invariant = invariants
            .entry(icfg.point(*head))
            .or_insert(Formula::truth(true));
        let arrival = arrival.then(&Transition::assume(invariant.clone())).tidy();
        *invariant = (invariant.clone() & ranges(&arrival, variables, tf.solver())?).reduced();
    }
    Ok(invariants)
}

/// The heads of the loops, each with the variables that it can see.
pub(crate) fn heads(
    program: &FlowProgram,
    icfg: &Icfg,
    paths: &PathExpressions,
) -> BTreeMap<Vertex, Vec<Variable>> {
    (paths.loops(icfg.graph()).into_iter())
        .map(|found| {
            (
                found.head,
                program.visible(icfg.point(found.head).procedure),
            )
        })
        .collect()
}

/// The strongest conjunctions of signs and orderings that are inductive together. They start as
/// all, and each path from one head to the next strikes out those that it breaks.
pub(crate) fn inductive_predicates(
    program: &FlowProgram,
    icfg: &Icfg,
    heads: &BTreeMap<Vertex, Vec<Variable>>,
    how: Summarising,
    tf: &mut Tf,
) -> Result<Invariants> {
    let cut = Cut::at(icfg.graph(), heads.keys().copied());
    let paths = PathExpressions::solve(&cut.graph, Algorithm::Sparse);
    let mut summaries = Summaries::new(how, Invariants::new());
    let mut claims: BTreeMap<Vertex, Vec<Formula>> = heads
        .iter()
        .map(|(head, xs)| (*head, predicates(xs)))
        .collect();
    let mut weakened = true;
    while std::mem::take(&mut weakened) {
        let mut values = Interpretation::<_>::default();
        for head in heads.keys() {
            let label = |tf: &mut Tf, edge: Edge| match cut.origins[edge.index()] {
                CutEdge::Original(edge) => summaries.label(program, icfg.origin(edge), tf),
                CutEdge::Resume(head) => Ok(Transition::assume(
                    Formula::all(claims[&head].clone()).reduced(),
                )),
            };
            let arrival =
                values.interpret(paths.expressions(), paths.to(cut.arrivals[head]), tf, label)?;
            let kept = tf
                .solver()
                .assuming(arrival.guard())
                .entailed(claims[head].clone(), |claim| arrival.afterwards(claim))?;
            weakened |= kept.len() < claims[head].len();
            claims.insert(*head, kept);
        }
    }
    let simplest =
        |(head, claims)| Ok((icfg.point(head), tf.solver().prune(&Formula::all(claims))?));
    claims.into_iter().map(simplest).collect()
}

fn predicates(variables: &[Variable]) -> Vec<Formula> {
    let differences = variables
        .iter()
        .array_combinations()
        .map(|[x, y]| x.current() - y.current());
    let terms = variables.iter().map(|x| x.current()).chain(differences);
    terms
        .flat_map(Term::signs)
        .chain([Formula::truth(false)])
        .collect()
}

/// The least and the greatest value that each variable has after a transition.
fn ranges(arrival: &Transition, variables: &[Variable], solver: &mut Solver) -> Result<Formula> {
    let mut scope = solver.assuming(arrival.guard());
    let mut bounds = Vec::new();
    for term in variables.iter().flat_map(|x| [x.current(), -x.current()]) {
        match minimum(&mut scope, arrival.guard(), &arrival.after(&term))? {
            Minimum::Empty => return Ok(Formula::truth(false)),
            Minimum::Value(least) => bounds.push(term.at_least(least)),
            Minimum::Unbounded { .. } => {}
        }
    }
    Ok(Formula::all(bounds))
}

/// A graph cut open at its heads: paths that arrive at one end there, and new ones resume from the root.
pub(crate) struct Cut {
    pub graph: FlowGraph,
    pub origins: Vec<CutEdge>,
    pub arrivals: BTreeMap<Vertex, Vertex>,
}

#[derive(Clone, Copy)]
pub(crate) enum CutEdge {
    Original(Edge),
    Resume(Vertex),
}

impl Cut {
    pub fn at(whole: &FlowGraph, heads: impl Iterator<Item = Vertex>) -> Cut {
        let mut graph = FlowGraph::new();
        // The same vertices, by number.
        whole
            .vertices()
            .skip(1)
            .for_each(|_| _ = graph.add_vertex());
        let arrivals: BTreeMap<_, _> = heads.map(|head| (head, graph.add_vertex())).collect();
        let mut origins = Vec::new();
        for edge in whole.edges() {
            let target = whole.target(edge);
            graph.add_edge(
                whole.source(edge),
                *arrivals.get(&target).unwrap_or(&target),
            );
            origins.push(CutEdge::Original(edge));
        }
        for head in arrivals.keys() {
            graph.add_edge(graph.root(), *head);
            origins.push(CutEdge::Resume(*head));
        }
        Cut {
            graph,
            origins,
            arrivals,
        }
    }
}
