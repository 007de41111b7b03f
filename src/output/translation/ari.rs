//! A transition system as ARI.

use std::collections::HashSet;

use itertools::Itertools;

use crate::arithmetic::logic::{Symbol, Syntax, Term, Variable};
use crate::input::its::{LocationId, Rule, System};
use crate::input::lang::SourceError;
use crate::output::symbols::smtlib_symbol;

/// The text of a system, under its own names.
pub fn ari(system: &System) -> Result<String, SourceError> {
    let writer = Writer::new(system);
    let mut text = "(format LCTRS)\n(theory Ints)\n".to_owned();
    for (location, symbol) in system.locations.iter().zip(&writer.locations) {
        text += &match location.parameters.len() {
            0 => format!("(fun {symbol} Int)\n"),
            arity => format!("(fun {symbol} (-> {}Int))\n", "Int ".repeat(arity)),
        };
    }
    text += &format!("(entrypoint {})\n", writer.locations[system.entry.0]);
    for rule in &system.rules {
        text += &writer.rule(rule)?;
    }
    Ok(text)
}

/// The symbols, all different, since ARI has one name space.
struct Writer<'a> {
    system: &'a System,
    variables: Vec<String>,
    locations: Vec<String>,
    /// Starts the names of free choices, and no other name.
    choice: String,
}

impl Writer<'_> {
    fn new(system: &System) -> Writer<'_> {
        let mut taken = HashSet::new();
        let mut symbol = |name: &String| {
            let mut name = name.clone();
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            smtlib_symbol(&name)
        };
        let variables = system.variables.iter().map(&mut symbol).collect();
        let locations = system
            .locations
            .iter()
            .map(|location| symbol(&location.name))
            .collect();
        let mut choice = "any".to_owned();
        while taken.iter().any(|name| name.starts_with(&choice)) {
            choice.push('_');
        }
        Writer {
            system,
            variables,
            locations,
            choice,
        }
    }

    fn rule(&self, rule: &Rule) -> Result<String, SourceError> {
        if let Some((construct, _)) = rule.nonlinear.unmodelled.first() {
            return Err(SourceError::on_line(
                rule.line,
                format!("{construct} has no model, so it cannot be written"),
            ));
        }
        let choices = rule.choices();
        let name = |symbol: Symbol| match symbol.variable() {
            Some(x) => self.variables[x.index()].clone(),
            None => format!(
                "{}{}",
                self.choice,
                choices.partition_point(|choice| *choice <= symbol)
            ),
        };
        let term = |term: &Term| term.display(Syntax::SmtLib, name).to_string();
        let state = |id: LocationId, value: &dyn Fn(Variable) -> Term| {
            let arguments = self
                .system
                .location(id)
                .parameters
                .iter()
                .map(|x| term(&value(*x)));
            match arguments.collect_vec().join(" ") {
                arguments if arguments.is_empty() => self.locations[id.0].clone(),
                arguments => format!("({} {arguments})", self.locations[id.0]),
            }
        };
        let left = state(rule.source, &Variable::current);
        let right = state(rule.target, &|x| {
            rule.updates.get(&x).cloned().unwrap_or_else(|| x.current())
        });
        let products = (rule.nonlinear.products.iter()).map(|product| {
            format!(
                "(= {} (* {} {}))",
                term(&product.value),
                term(&product.left),
                term(&product.right)
            )
        });
        let conjuncts = rule
            .guard
            .conjuncts()
            .iter()
            .map(|part| part.display(Syntax::SmtLib, name).to_string());
        let guard = match &conjuncts.chain(products).collect_vec()[..] {
            [] => String::new(),
            [only] => format!(" :guard {only}"),
            parts => format!(" :guard (and {})", parts.join(" ")),
        };
        Ok(format!("(rule {left} {right}{guard})\n"))
    }
}
