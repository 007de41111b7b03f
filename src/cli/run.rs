//! `tearless run`

use std::collections::{BTreeMap, BTreeSet};

use crate::Integer;
use crate::arithmetic::smt::Solver;
use crate::input::c;
use crate::input::lang::{self, Name, Outcome, Seeded};
use itertools::Itertools;

use super::input::{Input, Parsed};
use super::notes;
use super::output::{self, BAD, GOOD};
use super::status::{Error, Result, Status};

const EXAMPLES: &str = "\
Examples:
  tearless run loop.while x=5 step=-1
  tearless run loop.while --seed 7 --steps 100

The exit status is 0 if the run is finite, and 1 if it is stopped at a limit.";

/// Execute a program on given inputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Initial values of globals; the seed decides the others
    #[arg(value_name = "NAME=VALUE", value_parser = binding, value_delimiter = ',')]
    values: Vec<(Name, Integer)>,
    /// Stop after this many statements, loop tests and choices
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    steps: u64,
    /// Decides every choice, and every value that is not given
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Args {
    /// Runs the program, and prints how it stopped and its first and last state.
    pub fn execute(self) -> Result<Status> {
        let loaded = self
            .input
            .load_with(c::Options::default().keep_globals())?
            .supported()?;
        notes::remark_on(&loaded.notes);
        let choices = &mut Seeded::new(self.seed);
        let run = match &loaded.program {
            Parsed::Statements(program) => lang::run(
                program,
                &inputs(self.values, &program.globals())?,
                choices,
                self.steps,
            )?,
            Parsed::Rules(system) => {
                let inputs = inputs(self.values, &system.inputs().collect())?;
                system.run(&inputs, choices, self.steps, &mut Solver::new()?)?
            }
        };
        let (style, status) = if run.outcome.is_finite() {
            (GOOD, Status::Success)
        } else {
            (BAD, Status::Negative)
        };
        let plural = if run.steps == 1 { "" } else { "s" };
        output::print(format_args!(
            "{style}{}{style:#} after {} step{plural}\ninitial: {}\nfinal:   {}\n",
            describe(run.outcome),
            run.steps,
            output::state(&run.initial),
            output::state(&run.globals),
        ))?;
        Ok(status)
    }
}

/// Parses `NAME=VALUE`.
fn binding(text: &str) -> std::result::Result<(Name, Integer), String> {
    let (name, value) = text
        .rsplit_once('=')
        .ok_or("expected NAME=VALUE, such as x=5")?;
    let value = value
        .trim()
        .replace('−', "-")
        .parse()
        .map_err(|_| format!("`{value}` is not an integer"))?;
    Ok((name.trim().into(), value))
}

/// The given values, each of which must be for a different one of the `globals`.
fn inputs(
    values: Vec<(Name, Integer)>,
    globals: &BTreeSet<Name>,
) -> Result<BTreeMap<Name, Integer>> {
    if let Some((name, _)) = values.iter().find(|(name, _)| !globals.contains(name)) {
        let known = globals.iter().take(20).join(", ");
        return Err(Error::bad_input(format!(
            "the program has no global `{name}`; it has [{known}]"
        )));
    }
    if let Some(name) = values.iter().map(|(name, _)| name).duplicates().next() {
        return Err(Error::bad_input(format!("`{name}` is given two values")));
    }
    Ok(values.into_iter().collect())
}

/// An outcome in words.
fn describe(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Ended => "ended",
        Outcome::Halted => "halted",
        Outcome::Blocked => "blocked by an assumption",
        Outcome::TooLarge => "stopped at a product too large to compute",
        _ => "still running",
    }
}
