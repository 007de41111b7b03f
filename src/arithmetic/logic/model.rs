//! Valuations.

use std::collections::BTreeMap;

use super::{Atom, Formula, Node, Symbol, Term};
use crate::Integer;

/// An integer for each symbol. A symbol that it does not list is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model(BTreeMap<Symbol, Integer>);

impl Model {
    /// The value of a symbol.
    pub fn get(&self, symbol: Symbol) -> Integer {
        self.0.get(&symbol).cloned().unwrap_or_default()
    }

    /// The value of a symbol that it lists.
    pub(crate) fn listed(&self, symbol: Symbol) -> Option<&Integer> {
        self.0.get(&symbol)
    }

    /// Gives a symbol a value.
    pub fn set(&mut self, symbol: Symbol, value: Integer) {
        self.0.insert(symbol, value);
    }

    /// Takes over all the values that another lists.
    pub(crate) fn update(&mut self, changes: &Model) {
        self.0.extend(
            changes
                .iter()
                .map(|(symbol, value)| (symbol, value.clone())),
        );
    }

    /// The symbols that it lists, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &Integer)> {
        self.0.iter().map(|(symbol, value)| (*symbol, value))
    }

    /// The value of a term.
    pub fn value(&self, term: &Term) -> Integer {
        self.slope(term) + term.constant()
    }

    /// How much a term grows along the model, read as a direction.
    pub(crate) fn slope(&self, term: &Term) -> Integer {
        let products = term.monomials().iter();
        products
            .filter_map(|(symbol, factor)| Some(self.0.get(symbol)? * factor))
            .sum()
    }

    /// `self ⊨ formula`
    pub fn satisfies(&self, formula: &Formula) -> bool {
        match formula.node() {
            Node::Atom(atom) => atom.relation().holds(&self.value(atom.term())),
            Node::And(parts) => parts.iter().all(|part| self.satisfies(part)),
            Node::Or(parts) => parts.iter().any(|part| self.satisfies(part)),
        }
    }

    /// The cube of a model of `formula`: atoms that hold in the model and together entail the formula.
    pub fn cube(&self, formula: &Formula) -> Vec<Atom> {
        let mut cube = Vec::new();
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop() {
            match formula.node() {
                Node::Atom(atom) => cube.push(atom.clone()),
                Node::And(parts) => pending.extend(parts.iter().rev()),
                Node::Or(parts) => pending.extend(parts.iter().find(|part| self.satisfies(part))),
            }
        }
        cube
    }

    /// The side of `term ≠ 0` that the model is on, as a term that is not negative there.
    pub(crate) fn side(&self, term: &Term) -> Term {
        if self.value(term) > Integer::ZERO {
            term.clone() - 1
        } else {
            -term.clone() - 1
        }
    }
}

impl FromIterator<(Symbol, Integer)> for Model {
    fn from_iter<I: IntoIterator<Item = (Symbol, Integer)>>(values: I) -> Model {
        Model(values.into_iter().collect())
    }
}
