//! Formulas under the names that the program gave its variables.

use serde::Serialize;

use crate::arithmetic::logic::{Formula, Symbol, Syntax, Term, Variable};
use crate::engine::program::FlowProgram;

/// The reserved words of SMT-LIB 2.6, the symbols of its theories of booleans, numbers and arrays,
/// and the few more that common solvers refuse to declare in arithmetic logics.
const TAKEN: &str = "_ BINARY DECIMAL HEXADECIMAL NUMERAL STRING as exists forall lambda let match par \
                     assert echo exit pop push reset Bool true false not and or xor distinct ite \
                     Int Real div mod abs divisible to_real to_int is_int Array select store \
                     iff implies rem const simplify include";

/// A symbol for a name without `|` and `\`. Different names get different symbols.
pub(crate) fn smtlib_symbol(name: &str) -> String {
    let is_taken = TAKEN
        .split(' ')
        .any(|word| word == name.trim_end_matches('!'));
    // Operators and the solvers' own symbols start otherwise, and `|+|` is still `+`.
    let starts_well = name.starts_with(|c: char| c.is_alphabetic() || "_$".contains(c));
    let mark = |wanted| if wanted { "!" } else { "" };
    let symbol = format!("{}{name}{}", mark(!starts_well), mark(is_taken));
    let is_simple = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    if symbol.chars().all(is_simple) {
        symbol
    } else {
        format!("|{symbol}|")
    }
}

/// A formula in both notations.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Condition {
    /// As in the while-language.
    pub text: String,
    /// As an SMT-LIB term.
    pub smtlib: String,
}

/// Writes formulas over the variables of one program.
#[derive(Clone, Copy)]
pub struct Names<'a>(&'a FlowProgram);

impl<'a> Names<'a> {
    /// The names of a program.
    pub fn of(program: &'a FlowProgram) -> Names<'a> {
        Names(program)
    }

    /// The SMT-LIB symbol of a variable: its name, with `!` added if SMT-LIB has taken that, and
    /// in `|…|` if it must be.
    pub fn smtlib(self, variable: Variable) -> String {
        smtlib_symbol(self.0.name(variable))
    }

    /// A symbol as the paper writes it: `x` or `x'`. Others start with `#`, as no variable does.
    pub fn symbol(self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Current(x) => self.0.spelling(x).into(),
            Symbol::Next(x) => format!("{}'", self.0.spelling(x)),
            other => format!("#{other}"),
        }
    }

    /// A term, as in the while-language.
    pub fn term(self, term: &Term) -> String {
        term.display(Syntax::While, |symbol| self.symbol(symbol))
            .to_string()
    }

    /// A formula, as in the while-language.
    pub fn formula(self, formula: &Formula) -> String {
        formula
            .display(Syntax::While, |symbol| self.symbol(symbol))
            .to_string()
    }

    /// A formula over unprimed variables, in both notations.
    pub fn condition(self, formula: &Formula) -> Condition {
        let smtlib = |symbol: Symbol| {
            symbol
                .variable()
                .map_or_else(|| symbol.to_string(), |x| self.smtlib(x))
        };
        Condition {
            text: self.formula(formula),
            smtlib: formula.display(Syntax::SmtLib, smtlib).to_string(),
        }
    }
}
