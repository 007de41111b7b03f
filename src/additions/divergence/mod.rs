//! Proofs that a program has an infinite run.
//!
//! The same ω-path expression is interpreted a second time, in algebras that under-approximate:
//! every transition and every diverging state that they give is real. Unlike the operators, the
//! search has fixed limits, and makes no claim to be monotone.

mod accelerate;
mod algebra;
mod recurrent;
mod semantics;
mod witness;

use std::collections::HashMap;

pub use accelerate::Acceleration;
pub use algebra::{Diverging, Under};
pub use recurrent::Effort;
pub use semantics::SureSemantics;
pub use witness::Witness;

use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Derivation;
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{States, Transition};
use crate::paper::paths::Interpretation;

/// Initial states from which some run is infinite.
#[derive(Clone, Debug)]
pub struct Divergence {
    /// The states.
    pub states: States,
    /// One such run.
    pub witness: Witness,
    /// The values that were given to the parts of the ω-path expression.
    pub values: Interpretation<Transition, Diverging>,
    /// The labels that were given to the edges.
    pub semantics: SureSemantics,
    /// The accelerations that were used for each loop body.
    accelerations: HashMap<Transition, Vec<Acceleration>>,
}

/// Looks for infinite runs among those that an attempt to prove termination left open.
pub fn refute(
    program: &FlowProgram,
    icfg: &Icfg,
    attempt: &Derivation,
    effort: Effort,
    solver: &mut Solver,
) -> Result<Option<Divergence>> {
    let mut semantics = SureSemantics::of(program);
    let mut values = Interpretation::default();
    let mut under = Under::new(solver);
    let expressions = attempt.paths.expressions();
    // The loops go first: the attempt tells which of them to search, and from which states.
    for found in attempt.paths.loops(icfg.graph()) {
        let open = attempt
            .values
            .omega_value(found.repeated)
            .map(|mortal| mortal.unproved());
        let value = match open.filter(|open| !open.formula().is_false()) {
            None => Diverging::nowhere(),
            Some(open) => {
                let label =
                    |under: &mut Under, edge| semantics.label(program, icfg.origin(edge), under);
                let body = values.interpret(expressions, found.body, &mut under, label)?;
                under.diverging(&body, &semantics.tracked_states(open), effort)?
            }
        };
        values.assume_omega(found.repeated, value);
    }
    let label = |under: &mut Under, edge| semantics.label(program, icfg.origin(edge), under);
    let states = values
        .interpret_omega(expressions, attempt.paths.omega(), &mut under, label)?
        .states;
    let accelerations = under.accelerations;
    let witness = Witness::find(
        &attempt.paths,
        icfg.graph(),
        &values,
        semantics.tracked(),
        solver,
    )?;
    Ok(witness.map(|witness| Divergence {
        states,
        witness,
        values,
        semantics,
        accelerations,
    }))
}
