//! Simplification without a solver: atoms on the same linear term are merged into one range, and
//! decide the atoms below them.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::residues::Residues;
use super::{Atom, Formula, Node, Relation, Term};
use crate::Integer;

/// The values that a linear term may take.
#[derive(Clone, Default)]
struct Range {
    least: Option<Integer>,
    greatest: Option<Integer>,
    excluded: BTreeSet<Integer>,
    residues: Residues,
}

/// What is known of each linear term. Of `t` and `-t`, the key is the one that leads positive.
type Ranges = BTreeMap<Term, Range>;

fn key(atom: &Atom) -> Term {
    let linear = atom.term().linear_part();
    if linear.leads_negative() {
        -linear
    } else {
        linear
    }
}

impl Range {
    /// Narrows the range by an atom on its term.
    fn add(&mut self, atom: &Atom) {
        let constant = atom.term().constant();
        match atom.relation() {
            Relation::NonNegative if atom.term().leads_negative() => self.cap(constant.clone()),
            Relation::NonNegative => self.least = self.least.take().max(Some(-constant)),
            Relation::Zero => {
                self.least = self.least.take().max(Some(-constant));
                self.cap(-constant);
            }
            Relation::NonZero => self.excluded.extend([-constant]),
            Relation::Multiple(_) | Relation::NonMultiple(_) => self.residues.add(atom),
        }
        if !self.residues.are_contradictory() {
            self.least = self.least.take().map(|least| self.next_allowed(least, 1));
            self.greatest = self.greatest.take().map(|top| self.next_allowed(top, -1));
        }
    }

    /// The first value from `start` on, in the direction of `step`, that is not seen to be ruled out.
    fn next_allowed(&self, mut start: Integer, step: i8) -> Integer {
        while self.excluded.contains(&start)
            || !self.residues.allow(&start) && self.residues.are_periodic()
        {
            start += step;
        }
        start
    }

    fn cap(&mut self, bound: Integer) {
        self.greatest = self.greatest.take().into_iter().chain([bound]).min();
    }

    fn single_value(&self) -> Option<&Integer> {
        self.least.as_ref().filter(|_| self.least == self.greatest)
    }

    /// Whether the range is seen to be empty.
    fn is_empty(&self) -> bool {
        match (&self.least, &self.greatest) {
            (Some(least), Some(greatest)) if least > greatest => true,
            (Some(least), Some(greatest)) if least == greatest => !self.residues.allow(least),
            _ => self.residues.are_contradictory(),
        }
    }

    fn excludes(&self, atom: &Atom) -> bool {
        let value = -atom.term().constant();
        let is_below = |value: &Integer| self.least.as_ref().is_some_and(|least| value < least);
        let is_above = |value: &Integer| self.greatest.as_ref().is_some_and(|top| value > top);
        // Without residues each bound is itself a value of the range.
        match (atom.relation(), self.residues.are_none()) {
            (Relation::NonNegative, true) if atom.term().leads_negative() => is_below(&-value),
            (Relation::NonNegative, true) => is_above(&value),
            (Relation::Zero, true) => {
                is_below(&value) || is_above(&value) || self.excluded.contains(&value)
            }
            (Relation::NonZero, true) => self.single_value() == Some(&value),
            _ => {
                let mut narrowed = self.clone();
                narrowed.add(atom);
                narrowed.is_empty()
            }
        }
    }

    /// Atoms that confine `term` to the range.
    fn atoms(&self, term: &Term) -> Vec<Formula> {
        if let Some(value) = self.single_value() {
            return vec![term.clone().equals(value.clone())];
        }
        let inside = |value: &&Integer| {
            self.residues.allow(value)
                && self.least.iter().all(|least| least < value)
                && self.greatest.iter().all(|top| top > value)
        };
        let least = self
            .least
            .iter()
            .map(|bound| term.clone().at_least(bound.clone()));
        let greatest = self
            .greatest
            .iter()
            .map(|bound| term.clone().at_most(bound.clone()));
        let holes = self
            .excluded
            .iter()
            .filter(inside)
            .map(|hole| !term.clone().equals(hole.clone()));

        least
            .chain(greatest)
            .chain(holes)
            .chain(self.residues.atoms(term))
            .collect()
    }
}

impl Formula {
    /// An equivalent formula, with no more atoms.
    pub(crate) fn reduced(&self) -> Formula {
        reduce(self, &mut Ranges::new())
    }
}

fn reduce(formula: &Formula, known: &mut Ranges) -> Formula {
    match formula.node() {
        Node::Atom(atom) => match known.get(&key(atom)) {
            Some(range) if range.excludes(atom) => Formula::truth(false),
            Some(range) if range.excludes(&atom.negated()) => Formula::truth(true),
            _ => formula.clone(),
        },
        Node::And(parts) => reduce_junction(parts, true, known),
        Node::Or(parts) => reduce_junction(parts, false, known),
    }
}

/// The other parts of a conjunction matter only where its atoms hold, and those of a disjunction
/// only where its atoms fail.
fn reduce_junction(parts: &[Formula], conjunction: bool, known: &mut Ranges) -> Formula {
    let mut own = Ranges::new();
    let mut compound = Vec::new();
    for part in parts {
        let part = if part.as_atom().is_some() {
            reduce(part, known)
        } else {
            part.clone()
        };
        match part.as_atom() {
            Some(atom) if conjunction => own.entry(key(atom)).or_default().add(atom),
            Some(atom) => own.entry(key(atom)).or_default().add(&atom.negated()),
            None => compound.push(part),
        }
    }
    if own.values().any(Range::is_empty) {
        return Formula::truth(!conjunction);
    }
    let facts = own
        .iter()
        .flat_map(|(term, range)| range.atoms(term))
        .collect_vec();
    let needed = if compound.is_empty() { &[] } else { &facts[..] };
    let compound = assuming(needed, known, |known| {
        compound
            .iter()
            .map(|part| reduce(part, known))
            .sorted()
            .dedup()
            .collect_vec()
    });
    let atom_count = facts.len();
    let result = match conjunction {
        true => Formula::all(facts.into_iter().chain(compound)),
        false => Formula::any(facts.iter().map(|fact| !fact).chain(compound)),
    };
    // A compound part that became an atom may decide more.
    let parts = if conjunction {
        result.conjuncts()
    } else {
        result.disjuncts()
    };
    let new_atoms = parts.iter().filter(|part| part.as_atom().is_some()).count() > atom_count;
    if new_atoms {
        reduce(&result, known)
    } else {
        result
    }
}

/// Runs `work` with the atoms `facts` added to what is known.
fn assuming<T>(facts: &[Formula], known: &mut Ranges, work: impl FnOnce(&mut Ranges) -> T) -> T {
    let mut trail = Vec::new();
    for atom in facts.iter().filter_map(Formula::as_atom) {
        let term = key(atom);
        let range = known.entry(term.clone()).or_default();
        if trail.last().is_none_or(|(last, _)| *last != term) {
            trail.push((term, range.clone()));
        }
        range.add(atom);
    }
    let result = work(known);
    known.extend(trail.into_iter().rev());
    result
}
