//! Atomic formulas, in a normal form that makes many equivalent ones equal.

use dashu_base::{Abs, DivEuclid, RemEuclid};

use super::{Term, gcd};
use crate::Integer;

/// What an atom says of its term `t`. Projection needs divisibility to stay quantifier-free.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    /// `t ≥ 0`
    NonNegative,
    /// `t = 0`
    Zero,
    /// `t ≠ 0`
    NonZero,
    /// `m` divides `t`.
    Multiple(Integer),
    /// `m` does not divide `t`.
    NonMultiple(Integer),
}

impl Relation {
    /// Whether the relation holds of a number.
    pub(crate) fn holds(&self, value: &Integer) -> bool {
        match self {
            Relation::NonNegative => *value >= Integer::ZERO,
            Relation::Zero => value.is_zero(),
            Relation::NonZero => !value.is_zero(),
            Relation::Multiple(modulus) => (value % modulus).is_zero(),
            Relation::NonMultiple(modulus) => !(value % modulus).is_zero(),
        }
    }

    pub(crate) fn modulus(&self) -> Option<&Integer> {
        match self {
            Relation::Multiple(modulus) | Relation::NonMultiple(modulus) => Some(modulus),
            _ => None,
        }
    }

    /// The relation that `factor · t` has when `t` has this one, for a positive factor.
    pub(crate) fn scaled(&self, factor: &Integer) -> Relation {
        match self {
            Relation::Multiple(modulus) => Relation::Multiple(modulus * factor),
            Relation::NonMultiple(modulus) => Relation::NonMultiple(modulus * factor),
            other => other.clone(),
        }
    }
}

/// A relation on a term. It is neither valid nor unsatisfiable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    term: Term,
    relation: Relation,
}

/// An atom, or the truth value of a would-be atom that is constant.
type Normal = Result<Atom, bool>;

impl Atom {
    /// The term `t`.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// What is said of it.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The complementary atom.
    pub fn negated(&self) -> Atom {
        let term = self.term.clone();
        let (term, relation) = match &self.relation {
            Relation::NonNegative => (-term - 1, Relation::NonNegative),
            Relation::Zero => (term, Relation::NonZero),
            Relation::NonZero => (term, Relation::Zero),
            Relation::Multiple(modulus) => (term, Relation::NonMultiple(modulus.clone())),
            Relation::NonMultiple(modulus) => (term, Relation::Multiple(modulus.clone())),
        };
        Atom { term, relation }
    }

    pub(super) fn new(term: Term, relation: Relation) -> Normal {
        match relation {
            Relation::NonNegative => inequality(term),
            Relation::Zero => equation(term),
            Relation::NonZero => negate(equation(term)),
            Relation::Multiple(modulus) => divisibility(term, modulus.abs()),
            Relation::NonMultiple(modulus) => negate(divisibility(term, modulus.abs())),
        }
    }
}

fn negate(normal: Normal) -> Normal {
    normal.map(|atom| atom.negated()).map_err(|truth| !truth)
}

/// Divides by a common factor of the coefficients, rounding the constant down.
fn divide(term: Term, divisor: &Integer) -> Term {
    if divisor.is_one() {
        term
    } else {
        term.map(|number| number.div_euclid(divisor))
    }
}

/// `term ≥ 0`, with coprime coefficients.
fn inequality(term: Term) -> Normal {
    let content = term.content();
    if content.is_zero() {
        return Err(*term.constant() >= Integer::ZERO);
    }
    Ok(Atom {
        term: divide(term, &content),
        relation: Relation::NonNegative,
    })
}

/// `term = 0`, with coprime coefficients, the first of them positive.
fn equation(term: Term) -> Normal {
    let content = term.content();
    if content.is_zero() || !(term.constant() % &content).is_zero() {
        return Err(term == Term::default());
    }
    let term = if term.leads_negative() { -term } else { term };
    Ok(Atom {
        term: divide(term, &content),
        relation: Relation::Zero,
    })
}

/// `modulus | term`, with the least modulus and the coefficients nearest to zero.
fn divisibility(term: Term, modulus: Integer) -> Normal {
    if modulus.is_zero() {
        return equation(term);
    }
    let common = gcd([&term.content(), &modulus]);
    if !(term.constant() % &common).is_zero() {
        return Err(false);
    }
    let (term, modulus) = (divide(term, &common), modulus / &common);
    if modulus.is_one() {
        return Err(true);
    }
    let half = (&modulus - Integer::ONE) / Integer::from(2);
    let nearest = |number: &Integer| Integer::from((number + &half).rem_euclid(&modulus)) - &half;
    let mut term = term.map(nearest);
    if term.leads_negative() {
        term = (-term).map(nearest);
    }
    // "t + 1 is even" and "t is odd" must be one atom for complements to be seen.
    if half.is_zero() && term.constant().is_one() {
        return Ok(Atom {
            term: term - 1,
            relation: Relation::NonMultiple(modulus),
        });
    }
    Ok(Atom {
        term,
        relation: Relation::Multiple(modulus),
    })
}
