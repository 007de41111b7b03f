//! `tearless analyze`

use std::path::PathBuf;

use crate::additions::analysis::textbook::Textbook;
use crate::additions::analysis::{Verdict, analyze};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{self, SolverOptions};
use crate::engine::program::FlowProgram;
use crate::input::c::Note;
use crate::input::lang::{self, Program};
use crate::output::certificate::{self, certify};
use crate::output::report::{Names, Report};
use clap::ValueEnum;

use super::destination::Destination;
use super::input::Input;
use super::notes;
use super::output::{self, BAD, GOOD};
use super::settings::AnalysisArgs;
use super::status::{Error, Result, Status};
use super::watchdog::Watchdog;

const EXAMPLES: &str = "\
Examples:
  tearless analyze loop.while
  tearless analyze prog.c --timeout 20 --format json
  tearless analyze loop.while --operator 'phase(llrf)' --solver z3
  tearless analyze lib.c --entry gcd --certificate gcd.smt2";

/// The text of a certificate, or why there is none.
type Certificate = std::result::Result<String, certificate::Error>;

/// Find the condition under which a program terminates
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("operator", |arg| arg.default_value_if("engine", "textbook", "paper")))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    analysis: AnalysisArgs,
    /// Which implementation of the analysis to run
    #[arg(long, default_value = "fast")]
    engine: Engine,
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

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// Every operator and addition, with reasons and certificates
    Fast,
    /// The paper as it is written: slow, and only the published operators (by default `paper`)
    Textbook,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    /// YES, NO or MAYBE, and then the text
    Termcomp,
}

impl Args {
    /// Analyses the program and prints the report.
    pub fn execute(self) -> Result<Status> {
        let textbook = self.textbook()?;
        let watchdog = Watchdog::start(self.analysis.timeout());
        let expect_no_result = |program: &FlowProgram, notes: &[Note]| {
            if let Some(limit) = self.analysis.timeout() {
                let report = Report::unfinished(program, smt::Error::TimeLimit(limit));
                watchdog.set_last_words(self.format.render(&report, notes));
            }
        };
        expect_no_result(&lang::lower(&Program::default())?, &[]);
        self.input
            .check_outputs(self.certificate.iter().chain(&self.smt_log))?;
        let destination = (self.certificate.as_deref())
            .map(|path| Destination::check(path, self.force))
            .transpose()?;
        let loaded = self.input.load()?;
        let program = loaded.flow()?;
        let render = |report: &Report| self.format.render(report, &loaded.notes);
        if let Some(reason) = loaded.unsupported() {
            drop(watchdog);
            if destination.is_some() {
                output::remark("No certificate is written, as nothing was analysed.");
            }
            output::print(render(&Report::unfinished(&program, reason)))?;
            return Ok(Status::Negative);
        }
        expect_no_result(&program, &loaded.notes);
        let mut script = None;
        let (report, status) = match self.run(&program, textbook, &mut script)? {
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
        drop(watchdog);
        output::print(render(&report))?;
        if let Some((destination, script)) = destination.zip(script) {
            destination.write(&script.map_err(Error::failure)?)?;
        }
        Ok(status)
    }

    /// The executable paper, if the flags ask for it.
    fn textbook(&self) -> Result<Option<Textbook>> {
        match self.engine {
            Engine::Fast => Ok(None),
            Engine::Textbook if self.certificate.is_some() => Err(Error::bad_input(
                "--engine textbook writes no certificate; use --engine fast",
            )),
            Engine::Textbook => Textbook::of(&self.analysis.strategy())
                .map(Some)
                .ok_or_else(|| {
                    Error::bad_input(
                        "--engine textbook runs only the published operators, with no addition: \
                     paper, llrf, exp, phase(E), or(E,E) and then(E,E)",
                    )
                }),
        }
    }

    /// The outer error is the user's; the inner one still gets a report. The `script` is set
    /// if a certificate is wanted and there is a result.
    fn run(
        &self,
        program: &FlowProgram,
        textbook: Option<Textbook>,
        script: &mut Option<Certificate>,
    ) -> Result<smt::Result<Report>> {
        let log = self
            .smt_log
            .as_ref()
            .map(|path| output::create(path, self.force))
            .transpose()?;
        let options = SolverOptions {
            log,
            ..SolverOptions::default()
        };
        Ok(self.analysis.start_solver(options).and_then(|mut solver| {
            if let Some(textbook) = textbook {
                return Ok(bare_report(
                    program,
                    &textbook.precondition(program, solver)?,
                ));
            }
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

/// The report of a simplified precondition that comes with no reasons.
fn bare_report(program: &FlowProgram, precondition: &Formula) -> Report {
    let terminates = precondition.as_truth() == Some(true);
    Report {
        verdict: if terminates {
            Verdict::Terminates
        } else {
            Verdict::Unknown
        },
        precondition: Names::of(program).condition(precondition),
        exact: terminates,
        reason: None,
        ..Report::unfinished(program, "")
    }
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
            .map(|note| notes::describe(note) + "\n")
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
