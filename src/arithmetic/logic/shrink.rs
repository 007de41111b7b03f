//! The part of quantifier elimination that needs no solver and splits no case.

use std::collections::{BTreeMap, BTreeSet};

use super::shadow::Bounds;
use super::{Atom, Formula, Node, Relation, Symbol, Term};
use crate::Integer;

impl Formula {
    /// A formula `G` with `∃ bound. G ≡ ∃ bound. self`, in which the bound symbols that are easy to
    /// eliminate no longer occur.
    pub(crate) fn shrink(&self, bound: &dyn Fn(Symbol) -> bool) -> Formula {
        let mut formula = self.reduced();
        while let Some(smaller) = shrink_once(&formula, bound) {
            formula = smaller.reduced();
        }
        formula
    }

    /// A formula without `x` that entails `∃x. self`: what holds for all `x` far enough out on the
    /// side of the `sign`.
    pub(crate) fn at_infinity(&self, x: Symbol, sign: &Integer) -> Formula {
        self.map_atoms(
            &|atom| match (atom.term().coefficient(x), atom.relation()) {
                (None, _) => atom.clone().into(),
                (Some(factor), Relation::NonNegative) => Formula::truth(factor.signum() == *sign),
                (Some(_), relation) => Formula::truth(*relation == Relation::NonZero),
            },
        )
    }

    /// Symbols that equations among the conjuncts determine, with values that mention none of them.
    pub(crate) fn definitions(
        &self,
        bound: &dyn Fn(Symbol) -> bool,
    ) -> Option<BTreeMap<Symbol, Term>> {
        let (mut found, mut used) = (BTreeMap::new(), BTreeSet::new());
        for atom in self.conjuncts().iter().filter_map(Formula::as_atom) {
            let term = atom.term();
            if *atom.relation() != Relation::Zero || term.symbols().any(|x| found.contains_key(&x))
            {
                continue;
            }
            let mut symbols = term
                .monomials()
                .iter()
                .rev()
                .map(|(x, _)| *x)
                .filter(|x| bound(*x));
            let solved = symbols.find_map(|x| Some((x, term.solve_for(x)?)));
            if let Some((x, value)) = solved.filter(|(x, _)| !used.contains(x)) {
                used.extend(value.symbols());
                found.insert(x, value);
            }
        }
        (!found.is_empty()).then_some(found)
    }
}

/// Eliminates at least one occurrence, if that is easy.
fn shrink_once(formula: &Formula, bound: &dyn Fn(Symbol) -> bool) -> Option<Formula> {
    if let Node::Or(parts) = formula.node() {
        let shrunk: Vec<_> = parts.iter().map(|part| shrink_once(part, bound)).collect();
        let progress = shrunk.iter().any(Option::is_some);
        let parts = shrunk
            .into_iter()
            .zip(parts)
            .map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        return progress.then(|| Formula::any(parts));
    }
    let mut result = None;
    while let Some(definitions) = result.as_ref().unwrap_or(formula).definitions(bound) {
        result = Some(result.as_ref().unwrap_or(formula).substitute(&definitions));
    }
    result.or_else(|| shrink_conjunction(formula.conjuncts(), bound))
}

/// `∃x. A ∧ B` is `A ∧ ∃x. B` when `x` does not occur in `A`.
fn shrink_conjunction(parts: &[Formula], bound: &dyn Fn(Symbol) -> bool) -> Option<Formula> {
    let mut users: BTreeMap<Symbol, Vec<usize>> = BTreeMap::new();
    for (index, part) in parts.iter().enumerate() {
        for symbol in part.symbols().into_iter().filter(|symbol| bound(*symbol)) {
            users.entry(symbol).or_default().push(index);
        }
    }
    let mut replaced = BTreeSet::new();
    let mut replacements = Vec::new();
    // Disjunctions go first: the replacement of atoms may spread a symbol to new parts.
    let lone_users: BTreeSet<usize> = users
        .values()
        .filter(|users| users.len() == 1)
        .map(|users| users[0])
        .collect();
    for index in lone_users
        .into_iter()
        .filter(|index| parts[*index].as_atom().is_none())
    {
        let local = |symbol| users.get(&symbol).is_some_and(|users| users.len() == 1);
        if let Some(shrunk) = shrink_once(&parts[index], &local) {
            replaced.insert(index);
            replacements.push(shrunk);
        }
    }
    for (symbol, users) in &users {
        let untouched = |index: &usize| {
            parts[*index]
                .as_atom()
                .filter(|_| !replaced.contains(index))
        };
        let atoms: Option<Vec<&Atom>> = users.iter().map(untouched).collect();
        if let Some(projection) = atoms.and_then(|atoms| project_atoms(*symbol, &atoms)) {
            replaced.extend(users);
            replacements.push(projection);
        }
    }
    let kept = (0..parts.len()).filter(|index| !replaced.contains(index));
    (!replaced.is_empty())
        .then(|| Formula::all(kept.map(|index| parts[index].clone()).chain(replacements)))
}

/// `∃x. atoms`, when that is a small conjunction.
fn project_atoms(x: Symbol, atoms: &[&Atom]) -> Option<Formula> {
    let all = |test: fn(&Relation) -> bool| atoms.iter().all(|atom| test(atom.relation()));
    if let [atom] = atoms {
        let (factor, rest) = (atom.term().coefficient(x)?, atom.term().without(x));
        return Some(match atom.relation() {
            Relation::Zero => rest.multiple_of(factor.clone()),
            Relation::Multiple(modulus) => rest.multiple_of(super::gcd([factor, modulus])),
            _ => Formula::truth(true),
        });
    }
    let bounds = Bounds::of(x, atoms.iter().copied());
    if bounds.are_open()
        && all(|relation| matches!(relation, Relation::NonNegative | Relation::NonZero))
    {
        return Some(Formula::truth(true));
    }
    let exact = all(|relation| *relation == Relation::NonNegative)
        && bounds.are_few()
        && bounds
            .pairs()
            .all(|(lower, upper)| lower.is_exact_with(upper));
    exact.then(|| {
        Formula::all(
            bounds
                .pairs()
                .map(|(lower, upper)| lower.dark_shadow(upper)),
        )
    })
}
