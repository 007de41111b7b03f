//! The reduced phase transition graph (section 6.2, Algorithm 3).

use std::collections::{BTreeSet, HashSet};

use itertools::Itertools;

use super::{Tf, Topic, Transition};
use crate::arithmetic::logic::{Formula, Symbol};
use crate::arithmetic::smt::{Result, Solver};
use crate::paper::paths::{Edge, FlowGraph, Vertex};

/// A fixed set `P` of transition predicates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Predicates {
    /// `x < x'`, `x = x'` and `x > x'`, as in the paper.
    Directions,
    /// The directions, and `x < 0`, `x ≤ 0`, `x ≥ 0` and `x > 0`.
    Signs,
}

impl Predicates {
    /// The predicates that can split `body` to any effect: those on variables that change, or
    /// that it relates to one that does.
    fn on(self, body: &Transition) -> Vec<Formula> {
        let directions = body.changing().flat_map(|x| {
            [
                x.next().above(x.current()),
                x.next().equals(x.current()),
                x.next().below(x.current()),
            ]
        });
        let linked = if self == Predicates::Signs {
            body.factors()
        } else {
            Vec::new()
        };
        let signed = linked.iter().flat_map(Transition::variables);
        directions
            .chain(signed.flat_map(|x| x.current().signs()))
            .collect()
    }

    /// `I(F, P)`: the predicates `p` for which `(F ∧ p) ∘ (F ∧ ¬p)` is inconsistent.
    pub fn invariant(self, body: &Transition, solver: &mut Solver) -> Result<Vec<Formula>> {
        if !solver.is_satisfiable(body.then(body).guard())? {
            return Ok(self.on(body));
        }
        // A predicate on a variable that never changes is invariant. Others depend on one factor.
        let mut broken = HashSet::new();
        for factor in body.factors() {
            let twice = factor.then(&factor);
            let shift = (factor.variables().into_iter())
                .flat_map(|x| {
                    [
                        (Symbol::Current(x), factor.next(x)),
                        (Symbol::Next(x), twice.next(x)),
                    ]
                })
                .collect();
            let persists =
                |predicate: &Formula| factor.bind(predicate).implies(predicate.substitute(&shift));
            let kept = solver
                .assuming(twice.guard())
                .entailed(self.on(&factor), persists)?;
            broken.extend(
                self.on(&factor)
                    .into_iter()
                    .filter(|predicate| !kept.contains(predicate)),
            );
        }
        Ok(self
            .on(body)
            .into_iter()
            .filter(|predicate| !broken.contains(predicate))
            .collect())
    }
}

/// A cell of the partition: the transitions that agree on the invariant predicates.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// Its vertex in the phase graph.
    pub vertex: Vertex,
    /// Each invariant predicate, or its negation.
    pub literals: Formula,
    /// `F ∧ literals`
    pub transition: Transition,
}

/// A root and a vertex for each cell. A cell's self-loop is labelled with the cell, and the other
/// edges with `1`.
#[derive(Clone, Debug)]
pub struct PhaseGraph {
    graph: FlowGraph,
    predicates: Vec<Formula>,
    cells: Vec<Cell>,
}

impl PhaseGraph {
    /// `phase-transition-graph(F, P)`
    pub fn of(
        body: &Transition,
        predicates: Predicates,
        solver: &mut Solver,
    ) -> Result<PhaseGraph> {
        PhaseGraph::over(body, predicates.invariant(body, solver)?, solver)
    }

    /// The phase graph on predicates that are known to be invariant.
    pub(crate) fn over(
        body: &Transition,
        predicates: Vec<Formula>,
        solver: &mut Solver,
    ) -> Result<PhaseGraph> {
        let mut graph = FlowGraph::new();
        let mut valuations = valuations(body, &predicates, solver)?;
        // A predicate never becomes false again, so a cell can only be followed by a later one.
        valuations
            .sort_by_key(|holds| (holds.iter().filter(|holds| **holds).count(), holds.clone()));
        let cell = |holds: &Vec<bool>| {
            let literals = predicates
                .iter()
                .zip(holds)
                .map(|(p, holds)| if *holds { p.clone() } else { !p });
            let literals = Formula::all(literals).reduced();
            Cell {
                vertex: graph.add_vertex(),
                transition: body.restrict(&literals).tidy(),
                literals,
            }
        };
        let cells = valuations.iter().map(cell).collect_vec();
        let mut ancestors: Vec<BTreeSet<usize>> = Vec::new();
        for (i, cell) in cells.iter().enumerate() {
            let mut reaching = BTreeSet::new();
            for j in (0..i).rev() {
                let keeps_predicates = valuations[j]
                    .iter()
                    .zip(&valuations[i])
                    .all(|(old, new)| old <= new);
                if keeps_predicates
                    && !reaching.contains(&j)
                    && solver.is_satisfiable(cells[j].transition.then(&cell.transition).guard())?
                {
                    graph.add_edge(cells[j].vertex, cell.vertex);
                    reaching.extend(ancestors[j].iter().chain([&j]));
                }
            }
            if reaching.is_empty() {
                graph.add_edge(graph.root(), cell.vertex);
            }
            graph.add_edge(cell.vertex, cell.vertex);
            ancestors.push(reaching);
        }
        Ok(PhaseGraph {
            graph,
            predicates,
            cells,
        })
    }

    /// The graph.
    pub fn graph(&self) -> &FlowGraph {
        &self.graph
    }

    /// `I(F, P)`
    pub fn predicates(&self) -> &[Formula] {
        &self.predicates
    }

    /// The cells, each after all that it can follow.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The label of an edge.
    pub fn label(&self, edge: Edge) -> Transition {
        let (source, target) = (self.graph.source(edge), self.graph.target(edge));
        let looping = self
            .cells
            .iter()
            .find(|cell| source == target && cell.vertex == source);
        looping.map_or_else(Transition::identity, |cell| cell.transition.clone())
    }
}

impl Tf<'_> {
    /// [`PhaseGraph::of`], worked out once.
    pub(crate) fn phases(&mut self, body: &Transition, by: Predicates) -> Result<PhaseGraph> {
        self.remembered(Topic::Phases(by), body, |tf| {
            PhaseGraph::of(body, by, tf.solver())
        })
    }
}

/// The truth values that the predicates take together on some transition.
fn valuations(
    body: &Transition,
    predicates: &[Formula],
    solver: &mut Solver,
) -> Result<Vec<Vec<bool>>> {
    let predicates = predicates
        .iter()
        .map(|predicate| body.bind(predicate))
        .collect_vec();
    let mut found = Vec::new();
    let mut uncovered = solver.assuming(body.guard());
    while let Some(model) = uncovered.model(&Formula::truth(true))? {
        let differs = predicates
            .iter()
            .map(|p| if model.satisfies(p) { !p } else { p.clone() });
        uncovered.assume(&Formula::any(differs));
        found.push(
            predicates
                .iter()
                .map(|predicate| model.satisfies(predicate))
                .collect(),
        );
    }
    Ok(found)
}
