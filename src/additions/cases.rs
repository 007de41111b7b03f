//! A case split on a variable that has few values, such as the state of a state machine. It gives
//! back the control flow that the variable encodes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use itertools::Itertools;
use petgraph::graphmap::DiGraphMap;

use crate::Integer;
use crate::arithmetic::logic::{
    Atom, Formula, Model, Symbol, Term, Variable, components, lcm, project_cube,
};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::{Mortal, Mp, Operator, Reason};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::{FlowGraph, PathExpressions, Vertex};

// A formula that entails one within these limits is within them, so they keep the operator monotone.
const MOST_VALUES: usize = 1024;
const MOST_SUCCESSORS: usize = 8;
const MOST_SELF_LOOPS: usize = 32;
/// How many other cycles may be independent of one another.
const MOST_CYCLES: usize = 12;

/// `cases(mp)(F)`: for each variable with few values, the analysis of the graph that has a vertex
/// for each value, with `mp` for its loops. A state is mortal if one of these says so.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cases<A>(pub A);

impl<A: Operator> Operator for Cases<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let mut mortal = Mortal::nothing();
        for variable in body.variables() {
            if let Some(machine) = Machine::of(body, variable, tf.solver())? {
                mortal = mortal.or(machine.analyze(body, &self.0, tf)?, tf.solver())?;
            }
            if mortal.is_true() {
                break;
            }
        }
        Ok(mortal)
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone()
    }
}

impl<A: Operator> fmt::Display for Cases<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "cases({})", self.0)
    }
}

/// The values that a variable can have after an iteration, and which can follow which. The root
/// stands for any value, and the other vertices are in the order of their values.
struct Machine {
    variable: Variable,
    graph: FlowGraph,
    values: BTreeMap<Vertex, Integer>,
}

impl Machine {
    fn of(body: &Transition, variable: Variable, solver: &mut Solver) -> Result<Option<Machine>> {
        let Some(values) = next_values(body, variable, MOST_VALUES, solver)? else {
            return Ok(None);
        };
        let mut graph = FlowGraph::new();
        let vertices: BTreeMap<_, _> = values
            .into_iter()
            .map(|v| (v, graph.add_vertex()))
            .collect();
        let mut self_loops = 0;
        for (value, vertex) in &vertices {
            solver.spend(body.size())?;
            let from = starting(body, variable, value);
            let Some(successors) = next_values(&from, variable, MOST_SUCCESSORS, solver)? else {
                return Ok(None);
            };
            self_loops += usize::from(successors.contains(value));
            if self_loops > MOST_SELF_LOOPS {
                return Ok(None);
            }
            graph.add_edge(graph.root(), *vertex);
            (successors.iter()).for_each(|next| _ = graph.add_edge(*vertex, vertices[next]));
        }
        Ok(
            (independent_cycles(&graph) <= MOST_CYCLES).then(|| Machine {
                variable,
                graph,
                values: vertices
                    .into_iter()
                    .map(|(v, vertex)| (vertex, v))
                    .collect(),
            }),
        )
    }

    /// The vertices are eliminated in a fixed order, so that fewer edges never nest the loops anew.
    fn analyze(self, body: &Transition, operator: &dyn Operator, tf: &mut Tf) -> Result<Mortal> {
        let Machine {
            variable,
            graph,
            values,
        } = self;
        let label = |_: &mut Tf, edge| {
            let from = values.get(&graph.source(edge));
            let step = from.map_or_else(|| body.clone(), |value| starting(body, variable, value));
            let arrives = variable.next().equals(values[&graph.target(edge)].clone());
            Ok(step.restrict(&arrives).tidy())
        };
        let paths = PathExpressions::eliminating(&graph, &graph.vertices().collect_vec());
        let derivation = Mp::new(tf, operator).interpret(&graph, paths, label)?;
        let unproved = derivation.mortal.unproved().simplified(tf.solver())?;
        let reason = Reason::Cases {
            variable,
            values,
            graph,
            derivation,
        };
        Mortal::checked(unproved, reason, tf.solver())
    }
}

/// `body ∧ x = value`, with the value put in.
fn starting(body: &Transition, x: Variable, value: &Integer) -> Transition {
    let known = Transition::new(
        x.current().equals(value.clone()),
        [(x, value.clone().into())],
    );
    known.then(body).tidy()
}

/// The values of `x'`, unless there are more than `most`. Each model gives a whole run of them.
fn next_values(
    step: &Transition,
    x: Variable,
    most: usize,
    solver: &mut Solver,
) -> Result<Option<BTreeSet<Integer>>> {
    let value = || Term::from(Symbol::Count);
    let formula = step.guard().clone() & value().equals(step.next(x));
    let mut scope = solver.assuming(&formula);
    let mut found = BTreeSet::new();
    while let Some(model) = scope.model(&Formula::truth(true))? {
        let run = match step.next(x).as_constant() {
            Some(only) => return Ok(Some([only.clone()].into())),
            None => {
                let symbols = |atom: &Atom| atom.term().symbols().collect_vec();
                let has_value =
                    |part: &Vec<Atom>| part.iter().flat_map(symbols).contains(&Symbol::Count);
                let part = components(model.cube(&formula), symbols)
                    .into_iter()
                    .find(has_value);
                project_cube(part.unwrap_or_default(), &model, |y| y != Symbol::Count)
            }
        };
        let stride = lcm(run.atoms().filter_map(|atom| atom.relation().modulus()));
        let holds = |v: &Integer| Model::from_iter([(Symbol::Count, v.clone())]).satisfies(&run);
        let start = model.get(Symbol::Count);
        let side = |stride: Integer| {
            let onward = std::iter::successors(Some(start.clone()), move |v| Some(v + &stride));
            onward.take_while(holds).take(most + 1)
        };
        let values: BTreeSet<_> = side(-&stride).chain(side(stride.clone())).collect();
        found.extend(values.iter().cloned());
        if found.len() > most {
            return Ok(None);
        }
        scope.assume(&Formula::all(
            values.into_iter().map(|v| !value().equals(v)),
        ));
    }
    Ok(Some(found))
}

/// The dimension of the space that the cycles span, self-loops aside.
fn independent_cycles(graph: &FlowGraph) -> usize {
    let ends = graph
        .edges()
        .map(|edge| (graph.source(edge), graph.target(edge)));
    let plain: DiGraphMap<Vertex, ()> = ends.filter(|(from, to)| from != to).collect();
    let cycles = |component: Vec<Vertex>| {
        let inside: BTreeSet<_> = component.iter().collect();
        let successors = component.iter().flat_map(|vertex| plain.neighbors(*vertex));
        successors.filter(|to| inside.contains(to)).count() + 1 - component.len()
    };
    petgraph::algo::kosaraju_scc(&plain)
        .into_iter()
        .map(cycles)
        .sum()
}
