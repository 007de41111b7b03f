//! Recurrent sets: sets in which every state has a successor (Gupta and others, POPL 2008).

use dashu_base::Abs;

use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{PhaseGraph, Predicates, States, Tf, Transition};
use crate::paper::paths::RegularAlgebra;

/// A candidate with more atoms than this is given up.
const LARGEST_CANDIDATE: usize = 40;
/// So is one with a larger coefficient.
const LARGEST_COEFFICIENT: u16 = 1024;
/// Phases and parities are searched only for loops with at most this many variables.
const MOST_VARIABLES: usize = 6;
/// How often a candidate may lose the states that cannot stay in it.
pub(super) const FEW_ROUNDS: usize = 3;
const MANY_ROUNDS: usize = 20;
/// How many questions each part of the search may ask.
const FEW_QUESTIONS: usize = 800;
const MANY_QUESTIONS: usize = 2000;

/// How hard to look for recurrent sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Narrow down the open states a few times, and find the short cycles.
    Quick,
    /// Narrow for longer, and also within each phase and each parity.
    Thorough,
}

/// Why a loop can repeat for ever.
#[derive(Clone, Debug)]
pub struct Recurrence {
    /// Every state of this set has a successor in it.
    pub set: Formula,
    /// Iterations that may come before the set is reached: `1`, or the `*` of the body.
    pub approach: Transition,
}

impl Recurrence {
    /// Searches a loop. No state outside `open` can diverge, and `tf` must under-approximate.
    pub(crate) fn find(
        body: &Transition,
        open: &States,
        effort: Effort,
        tf: &mut Tf,
    ) -> Result<Option<Recurrence>> {
        let set = recurrent_set(&tf.tidied(body)?, open, effort, tf.solver())?;
        if set.is_false() {
            return Ok(None);
        }
        let approach = match tf.solver().entails(open.formula(), &set)? {
            true => Transition::identity(),
            false => tf.star(body)?,
        };
        Ok(Some(Recurrence { set, approach }))
    }

    /// The states from which the loop can repeat for ever.
    pub fn diverging(&self) -> States {
        self.approach.pre_image(&self.set.clone().into())
    }
}

/// A recurrent set of `body`, perhaps empty. No state outside `open` can diverge.
fn recurrent_set(
    body: &Transition,
    open: &States,
    effort: Effort,
    solver: &mut Solver,
) -> Result<Formula> {
    let (rounds, questions) = match effort {
        Effort::Quick => (FEW_ROUNDS, FEW_QUESTIONS),
        Effort::Thorough => (MANY_ROUNDS, MANY_QUESTIONS),
    };
    // A greatest fixed point within `open` holds every state that can diverge.
    let all = solver.within(questions, |solver| {
        narrow(body, open.quantifier_free(solver)?, rounds, solver)
    })?;
    if let Some(all) = all.flatten() {
        return Ok(all);
    }
    let periodic = solver.within(questions, |solver| periodic_states(body, solver))?;
    let mut found = periodic.unwrap_or(Formula::truth(false));
    if effort == Effort::Thorough && body.variables().len() <= MOST_VARIABLES {
        solver.within(questions, |solver| {
            search_parts(body, open, &mut found, solver)
        })?;
    }
    solver.simplify(&found)
}

/// Adds to what was `found` the recurrent sets within each phase and each parity of a variable.
fn search_parts(
    body: &Transition,
    open: &States,
    found: &mut Formula,
    solver: &mut Solver,
) -> Result<()> {
    let phases = PhaseGraph::of(body, Predicates::Signs, solver)?;
    let cells = phases
        .cells()
        .iter()
        .map(|cell| (cell.transition.clone(), FEW_ROUNDS));
    let parities = body.changing().flat_map(|x| [x.current(), x.current() + 1]);
    for (part, rounds) in cells.chain(parities.map(|term| (body.restrict(&term.multiple_of(2)), 1)))
    {
        let candidate = part.pre().intersection(open).quantifier_free(solver)?;
        if !solver.entails(&candidate, found)?
            && let Some(more) = narrow(&part, candidate, rounds, solver)?
        {
            *found = found.clone() | more;
        }
    }
    Ok(())
}

/// The states that one or two steps can lead back to.
fn periodic_states(body: &Transition, solver: &mut Solver) -> Result<Formula> {
    let twice = body.then(body);
    let returns = Formula::all(twice.changing().map(|x| x.next().equals(x.current())));
    twice.restrict(&returns).pre().quantifier_free(solver)
}

/// The greatest recurrent subset of the candidate, if a few rounds reach it.
pub(super) fn narrow(
    body: &Transition,
    mut candidate: Formula,
    rounds: usize,
    solver: &mut Solver,
) -> Result<Option<Formula>> {
    for _ in 0..rounds {
        let steep = (candidate.atoms().flat_map(|atom| atom.term().monomials()))
            .any(|(_, factor)| factor.abs() > LARGEST_COEFFICIENT.into());
        if steep || candidate.size() > 4 * LARGEST_CANDIDATE {
            break;
        }
        candidate = solver.prune(&candidate)?;
        if candidate.size() > LARGEST_CANDIDATE {
            break;
        }
        let inside = Transition::assume(candidate.clone()).then(body);
        let staying = inside
            .pre_image(&candidate.clone().into())
            .quantifier_free(solver)?;
        if solver.entails(&candidate, &staying)? {
            return Ok(Some(candidate));
        }
        candidate = staying;
    }
    Ok(None)
}
