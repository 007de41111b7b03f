//! Certificates: the proof of a result as an SMT-LIB script that a solver checks without this crate.
//!
//! The script defines the program's steps and the analysis's claims, and puts them together by the
//! definitions of `∘` and `∨` alone. `spec/certificates.md` gives the format, the obligations and
//! what remains trusted.

mod choices;
mod definitions;
mod divergence;
mod edges;
mod expr;
mod mortal;
mod paths;
mod phases;
mod relation;
mod script;
mod stars;
mod termination;

use paths::Writer;
use script::Script;

use crate::additions::analysis::Analysis;
use crate::arithmetic::smt::{self, Solver};
use crate::engine::program::{FlowProgram, Line};
use crate::engine::transition::{Base, Tf, Topic};
use crate::output::report::Names;

/// Why no certificate could be written.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver failed, or the time limit passed.
    #[error(transparent)]
    Solver(#[from] smt::Error),
    /// An operator from outside the crate stated a precondition for the loop on this line.
    #[error("the operator gave no argument that can be checked for the loop at line {0}")]
    Unexplained(Line),
}

/// The certificate of an analysis of the program: a script whose every `check-sat` answers `unsat`.
pub fn certify(
    program: &FlowProgram,
    analysis: &Analysis,
    solver: &mut Solver,
) -> Result<String, Error> {
    let mut script = Script::new(program);
    Writer::new(program, &mut script, Tf::new(solver)).termination(analysis)?;
    if let Some(divergence) = &analysis.divergence {
        let mut under = Tf::new(solver);
        under.set_iteration(Base::Accelerating.into());
        for (body, star) in &divergence.stars {
            under.remembered(Topic::Star(under.iteration()), body, |_| Ok(star.clone()))?;
        }
        Writer::new(program, &mut script, under).divergence(analysis, divergence)?;
    }
    Ok(script.finish(&preface(program, analysis)))
}

/// What the script shows, and how to check it.
fn preface(program: &FlowProgram, analysis: &Analysis) -> String {
    let names = Names::of(program);
    format!(
        "tearless certificate, version 1\n\
         \n\
         Check it with `z3 FILE` or `cvc5 --incremental FILE`: every answer must be `unsat`.\n\
         x is a value before some steps, |x'| the value after them, and x?0 one in between.\n\
         \n\
         verdict: {}\n\
         terminates if: {}\n\
         can diverge if: {}",
        analysis.verdict(),
        names.formula(&analysis.precondition),
        names.formula(&analysis.diverging),
    )
}
