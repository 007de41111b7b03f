//! The things that a formula speaks of.

use std::collections::BTreeMap;
use std::fmt;

use super::Term;

/// A program variable: an element of the paper's `Var`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(usize);

impl Variable {
    /// The variable with the given number.
    pub const fn new(index: usize) -> Variable {
        Variable(index)
    }

    /// Its number.
    pub const fn index(self) -> usize {
        self.0
    }

    /// The term `x`.
    pub fn current(self) -> Term {
        Symbol::Current(self).into()
    }

    /// The term `x'`.
    pub fn next(self) -> Term {
        Symbol::Next(self).into()
    }
}

/// An existentially bound variable. Its scope is the formula or transition that it stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoundVariable(usize);

impl BoundVariable {
    /// The bound variable with the given number.
    pub const fn new(index: usize) -> BoundVariable {
        BoundVariable(index)
    }
}

/// Another name for [`BoundVariable`].
pub type Constant = BoundVariable;

/// An integer unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// `x`: the value before a transition.
    Current(Variable),
    /// `x'`: the value after it.
    Next(Variable),
    /// `k`: the number of iterations in `exp(F, k)`.
    Count,
    /// A bound variable.
    Fresh(BoundVariable),
}

impl Symbol {
    /// Whether this is a bound variable.
    pub fn is_fresh(self) -> bool {
        matches!(self, Symbol::Fresh(_))
    }

    /// The program variable of `x` or `x'`.
    pub fn variable(self) -> Option<Variable> {
        match self {
            Symbol::Current(variable) | Symbol::Next(variable) => Some(variable),
            Symbol::Count | Symbol::Fresh(_) => None,
        }
    }
}

/// A name for the symbol where the program's own is not at hand.
impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Symbol::Current(variable) => write!(out, "x{}", variable.0),
            Symbol::Next(variable) => write!(out, "y{}", variable.0),
            Symbol::Count => out.write_str("k"),
            Symbol::Fresh(bound) => write!(out, "c{}", bound.0),
        }
    }
}

/// A source of bound variables that are not in use yet.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Supply(usize);

impl Supply {
    /// A supply that avoids the given symbols.
    pub fn avoiding(symbols: impl IntoIterator<Item = Symbol>) -> Supply {
        match symbols.into_iter().max() {
            Some(Symbol::Fresh(last)) => Supply(last.0 + 1),
            _ => Supply(0),
        }
    }

    pub fn fresh(&mut self) -> Symbol {
        self.0 += 1;
        Symbol::Fresh(BoundVariable(self.0 - 1))
    }

    /// Whether the term is just a bound variable that the supply has not handed out.
    pub fn has(&self, term: &Term) -> bool {
        let first = Symbol::Fresh(BoundVariable(self.0));
        term.symbols()
            .next()
            .is_some_and(|symbol| symbol >= first && term.is_just(symbol))
    }

    /// A new bound variable for each of the given symbols.
    pub fn rename(&mut self, symbols: impl IntoIterator<Item = Symbol>) -> BTreeMap<Symbol, Term> {
        symbols
            .into_iter()
            .map(|symbol| (symbol, self.fresh().into()))
            .collect()
    }
}
