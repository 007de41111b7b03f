//! A task, and who is to run it.

use super::record::{FLOOR, Key};
use super::tasks::Task;
use super::tool::Tool;
use crate::cli::output::one_line;

/// What gives a task a result.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Prover {
    /// tearless, under this operator.
    Operator(String),
    Tool(Tool),
    /// The least that any analysis must do.
    Floor,
}

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub task: &'a Task,
    pub prover: &'a Prover,
}

impl Job<'_> {
    /// The key of its result.
    pub fn key(&self) -> Key {
        let operator = match self.prover {
            Prover::Operator(operator) => one_line(operator),
            Prover::Tool(tool) => format!("tool {}", one_line(&tool.text)),
            Prover::Floor => FLOOR.to_owned(),
        };
        Key {
            set: self.task.set.clone(),
            task: self.task.name.clone(),
            operator,
        }
    }
}
