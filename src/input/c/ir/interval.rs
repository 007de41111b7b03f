//! Sets of integers between two bounds.

use super::{Term, apply};
use crate::Integer;
use crate::input::c::types::IntType;
use crate::input::lang::BinaryOperator::{self, *};

/// The integers from `low` to `high`. A missing bound is infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<Integer>,
    pub high: Option<Integer>,
}

impl From<IntType> for Interval {
    /// The values that a machine can hold.
    fn from(int: IntType) -> Self {
        Interval::new(int.least(), int.greatest())
    }
}

/// What `combine` makes of two bounds, if both are finite.
fn both(
    one: &Option<Integer>,
    other: &Option<Integer>,
    combine: impl Fn(&Integer, &Integer) -> Integer,
) -> Option<Integer> {
    Some(combine(one.as_ref()?, other.as_ref()?))
}

impl Interval {
    pub const ALL: Self = Interval {
        low: None,
        high: None,
    };
    pub const NATURAL: Self = Interval {
        low: Some(Integer::ZERO),
        high: None,
    };
    pub const TRUTH: Self = Interval {
        low: Some(Integer::ZERO),
        high: Some(Integer::ONE),
    };

    /// From `low` to `high`.
    pub fn new(low: impl Into<Integer>, high: impl Into<Integer>) -> Self {
        Interval {
            low: Some(low.into()),
            high: Some(high.into()),
        }
    }

    /// Just `value`.
    pub fn exactly(value: &Integer) -> Self {
        Interval::new(value.clone(), value.clone())
    }

    /// Its bounds, if both are finite.
    pub fn ends(&self) -> Option<[&Integer; 2]> {
        Some([self.low.as_ref()?, self.high.as_ref()?])
    }

    /// Its member, if it has just one.
    pub fn sole(&self) -> Option<&Integer> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|[low, high]| low > high)
    }

    /// Whether no member is negative.
    pub fn is_natural(&self) -> bool {
        self.is_within(&Interval::NATURAL)
    }

    /// Whether `other` has all of its members.
    pub fn is_within(&self, other: &Self) -> bool {
        self.low >= other.low
            && (other.high.is_none() || (self.high.is_some() && self.high <= other.high))
    }

    /// The least interval that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        Interval {
            low: both(&self.low, &other.low, |a, b| a.min(b).clone()),
            high: both(&self.high, &other.high, |a, b| a.max(b).clone()),
        }
    }

    /// The members of both.
    pub fn meet(&self, other: &Self) -> Self {
        Interval {
            low: self.low.iter().chain(&other.low).max().cloned(),
            high: self.high.iter().chain(&other.high).min().cloned(),
        }
    }

    /// The condition that `term` is a member.
    pub fn holds(&self, term: impl Into<Term>) -> Term {
        let term = term.into();
        let side = |bound: &Option<Integer>, comparison| {
            let compare = |bound| term.clone().with(comparison, Term::Constant(bound));
            bound.clone().map_or(Term::TRUE, compare)
        };
        side(&self.low, GreaterOrEqual).and(side(&self.high, LessOrEqual))
    }

    /// The negations.
    fn negated(&self) -> Self {
        Interval {
            low: self.high.as_ref().map(|high| -high),
            high: self.low.as_ref().map(|low| -low),
        }
    }

    /// Holds every result of `operator` on members.
    pub fn with(&self, operator: BinaryOperator, right: &Self) -> Self {
        let is_positive = right.low > Some(Integer::ZERO);
        match operator {
            Add => Interval {
                low: both(&self.low, &right.low, |a, b| a + b),
                high: both(&self.high, &right.high, |a, b| a + b),
            },
            Subtract => self.with(Add, &right.negated()),
            Multiply => self.times(right),
            Divide if right.sole().is_some() && is_positive => Interval {
                low: both(&self.low, &right.low, |a, b| a / b),
                high: both(&self.high, &right.low, |a, b| a / b),
            },
            // No divisor is zero, or the run has stopped.
            Divide if right.is_natural() => self.hull(&Interval::new(0, 0)),
            Divide => self.hull(&self.negated()),
            Remainder => {
                let largest = right.hull(&right.negated()).high;
                let below = largest.map(|largest| largest.max(Integer::ONE) - 1);
                let small = Interval {
                    low: below.as_ref().map(|below| -below),
                    high: below,
                };
                self.hull(&Interval::new(0, 0)).meet(&small)
            }
            And | Or => Interval::TRUTH,
            _ => {
                let difference = self.with(Subtract, right);
                let signs = [-1, 0, 1].into_iter().filter(|sign| {
                    let side = Interval {
                        low: (*sign >= 0).then(|| (*sign).into()),
                        high: (*sign <= 0).then(|| (*sign).into()),
                    };
                    !difference.meet(&side).is_empty()
                });
                let answers = signs.filter_map(|sign| apply(operator, &sign.into(), &0.into()));
                let answers = answers.map(|answer| Interval::exactly(&answer));
                answers.reduce(|a, b| a.hull(&b)).unwrap_or(Interval::TRUTH)
            }
        }
    }

    /// The products.
    fn times(&self, right: &Self) -> Self {
        if let (Some([a, b]), Some([c, d])) = (self.ends(), right.ends()) {
            let corners = [a * c, a * d, b * c, b * d];
            return Interval {
                low: corners.iter().min().cloned(),
                high: corners.into_iter().max(),
            };
        }
        match (self.sole(), right.sole()) {
            (Some(factor), _) if *factor < Integer::ZERO => self.negated().times(&right.negated()),
            (None, Some(_)) => right.times(self),
            (None, None) if !self.is_natural() || !right.is_natural() => Interval::ALL,
            _ => Interval {
                low: both(&self.low, &right.low, |a, b| a * b),
                high: both(&self.high, &right.high, |a, b| a * b),
            },
        }
    }

    /// Its members that stand in the relation `comparison` to some member of `right`.
    pub fn restricted(&self, comparison: BinaryOperator, right: &Self) -> Self {
        let (low, high) = (right.low.clone(), right.high.clone());
        let (low, high) = match comparison {
            Less => (None, high.map(|high| high - 1)),
            LessOrEqual => (None, high),
            Greater => (low.map(|low| low + 1), None),
            GreaterOrEqual => (low, None),
            Equal => (low, high),
            NotEqual if right.sole().is_some() && low == self.low => (low.map(|low| low + 1), None),
            NotEqual if right.sole().is_some() && high == self.high => {
                (None, high.map(|high| high - 1))
            }
            _ => (None, None),
        };
        self.meet(&Interval { low, high })
    }
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn operations_cover_their_results() {
        let bounds = [None, Some(-3), Some(-1), Some(0), Some(1), Some(2)];
        let samples = Vec::from_iter(iproduct!(bounds, bounds).map(|(low, high)| {
            let interval = Interval {
                low: low.map(Integer::from),
                high: high.map(Integer::from),
            };
            (interval, low.unwrap_or(-5)..=high.unwrap_or(5))
        }));
        let arithmetic = [Add, Subtract, Multiply, Divide, Remainder];
        let comparisons = [Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual];
        for ((left, lefts), (right, rights)) in iproduct!(&samples, &samples) {
            for operator in arithmetic.into_iter().chain(comparisons) {
                let (results, kept) =
                    (left.with(operator, right), left.restricted(operator, right));
                for (a, b) in iproduct!(lefts.clone(), rights.clone()) {
                    let Some(result) = apply(operator, &a.into(), &b.into()) else {
                        continue;
                    };
                    assert!(Interval::exactly(&result).is_within(&results));
                    assert!(result.is_zero() || Interval::new(a, a).is_within(&kept));
                }
            }
        }
    }
}
