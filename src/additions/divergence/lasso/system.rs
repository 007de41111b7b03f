//! The program as a transition system whose locations are the heads of its loops.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::arithmetic::logic::{Formula, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::Transition;
use crate::paper::paths::{Edge, FlowGraph, Vertex};

/// A term for each variable. One that is not listed still has its initial value.
pub type Store = BTreeMap<Variable, Term>;

/// A flow graph whose edges have sure labels, cut at the heads of its loops.
pub struct System<'a> {
    pub graph: &'a FlowGraph,
    steps: Vec<Step>,
    /// For each head, the variables whose values there can matter.
    live: BTreeMap<Vertex, Vec<Variable>>,
    /// Each edge that does not end at a head leads to a greater position.
    positions: Vec<usize>,
}

struct Step {
    label: Transition,
    reads: Vec<Variable>,
    choices: Vec<Symbol>,
}

/// What one edge does to a store.
pub struct Effect {
    pub guard: Formula,
    pub updates: Vec<(Variable, Term)>,
}

impl<'a> System<'a> {
    /// The `labels` are those of the edges, in order. Every cycle must meet one of the `heads`.
    pub fn new(
        graph: &'a FlowGraph,
        labels: Vec<Transition>,
        heads: &BTreeSet<Vertex>,
        solver: &mut Solver,
    ) -> Result<System<'a>> {
        let step = |label: Transition| {
            let symbols = label.symbols();
            Step {
                reads: symbols.iter().filter_map(|x| x.variable()).collect(),
                choices: symbols.into_iter().filter(|x| x.is_fresh()).collect(),
                label,
            }
        };
        let steps = labels.into_iter().map(step).collect_vec();
        Ok(System {
            live: live_variables(graph, &steps, heads, solver)?,
            positions: topological_positions(graph, heads),
            graph,
            steps,
        })
    }

    pub fn is_head(&self, vertex: Vertex) -> bool {
        self.live.contains_key(&vertex)
    }

    /// The variables that are live at a head.
    pub fn live(&self, head: Vertex) -> &[Variable] {
        self.live.get(&head).map_or(&[], Vec::as_slice)
    }

    /// The terms of the variables that are live at a head.
    pub fn state(&self, head: Vertex, store: &Store) -> Vec<Term> {
        self.live(head).iter().map(|x| value(store, *x)).collect()
    }

    /// The store with those terms.
    pub fn store(&self, head: Vertex, state: impl IntoIterator<Item = Term>) -> Store {
        self.live(head).iter().copied().zip(state).collect()
    }

    pub fn position(&self, vertex: Vertex) -> usize {
        self.positions[vertex.index()]
    }

    /// The transition formula of a path.
    pub fn path(&self, edges: &[Edge]) -> Transition {
        let labels = edges
            .iter()
            .map(|edge| self.steps[edge.index()].label.clone());
        labels
            .tree_reduce(|a, b| a.then(&b))
            .unwrap_or_else(Transition::identity)
    }

    /// The variables that a path reads before it writes them.
    pub fn inputs(&self, path: impl DoubleEndedIterator<Item = Edge>) -> BTreeSet<Variable> {
        let mut inputs = BTreeSet::new();
        for step in path.rev().map(|edge| &self.steps[edge.index()]) {
            step.label.changing().for_each(|x| _ = inputs.remove(&x));
            inputs.extend(&step.reads);
        }
        inputs
    }

    /// The number of atoms and terms in the label of an edge.
    pub fn size(&self, edge: Edge) -> usize {
        self.steps[edge.index()].label.size()
    }

    /// How many values an edge chooses.
    pub fn choices(&self, edge: Edge) -> usize {
        self.steps[edge.index()].choices.len()
    }

    /// Takes an edge, with a term for each value that it chooses.
    pub fn take(&self, edge: Edge, store: &Store, choices: &[Term]) -> Effect {
        let step = &self.steps[edge.index()];
        let read = (step.reads.iter()).map(|x| (Symbol::Current(*x), value(store, *x)));
        let chosen = step.choices.iter().copied().zip(choices.iter().cloned());
        let values = read.chain(chosen).collect();
        let update = |x| (x, step.label.next(x).substitute(&values));
        Effect {
            guard: step.label.guard().substitute(&values),
            updates: step.label.changing().map(update).collect(),
        }
    }
}

pub fn value(store: &Store, x: Variable) -> Term {
    store.get(&x).cloned().unwrap_or_else(|| x.current())
}

/// The usual backward data flow, for as many variables at a time as a word has bits.
fn live_variables(
    graph: &FlowGraph,
    steps: &[Step],
    heads: &BTreeSet<Vertex>,
    solver: &mut Solver,
) -> Result<BTreeMap<Vertex, Vec<Variable>>> {
    let positions = topological_positions(graph, &BTreeSet::new());
    let possible = graph
        .edges()
        .zip(steps)
        .filter(|(_, step)| !step.label.guard().is_false());
    let backwards = possible
        .sorted_by_key(|(edge, _)| Reverse(positions[graph.source(*edge).index()]))
        .collect_vec();
    let read = steps
        .iter()
        .flat_map(|step| step.reads.iter().copied())
        .sorted()
        .dedup()
        .collect_vec();
    let mut live: BTreeMap<_, Vec<_>> = heads.iter().map(|head| (*head, Vec::new())).collect();
    for chunk in read.chunks(u64::BITS as usize) {
        let with =
            |bits: u64, x: Variable| bits | chunk.binary_search(&x).map_or(0, |index| 1 << index);
        let flows = backwards.iter().map(|(edge, step)| {
            let (reads, writes) = (
                step.reads.iter().copied().fold(0, with),
                step.label.changing().fold(0, with),
            );
            (
                graph.source(*edge).index(),
                reads,
                writes,
                graph.target(*edge).index(),
            )
        });
        let (flows, mut bits, mut grown) = (flows.collect_vec(), vec![0; positions.len()], true);
        while std::mem::take(&mut grown) {
            solver.spend(flows.len() / 8)?;
            for &(source, reads, writes, target) in &flows {
                let more = bits[source] | reads | bits[target] & !writes;
                grown |= std::mem::replace(&mut bits[source], more) != more;
            }
        }
        for (head, variables) in &mut live {
            let is_live = |(index, _): &(usize, _)| bits[head.index()] >> index & 1 == 1;
            variables.extend(chunk.iter().enumerate().filter(is_live).map(|(_, x)| *x));
        }
    }
    Ok(live)
}

/// Reverse postorder, from the root and from each head, without the edges into heads.
fn topological_positions(graph: &FlowGraph, heads: &BTreeSet<Vertex>) -> Vec<usize> {
    let mut positions = vec![0; graph.vertices().len()];
    let mut seen = FixedBitSet::with_capacity(positions.len());
    let mut next = positions.len();
    let starts = heads.iter().copied().chain([graph.root()]);
    let mut pending = starts.map(|start| (start, false)).collect_vec();
    while let Some((vertex, is_finished)) = pending.pop() {
        if is_finished {
            next -= 1;
            positions[vertex.index()] = next;
        } else if !seen.put(vertex.index()) {
            pending.push((vertex, true));
            let targets = graph.outgoing(vertex).map(|edge| graph.target(edge));
            pending.extend(targets.filter(|v| !heads.contains(v)).map(|v| (v, false)));
        }
    }
    positions
}
