//! The text of a random program, in several variants.

use std::fmt;

use itertools::Itertools;

use super::programs::{Command, Condition, Source};
use super::syntax::{Linear, Predicate, Test};
use super::text::BEFORE;

/// A confined program keeps each variable within this distance of 0.
pub(super) const RADIUS: i64 = 2;

impl Source {
    /// The program in the while-language.
    pub fn text(&self) -> String {
        self.listing(Variant::Exact)
    }

    /// A program with the same flow graph, whose edges have more transitions.
    pub fn coarser_text(&self) -> String {
        self.listing(Variant::Coarser)
    }

    /// The program with some assigned values written as `?`. What is proved of that holds of this.
    pub fn unmodelled_text(&self) -> String {
        self.listing(Variant::Unmodelled)
    }

    /// A program with the same mortal states, in which a call that never returns is a jump.
    /// Endless recursion thus becomes a cycle of states, which search can find.
    pub(super) fn text_with_jumps(&self) -> String {
        self.listing(Variant::Jumping)
    }

    /// The procedures, then the main program, and then any copies that calls jump to.
    fn listing(&self, variant: Variant) -> String {
        let mut writer = Writer {
            confined: self.confined,
            variant,
            labels: 0,
        };
        let mut lines = Vec::new();
        for (number, body) in self.procedures.iter().enumerate() {
            let body = writer.block(
                body,
                Place {
                    in_loop: false,
                    in_procedure: true,
                },
            );
            lines.push(format!("proc p{number}(z) {{ {body} return 0; }}"));
        }
        // Each variable is mentioned, so that it is a global of every variant.
        lines.extend((0..BEFORE.len()).map(|i| writer.assign(i, BEFORE[i])));
        lines.push(writer.block(&self.main, Place::default()));
        for (number, body) in self.procedures.iter().enumerate() {
            if variant == Variant::Jumping {
                lines.push(format!(
                    "halt; P{number}: {}",
                    writer.block(body, Place::default())
                ));
            }
        }
        lines.join("\n")
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, coarser) = (self.text(), self.coarser_text());
        write!(out, "\n{text}")?;
        if text != coarser {
            write!(out, "\n/* The coarser program:\n{coarser} */")?;
        }
        Ok(())
    }
}

/// Which of the texts is being written.
#[derive(Clone, Copy, PartialEq)]
enum Variant {
    Exact,
    Coarser,
    Unmodelled,
    Jumping,
}

/// What surrounds a statement.
#[derive(Clone, Copy, Default)]
struct Place {
    in_loop: bool,
    in_procedure: bool,
}

/// Writes statements, and numbers their labels.
struct Writer {
    confined: bool,
    variant: Variant,
    labels: usize,
}

impl Writer {
    /// Statements in sequence.
    fn block(&mut self, commands: &[Command], place: Place) -> String {
        commands
            .iter()
            .map(|command| self.command(command, place))
            .join("\n")
    }

    /// One statement.
    fn command(&mut self, command: &Command, place: Place) -> String {
        let coarser = self.variant == Variant::Coarser;
        match command {
            Command::AssignOrForget(variable, _) if coarser => self.assign(*variable, "*"),
            Command::AssignOrForget(variable, _) if self.variant == Variant::Unmodelled => {
                self.assign(*variable, "?")
            }
            Command::Forget(variable) => self.assign(*variable, "*"),
            Command::Assign(variable, value) | Command::AssignOrForget(variable, value) => {
                self.assign(*variable, term(value))
            }
            Command::Divide(variable, value, operator, divisor) => {
                self.assign(*variable, format!("({}) {operator} {divisor}", term(value)))
            }
            Command::Assume(_) if coarser => "skip;".into(),
            Command::Assume(condition) => format!("assume({});", predicate(condition)),
            Command::If(condition, then, otherwise) => {
                let (then, otherwise) = (self.block(then, place), self.block(otherwise, place));
                format!(
                    "if ({}) {{ {then} }} else {{ {otherwise} }}",
                    test(condition)
                )
            }
            Command::While(condition, body) => {
                let body = self.block(
                    body,
                    Place {
                        in_loop: true,
                        ..place
                    },
                );
                format!("while ({}) {{ {body} }}", test(condition))
            }
            Command::Tangle(conditions, a, b) => {
                let (a, b) = (self.block(a, place), self.block(b, place));
                self.labels += 1;
                let (n, [enter, again]) = (self.labels, conditions.each_ref().map(test));
                format!("if ({enter}) goto B{n}; A{n}: {a} B{n}: {b} if ({again}) goto A{n};")
            }
            Command::Call(variable, procedure, argument) => {
                self.call(*variable, *procedure, argument, place)
            }
            Command::Jump(word) if place.in_loop => format!("{word};"),
            Command::Return(value) if place.in_procedure => format!("return {};", term(value)),
            Command::Jump(_) | Command::Return(_) => "halt;".into(),
        }
    }

    /// A call, which outside a procedure may also be a jump to a copy of the callee.
    fn call(&self, variable: usize, procedure: usize, argument: &Linear, place: Place) -> String {
        let argument = term(argument);
        let check = self.confine(&argument);
        let call = self.assign(variable, format!("p{procedure}({argument})"));
        match self.variant == Variant::Jumping && !place.in_procedure {
            true => format!("{check}if (*) {{ z := {argument}; goto P{procedure}; }} {call}"),
            false => check + &call,
        }
    }

    /// An assignment.
    fn assign(&self, variable: usize, value: impl fmt::Display) -> String {
        let name = BEFORE[variable];
        format!("{name} := {value}; {}", self.confine(name))
    }

    /// In a confined program, the assumption that a value is small.
    fn confine(&self, value: &str) -> String {
        match self.confined {
            true => format!("assume(-{RADIUS} <= {value} && {value} <= {RADIUS}); "),
            false => String::new(),
        }
    }
}

/// A term over the unprimed variables.
fn term(term: &Linear) -> String {
    let monomials = term
        .before
        .iter()
        .zip(BEFORE)
        .filter_map(|(factor, name)| match factor {
            0 => None,
            1 => Some(name.to_string()),
            _ => Some(format!("{factor} * {name}")),
        });
    monomials.chain([term.constant.to_string()]).join(" + ")
}

/// A state formula.
fn predicate(formula: &Predicate) -> String {
    let join =
        |parts: &[Predicate], operator| format!("({})", parts.iter().map(predicate).join(operator));
    match formula {
        Predicate::Atom(Test::NonNegative, left) => format!("{} >= 0", term(left)),
        Predicate::Atom(Test::Zero, left) => format!("{} == 0", term(left)),
        Predicate::Atom(Test::Multiple(m), left) => format!("({}) % {m} == 0", term(left)),
        Predicate::Not(inner) => format!("!({})", predicate(inner)),
        Predicate::All(parts) => join(parts, " && "),
        Predicate::Any(parts) => join(parts, " || "),
    }
}

/// The test of a branch or a loop.
fn test(condition: &Condition) -> String {
    condition.as_ref().map_or("*".into(), predicate)
}
