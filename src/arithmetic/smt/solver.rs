//! Satisfiability questions.

use std::collections::BTreeSet;

use std::fs::File;
use std::io::{self, Write as _};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::answers::{Answer, Answers, Assertions};
use super::context::Context;
use super::process::Process;
use super::{Error, Result, SolverKind, SolverProgram, reply};
use crate::arithmetic::logic::{Formula, Model, Symbol};
use crate::coverage::reached;

/// How long a solver that can stall may first take over one question. Nearly all take Yices under a
/// millisecond, and cvc5 a few.
fn first_patience(kind: SolverKind) -> Option<Duration> {
    match kind {
        SolverKind::Yices => Some(Duration::from_millis(400)),
        SolverKind::Cvc5 => Some(Duration::from_secs(2)),
        SolverKind::Z3 => None,
    }
}

/// Work is counted in atoms that are built or asked about. A question costs this much beyond its atoms.
const QUESTION: usize = 256;
/// A question whose answer is known costs so many times less.
const RECALL: usize = 4;
/// The questions that a first stall counts for, so that other work gets its turn.
const STALL: usize = 4000;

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
    program: SolverProgram,
    options: SolverOptions,
    started: Instant,
    context: Context,
    answers: Answers,
    /// After a failure the dialogue is out of step, so no later answer can be trusted.
    failure: Option<Error>,
    /// The work that has been done, and how much the present search may bring that to.
    spent: usize,
    budget: usize,
}

impl Solver {
    /// Starts the fastest solver on the `PATH`, with no time limit.
    pub fn new() -> Result<Solver> {
        Solver::start(&SolverProgram::find(None)?, SolverOptions::default())
    }

    /// Starts the given solver, and checks that it answers.
    pub fn start(program: &SolverProgram, options: SolverOptions) -> Result<Solver> {
        let mut solver = Solver {
            started: Instant::now(),
            process: launch(program, options.time_limit)?,
            program: program.clone(),
            options,
            context: Context::new("; tearless solver log, version 1\n"),
            answers: Answers::default(),
            failure: None,
            spent: 0,
            budget: usize::MAX,
        };
        match solver.check()? {
            true => Ok(solver),
            false => Err(Error::Failed("it calls `true` unsatisfiable".into())),
        }
    }

    /// Which solver this is.
    pub fn kind(&self) -> SolverKind {
        self.program.kind()
    }

    /// Fails once the time limit has passed. Long work that asks no question should call this.
    pub fn check_time(&self) -> Result<()> {
        match self.options.time_limit {
            Some(limit) if self.started.elapsed() >= limit => Err(Error::TimeLimit(limit)),
            _ => Ok(()),
        }
    }

    /// Counts work on so many atoms, and fails if that passes the budget or the time limit.
    pub(crate) fn spend(&mut self, atoms: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(atoms);
        match self.spent > self.budget {
            true => Err(Error::Exhausted),
            false => self.check_time(),
        }
    }

    /// Runs a search that may be given up, and gives it up after the work of so many small
    /// questions. An operator may use this only to choose between equivalent forms.
    pub(crate) fn within<T>(
        &mut self,
        questions: usize,
        search: impl FnOnce(&mut Solver) -> Result<T>,
    ) -> Result<Option<T>> {
        within(self, |solver| solver, questions, search)
    }

    /// Opens a series of questions that all assume `formula`.
    pub fn assuming(&mut self, formula: &Formula) -> Scope<'_> {
        self.context.push();
        let mut scope = Scope {
            solver: self,
            assumptions: Vec::new(),
            asserted: Assertions::default(),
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
        match formula.as_truth() {
            Some(truth) => Ok(truth.then(Model::default)),
            None => self.assuming(formula).model(&Formula::truth(true)),
        }
    }

    /// `premise ⊨ conclusion`, where every symbol is free.
    pub fn entails(&mut self, premise: &Formula, conclusion: &Formula) -> Result<bool> {
        Ok(!self.is_satisfiable(&(premise.clone() & !conclusion))?)
    }

    /// Whether the two formulas have the same models, where every symbol is free.
    pub fn equivalent(&mut self, left: &Formula, right: &Formula) -> Result<bool> {
        Ok(self.entails(left, right)? && self.entails(right, left)?)
    }

    /// Asks `check-sat`. Yices and cvc5 can search for ever, mostly among remainders, where a new
    /// process answers at once. So one that stalls is replaced, and the next gets twice as long.
    fn check(&mut self) -> Result<bool> {
        let mut attempt = 0;
        let reply = loop {
            let patience = first_patience(self.kind())
                .map(|first| first.saturating_mul(2u32.saturating_pow(attempt)));
            if let Some(reply) = self.ask("(check-sat)", patience)? {
                break reply;
            }
            attempt += 1;
            self.restart(attempt).map_err(|error| self.fail(error))?;
            self.spend((STALL * QUESTION).saturating_mul(2usize.saturating_pow(attempt - 1)))?;
        };
        match reply.as_str() {
            "sat" => Ok(true),
            "unsat" => Ok(false),
            "unknown" => Err(self.fail(Error::Unknown)),
            other => Err(self.fail(unexpected(other))),
        }
    }

    /// Replaces the process by one that is told the same.
    fn restart(&mut self, attempt: u32) -> Result<()> {
        let time_left =
            (self.options.time_limit).map(|limit| limit.saturating_sub(self.started.elapsed()));
        self.process = launch(&self.program, time_left)?;
        self.context.retell(attempt, self.kind());
        self.log(|| "(reset)\n".into())
    }

    fn values(&mut self, symbols: &[Symbol]) -> Result<Model> {
        if symbols.is_empty() {
            return Ok(Model::default());
        }
        let names = symbols.iter().map(|symbol| self.context.name(*symbol));
        let question = format!("(get-value ({}))", names.format(" "));
        let reply = self.ask(&question, None)?.unwrap_or_default();
        reply::values(&reply, symbols).ok_or_else(|| self.fail(unexpected(&reply)))
    }

    /// Sends the waiting commands and a question, and reads the reply. There is none if `patience`
    /// runs out first, which ends the process.
    fn ask(&mut self, question: &str, patience: Option<Duration>) -> Result<Option<String>> {
        self.failure
            .clone()
            .map_or_else(|| self.check_time(), Err)?;
        let commands = self.context.take_unsent();
        self.log(|| commands.clone())?;
        let Some(reply) = self
            .process
            .ask(&format!("{commands}{question}\n"), patience)
        else {
            return Ok(None);
        };
        self.log(|| format!("{question}\n"))?;
        let reply = reply.map_err(|error| {
            self.fail(
                self.check_time()
                    .err()
                    .unwrap_or(broken(&error, &self.process)),
            )
        })?;
        self.log(|| format!("; {}\n", reply.split_whitespace().format(" ")))?;
        Ok(Some(reply))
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

/// [`Solver::within`], for a search that needs the `owner` of the solver. Budgets nest.
pub(crate) fn within<O, T>(
    owner: &mut O,
    solver: fn(&mut O) -> &mut Solver,
    questions: usize,
    search: impl FnOnce(&mut O) -> Result<T>,
) -> Result<Option<T>> {
    let outer = solver(owner).budget;
    let own = (solver(owner).spent).saturating_add(questions.saturating_mul(QUESTION));
    solver(owner).budget = own.min(outer);
    let result = search(owner);
    solver(owner).budget = outer;
    match result {
        Err(Error::Exhausted) if own <= outer => Ok(None),
        result => result.map(Some),
    }
}

fn launch(program: &SolverProgram, time_limit: Option<Duration>) -> Result<Process> {
    Process::start(program, time_limit)
        .map_err(|error| Error::Failed(format!("it could not be started: {error}")))
}

fn unexpected(reply: &str) -> Error {
    let start: String = reply.chars().take(200).collect();
    Error::Failed(format!("it replied {start:?}"))
}

fn broken(error: &io::Error, process: &Process) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::BrokenPipe => {
            let said = process
                .last_words()
                .map(|words| format!(", and said: {words}"));
            Error::Failed(format!("it ended early{}", said.unwrap_or_default()))
        }
        _ => Error::Failed(error.to_string()),
    }
}

/// Questions under common assumptions, which the solver reads once.
pub struct Scope<'a> {
    solver: &'a mut Solver,
    assumptions: Vec<Formula>,
    asserted: Assertions,
    symbols: BTreeSet<Symbol>,
}

impl Scope<'_> {
    /// Adds an assumption.
    pub fn assume(&mut self, formula: &Formula) {
        let symbols = formula.symbols();
        self.solver.context.assert(formula, &symbols);
        self.symbols.extend(symbols);
        self.assumptions.push(formula.clone());
        self.asserted = self.solver.answers.extend(self.asserted, formula);
    }

    /// Whether the formula and the assumptions have a common model.
    pub fn admits(&mut self, formula: &Formula) -> Result<bool> {
        Ok(matches!(
            self.answer(formula, false)?,
            Answer::Satisfiable(_)
        ))
    }

    /// A common model of the formula and the assumptions, if there is one.
    pub fn model(&mut self, formula: &Formula) -> Result<Option<Model>> {
        Ok(match self.answer(formula, true)? {
            Answer::Satisfiable(model) => model,
            Answer::Unsatisfiable => None,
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

    /// See [`Solver::spend`].
    pub(crate) fn spend(&mut self, atoms: usize) -> Result<()> {
        self.solver.spend(atoms)
    }

    /// Opens a series of questions that also assume `formula`.
    pub(crate) fn also(&mut self, formula: &Formula) -> Scope<'_> {
        self.solver.context.push();
        let mut inner = Scope {
            solver: self.solver,
            assumptions: self.assumptions.clone(),
            asserted: self.asserted,
            symbols: self.symbols.clone(),
        };
        inner.assume(formula);
        inner
    }

    /// The known answer, or else the solver's.
    fn answer(&mut self, formula: &Formula, with_model: bool) -> Result<Answer> {
        if formula.is_false() || self.assumptions.iter().any(Formula::is_false) {
            return Ok(Answer::Unsatisfiable);
        }
        let (symbols, solver) = (formula.symbols(), &mut *self.solver);
        solver.context.push();
        solver.context.assert(formula, &symbols);
        let question = solver.answers.extend(self.asserted, formula);
        let is_enough =
            |known: &&Answer| !(with_model && matches!(known, Answer::Satisfiable(None)));
        let known = solver.answers.get(question).filter(is_enough).cloned();
        let cost = QUESTION + solver.context.weight();
        let spent = solver.spend(if known.is_some() { cost / RECALL } else { cost });
        let answer = spent.and_then(|()| match known {
            Some(known) => {
                reached("a known answer");
                Ok(known)
            }
            None => (self.ask(formula, with_model.then_some(&symbols)))
                .inspect(|answer| self.solver.answers.insert(question, answer.clone())),
        });
        self.solver.context.pop();
        answer
    }

    /// Asks about the present assertions, which end with the formula. Given its `symbols`, it also
    /// asks for a model.
    fn ask(&mut self, formula: &Formula, symbols: Option<&BTreeSet<Symbol>>) -> Result<Answer> {
        if !self.solver.check()? {
            return Ok(Answer::Unsatisfiable);
        }
        let Some(symbols) = symbols else {
            return Ok(Answer::Satisfiable(None));
        };
        let model = (self.solver).values(&symbols.union(&self.symbols).copied().collect_vec())?;
        let mut parts = self.assumptions.iter().chain([formula]);
        match parts.all(|part| model.satisfies(part)) {
            true => Ok(Answer::Satisfiable(Some(model))),
            false => Err((self.solver).fail(Error::Failed("it gave a wrong model".into()))),
        }
    }
}

impl Drop for Scope<'_> {
    fn drop(&mut self) {
        self.solver.context.pop();
    }
}
