//! Linear terms.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::Gcd;
use itertools::{EitherOrBoth, Itertools};

use super::{Formula, Relation, Symbol};
use crate::Integer;

/// `a₁x₁ + … + aₙxₙ + b`, with integer coefficients. Built with `+`, `-`, `*` and `From`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// Sorted by symbol, with no zero coefficient.
    monomials: Vec<(Symbol, Integer)>,
    constant: Integer,
}

/// The greatest common divisor, which is 0 when there are only zeros.
pub(crate) fn gcd<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut divisor = Integer::ZERO;
    for number in numbers.into_iter().filter(|number| !number.is_zero()) {
        divisor = (&divisor).gcd(number).into();
        if divisor.is_one() {
            break;
        }
    }
    divisor
}

/// The least common multiple of positive numbers, which is 1 when there are none.
pub(crate) fn lcm<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let with = |multiple: Integer, number: &Integer| number / gcd([&multiple, number]) * multiple;
    numbers.into_iter().fold(Integer::ONE, with)
}

impl Term {
    /// The sum of the monomials and the constant. A symbol may occur more than once.
    pub fn new(monomials: impl IntoIterator<Item = (Symbol, Integer)>, constant: Integer) -> Term {
        let monomials = monomials
            .into_iter()
            .sorted_by_key(|(symbol, _)| *symbol)
            .coalesce(|a, b| {
                if a.0 == b.0 {
                    Ok((a.0, a.1 + b.1))
                } else {
                    Err((a, b))
                }
            })
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .collect();
        Term {
            monomials,
            constant,
        }
    }

    /// The symbols, in order, with their non-zero coefficients.
    pub fn monomials(&self) -> &[(Symbol, Integer)] {
        &self.monomials
    }

    /// The constant `b`.
    pub fn constant(&self) -> &Integer {
        &self.constant
    }

    /// The value of a term that has no symbol.
    pub fn as_constant(&self) -> Option<&Integer> {
        self.monomials.is_empty().then_some(&self.constant)
    }

    /// The symbols, in order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.monomials.iter().map(|(symbol, _)| *symbol)
    }

    /// The coefficient of a symbol that occurs.
    pub fn coefficient(&self, symbol: Symbol) -> Option<&Integer> {
        let index = self
            .monomials
            .binary_search_by_key(&symbol, |(symbol, _)| *symbol)
            .ok()?;
        Some(&self.monomials[index].1)
    }

    /// `self[x ↦ t]`, for all the pairs at once.
    pub fn substitute(&self, substitution: &BTreeMap<Symbol, Term>) -> Term {
        let mut monomials = Vec::with_capacity(self.monomials.len());
        let mut constant = self.constant.clone();
        for (symbol, factor) in &self.monomials {
            match substitution.get(symbol) {
                None => monomials.push((*symbol, factor.clone())),
                Some(term) => {
                    monomials.extend(term.monomials.iter().map(|(x, a)| (*x, a * factor)));
                    constant += &term.constant * factor;
                }
            }
        }
        Term::new(monomials, constant)
    }

    /// `self ≥ other`
    pub fn at_least(self, other: impl Into<Term>) -> Formula {
        Formula::atom(self - other, Relation::NonNegative)
    }

    /// `self ≤ other`
    pub fn at_most(self, other: impl Into<Term>) -> Formula {
        other.into().at_least(self)
    }

    /// `self > other`
    pub fn above(self, other: impl Into<Term>) -> Formula {
        (self - 1).at_least(other)
    }

    /// `self < other`
    pub fn below(self, other: impl Into<Term>) -> Formula {
        other.into().above(self)
    }

    /// `self = other`
    pub fn equals(self, other: impl Into<Term>) -> Formula {
        Formula::atom(self - other, Relation::Zero)
    }

    /// `modulus` divides `self`.
    pub fn multiple_of(self, modulus: impl Into<Integer>) -> Formula {
        Formula::atom(self, Relation::Multiple(modulus.into()))
    }

    /// The ways to compare the term with zero; `=` is `≤` and `≥` together.
    pub(crate) fn signs(self) -> [Formula; 4] {
        [
            self.clone().below(0),
            self.clone().at_most(0),
            self.clone().at_least(0),
            self.above(0),
        ]
    }

    /// Whether the term is that symbol alone.
    pub(crate) fn is_just(&self, symbol: Symbol) -> bool {
        self.constant.is_zero()
            && matches!(&self.monomials[..], [(x, factor)] if *x == symbol && factor.is_one())
    }

    /// The term without its constant.
    pub(crate) fn linear_part(&self) -> Term {
        Term {
            monomials: self.monomials.clone(),
            constant: Integer::ZERO,
        }
    }

    /// The term without the monomial of `symbol`.
    pub(crate) fn without(&self, symbol: Symbol) -> Term {
        let mut rest = self.clone();
        rest.monomials.retain(|(other, _)| *other != symbol);
        rest
    }

    /// The greatest common divisor of the coefficients.
    pub(crate) fn content(&self) -> Integer {
        gcd(self.monomials.iter().map(|(_, coefficient)| coefficient))
    }

    /// Whether the first coefficient is negative.
    pub(crate) fn leads_negative(&self) -> bool {
        self.monomials
            .first()
            .is_some_and(|(_, coefficient)| *coefficient < Integer::ZERO)
    }

    /// Applies a function to each coefficient and to the constant.
    pub(crate) fn map(mut self, function: impl Fn(&Integer) -> Integer) -> Term {
        self.monomials.retain_mut(|(_, coefficient)| {
            *coefficient = function(coefficient);
            !coefficient.is_zero()
        });
        self.constant = function(&self.constant);
        self
    }

    /// The solution of `self = 0` for a symbol whose coefficient is 1 or -1.
    pub(crate) fn solve_for(&self, symbol: Symbol) -> Option<Term> {
        let coefficient = self.coefficient(symbol)?;
        (coefficient * coefficient)
            .is_one()
            .then(|| self.without(symbol) * &-coefficient)
    }
}

impl From<Symbol> for Term {
    fn from(symbol: Symbol) -> Term {
        Term {
            monomials: vec![(symbol, Integer::ONE)],
            constant: Integer::ZERO,
        }
    }
}

impl From<Integer> for Term {
    fn from(constant: Integer) -> Term {
        Term {
            monomials: Vec::new(),
            constant,
        }
    }
}

impl From<i32> for Term {
    fn from(constant: i32) -> Term {
        Integer::from(constant).into()
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl<T: Into<Term>> Add<T> for Term {
    type Output = Term;

    fn add(self, other: T) -> Term {
        let other = other.into();
        let monomials = (self.monomials.into_iter())
            .merge_join_by(other.monomials, |a, b| a.0.cmp(&b.0))
            .map(|pair: EitherOrBoth<_>| pair.reduce(|a, b| (a.0, a.1 + b.1)))
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .collect();
        Term {
            monomials,
            constant: self.constant + other.constant,
        }
    }
}

impl<T: Into<Term>> Sub<T> for Term {
    type Output = Term;

    fn sub(self, other: T) -> Term {
        self.add(other.into().neg())
    }
}

impl Neg for Term {
    type Output = Term;

    fn neg(self) -> Term {
        self.map(|number| -number)
    }
}

impl Mul<&Integer> for Term {
    type Output = Term;

    fn mul(self, factor: &Integer) -> Term {
        self.map(|number| number * factor)
    }
}

impl Sum for Term {
    fn sum<I: Iterator<Item = Term>>(terms: I) -> Term {
        terms.fold(Term::default(), Add::add)
    }
}
