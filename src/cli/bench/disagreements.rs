//! The tasks on which another tool and tearless give opposite verdicts.

use std::fs;

use itertools::Itertools;

use super::job::{Job, Prover};
use super::record::Record;
use super::runner::Runner;
use super::shrink::shrink;
use super::tasks::Task;
use crate::cli::files::read_text;
use crate::cli::generate::Recipe;
use crate::cli::input::Language;
use crate::cli::output::{self, BAD};
use crate::cli::status::{Error, Result};
use crate::cli::target::Target;
use crate::input::lang::{self, Program};

/// The result of an operator on a task, and that of a tool.
pub struct Disagreement<'a>([(&'a Job<'a>, &'a Record); 2]);

/// One for each task and tool that some operator contradicts. The jobs of a task stand together.
pub fn find<'a>(jobs: &'a [Job<'a>], records: &'a [Record]) -> Vec<Disagreement<'a>> {
    let decided = jobs
        .iter()
        .zip(records)
        .filter(|(_, record)| record.outcome.is_decided())
        .collect_vec();
    let of_task = |results: &[(&'a Job<'a>, &'a Record)]| {
        let ours = results
            .iter()
            .filter(|(job, _)| matches!(job.prover, Prover::Operator(_)));
        let theirs = results
            .iter()
            .filter(|(job, _)| matches!(job.prover, Prover::Tool(_)));
        let against = |tool: &(_, &'a Record)| {
            Some(Disagreement([
                *ours
                    .clone()
                    .find(|(_, own)| own.outcome != tool.1.outcome)?,
                *tool,
            ]))
        };
        theirs.filter_map(against).collect_vec()
    };
    decided
        .chunk_by(|(one, _), (other, _)| std::ptr::eq(one.task, other.task))
        .flat_map(of_task)
        .collect()
}

/// Prints each, and a small program for the first `to_shrink` that allow one.
pub fn print(
    disagreements: &[Disagreement<'_>],
    mut to_shrink: usize,
    runner: &Runner,
) -> Result<()> {
    for disagreement in disagreements {
        let [(job, ours), (_, theirs)] = disagreement.0;
        output::print(format_args!(
            "\n- {BAD}disagreement{BAD:#}: {} ({}): {} by {}, {} by {}\n",
            ours.task, ours.set, ours.outcome, ours.operator, theirs.outcome, theirs.operator
        ))?;
        if to_shrink > 0
            && let Some((program, target)) = origin(job.task)
            && disagreement.is_shown_by(&program, target, runner)?
        {
            to_shrink -= 1;
            let small = shrink(program, |smaller| {
                disagreement.is_shown_by(smaller, target, runner)
            })?;
            let text = target
                .write(&small)?
                .lines()
                .map(|line| format!("  {line}\n"))
                .join("");
            output::print(format_args!(
                "\n  shrunk to:\n  ```{}\n{text}  ```\n",
                target.extension()
            ))?;
        }
    }
    Ok(())
}

/// The while-program that a task is, or that it was generated from, and the task's language.
fn origin(task: &Task) -> Option<(Program, Target)> {
    let path = task.program.as_ref().ok()?;
    let text = read_text(path).ok()?;
    if Language::of(path) == Some(Language::While) {
        return Some((lang::parse(&text).ok()?, Target::While));
    }
    let recipe = Recipe::stated_in(&text)?;
    Some((recipe.program().ok()?, recipe.shape.to))
}

impl Disagreement<'_> {
    /// Whether both sides give `program` the verdicts that they gave the task.
    fn is_shown_by(&self, program: &Program, target: Target, runner: &Runner) -> Result<bool> {
        let Ok(text) = target.write(program) else {
            return Ok(false);
        };
        let failure = |cause| Error::failure(format!("cannot write a program to try: {cause}"));
        let folder = tempfile::tempdir().map_err(failure)?;
        let file = folder
            .path()
            .join("shrunk")
            .with_extension(target.extension());
        fs::write(&file, text).map_err(failure)?;
        let task = Task::of_file(file);
        for (job, record) in self.0 {
            if runner
                .run(&Job {
                    task: &task,
                    ..*job
                })?
                .outcome
                != record.outcome
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
