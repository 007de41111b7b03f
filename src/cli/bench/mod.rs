//! `tearless bench`

mod baseline;
mod cactus;
mod conditions;
mod disagreements;
mod expectation;
mod faults;
mod job;
mod process;
mod record;
mod runner;
mod shrink;
mod store;
mod table;
mod tasks;
mod tool;

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use crate::additions::analysis::{Strategy, StrategyError};
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;

use super::destination::Destination;
use super::files::extension;
use super::output;
use super::solver::{SolverArgs, seconds};
use super::status::{Error, Result, Status};
use baseline::Baseline;
use job::{Job, Prover};
pub use process::{follow_parent, is_task};
use record::{Outcome, Record, VERDICT_ONLY};
use runner::Runner;
use store::Store;
use tool::Tool;

const EXAMPLES: &str = "\
Examples:
  tearless bench termination.set recursive.set
  tearless bench tasks/ --operator paper --operator 'phase(llrf)' --floor
  tearless bench tasks/ --output new.csv --resume --baseline old.csv --fail-on-loss
  tearless bench generated --tool './prover --quiet' --plot cactus.svg

The exit status is 1 if a result is wrong, a tool disagrees or --fail-on-loss applies, and otherwise
3 if a task ends in an error. A time-out is a result like any other.";

/// Analyse many programs, check their verdicts and print a table
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("written").args(["output", "plot"]).multiple(true))]
pub struct Args {
    /// .set files, SV-COMP task definitions (.yml), folders or programs
    #[arg(required = true, value_name = "TASKS")]
    paths: Vec<PathBuf>,
    /// The operator, as for `analyze`; repeat the flag to compare several
    #[arg(long = "operator", value_name = "E", default_value = "default", value_parser = operator)]
    #[arg(default_value_if("engine", "textbook", "paper"))]
    operators: Vec<String>,
    /// Also run `COMMAND FILE`, which prints YES, NO or MAYBE, or TRUE, FALSE or UNKNOWN; repeat the flag for several
    #[arg(long = "tool", value_name = "COMMAND", value_parser = Tool::parse)]
    tools: Vec<Tool>,
    /// For how many disagreements with a tool to look for a small program
    #[arg(long, value_name = "N", default_value_t = 3)]
    shrink: usize,
    /// As for `analyze`
    #[arg(long)]
    verdict_only: bool,
    /// As for `analyze`
    #[arg(long, value_parser = ["fast", "textbook"])]
    engine: Option<String>,
    /// As for `analyze`, for the tasks in C
    #[arg(long, value_name = "KIND", value_parser = ["standard", "ideal", "wrapping"])]
    integers: Option<String>,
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
    /// Draw a cactus plot in this .svg file
    #[arg(long, visible_alias = "cactus", value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Overwrite the output file and the plot
    #[arg(long, requires = "written")]
    force: bool,
    /// List what differs from this saved run
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Fail if a verdict of the baseline is lost, or a precondition admits fewer states
    #[arg(long, requires = "baseline")]
    fail_on_loss: bool,
}

impl Args {
    /// Checks all of the input, and only then touches the output file and runs the tasks.
    pub fn execute(self) -> Result<Status> {
        let tasks = tasks::collect(&self.paths)?;
        let operators = self.operators.iter().cloned().map(Prover::Operator);
        let provers = operators
            .chain(self.tools.iter().cloned().map(Prover::Tool))
            .chain(self.floor.then_some(Prover::Floor));
        let provers = provers.unique().collect_vec();
        let jobs = tasks
            .iter()
            .cartesian_product(&provers)
            .map(|(task, prover)| Job { task, prover })
            .collect_vec();
        let plot = self.plot()?;
        let baseline = self
            .baseline
            .as_deref()
            .map(|path| Baseline::read(path, &jobs))
            .transpose()?;
        let runner = Runner::new(self.solver.find()?, self.timeout, self.flags())?;
        let mut records = self.results(&jobs, &runner)?;
        faults::check_preconditions(&jobs, &mut records, &runner);

        let (tables, faults) = (table::tables(&records), faults::list(&records));
        output::print(format_args!("{}\n\n{tables}{faults}", runner.settings()))?;
        plot.iter()
            .try_for_each(|plot| plot.write(&cactus::plot(&records)))?;
        let disagreements = disagreements::find(&jobs, &records);
        disagreements::print(&disagreements, self.shrink, &runner)?;
        let changes = baseline.map(|baseline| baseline.compare(&records, &runner));
        changes.iter().try_for_each(output::print)?;
        let lost = self.fail_on_loss && changes.is_some_and(|changes| changes.any_lost());
        Ok(
            if lost || !disagreements.is_empty() || records.iter().any(Record::is_wrong) {
                Status::Negative
            } else if records
                .iter()
                .any(|record| record.outcome == Outcome::Error)
            {
                Status::Failure
            } else {
                Status::Success
            },
        )
    }

    /// Where the plot goes. A run that is resumed draws it again.
    fn plot(&self) -> Result<Option<Destination>> {
        match &self.plot {
            Some(path) if extension(path) != "svg" => {
                Err(Error::in_file(path, "the name of a plot ends in .svg"))
            }
            Some(path) => Destination::check(path, self.force || self.resume).map(Some),
            None => Ok(None),
        }
    }

    /// The flags that are passed on to `analyze`.
    fn flags(&self) -> Vec<String> {
        let valued = [("engine", &self.engine), ("integers", &self.integers)];
        let valued = valued
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        valued
            .chain(self.verdict_only.then(|| VERDICT_ONLY.to_owned()))
            .collect()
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
                expected: job.task.expected.verdict,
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
