//! Bounded unrolling: a loop ends if no run that enters it makes a fixed number of iterations.

use std::collections::HashMap;

use crate::arithmetic::logic::{Model, Symbol};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::balance::omega_parts;
use crate::engine::mortal::{Mortal, Reason};
use crate::engine::transition::{States, Tf, Transition};
use crate::paper::paths::{Omega, OmegaNode, PathExpressions, Regular, RegularAlgebra};

/// The number of iterations that must be impossible.
const MOST_ITERATIONS: usize = 128;

/// The paths from the root to the start of a part of the ω-expression. `value` interprets a stem.
pub(super) fn entry(
    paths: &PathExpressions,
    part: Omega,
    tf: &mut Tf,
    mut value: impl FnMut(Regular, &mut Tf) -> Result<Transition>,
) -> Result<Transition> {
    let arena = paths.expressions();
    let mut leading = HashMap::from([(part, Transition::identity())]);
    for whole in omega_parts(arena, paths.omega()) {
        let node = arena.omega(whole);
        let ways = node.operands().filter_map(|operand| leading.get(&operand));
        if let Some(mut way) = ways.cloned().reduce(|a, b| a.or(&b)) {
            if let OmegaNode::Prefix(stem, _) = node {
                let stem = value(stem, tf)?;
                way = tf.product(&stem, &way)?;
            }
            leading.insert(whole, way);
        }
    }
    Ok(leading
        .remove(&paths.omega())
        .unwrap_or_else(Transition::zero))
}

/// `true`, if `entry ∘ bodyⁿ` is impossible for `n = MOST_ITERATIONS`.
///
/// The solver is asked for ever longer runs. Each one that it gives is then continued step by step,
/// which is quick, and mostly shows at once that the loop has no such bound.
pub(super) fn unrolled(
    entry: &Transition,
    body: &Transition,
    tf: &mut Tf,
) -> Result<Option<Mortal>> {
    let (mut run, mut length, mut wanted) = (entry.tidy(), 0, 0);
    loop {
        while length < wanted {
            run = tf.product(&run, body)?;
            length += 1;
        }
        let Some(model) = tf.solver().model(run.guard())? else {
            return Ok(Some(Mortal::outside(
                States::none(),
                Reason::Unrolled(length),
            )));
        };
        let more = continued(
            body,
            after(&run, body, &model),
            MOST_ITERATIONS - length,
            tf.solver(),
        )?;
        if length + more == MOST_ITERATIONS {
            return Ok(None);
        }
        wanted = (length + more + 1).max(if more == 0 { 2 * length } else { 0 });
        wanted = wanted.min(MOST_ITERATIONS);
    }
}

/// The values that the variables of the `body` have after a `step`, in a model of its guard.
fn after(step: &Transition, body: &Transition, model: &Model) -> Model {
    let value = |x| (Symbol::Current(x), model.value(&step.next(x)));
    body.variables().into_iter().map(value).collect()
}

/// How many iterations, up to `most`, some run from a state makes.
fn continued(
    body: &Transition,
    mut state: Model,
    most: usize,
    solver: &mut Solver,
) -> Result<usize> {
    for count in 0..most {
        let values = state.iter().map(|(x, value)| (x, value.clone().into()));
        let guard = body.guard().substitute(&values.collect());
        solver.spend(body.size())?;
        let Some(choices) = solver.model(&guard.reduced())? else {
            return Ok(count);
        };
        let both = state.iter().chain(choices.iter());
        let next = after(body, body, &both.map(|(x, v)| (x, v.clone())).collect());
        if next == state {
            break;
        }
        state = next;
    }
    Ok(most)
}
