//! An external solver that decides quantified formulas. It shares no code with [`smt`](crate::arithmetic::smt).

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use itertools::Itertools;

use super::runner::{Stop, ensure};
use super::text::{AFTER, BEFORE, Smt};

/// A solver that has ignored its own time limit for this long is replaced.
const PATIENCE: Duration = Duration::from_secs(10);

thread_local! {
    /// The solvers that `TEARLESS_ORACLES` lists, each started when it is first asked.
    static ORACLES: RefCell<Vec<Oracle>> = {
        let names = std::env::var("TEARLESS_ORACLES").unwrap_or("z3".into());
        RefCell::new(names.split(',').map(Oracle::named).collect())
    };
}

impl Smt {
    /// Whether the formula has a model. Every oracle is asked, and one must know.
    pub fn is_satisfiable(&self) -> Result<bool, Stop> {
        let answers = ORACLES.with_borrow_mut(|oracles| {
            oracles
                .iter_mut()
                .filter_map(|oracle| oracle.decide(self))
                .collect_vec()
        });
        ensure(
            answers.iter().all_equal(),
            format_args!("the oracles disagree on {self}"),
        )?;
        answers.first().copied().ok_or(Stop::Undecided)
    }

    /// Whether the formula is neither valid nor unsatisfiable.
    pub fn is_contingent(&self) -> Result<bool, Stop> {
        Ok(self.is_satisfiable()? && (!self.clone()).is_satisfiable()?)
    }

    /// Whether `self ⊨ conclusion`.
    pub fn entails(&self, conclusion: &Smt) -> Result<bool, Stop> {
        Ok(!(self.clone() & !conclusion.clone()).is_satisfiable()?)
    }

    /// Refutes the property, citing `law`, unless `self ⊨ conclusion`.
    pub fn must_entail(&self, conclusion: &Smt, law: impl Display) -> Result<(), Stop> {
        let message = format_args!("{law}:\n  {self}\ndoes not entail\n  {conclusion}");
        ensure(self.entails(conclusion)?, message)
    }

    /// Refutes the property, citing `law`, unless the formulas are equivalent.
    pub fn must_equal(&self, other: &Smt, law: impl Display) -> Result<(), Stop> {
        if self != other {
            self.must_entail(other, &law)?;
            other.must_entail(self, &law)?;
        }
        Ok(())
    }
}

/// One solver.
struct Oracle {
    program: &'static str,
    arguments: &'static [&'static str],
    /// Ways of asking, to be tried in turn.
    questions: &'static [&'static str],
    process: Option<Process>,
}

impl Oracle {
    /// The solver with this name, not yet started.
    fn named(name: &str) -> Oracle {
        let (program, arguments, questions): (_, &[_], &[_]) = match name.trim() {
            "z3" => (
                "z3",
                &["-in"],
                &[
                    "(set-option :timeout 20)(check-sat)(set-option :timeout 0)",
                    "(check-sat-using (try-for (then simplify qe-light qsat) 1000))",
                    "(check-sat-using (try-for (then simplify qe smt) 2000))",
                ],
            ),
            "cvc5" => (
                "cvc5",
                &["--lang=smt2", "--incremental", "--tlimit-per=100"],
                &["(check-sat)"],
            ),
            _ => panic!("TEARLESS_ORACLES may list z3 and cvc5, not {name:?}"),
        };
        Oracle {
            program,
            arguments,
            questions,
            process: None,
        }
    }

    /// Whether the formula has a model, if the solver can tell in time.
    fn decide(&mut self, formula: &Smt) -> Option<bool> {
        self.questions.iter().find_map(|question| {
            let start = || Process::start(self.program, self.arguments);
            let process = self.process.get_or_insert_with(start);
            let script = format!("(push 1)(assert {formula}){question}(pop 1)");
            match process.ask(&script).as_deref() {
                Some("sat") => return Some(true),
                Some("unsat") => return Some(false),
                Some("unknown") => {}
                // z3 can report its own time limit as an error.
                Some(reply) if reply.contains("canceled") => self.process = None,
                Some(reply) => panic!("{} replied {reply} to {script}", self.program),
                None => self.process = None,
            }
            None
        })
    }
}

/// A running solver, which ends when this is dropped.
struct Process {
    child: Child,
    replies: Receiver<String>,
}

impl Process {
    /// Starts a solver and declares the free variables.
    fn start(program: &str, arguments: &[&str]) -> Process {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let missing = |error| panic!("the property tests need `{program}` on the PATH: {error}");
        let mut child = command.spawn().unwrap_or_else(missing);
        let lines = BufReader::new(child.stdout.take().expect("it is piped")).lines();
        let (sender, replies) = channel();
        std::thread::spawn(move || {
            lines
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let mut process = Process { child, replies };
        let free = BEFORE.iter().chain(&AFTER).chain(&["k"]);
        let declarations = free
            .map(|name| format!("(declare-const {name} Int)"))
            .join("");
        let reply = process.ask(&format!("(set-logic LIA){declarations}(check-sat)"));
        assert_eq!(reply.as_deref(), Some("sat"), "`{program}` does not work");
        process
    }

    /// The line that a script prints; nothing if the solver dies or hangs.
    fn ask(&mut self, script: &str) -> Option<String> {
        self.child
            .stdin
            .as_mut()?
            .write_all(format!("{script}\n").as_bytes())
            .ok()?;
        self.replies.recv_timeout(PATIENCE).ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // An error here means that it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
