//! A system as a while-program: a label for each location, and a branch for each rule.

use std::fmt::Display;

use itertools::Itertools;

use super::System;
use super::draft::distinct;
use super::rule::Rule;
use crate::arithmetic::logic::{Symbol, Syntax, Term, Variable};
use crate::input::lang::{self, Program, SourceError, is_keyword};

/// The names in the program.
struct Names {
    variables: Vec<String>,
    /// They hold the free choices of a rule, and then the new values that must wait.
    temporaries: Vec<String>,
    labels: Vec<String>,
}

impl System {
    /// The program with the same infinite runs.
    ///
    /// # Errors
    /// It passes a limit of the while-language.
    pub(crate) fn to_statements(&self) -> Result<Program, SourceError> {
        let needed = self
            .rules
            .iter()
            .map(|rule| rule.choices().len() + rule.waiting().len());
        let temporaries = (1..=needed.max().unwrap_or(0)).map(|number| format!("t{number}"));
        let mut variables = distinct(
            self.variables
                .iter()
                .map(|name| identifier(name))
                .chain(temporaries),
        );
        // All but the inputs start with any value.
        let mut text = variables[self.input_count()..]
            .iter()
            .map(|name| format!("{name} := *;\n"))
            .join("");
        let names = Names {
            temporaries: variables.split_off(self.variables.len()),
            variables,
            labels: distinct(
                self.locations
                    .iter()
                    .map(|location| identifier(&location.name)),
            ),
        };
        text += &format!("goto {};\n", names.labels[self.entry.0]);
        let leaving = self.rules.iter().into_group_map_by(|rule| rule.source.0);
        for (index, label) in names.labels.iter().enumerate() {
            text += &format!("{label}:\n");
            let Some((last, earlier)) = leaving.get(&index).and_then(|rules| rules.split_last())
            else {
                text += "halt;\n";
                continue;
            };
            text.extend(
                earlier
                    .iter()
                    .map(|rule| format!("if (*) {{\n{}}}\n", names.branch(rule))),
            );
            text += &names.branch(last);
        }
        lang::parse(&text)
            .map_err(|error| SourceError::new(format!("as a while-program, {}", error.message())))
    }
}

impl Names {
    /// The statements that take a rule, or block.
    fn branch(&self, rule: &Rule) -> String {
        let (choices, waiting) = (rule.choices(), rule.waiting());
        let name = |symbol: Symbol| match symbol.variable() {
            Some(x) => &self.variables[x.index()],
            None => &self.temporaries[choices.partition_point(|choice| *choice < symbol)],
        };
        let assign = |target: &str, term: &Term| {
            format!("{target} := {};\n", term.display(Syntax::While, name))
        };
        let mut text: String = choices
            .iter()
            .map(|choice| format!("{} := *;\n", name(*choice)))
            .collect();
        text.extend(
            rule.condition(name)
                .map(|condition| format!("assume({condition});\n")),
        );
        let modelled = rule
            .nonlinear
            .unmodelled
            .iter()
            .map(|(_, condition)| condition.display(Syntax::While, name));
        text.extend(modelled.map(|condition| format!("assume({condition} || ?);\n")));
        let saved = waiting.iter().zip(&self.temporaries[choices.len()..]);
        text.extend(
            saved
                .clone()
                .map(|(x, temporary)| assign(temporary, &rule.updates[x])),
        );
        let direct = rule
            .updates
            .iter()
            .filter(|(x, _)| waiting.binary_search(x).is_err());
        text.extend(direct.map(|(x, term)| assign(&self.variables[x.index()], term)));
        text.extend(
            saved.map(|(x, temporary)| format!("{} := {temporary};\n", self.variables[x.index()])),
        );
        text + &format!("goto {};\n", self.labels[rule.target.0])
    }
}

impl Rule {
    /// Its guard and its products as a while-expression, unless that is `true`.
    pub(super) fn condition<N: Display>(
        &self,
        name: impl Fn(Symbol) -> N + Copy,
    ) -> Option<String> {
        let show = |term: &Term| match term.monomials() {
            [(symbol, _)] if term.is_just(*symbol) => name(*symbol).to_string(),
            _ => format!("({})", term.display(Syntax::While, name)),
        };
        let products = (self.nonlinear.products.iter()).map(|product| {
            format!(
                "{} == {} * {}",
                show(&product.value),
                show(&product.left),
                show(&product.right)
            )
        });
        let conjuncts = self
            .guard
            .conjuncts()
            .iter()
            .map(|part| match part.disjuncts() {
                [_, _, ..] => format!("({})", part.display(Syntax::While, name)),
                _ => part.display(Syntax::While, name).to_string(),
            });
        Some(conjuncts.chain(products).join(" && ")).filter(|text| !text.is_empty())
    }

    /// Its free choices, in order.
    pub fn choices(&self) -> Vec<Symbol> {
        self.symbols()
            .into_iter()
            .filter(|symbol| symbol.is_fresh())
            .collect()
    }

    /// The variables, in order, whose old value a later update reads.
    fn waiting(&self) -> Vec<Variable> {
        let earlier_reads = self.updates.iter().flat_map(|(x, term)| {
            term.symbols()
                .filter_map(Symbol::variable)
                .filter(move |read| read < x)
        });
        earlier_reads
            .filter(|x| self.updates.contains_key(x))
            .sorted()
            .dedup()
            .collect()
    }
}

/// A name of the while-language that looks like `name`.
fn identifier(name: &str) -> String {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if is_keyword(&name) || name.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{name}")
    } else {
        name
    }
}
