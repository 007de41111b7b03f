//! Reads a condition that someone claims, in SMT-LIB or in the syntax of the while-language.

mod builder;
mod expression;
mod functions;
mod smtlib;
#[cfg(test)]
mod tests;

use crate::arithmetic::logic::{Formula, Syntax, Variable};
use crate::input::lang::{self, SourceError};
use builder::Builder;

/// The size of the longest claim.
const MAX_CLAIM_BYTES: usize = 1 << 20;

/// A condition of linear integer arithmetic on the program's variables.
///
/// Quotients and conditional terms are fresh constants, each of which is defined to have exactly
/// one value in every state. So the claim and its negation are both existential formulas.
#[derive(Clone, Debug)]
pub struct Claim {
    definitions: Formula,
    condition: Formula,
}

/// Finds the variable that a name stands for in a syntax.
type Lookup<'a> = &'a dyn Fn(Syntax, &str) -> Option<Variable>;

impl Claim {
    /// Reads `text` in whichever syntax it has. `variable` finds what a name stands for there.
    /// Nesting near the limit needs a stack of [`STACK_BYTES`](lang::STACK_BYTES).
    ///
    /// # Errors
    /// The text is in neither syntax, names an unknown variable, or is not linear.
    pub fn parse(
        text: &str,
        variable: impl Fn(Syntax, &str) -> Option<Variable>,
    ) -> Result<Claim, SourceError> {
        if text.len() > MAX_CLAIM_BYTES {
            let limit = MAX_CLAIM_BYTES >> 20;
            return Err(SourceError::new(format!(
                "the claim is longer than the limit of {limit} MiB"
            )));
        }
        let mut builder = Builder::new(&variable);
        let condition = match lang::parse_expression(text) {
            Ok(parsed) => expression::condition(&mut builder, &parsed).map_err(SourceError::new)?,
            Err(_) if smtlib::is_meant(text) => smtlib::condition(&mut builder, text)?,
            Err(error) => return Err(error),
        };
        Ok(Claim {
            definitions: builder.definitions(),
            condition,
        })
    }

    /// The states in which the claim holds, for some values of the fresh constants.
    pub fn holds(&self) -> Formula {
        self.definitions.clone() & self.condition.clone()
    }

    /// The states in which it does not, for some values of the fresh constants.
    pub fn fails(&self) -> Formula {
        self.definitions.clone() & !&self.condition
    }
}
