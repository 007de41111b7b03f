//! `tearless generate`

mod programs;
mod recipe;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use crate::additions::analysis::{Strategy, Verdict, analyze};
use crate::arithmetic::smt::{self, SolverOptions};
use crate::engine::program::FlowProgram;
use crate::input::its::{Format, System};
use crate::input::lang;
use crate::output::report::Names;
use indicatif::ProgressIterator;

use super::output::{self, one_line};
use super::solver::{SolverArgs, seconds};
use super::status::{Error, Result, Status};
use super::target::Target;
pub use recipe::Recipe;
use recipe::Shape;

/// The comment that says that no weaker precondition is sound.
pub const EXACT: &str = "expectations are exact";

const EXAMPLES: &str = "\
Examples:
  tearless generate --seed 1 --count 100 --output random
  tearless generate --to ari --size 3 --nesting 3 --with goto --without division
  tearless bench random --operator paper

Each program starts with comments that give its verdict, if that is known, and its precondition.";

/// Write reproducible random programs, with the results that are expected of them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Decides the programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many to write
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    count: u32,
    /// The folder to write them in
    #[arg(long, short, value_name = "FOLDER", default_value = "generated")]
    output: PathBuf,
    /// Overwrite programs that are there already
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    shape: Shape,
    /// The operator whose results are expected, as for `analyze`
    #[arg(long, value_name = "E", default_value = "default")]
    operator: String,
    #[command(flatten)]
    solver: SolverArgs,
    /// The time limit of each analysis
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
}

impl Args {
    /// Writes each program as soon as it is analysed.
    pub fn execute(self) -> Result<Status> {
        let strategy = self
            .operator
            .parse()
            .map_err(|cause| Error::bad_input(format!("--operator: {cause}")))?;
        if !self.shape.is_possible() {
            return Err(Error::bad_input(
                "no program fits: --with and --without share a feature, or `procedures,goto` needs --size 2",
            ));
        }
        self.solver.find()?;
        self.prepare_folder()?;
        let mut late = 0;
        for number in (1..self.count + 1).progress() {
            let recipe = Recipe {
                seed: self.seed,
                number,
                shape: self.shape.clone(),
            };
            let (program, target) = (recipe.program()?, self.shape.to);
            let text = target.write(&program)?;
            let written = match target {
                Target::Ari => System::parse(&text, Format::Ari)?.lower(),
                Target::While | Target::C => lang::lower(&program)?,
            };
            let expected = self.expectations(&written, &strategy)?;
            late += u32::from(expected.is_none());
            let expected =
                expected.unwrap_or_else(|| vec!["The analysis passed its time limit.".to_owned()]);
            let comments = [recipe.to_string()].into_iter().chain(expected);
            self.write(
                number,
                &(comments
                    .map(|line| target.comment(&line))
                    .collect::<String>()
                    + &text),
            )?;
        }
        output::print(format_args!(
            "wrote {} programs to {}\n",
            self.count,
            self.output.display()
        ))?;
        if late > 0 {
            return Err(Error::failure(format!(
                "{late} of them have no expected result; raise --timeout"
            )));
        }
        Ok(Status::Success)
    }

    /// The file of a program.
    fn path(&self, number: u32) -> PathBuf {
        self.output.join(format!(
            "seed{}-{number:04}.{}",
            self.seed,
            self.shape.to.extension()
        ))
    }

    /// Makes the folder, and stops before anything is written if a file is in the way.
    fn prepare_folder(&self) -> Result<()> {
        let mut paths = (1..=self.count).map(|number| self.path(number));
        if let Some(taken) = paths.find(|path| !self.force && path.exists()) {
            return Err(output::exists(&taken));
        }
        fs::create_dir_all(&self.output).map_err(|cause| output::unwritable(&self.output, &cause))
    }

    /// The comments that give the results for `program`, unless the time limit passes.
    fn expectations(
        &self,
        program: &FlowProgram,
        strategy: &Strategy,
    ) -> Result<Option<Vec<String>>> {
        let started = self
            .solver
            .start(SolverOptions::default(), Some(self.timeout));
        let analysis = match started.and_then(|mut solver| analyze(program, strategy, &mut solver))
        {
            Err(smt::Error::TimeLimit(_)) => return Ok(None),
            other => other?,
        };
        let verdict = Some(analysis.verdict()).filter(|verdict| *verdict != Verdict::Unknown);
        let precondition = Names::of(program).condition(&analysis.precondition).smtlib;
        // A C program has no inputs for a precondition to speak of.
        let precondition = (self.shape.to != Target::C)
            .then(|| format!("expect {}: {precondition}", one_line(&self.operator)));
        let exact = (precondition.is_some() && analysis.exact).then(|| EXACT.to_owned());
        Ok(Some(
            verdict
                .map(|verdict| format!("expect: {verdict}"))
                .into_iter()
                .chain(precondition)
                .chain(exact)
                .collect(),
        ))
    }

    /// Writes one file.
    fn write(&self, number: u32, text: &str) -> Result<()> {
        let path = self.path(number);
        let written = output::create(&path, self.force)?.write_all(text.as_bytes());
        written.map_err(|cause| output::unwritable(&path, &cause))
    }
}
