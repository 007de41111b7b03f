//! Satisfiability questions.

use std::collections::{BTreeSet, HashSet};
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Write as _};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::process::Process;
use super::{Error, Result, SolverKind, SolverProgram, reply};
use crate::logic::{Formula, Model, Symbol, Syntax};

/// How to run a solver.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SolverOptions {
    /// After this long every question fails, even one that the solver is busy with.
    pub time_limit: Option<Duration>,
    /// Receives the dialogue: an SMT-LIB script with the replies as comments.
    pub log: Option<File>,
}

/// A dialogue with a solver process, which ends when this is dropped.
pub struct Solver {
    process: Process,
    kind: SolverKind,
    options: SolverOptions,
    started: Instant,
    declared: HashSet<Symbol>,
    /// Commands that wait for the next question.
    unsent: String,
    /// After a failure the dialogue is out of step, so no later answer can be trusted.
    failure: Option<Error>,
}

impl Solver {
    /// Starts the fastest solver on the `PATH`, with no time limit.
    pub fn new() -> Result<Solver> {
        Solver::start(&SolverProgram::find(None)?, SolverOptions::default())
    }

    /// Starts the given solver, and checks that it answers.
    pub fn start(program: &SolverProgram, options: SolverOptions) -> Result<Solver> {
        let started = Instant::now();
        let process = Process::start(program, options.time_limit)
            .map_err(|error| Error::Failed(format!("it could not be started: {error}")))?;
        let mut solver = Solver {
            process,
            kind: program.kind(),
            options,
            started,
            declared: HashSet::new(),
            unsent: "; tearless solver log, version 1\n\
                     (set-option :produce-models true)\n\
                     (set-option :global-declarations true)\n\
                     (set-logic QF_LIA)\n"
                .into(),
            failure: None,
        };
        match solver.check()? {
            true => Ok(solver),
            false => Err(Error::Failed("it calls `true` unsatisfiable".into())),
        }
    }

    /// Which solver this is.
    pub fn kind(&self) -> SolverKind {
        self.kind
    }

    /// Fails once the time limit has passed. Long work that asks no question should call this.
    pub fn check_time(&self) -> Result<()> {
        match self.options.time_limit {
            Some(limit) if self.started.elapsed() >= limit => Err(Error::TimeLimit(limit)),
            _ => Ok(()),
        }
    }

    /// Opens a series of questions that all assume `formula`.
    pub fn assuming(&mut self, formula: &Formula) -> Scope<'_> {
        self.unsent.push_str("(push 1)\n");
        let mut scope = Scope {
            solver: self,
            assumptions: Vec::new(),
            symbols: BTreeSet::new(),
        };
        scope.assume(formula);
        scope
    }

    /// Whether the formula has a model.
    pub fn is_satisfiable(&mut self, formula: &Formula) -> Result<bool> {
        match formula.as_truth() {
            Some(truth) => Ok(truth),
            None => self.assuming(&Formula::truth(true)).admits(formula),
        }
    }

    /// A model of the formula, if it has one.
    pub fn model(&mut self, formula: &Formula) -> Result<Option<Model>> {
        self.assuming(formula).model(&Formula::truth(true))
    }

    /// `premise ⊨ conclusion`, where every symbol is free.
    pub fn entails(&mut self, premise: &Formula, conclusion: &Formula) -> Result<bool> {
        Ok(!self.is_satisfiable(&(premise.clone() & !conclusion))?)
    }

    /// Whether the two formulas have the same models, where every symbol is free.
    pub fn equivalent(&mut self, left: &Formula, right: &Formula) -> Result<bool> {
        Ok(self.entails(left, right)? && self.entails(right, left)?)
    }

    fn assert(&mut self, formula: &Formula, symbols: &BTreeSet<Symbol>) {
        for symbol in symbols
            .iter()
            .filter(|symbol| self.declared.insert(**symbol))
        {
            let _ = writeln!(self.unsent, "(declare-const {symbol} Int)");
        }
        if formula.as_truth() != Some(true) {
            let _ = writeln!(
                self.unsent,
                "(assert {})",
                formula.display(Syntax::SmtLib, |x| x)
            );
        }
    }

    fn check(&mut self) -> Result<bool> {
        match self.ask("(check-sat)")?.as_str() {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            "unknown" => Err(self.fail(Error::Unknown)),
            other => Err(self.fail(unexpected(other))),
        }
    }

    fn values(&mut self, symbols: &[Symbol]) -> Result<Model> {
        if symbols.is_empty() {
            return Ok(Model::default());
        }
        let reply = self.ask(&format!("(get-value ({}))", symbols.iter().format(" ")))?;
        reply::values(&reply, symbols).ok_or_else(|| self.fail(unexpected(&reply)))
    }

    /// Sends the waiting commands and a question, and reads the reply.
    fn ask(&mut self, question: &str) -> Result<String> {
        self.failure
            .clone()
            .map_or_else(|| self.check_time(), Err)?;
        let commands = std::mem::take(&mut self.unsent) + question + "\n";
        self.log(|| commands.clone())?;
        let reply = self
            .process
            .send(&commands)
            .and_then(|()| reply::read(&mut self.process));
        let reply =
            reply.map_err(|error| self.fail(self.check_time().err().unwrap_or(broken(&error))))?;
        self.log(|| format!("; {}\n", reply.split_whitespace().format(" ")))?;
        Ok(reply)
    }

    fn log(&mut self, text: impl FnOnce() -> String) -> Result<()> {
        let written = self
            .options
            .log
            .as_mut()
            .map_or(Ok(()), |log| log.write_all(text().as_bytes()));
        written.map_err(|error| self.fail(Error::Log(error.to_string())))
    }

    fn fail(&mut self, error: Error) -> Error {
        self.failure.insert(error).clone()
    }
}

fn unexpected(reply: &str) -> Error {
    let start: String = reply.chars().take(200).collect();
    Error::Failed(format!("it replied {start:?}"))
}

fn broken(error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::BrokenPipe => {
            Error::Failed("it ended early".into())
        }
        _ => Error::Failed(error.to_string()),
    }
}

/// Questions under common assumptions, which the solver reads once.
pub struct Scope<'a> {
    solver: &'a mut Solver,
    assumptions: Vec<Formula>,
    symbols: BTreeSet<Symbol>,
}

impl Scope<'_> {
    /// Adds an assumption.
    pub fn assume(&mut self, formula: &Formula) {
        let symbols = formula.symbols();
        self.solver.assert(formula, &symbols);
        self.symbols.extend(symbols);
        self.assumptions.push(formula.clone());
    }

    /// Whether the formula and the assumptions have a common model.
    pub fn admits(&mut self, formula: &Formula) -> Result<bool> {
        Ok(self.if_satisfiable(formula, |_, _| Ok(()))?.is_some())
    }

    /// A common model of the formula and the assumptions, if there is one.
    pub fn model(&mut self, formula: &Formula) -> Result<Option<Model>> {
        self.if_satisfiable(formula, |scope, symbols| {
            let model = scope
                .solver
                .values(&symbols.union(&scope.symbols).copied().collect_vec())?;
            match scope
                .assumptions
                .iter()
                .chain([formula])
                .all(|part| model.satisfies(part))
            {
                true => Ok(model),
                false => Err(scope
                    .solver
                    .fail(Error::Failed("it gave a wrong model".into()))),
            }
        })
    }

    /// The `candidates` whose formula the assumptions entail. One model refutes many at once.
    pub fn entailed<T>(
        &mut self,
        candidates: Vec<T>,
        formula: impl Fn(&T) -> Formula,
    ) -> Result<Vec<T>> {
        let mut open = candidates
            .into_iter()
            .map(|item| (formula(&item), item))
            .collect_vec();
        while let Some(model) = self.model(&Formula::any(open.iter().map(|(claim, _)| !claim)))? {
            open.retain(|(claim, _)| model.satisfies(claim));
        }
        Ok(open.into_iter().map(|(_, item)| item).collect())
    }

    /// See [`Solver::check_time`].
    pub fn check_time(&self) -> Result<()> {
        self.solver.check_time()
    }

    /// Opens a series of questions that also assume `formula`.
    pub(crate) fn also(&mut self, formula: &Formula) -> Scope<'_> {
        let mut inner = self.solver.assuming(formula);
        inner.assumptions.extend_from_slice(&self.assumptions);
        inner.symbols.extend(&self.symbols);
        inner
    }

    fn if_satisfiable<T>(
        &mut self,
        formula: &Formula,
        then: impl FnOnce(&mut Self, &BTreeSet<Symbol>) -> Result<T>,
    ) -> Result<Option<T>> {
        if formula.is_false() || self.assumptions.iter().any(Formula::is_false) {
            return Ok(None);
        }
        let symbols = formula.symbols();
        self.solver.unsent.push_str("(push 1)\n");
        self.solver.assert(formula, &symbols);
        let result = self
            .solver
            .check()
            .and_then(|sat| sat.then(|| then(self, &symbols)).transpose());
        self.solver.unsent.push_str("(pop 1)\n");
        result
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        self.solver.unsent.push_str("(pop 1)\n");
    }
}
