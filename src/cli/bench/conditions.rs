//! Compares preconditions that are known only as text.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;

use crate::arithmetic::logic::{Syntax, Variable};
use crate::arithmetic::smt::{self, Solver};
use crate::cli::status::Result;
use crate::input::claim::Claim;
use crate::input::lang::SourceError;
use crate::output::symbols::smtlib_symbol;

/// A variable for each name that has been met, under its SMT-LIB symbol.
#[derive(Default)]
struct Variables(RefCell<HashMap<String, Variable>>);

impl Variables {
    fn read(&self, text: &str) -> std::result::Result<Claim, SourceError> {
        Claim::parse(text, |syntax, name| {
            let is_symbol =
                syntax == Syntax::SmtLib && (name.starts_with('!') || name.ends_with('!'));
            let symbol = if is_symbol {
                name.to_owned()
            } else {
                smtlib_symbol(name).replace('|', "")
            };
            let mut known = self.0.borrow_mut();
            let next = Variable::new(known.len());
            Some(*known.entry(symbol).or_insert(next))
        })
    }
}

/// Whether `text` is a condition, in either syntax.
pub fn check(text: &str) -> std::result::Result<(), SourceError> {
    Variables::default().read(text).map(drop)
}

/// Orders two conditions by inclusion of their states. A solver is started only if they read differently.
pub fn compare(
    left: &str,
    right: &str,
    start: &dyn Fn() -> smt::Result<Solver>,
) -> Result<Option<Ordering>> {
    if left == right {
        return Ok(Some(Ordering::Equal));
    }
    let variables = Variables::default();
    let (left, right, mut solver) = (variables.read(left)?, variables.read(right)?, start()?);
    let mut has_more = |one: &Claim, other: &Claim| solver.is_satisfiable(&one.without(other));
    Ok(match (has_more(&left, &right)?, has_more(&right, &left)?) {
        (false, false) => Some(Ordering::Equal),
        (false, true) => Some(Ordering::Less),
        (true, false) => Some(Ordering::Greater),
        (true, true) => None,
    })
}
