//! `tearless bench`

mod baseline;
mod expectation;
mod process;
mod record;
mod runner;
mod store;
mod table;
mod tasks;

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use crate::additions::analysis::{Strategy, StrategyError};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;

use super::output::{self, BAD};
use super::solver::{SolverArgs, seconds};
use super::status::{Error, Result, Status};
use baseline::Baseline;
pub use process::{follow_parent, is_task};
use record::{FLOOR, Outcome, Record};
use runner::{Job, Runner};
use store::Store;

const EXAMPLES: &str = "\
Examples:
  tearless bench termination.set recursive.set
  tearless bench tasks/ --operator paper --operator 'phase(llrf)' --floor
  tearless bench tasks/ --output new.csv --resume --baseline old.csv --fail-on-loss

The exit status is 1 if a verdict is wrong or --fail-on-loss applies, and otherwise 3 if a task
ends in an error. A time-out is a result like any other.";

/// Analyse many programs, check their verdicts and print a table
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// .set files, SV-COMP task definitions (.yml), folders or programs
    #[arg(required = true, value_name = "TASKS")]
    paths: Vec<PathBuf>,
    /// The operator, as for `analyze`; repeat the flag to compare several
    #[arg(long = "operator", value_name = "E", default_value = "default", value_parser = operator)]
    operators: Vec<String>,
    #[command(flatten)]
    solver: SolverArgs,
    /// The time limit of each task
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,
    /// How many tasks run at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Also time preprocessing plus one trivial solver query for each task
    #[arg(long)]
    floor: bool,
    /// Write each result as it comes to this .csv or .jsonl file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the results in the output file, and run only what it lacks
    #[arg(long, requires = "output", conflicts_with = "force")]
    resume: bool,
    /// Overwrite the output file
    #[arg(long, requires = "output")]
    force: bool,
    /// List what differs from this saved run
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail if a task that the baseline decides no longer gets that verdict
    #[arg(long, requires = "baseline")]
    fail_on_loss: bool,
}

impl Args {
    /// Checks all of the input, and only then touches the output file and runs the tasks.
    pub fn execute(self) -> Result<Status> {
        let tasks = tasks::collect(&self.paths)?;
        let operators = self
            .operators
            .iter()
            .map(String::as_str)
            .unique()
            .chain(self.floor.then_some(FLOOR));
        let jobs = tasks
            .iter()
            .cartesian_product(operators)
            .map(|(task, operator)| Job { task, operator })
            .collect_vec();
        let baseline = self
            .baseline
            .as_deref()
            .map(|path| Baseline::read(path, &jobs))
            .transpose()?;
        let runner = Runner::new(self.solver.find()?, self.timeout)?;
        let records = self.results(&jobs, &runner)?;

        output::print(format_args!(
            "{}\n\n{}{}",
            runner.settings(),
            table::tables(&records),
            faults(&records)
        ))?;
        let changes = baseline.map(|baseline| baseline.compare(&records));
        changes.iter().try_for_each(output::print)?;
        let lost = self.fail_on_loss && changes.is_some_and(|changes| changes.any_lost());
        Ok(if lost || records.iter().any(Record::is_wrong) {
            Status::Negative
        } else if records
            .iter()
            .any(|record| record.outcome == Outcome::Error)
        {
            Status::Failure
        } else {
            Status::Success
        })
    }

    /// The result of each job, in order: a saved one, or else a new one, which is saved in turn.
    fn results(&self, jobs: &[Job<'_>], runner: &Runner) -> Result<Vec<Record>> {
        let (mut store, saved) = match &self.output {
            Some(path) if self.resume => Store::resume(path, &runner.settings())
                .map(|(store, saved)| (Some(store), saved))?,
            Some(path) => (Some(Store::create(path, self.force)?), Vec::new()),
            None => (None, Vec::new()),
        };
        let mut records: HashMap<_, _> = saved
            .into_iter()
            .map(|record| (record.key(), record))
            .collect();
        let pending = jobs
            .iter()
            .filter(|job| !records.contains_key(&job.key()))
            .collect_vec();
        let progress = progress_bar(jobs.len(), jobs.len() - pending.len());
        let workers = self
            .jobs
            .or(thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get);
        in_parallel(
            &pending,
            workers,
            |job| runner.run(job),
            |record| {
                let record = record?;
                store
                    .iter_mut()
                    .try_for_each(|store| store.append(&record))?;
                progress.set_message(record.task.clone());
                progress.inc(1);
                records.insert(record.key(), record);
                Ok(())
            },
        )?;
        progress.finish_and_clear();
        // A saved result is judged by what its task expects today.
        let result = |job: &Job<'_>| {
            Some(Record {
                expected: job.task.expected,
                ..records.remove(&job.key())?
            })
        };
        Ok(jobs.iter().filter_map(result).collect())
    }
}

/// Checks the value of `--operator`, which each task then parses for itself.
fn operator(text: &str) -> std::result::Result<String, StrategyError> {
    text.parse::<Strategy>().map(|_| text.to_owned())
}

/// A bar on standard error, if that is a terminal.
fn progress_bar(total: usize, done: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
    ProgressBar::new(total as u64)
        .with_position(done as u64)
        .with_style(style.expect("a valid template"))
}

/// Hands the result of `work` on each item to `take` as soon as it is ready, until `take` fails.
fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    workers: usize,
    work: impl Fn(&T) -> R + Sync,
    take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let queue = Mutex::new(items.iter());
    let next = || queue.lock().ok()?.next();
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, workers.min(items.len())) {
            let (next, work) = (&next, &work);
            let worker =
                move || std::iter::from_fn(next).try_for_each(|item| sender.send(work(item)));
            let started = thread::Builder::new().spawn_scoped(scope, worker);
            started.map_err(|cause| {
                Error::failure(format!("cannot run {workers} tasks at once: {cause}"))
            })?;
        }
        results.into_iter().try_for_each(take)
    })
}

/// A list of the wrong verdicts and the errors, if there are any.
fn faults(records: &[Record]) -> String {
    let fault = |record: &Record| match record.expected {
        Some(expected) if record.is_wrong() => Some(format!(
            "- {BAD}wrong{BAD:#}: {}: {}, expected {expected}\n",
            record.key(),
            record.outcome
        )),
        _ if record.outcome == Outcome::Error => Some(format!(
            "- {BAD}error{BAD:#}: {}: {}\n",
            record.key(),
            record.reason
        )),
        _ => None,
    };
    let list: String = records.iter().filter_map(fault).collect();
    if list.is_empty() {
        list
    } else {
        format!("\n{list}")
    }
}
