//! The bounds that inequalities put on one symbol, and what a pair of them says of the others.

use dashu_base::Abs;

use super::{Atom, Formula, Relation, Symbol, Term};
use crate::Integer;

/// A lower bound `factor · x + rest ≥ 0`, or an upper bound `-factor · x + rest ≥ 0`.
#[derive(Clone)]
pub(super) struct Bound {
    pub factor: Integer,
    pub rest: Term,
}

/// The lower and the upper bounds on a symbol.
#[derive(Default)]
pub(super) struct Bounds {
    pub lower: Vec<Bound>,
    pub upper: Vec<Bound>,
}

impl Bounds {
    /// The bounds that the inequalities among `atoms` put on `symbol`.
    pub fn of<'a>(symbol: Symbol, atoms: impl IntoIterator<Item = &'a Atom>) -> Bounds {
        let mut bounds = Bounds::default();
        for atom in atoms
            .into_iter()
            .filter(|atom| *atom.relation() == Relation::NonNegative)
        {
            bounds.add(symbol, atom.term());
        }
        bounds
    }

    /// Adds the bound `term ≥ 0`.
    pub fn add(&mut self, symbol: Symbol, term: &Term) {
        if let Some(factor) = term.coefficient(symbol) {
            let side = if *factor > Integer::ZERO {
                &mut self.lower
            } else {
                &mut self.upper
            };
            side.push(Bound {
                factor: factor.abs(),
                rest: term.without(symbol),
            });
        }
    }

    /// Whether the symbol can go as far as it likes in one direction.
    pub fn are_open(&self) -> bool {
        self.lower.is_empty() || self.upper.is_empty()
    }

    /// Whether there are hardly more pairs than bounds.
    pub fn are_few(&self) -> bool {
        self.lower.len() * self.upper.len() <= self.lower.len() + self.upper.len() + 2
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Bound, &Bound)> {
        self.lower
            .iter()
            .flat_map(|lower| self.upper.iter().map(move |upper| (lower, upper)))
    }
}

impl Bound {
    /// Pugh's dark shadow: a gap to the opposite bound so wide that an integer must lie in it.
    /// With a factor of 1 it is also necessary.
    pub fn dark_shadow(&self, opposite: &Bound) -> Formula {
        let slack = (&self.factor - Integer::ONE) * (&opposite.factor - Integer::ONE);
        self.gap(opposite).at_least(slack)
    }

    /// Whether an integer lies between the two bounds exactly when the dark shadow holds.
    pub fn is_exact_with(&self, opposite: &Bound) -> bool {
        self.dark_shadow(opposite) == self.gap(opposite).at_least(0)
    }

    /// This bound is at least as tight as another on the same side.
    pub fn is_tighter_than(&self, other: &Bound) -> Formula {
        (self.rest.clone() * &other.factor).at_most(other.rest.clone() * &self.factor)
    }

    fn gap(&self, opposite: &Bound) -> Term {
        self.rest.clone() * &opposite.factor + opposite.rest.clone() * &self.factor
    }
}
