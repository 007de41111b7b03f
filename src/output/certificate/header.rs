//! The comment at the top of a certificate: what it shows, of which program, and assuming what.

use itertools::Itertools;

use crate::additions::analysis::Analysis;
use crate::engine::program::FlowProgram;
use crate::output::report::Names;

/// What every certificate takes on trust.
const ASSUMED: &str = "the edges below say what the source means, over unbounded integers";
const ASSUMED_FOR_DIVERGENCE: &str =
    "each sure step is possible, and a variable that none of them mentions cannot stop the run";

/// Where a program comes from. Each text is one line.
pub(crate) struct Source {
    pub name: String,
    /// Of the file's bytes, in hexadecimal.
    pub sha256: String,
    /// How the file was read, and what its translation assumed or approximated.
    pub assumptions: Vec<String>,
}

pub(super) fn header(
    source: Option<&Source>,
    program: &FlowProgram,
    analysis: &Analysis,
) -> String {
    let names = Names::of(program);
    let origin = source.map_or("source: not named".into(), |source| {
        format!("source: {}\nsha256: {}", source.name, source.sha256)
    });
    let assumptions = [ASSUMED]
        .into_iter()
        .chain(analysis.divergence.as_ref().map(|_| ASSUMED_FOR_DIVERGENCE))
        .chain(
            source
                .iter()
                .flat_map(|s| &s.assumptions)
                .map(String::as_str),
        );
    format!(
        "tearless certificate, version 2\n\
         \n\
         Check it with `z3 FILE` or `cvc5 --incremental FILE`: every answer must be `unsat`.\n\
         x is a value before some steps, |x'| the value after them, and x?0 one in between.\n\
         \n\
         {origin}\n\
         assumes: {}\n\
         verdict: {}\n\
         terminates if: {}\n\
         can diverge if: {}",
        assumptions.format("\nassumes: "),
        analysis.verdict(),
        names.formula(&analysis.precondition),
        names.formula(&analysis.diverging),
    )
}
