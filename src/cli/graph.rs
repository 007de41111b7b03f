//! `tearless graph`

use crate::additions::analysis::analyze;
use crate::output::explain::Diagram;

use super::input::Input;
use super::settings::AnalysisArgs;
use super::status::{Result, Status};
use super::watchdog::Watchdog;
use super::{notes, output};

const EXAMPLES: &str = "\
Examples:
  tearless graph loop.while | dot -Tsvg > flow.svg
  tearless graph loop.while --kind expression --paths dense
  tearless graph loop.while --kind phases --operator paper";

/// Print one of a program's graphs in Graphviz's DOT language
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Which graph
    #[arg(long, default_value = "flow", ignore_case = true)]
    kind: Kind,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

/// The values of `--kind`.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The inter-procedural flow graph
    Flow,
    /// Its dominator tree
    Dominators,
    /// The DAG of its ω-path expression
    Expression,
    /// The phase graph of each loop; only this needs a solver
    Phases,
}

impl Args {
    /// Prints the graph, and the notes of a translation to standard error.
    pub fn execute(self) -> Result<Status> {
        let watchdog = Watchdog::start(self.analysis.timeout());
        let loaded = self.input.load()?;
        notes::remark_on(&loaded.notes);
        let (program, strategy) = (loaded.flow()?, self.analysis.strategy());
        output::print(match self.kind {
            Kind::Flow => Diagram::flow(&program),
            Kind::Dominators => Diagram::dominators(&program),
            Kind::Expression => Diagram::expression(&program, strategy.algorithm()),
            Kind::Phases => self.analysis.with_solver(watchdog, |solver| {
                Diagram::phases(&program, &analyze(&program, &strategy, solver)?, solver)
            })?,
        })?;
        Ok(Status::Success)
    }
}
