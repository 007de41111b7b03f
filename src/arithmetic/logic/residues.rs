//! What divisibility atoms on one linear term say together.

use std::collections::BTreeSet;

use super::{Atom, Formula, Term, lcm};
use crate::Integer;

/// With a longer period the atoms are only listed, and compared one by one.
const LONGEST_PERIOD: u8 = 72;

/// A conjunction of divisibility atoms that differ only in their constants and relations.
#[derive(Clone, Default)]
pub(super) struct Residues {
    atoms: BTreeSet<Atom>,
}

impl Residues {
    pub fn add(&mut self, atom: &Atom) {
        self.atoms.insert(atom.clone());
    }

    pub fn are_none(&self) -> bool {
        self.atoms.is_empty()
    }

    /// Whether the linear term may have this value.
    pub fn allow(&self, value: &Integer) -> bool {
        self.atoms.iter().all(|atom| holds_at(atom, value))
    }

    /// A common multiple of the moduli, if it is small.
    fn period(&self) -> Option<u8> {
        let moduli = self
            .atoms
            .iter()
            .filter_map(|atom| atom.relation().modulus());
        u8::try_from(lcm(moduli))
            .ok()
            .filter(|p| *p <= LONGEST_PERIOD)
    }

    /// Whether the allowed values repeat soon enough to be tried in turn.
    pub fn are_periodic(&self) -> bool {
        self.period().is_some()
    }

    /// Whether no value is seen to be allowed.
    pub fn are_contradictory(&self) -> bool {
        if self.are_none() {
            return false;
        }
        match self.period() {
            Some(period) => !(0..period).any(|value| self.allow(&value.into())),
            None => (self.atoms.iter()).any(|atom| self.atoms.contains(&atom.negated())),
        }
    }

    /// The same said of `term`, with no more atoms.
    pub fn atoms(&self, term: &Term) -> Vec<Formula> {
        let listed = || self.atoms.iter().cloned().map(Formula::from).collect();
        let Some(period) = self.period().filter(|_| self.atoms.len() > 1) else {
            return listed();
        };
        let allowed: Vec<u8> = (0..period).filter(|r| self.allow(&(*r).into())).collect();
        let Some(&first) = allowed.first() else {
            return listed();
        };
        let divisors = || (1..=period).filter(|d| period % d == 0);
        // The finest class that holds all the allowed values, and then the holes in it, coarse first.
        let step = divisors()
            .rfind(|d| allowed.iter().all(|r| r % d == first % d))
            .unwrap_or(1);
        let class =
            |modulus: u8, residue: u8| (term.clone() - i32::from(residue)).multiple_of(modulus);
        let mut atoms = vec![class(step, first)];
        let mut left: Vec<u8> = (0..period).filter(|r| r % step == first % step).collect();
        for (modulus, residue) in divisors().flat_map(|d| (0..d).map(move |r| (d, r))) {
            let is_in_class = |value: &u8| value % modulus == residue;
            if left.iter().any(is_in_class) && !allowed.iter().any(is_in_class) {
                left.retain(|value| !is_in_class(value));
                atoms.push(!class(modulus, residue));
            }
        }
        atoms.retain(|atom| atom.as_truth().is_none());
        if atoms.len() < self.atoms.len() {
            atoms
        } else {
            listed()
        }
    }
}

/// Whether an atom holds when its linear part has this value.
fn holds_at(atom: &Atom, value: &Integer) -> bool {
    atom.relation().holds(&(value + atom.term().constant()))
}
