//! Certificates: the proof of a result as an SMT-LIB script that a solver checks without this crate.
//!
//! The script states the flow graph and the claims that the analysis recorded, and puts them
//! together by the definitions of `∘` and `∨` alone. `spec/certificates.md` gives the format, the
//! obligations and what remains trusted.

mod calls;
mod cases;
mod coverage;
mod definitions;
mod divergence;
mod elimination;
mod error;
mod expr;
mod graph;
mod header;
mod links;
mod measures;
mod mortal;
mod parts;
mod phases;
mod relation;
mod round;
mod script;
mod skolem;
mod stars;
mod sure;
mod termination;
#[cfg(test)]
mod tests;
mod walks;
mod writer;

pub use error::Error;
pub(crate) use header::Source;

use elimination::Elimination;
use graph::Graph;
use script::Script;
use writer::Writer;

use crate::additions::analysis::Analysis;
use crate::arithmetic::smt::Solver;
use crate::engine::program::FlowProgram;

/// The certificate of an analysis of the program: a script whose every `check-sat` answers `unsat`.
pub fn certify(
    program: &FlowProgram,
    analysis: &Analysis,
    solver: &mut Solver,
) -> Result<String, Error> {
    certify_source(None, program, analysis, solver)
}

/// [`certify`], with a header that names the source.
pub(crate) fn certify_source(
    source: Option<&Source>,
    program: &FlowProgram,
    analysis: &Analysis,
    solver: &mut Solver,
) -> Result<String, Error> {
    let elimination =
        Elimination::of_program(program, &analysis.icfg, &analysis.proof.derivation.paths);
    let script = obligations(elimination, program, analysis, solver)?;
    Ok(script.finish(&header::header(source, program, analysis)))
}

fn obligations(
    elimination: Elimination,
    program: &FlowProgram,
    analysis: &Analysis,
    solver: &mut Solver,
) -> Result<Script, Error> {
    let mut script = Script::new(program);
    let graph = Graph::state(program, &analysis.icfg, elimination, &mut script);
    let loops = (analysis.proof.derivation.paths).loops(analysis.icfg.graph());
    let heads = loops.iter().map(|found| found.head).collect();
    coverage::require_coverage(&graph, &heads, &mut script);
    let mut writer = Writer {
        graph: &graph,
        script: &mut script,
        solver,
    };
    writer.termination(analysis)?;
    if let Some(divergence) = &analysis.divergence {
        writer.divergence(divergence, &analysis.diverging)?;
    }
    Ok(script)
}
