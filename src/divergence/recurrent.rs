//! Recurrent sets: sets in which every state has a successor (Gupta and others, POPL 2008).

use crate::logic::Formula;
use crate::smt::{Result, Solver};
use crate::transition::{PhaseGraph, Predicates, States, Transition};

/// How often a candidate may lose the states that cannot stay in it.
const MOST_ROUNDS: usize = 12;
/// A candidate with more atoms than this is given up.
const LARGEST_CANDIDATE: usize = 40;
/// The phases are searched only for loops with at most this many variables.
const MOST_PHASE_VARIABLES: usize = 6;

/// A recurrent set of `body`, perhaps empty. The search ends early if it covers `open`.
pub(super) fn recurrent_set(
    body: &Transition,
    open: &States,
    solver: &mut Solver,
) -> Result<Formula> {
    let candidate = open.quantifier_free(solver)?;
    // A greatest fixed point within `open` holds every state that can diverge.
    if let Some(all) = narrow(body, candidate, solver)? {
        return Ok(all);
    }
    let twice = body.then(body);
    let returns = Formula::all(twice.changing().map(|x| x.next().equals(x.current())));
    let mut found = twice.restrict(&returns).pre().quantifier_free(solver)?;
    if body.variables().len() <= MOST_PHASE_VARIABLES {
        for cell in PhaseGraph::of(body, Predicates::Signs, solver)?.cells() {
            let candidate = cell
                .transition
                .pre()
                .intersection(open)
                .quantifier_free(solver)?;
            if !solver.entails(&candidate, &found)? {
                found = Formula::any(
                    narrow(&cell.transition, candidate, solver)?
                        .into_iter()
                        .chain([found]),
                );
            }
        }
    }
    solver.simplify(&found)
}

/// The greatest recurrent subset of the candidate, if a few rounds reach it.
fn narrow(
    body: &Transition,
    mut candidate: Formula,
    solver: &mut Solver,
) -> Result<Option<Formula>> {
    for _ in 0..MOST_ROUNDS {
        if candidate.size() > 4 * LARGEST_CANDIDATE {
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
