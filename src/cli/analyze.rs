//! `tearless analyze`

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use clap::ValueEnum;
use tearless::analysis::{Strategy, Verdict, analyze};
use tearless::c::{Note, NoteKind};
use tearless::certificate::{self, certify};
use tearless::lang;
use tearless::paths::Algorithm;
use tearless::program::FlowProgram;
use tearless::report::Report;
use tearless::smt::{self, Solver, SolverOptions};

use super::destination::Destination;
use super::input::Input;
use super::output::{self, BAD, GOOD};
use super::solver::{SolverArgs, seconds};
use super::{Error, Result, Status, translate};

const EXAMPLES: &str = "\
Examples:
  tearless analyze loop.while
  tearless analyze prog.c --timeout 20 --format json
  tearless analyze loop.while --operator 'phase(llrf)' --solver z3
  tearless analyze lib.c --entry gcd --certificate gcd.smt2";

/// The solver is stopped at the time limit. Work of our own that overruns it gets this much longer.
const GRACE: Duration = Duration::from_millis(250);

/// The text of a certificate, or why there is none.
type Certificate = std::result::Result<String, certificate::Error>;

/// Find the condition under which a program terminates
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    analysis: AnalysisArgs,
    /// How to print the result
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
    /// Write the proof as an SMT-LIB script, in which z3 must answer `unsat` to every question
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Record the dialogue with the solver, as a script that it can replay
    #[arg(long, value_name = "FILE")]
    smt_log: Option<PathBuf>,
    /// Overwrite files that exist
    #[arg(long)]
    force: bool,
}

/// Which analysis to run, and how.
#[derive(clap::Args)]
pub struct AnalysisArgs {
    /// default, paper, llrf, exp, nested(N), phase(E), signs(E), closed(E), settle(E), power(N,E),
    /// or(E,E) or then(E,E); `+NAME` or `-NAME` after it switches an addition, as in `paper+refute`
    #[arg(long, value_name = "E", default_value = "default")]
    operator: Strategy,
    /// The path expression algorithm
    #[arg(
        long,
        value_name = "ALGORITHM",
        default_value = "sparse",
        ignore_case = true
    )]
    paths: Paths,
    #[command(flatten)]
    solver: SolverArgs,
    /// Give up after this long, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Paths {
    /// Algorithm 1, state elimination
    Dense,
    /// Algorithm 2, by the dominator tree
    Sparse,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    /// YES, NO or MAYBE, and then the text
    Termcomp,
}

impl AnalysisArgs {
    /// The analysis that the flags ask for.
    pub fn strategy(&self) -> Strategy {
        self.operator.clone().with_algorithm(match self.paths {
            Paths::Dense => Algorithm::Dense,
            Paths::Sparse => Algorithm::Sparse,
        })
    }

    /// Starts the solver, and with it the clock.
    pub fn start_solver(&self, options: SolverOptions) -> smt::Result<Solver> {
        self.solver.start(options, self.timeout)
    }

    /// Does some work with the solver, under the time limit.
    pub fn with_solver<T>(&self, work: impl FnOnce(&mut Solver) -> smt::Result<T>) -> Result<T> {
        let overdue = Arc::new(Mutex::new(None));
        if let Some(limit) = self.timeout {
            give_up_after(limit, String::new(), &overdue);
        }
        let solver = self.start_solver(SolverOptions::default());
        let result = solver.and_then(|mut solver| work(&mut solver));
        *overdue.lock().unwrap_or_else(PoisonError::into_inner) = None;
        Ok(result?)
    }
}

impl Args {
    /// Analyses the program and prints the report.
    pub fn execute(self) -> Result<Status> {
        let destination = (self.certificate.as_deref())
            .map(|path| Destination::check(path, self.force))
            .transpose()?;
        let loaded = self.input.load()?;
        let program = lang::lower(&loaded.program)?;
        let render = |report: &Report| self.format.render(report, &loaded.notes);
        if let Some(note) = loaded
            .notes
            .iter()
            .find(|note| note.kind == NoteKind::Unsupported)
        {
            output::print(render(&Report::unfinished(
                &program,
                translate::describe(note),
            )))?;
            return Ok(Status::Negative);
        }
        let overdue = Arc::new(Mutex::new(None));
        if let Some(limit) = self.analysis.timeout {
            let last_words = render(&Report::unfinished(&program, smt::Error::TimeLimit(limit)));
            give_up_after(limit, last_words, &overdue);
        }
        let mut script = None;
        let (report, status) = match self.run(&program, &mut script)? {
            Ok(report) if report.verdict == Verdict::Terminates => (report, Status::Success),
            Ok(report) => (report, Status::Negative),
            Err(error @ (smt::Error::NotExecutable(_) | smt::Error::Unrecognised(_))) => {
                return Err(error.into());
            }
            Err(error) => {
                output::complain(&error);
                (Report::unfinished(&program, error), Status::Failure)
            }
        };
        overdue
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        output::print(render(&report))?;
        if let Some((destination, script)) = destination.zip(script) {
            destination.write(&script.map_err(Error::failure)?)?;
        }
        Ok(status)
    }

    /// The outer error is the user's; the inner one still gets a report. The `script` is set
    /// if a certificate is wanted and there is a result.
    fn run(
        &self,
        program: &FlowProgram,
        script: &mut Option<Certificate>,
    ) -> Result<smt::Result<Report>> {
        let mut options = SolverOptions::default();
        options.log = self
            .smt_log
            .as_ref()
            .map(|path| output::create(path, self.force))
            .transpose()?;
        Ok(self.analysis.start_solver(options).and_then(|mut solver| {
            let analysis = analyze(program, &self.analysis.strategy(), &mut solver)?;
            let report = Report::new(program, &analysis, &mut solver)?;
            if self.certificate.is_some() {
                match certify(program, &analysis, &mut solver) {
                    Err(certificate::Error::Solver(error)) => return Err(error),
                    outcome => *script = Some(outcome),
                }
            }
            Ok(report)
        }))
    }
}

/// Prints `last_words` and exits soon after the limit, unless they have been taken from `slot` by then.
fn give_up_after(limit: Duration, last_words: String, slot: &Arc<Mutex<Option<String>>>) {
    *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(last_words);
    let slot = Arc::clone(slot);
    thread::spawn(move || {
        thread::sleep(limit + GRACE);
        if let Some(text) = &*slot.lock().unwrap_or_else(PoisonError::into_inner) {
            output::complain(smt::Error::TimeLimit(limit));
            let _ = output::print(text);
            std::process::exit(Status::Failure as i32);
        }
    });
}

/// The JSON object: the report, and what the translation from C assumed.
#[derive(serde::Serialize)]
struct Object<'a> {
    #[serde(flatten)]
    report: &'a Report,
    notes: &'a [Note],
}

impl Format {
    fn render(self, report: &Report, notes: &[Note]) -> String {
        let (answer, style) = match report.verdict {
            Verdict::Terminates => ("YES", GOOD),
            Verdict::Nonterminating => ("NO", BAD),
            Verdict::Unknown => ("MAYBE", anstyle::Style::new().bold()),
        };
        let described: String = notes
            .iter()
            .map(|note| translate::describe(note) + "\n")
            .collect();
        let text = format!(
            "{report}{}{described}",
            if notes.is_empty() { "" } else { "\n" }
        );
        match self {
            Format::Json => {
                serde_json::to_string_pretty(&Object { report, notes }).unwrap_or_default() + "\n"
            }
            Format::Termcomp => format!("{answer}\n{text}"),
            Format::Text => format!("{style}{}", text.replacen('\n', &format!("{style:#}\n"), 1)),
        }
    }
}
