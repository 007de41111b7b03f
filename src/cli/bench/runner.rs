//! Runs one job in a process of its own, and makes a record of it.

use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::arithmetic::smt::{self, Solver, SolverOptions, SolverProgram};
use rustix::process::Signal;
use serde::Deserialize;
use tempfile::NamedTempFile;

use super::job::{Job, Prover};
use super::process::{Finished, Leash, Usage, measure};
use super::record::{Key, Outcome, Record, Settings, VERSION};
use super::tool::{self, Tool};
use crate::cli::files::extension;
use crate::cli::input::Language;
use crate::cli::output::one_line;
use crate::cli::status::{Error, Result, Status};

/// How long after its own time limit an analysis is killed.
const GRACE: Duration = Duration::from_secs(2);

/// The question that the floor asks.
const TRIVIAL_QUERY: &str = "(set-logic QF_LIA)(declare-const x Int)(assert (> x 0))(check-sat)\n";

/// What is read of the JSON that `analyze` prints.
#[derive(Deserialize)]
struct Answer {
    verdict: Outcome,
    precondition: Option<Precondition>,
    reason: Option<String>,
}

/// See [`Answer`].
#[derive(Deserialize)]
struct Precondition {
    text: String,
}

impl Answer {
    /// An outcome without a precondition.
    fn bare(outcome: Outcome, reason: Option<String>) -> Answer {
        Answer {
            verdict: outcome,
            precondition: None,
            reason,
        }
    }
}

/// What all jobs have in common.
pub struct Runner {
    executable: PathBuf,
    solver: SolverProgram,
    timeout: Duration,
    /// Further flags for `analyze`.
    flags: Vec<String>,
}

impl Runner {
    /// Runs jobs with this very executable.
    pub fn new(solver: SolverProgram, timeout: Duration, flags: Vec<String>) -> Result<Runner> {
        let executable = std::env::current_exe().map_err(|cause| {
            Error::failure(format!("cannot find the tearless executable: {cause}"))
        })?;
        Ok(Runner {
            executable,
            solver,
            timeout,
            flags,
        })
    }

    /// The settings of its records.
    pub fn settings(&self) -> Settings {
        Settings {
            tearless: env!("CARGO_PKG_VERSION").to_owned(),
            solver: self.solver.kind().to_string(),
            timeout_seconds: self.timeout.as_secs_f64(),
            flags: self.flags.join(" "),
        }
    }

    /// A solver for the checks that `bench` makes itself, under the limit of one task.
    pub fn start_solver(&self) -> smt::Result<Solver> {
        Solver::start(
            &self.solver,
            SolverOptions {
                time_limit: Some(self.timeout),
                ..SolverOptions::default()
            },
        )
    }

    /// The result of `job`. A failure to run it at all is no result, and ends the whole run.
    pub fn run(&self, job: &Job<'_>) -> Result<Record> {
        let result = match (&job.task.program, job.prover) {
            (Err(error), _) => Ok((
                Answer::bare(Outcome::Error, Some(error.to_string())),
                Usage::default(),
            )),
            (Ok(program), Prover::Operator(operator)) => {
                self.analyze(operator, &job.task.file, program)
            }
            (Ok(program), Prover::Tool(tool)) => self.consult(tool, program),
            (Ok(program), Prover::Floor) => self.floor(program),
        };
        let (answer, usage) =
            result.map_err(|cause| Error::failure(format!("cannot run {}: {cause}", job.key())))?;
        let Key {
            set,
            task,
            operator,
        } = job.key();
        let Settings {
            tearless,
            solver,
            timeout_seconds,
            flags,
        } = self.settings();
        let seconds = |time: Duration| time.as_micros() as f64 / 1e6;
        Ok(Record {
            version: VERSION,
            set,
            task,
            operator,
            expected: job.task.expected.verdict,
            outcome: answer.verdict,
            precondition: answer
                .precondition
                .map(|precondition| precondition.text)
                .unwrap_or_default(),
            reason: one_line(answer.reason.unwrap_or_default()),
            wall_seconds: seconds(usage.wall),
            cpu_seconds: seconds(usage.cpu),
            memory_bytes: usage.memory_bytes,
            timeout_seconds,
            solver,
            tearless,
            flags,
            missed_precondition: None,
        })
    }

    /// Runs `tearless analyze`.
    fn analyze(&self, operator: &str, file: &Path, program: &Path) -> io::Result<(Answer, Usage)> {
        let mut command = Command::new(&self.executable);
        command.args(["analyze", "--format", "json", "--operator", operator]);
        command.args(["--timeout", &self.timeout.as_secs_f64().to_string()]);
        command
            .args(["--solver", &self.solver.kind().to_string(), "--solver-path"])
            .arg(self.solver.path());
        let is_c = Language::of(program) == Some(Language::C);
        command.args(
            self.flags
                .iter()
                .filter(|flag| is_c || !flag.starts_with("--integers")),
        );
        let finished = self.measure(command.arg("--").arg(file))?;
        Ok((self.answer(&finished), finished.usage))
    }

    /// Runs another prover. Only its first line counts, since exit statuses differ between tools.
    fn consult(&self, tool: &Tool, program: &Path) -> io::Result<(Answer, Usage)> {
        let finished = measure(&mut tool.command(program), self.timeout, Leash::Group)?;
        let line = finished.stdout.lines().find(|line| !line.trim().is_empty());
        let (outcome, reason) = match (line.and_then(tool::verdict), line) {
            _ if finished.usage.wall >= self.timeout => (Outcome::Timeout, None),
            (Some(verdict), _) => (verdict, None),
            (None, Some(line)) => (
                Outcome::Error,
                Some(format!("its first line is no verdict: {line:.200}")),
            ),
            (None, None) => (
                Outcome::Error,
                Some(format!(
                    "it printed no verdict: {:.200}",
                    complaint(&finished)
                )),
            ),
        };
        Ok((Answer::bare(outcome, reason), finished.usage))
    }

    /// A verdict counts only together with the exit status that belongs to it.
    fn answer(&self, finished: &Finished) -> Answer {
        let answer = serde_json::from_str::<Answer>(&finished.stdout).ok();
        let status = |answer: &Answer| match answer.verdict {
            Outcome::Terminates => Status::Success,
            _ => Status::Negative,
        };
        match answer {
            Some(answer) if finished.status.code() == Some(status(&answer) as i32) => answer,
            _ if finished.usage.wall >= self.timeout => Answer::bare(Outcome::Timeout, None),
            _ => {
                let reason = answer
                    .and_then(|answer| answer.reason)
                    .unwrap_or_else(|| complaint(finished));
                Answer::bare(Outcome::Error, Some(reason))
            }
        }
    }

    /// Does the least that any analysis must: preprocess the task and ask a solver one question.
    fn floor(&self, program: &Path) -> io::Result<(Answer, Usage)> {
        let mut query = NamedTempFile::with_suffix(".smt2")?;
        query.write_all(TRIVIAL_QUERY.as_bytes())?;
        let mut steps = vec![self.measure(Command::new(self.solver.path()).arg(query.path()))?];
        if extension(program) == "c" {
            let program = path::absolute(program)?;
            steps.push(
                self.measure(
                    Command::new("cc")
                        .args(["-E", "-w", "-x", "c"])
                        .arg(program),
                )?,
            );
        }
        let failure = steps
            .iter()
            .find(|step| !step.status.success())
            .map(complaint);
        let outcome = if failure.is_some() {
            Outcome::Error
        } else {
            Outcome::Unknown
        };
        let usage = steps
            .iter()
            .map(|step| step.usage)
            .fold(Usage::default(), Usage::then);
        Ok((Answer::bare(outcome, failure), usage))
    }

    /// Runs `command`. Ctrl-C may reach it before it reaches this process, and is not its result.
    fn measure(&self, command: &mut Command) -> io::Result<Finished> {
        let finished = measure(command, self.timeout + GRACE, Leash::Input)?;
        if finished.status.signal() == Some(Signal::INT.as_raw()) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(finished)
    }
}

/// The first line that a failed process wrote to standard error, or else how it ended.
fn complaint(finished: &Finished) -> String {
    match finished.stderr.lines().find(|line| !line.is_empty()) {
        Some(line) => line.trim_start_matches("error: ").to_owned(),
        None => finished.status.to_string(),
    }
}
