//! One infinite run: an initial state, a path to a loop, and a recurrent set.

use std::collections::{BTreeMap, BTreeSet};

use super::recurrent::Recurrence;
use crate::arithmetic::logic::{Formula, Model, Symbol, Term, Variable};
use crate::arithmetic::smt::{Error, Result, Solver};
use crate::engine::mortal::Mortal;
use crate::engine::transition::{States, Transition};
use crate::paper::paths::{
    FlowGraph, Interpretation, Omega, OmegaNode, PathExpressions, Regular, RegularNode, Vertex,
};

/// An infinite run. Its states give values to the tracked variables only.
#[derive(Clone, Debug)]
pub struct Witness {
    /// Where the run starts.
    pub initial: Model,
    /// The way to the `head`, ending in a state of the `recurrent` set.
    pub path: Vec<Hop>,
    /// The vertex that the run returns to for ever.
    pub head: Vertex,
    /// The paths from the head back to it.
    pub body: Regular,
    /// From each of these states, some such path leads to one of them again.
    pub recurrent: Formula,
}

/// A piece of a run: one edge, or some iterations of a loop.
#[derive(Clone, Debug)]
pub struct Hop {
    /// A letter or a star; none for the iterations of the last loop that lead into the recurrent set.
    pub along: Option<Regular>,
    /// The vertex at which the piece ends.
    pub to: Vertex,
    /// The values there of the variables that the piece may change.
    pub changes: Model,
}

impl Witness {
    /// Follows the diverging states down the ω-expression, with the solver choosing each step.
    pub(super) fn find(
        paths: &PathExpressions,
        graph: &FlowGraph,
        values: &Interpretation<Transition, Mortal>,
        recurrences: &BTreeMap<Omega, Recurrence>,
        tracked: &BTreeSet<Variable>,
        solver: &mut Solver,
    ) -> Result<Option<Witness>> {
        let diverging = |omega| {
            values
                .omega_value(omega)
                .map_or_else(States::none, |value| value.unproved().clone())
        };
        let mut omega = paths.omega();
        let mut walk = Walk {
            solver,
            state: Model::default(),
            at: graph.root(),
            path: Vec::new(),
        };
        // The earlier of two loops has the shorter witness.
        while let OmegaNode::Sum(left, right) = paths.expressions().omega(omega) {
            let is_left = walk.solver.is_satisfiable(diverging(left).formula())?;
            omega = if is_left { left } else { right };
        }
        let Some(model) = walk.solver.model(diverging(omega).formula())? else {
            return Ok(None);
        };
        let tracked = tracked.iter().map(|x| Symbol::Current(*x));
        walk.state = tracked.map(|x| (x, model.get(x))).collect();
        let initial = walk.state.clone();
        loop {
            match paths.expressions().omega(omega) {
                OmegaNode::Sum(left, right) => {
                    let is_left = walk
                        .successor(&Transition::identity(), &diverging(left))?
                        .is_some();
                    omega = if is_left { left } else { right };
                }
                OmegaNode::Prefix(stem, rest) => {
                    walk.follow(stem, diverging(rest), paths, graph, values)?;
                    omega = rest;
                }
                OmegaNode::Repeat(body) => {
                    let Recurrence {
                        set: recurrent,
                        approach,
                    } = recurrences.get(&omega).ok_or_else(contradiction)?.clone();
                    if !walk.state.satisfies(&recurrent) {
                        let changes = walk.successor(&approach, &recurrent.clone().into())?;
                        walk.arrive(None, changes.ok_or_else(contradiction)?, walk.at);
                    }
                    return Ok(Some(Witness {
                        initial,
                        head: walk.at,
                        path: walk.path,
                        body,
                        recurrent,
                    }));
                }
                OmegaNode::Zero => return Err(contradiction()),
            }
        }
    }
}

fn contradiction() -> Error {
    Error::Failed("its answers about an infinite run contradict each other".into())
}

struct Walk<'a> {
    solver: &'a mut Solver,
    state: Model,
    at: Vertex,
    path: Vec<Hop>,
}

impl Walk<'_> {
    /// Takes a path of `stem` that ends in the `goal`.
    fn follow(
        &mut self,
        stem: Regular,
        goal: States,
        paths: &PathExpressions,
        graph: &FlowGraph,
        values: &Interpretation<Transition, Mortal>,
    ) -> Result<()> {
        let value = |part| values.value(part).ok_or_else(contradiction);
        let end = self
            .successor(value(stem)?, &goal)?
            .ok_or_else(contradiction)?;
        // Each part, with the values that it must give to the variables that it may change.
        let mut pending = vec![(stem, end)];
        while let Some((part, end)) = pending.pop() {
            let goal = exactly(&end).into();
            match paths.expressions().regular(part) {
                RegularNode::Zero => return Err(contradiction()),
                RegularNode::One => {}
                RegularNode::Letter(edge) => self.arrive(Some(part), end, graph.target(edge)),
                RegularNode::Star(_) => self.arrive(Some(part), end, self.at),
                RegularNode::Sum(left, right) => {
                    let is_left = self.successor(value(left)?, &goal)?.is_some();
                    let taken = if is_left { left } else { right };
                    pending.push((taken, self.share(value(taken)?, &end)));
                }
                RegularNode::Product(first, second) => {
                    let middle = self.successor(value(first)?, &value(second)?.pre_image(&goal))?;
                    pending.push((second, self.share(value(second)?, &end)));
                    pending.push((first, middle.ok_or_else(contradiction)?));
                }
            }
        }
        Ok(())
    }

    /// The values at the `end` of a stretch from here, for what its last part may change.
    fn share(&self, part: &Transition, end: &Model) -> Model {
        let value = |x| {
            (
                x,
                end.listed(x).cloned().unwrap_or_else(|| self.state.get(x)),
            )
        };
        part.changing().map(Symbol::Current).map(value).collect()
    }

    fn arrive(&mut self, along: Option<Regular>, changes: Model, to: Vertex) {
        self.state.update(&changes);
        self.at = to;
        self.path.push(Hop { along, to, changes });
    }

    /// The new values in a step of the transition from the present state into the goal.
    fn successor(&mut self, transition: &Transition, goal: &States) -> Result<Option<Model>> {
        let present = |symbols: BTreeSet<Symbol>| {
            let read = symbols.into_iter().filter(|symbol| !symbol.is_fresh());
            read.map(|x| (x, self.state.get(x).into())).collect()
        };
        let arrives = transition.guard().clone() & transition.afterwards(goal.formula());
        let arrives = arrives.substitute(&present(arrives.symbols()));
        let before = present(transition.symbols());
        let new = |choices: Model| {
            let value = |x| choices.value(&transition.next(x).substitute(&before));
            (transition
                .changing()
                .map(|x| (Symbol::Current(x), value(x))))
            .collect()
        };
        Ok(self.solver.model(&arrives)?.map(new))
    }
}

fn exactly(state: &Model) -> Formula {
    let values = state.iter();
    Formula::all(values.map(|(symbol, value)| Term::from(symbol).equals(value.clone())))
}
