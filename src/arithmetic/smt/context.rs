//! What the solver has been told, kept so that a new process can be told the same.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::{self, Display};

use itertools::Itertools;

use super::SolverKind;
use crate::arithmetic::logic::{Atom, Formula, Symbol, Syntax};

const PREAMBLE: &str = "(set-option :produce-models true)\n\
                        (set-option :global-declarations true)\n\
                        (set-logic QF_LIA)\n";

/// The remainders by a larger modulus are too many to list.
const LARGEST_MODULUS: u8 = 32;

/// The solver's stack of assertions. It is told of them only when it is asked a question.
pub(super) struct Context {
    levels: Vec<Level>,
    /// A solver slows down with each name that it knows, so the names are used again and again.
    names: HashMap<Symbol, usize>,
    declared: usize,
    unsent: String,
}

struct Level {
    formulas: Vec<Formula>,
    /// How many of them the solver has, if it has the level.
    told: Option<usize>,
    /// The weight of the atoms in this level and those before it.
    size: usize,
}

impl Context {
    /// The context of a solver that has been told nothing yet but `first`.
    pub fn new(first: &str) -> Context {
        Context {
            levels: Vec::new(),
            names: HashMap::new(),
            declared: 0,
            unsent: format!("{first}{PREAMBLE}"),
        }
    }

    /// Opens a level.
    pub fn push(&mut self) {
        self.levels.push(Level {
            formulas: Vec::new(),
            told: None,
            size: self.size(),
        });
    }

    /// Withdraws the last level.
    pub fn pop(&mut self) {
        if self.levels.pop().is_some_and(|level| level.told.is_some()) {
            self.unsent.push_str("(pop 1)\n");
        }
        if self.levels.is_empty() {
            self.names.clear();
        }
    }

    /// Adds a formula, which has the given symbols, to the last level.
    pub fn assert(&mut self, formula: &Formula, symbols: &BTreeSet<Symbol>) {
        for symbol in symbols {
            let unused = self.names.len();
            self.names.entry(*symbol).or_insert(unused);
        }
        let is_needed = formula.as_truth() != Some(true);
        if let Some(level) = self.levels.last_mut().filter(|_| is_needed) {
            level.formulas.push(formula.clone());
            level.size += formula.atoms().map(weight).sum::<usize>();
        }
    }

    /// The work of a question about the present assertions, which grows faster than their atoms.
    pub fn weight(&self) -> usize {
        self.size() * self.names.len().isqrt()
    }

    /// The weight of the atoms in the present assertions.
    fn size(&self) -> usize {
        self.levels.last().map_or(0, |level| level.size)
    }

    /// What the solver calls a symbol of the present assertions.
    pub fn name(&self, symbol: Symbol) -> impl Display + use<> {
        let number = self.names[&symbol];
        fmt::from_fn(move |out| write!(out, "v{number}"))
    }

    fn say(&mut self, command: String) {
        self.unsent.extend([&command, "\n"]);
    }

    /// The commands since the last question.
    pub fn take_unsent(&mut self) -> String {
        self.catch_up();
        std::mem::take(&mut self.unsent)
    }

    /// Says all that the solver lacks.
    fn catch_up(&mut self) {
        while self.declared < self.names.len() {
            self.say(format!("(declare-const v{} Int)", self.declared));
            self.declared += 1;
        }
        let mut levels = std::mem::take(&mut self.levels);
        for level in &mut levels {
            let told = level.told.replace(level.formulas.len());
            if told.is_none() {
                self.unsent.push_str("(push 1)\n");
            }
            for formula in &level.formulas[told.unwrap_or(0)..] {
                let text = formula
                    .display(Syntax::SmtLib, |x| self.name(x))
                    .to_string();
                self.say(format!("(assert {text})"));
            }
        }
        self.levels = levels;
    }

    /// Starts over for a new process. Each attempt differs a little, so as not to stall again.
    pub fn retell(&mut self, attempt: u32, kind: SolverKind) {
        let seed = match kind {
            SolverKind::Cvc5 => format!("(set-option :seed {attempt})\n"),
            _ => format!("(set-option :random-seed {attempt})\n"),
        };
        for mut level in std::mem::replace(self, Context::new(&seed)).levels {
            self.push();
            if attempt % 4 > 1 {
                level.formulas.reverse();
            }
            for formula in level.formulas {
                self.assert(&formula, &formula.symbols());
            }
        }
        if attempt.is_multiple_of(2) {
            self.catch_up();
            self.list_remainders();
        }
    }

    /// Tells the solver the remainders that each symbol can have, which makes it try them in turn.
    fn list_remainders(&mut self) {
        let mut moduli: BTreeMap<Symbol, BTreeSet<u8>> = BTreeMap::new();
        let formulas = self.levels.iter().flat_map(|level| &level.formulas);
        for atom in formulas.flat_map(Formula::atoms) {
            let modulus = atom.relation().modulus().and_then(|m| u8::try_from(m).ok());
            for symbol in atom.term().symbols() {
                moduli
                    .entry(symbol)
                    .or_default()
                    .extend(modulus.filter(|m| *m <= LARGEST_MODULUS));
            }
        }
        for (symbol, moduli) in moduli {
            for m in moduli {
                let name = self.name(symbol);
                let cases = (0..m).map(|remainder| format!("(= (mod {name} {m}) {remainder})"));
                self.say(format!("(assert (or {}))", cases.format(" ")));
            }
        }
    }
}

/// Large factors and moduli, as wrapping arithmetic has, make a solver branch for long.
fn weight(atom: &Atom) -> usize {
    let factors = atom.term().monomials().iter().map(|(_, factor)| factor);
    let mut numbers = factors.chain(atom.relation().modulus());
    if numbers.all(|number| i8::try_from(number).is_ok()) {
        1
    } else {
        16
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use crate::arithmetic::logic::Variable;
    use crate::arithmetic::smt::{Solver, SolverOptions, SolverProgram};

    /// The first process answers once and the second never; the third is a real solver.
    const STALLING: &str = r#"#!/bin/sh
        mkdir "$0.1" && grep -q check-sat && echo sat && exec sleep 60
        mkdir "$0.2" && exec sleep 60
        exec z3 -in"#;

    #[test]
    fn a_new_process_is_told_all_that_the_stalled_one_knew() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("yices");
        std::fs::write(&path, STALLING).unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
        let program = SolverProgram::at(&path, None).unwrap();
        let mut solver = Solver::start(&program, SolverOptions::default()).unwrap();
        let x = || Variable::new(0).current();
        drop(solver.assuming(&x().equals(0)));
        let mut scope = solver.assuming(&(x().above(5) & x().multiple_of(4)));
        let model = scope.model(&x().below(12)).unwrap().unwrap();
        assert_eq!(model.value(&x()), 8.into());
        assert!(scope.admits(&x().equals(12)).unwrap());
        assert!(!scope.admits(&x().equals(4)).unwrap());
    }
}
