//! The bounds of the variables at one point. They decide tests, and undo needless wrapping.

use std::rc::Rc;

use crate::Integer;
use crate::input::c::ir::{Interval, Term, Var, Variable, mirrored};
use crate::input::lang::BinaryOperator::{And, Divide, GreaterOrEqual, Or, Remainder};

/// The most variables whose bounds are kept at once, which keeps the pass linear.
const MAX_KNOWN: usize = 48;

/// The bounds at one point.
#[derive(Clone)]
pub struct Ranges<'c> {
    variables: &'c [Variable],
    /// The newest come last. Any other variable has the range of its type.
    known: Vec<(Var, Rc<Interval>)>,
}

impl<'c> Ranges<'c> {
    /// Only what the types say.
    pub fn new(variables: &'c [Variable]) -> Self {
        Ranges {
            variables,
            known: Vec::new(),
        }
    }

    /// The range of a variable.
    pub fn get(&self, variable: Var) -> &Interval {
        let known = self.known.iter().rfind(|(own, _)| *own == variable);
        known.map_or(&self.variables[variable.0].range, |(_, range)| range)
    }

    /// Sets the range of a variable. While it is being wrapped, that may pass its type's.
    pub fn set(&mut self, variable: Var, range: Interval) {
        self.forget(|other| other == variable);
        if range != self.variables[variable.0].range {
            self.known.push((variable, range.into()));
        }
        let fits =
            |(own, range): &(Var, Rc<Interval>)| range.is_within(&self.variables[own.0].range);
        if self.known.len() > MAX_KNOWN
            && let Some(oldest) = self.known.iter().position(fits)
        {
            self.known.remove(oldest);
        }
    }

    /// Leaves each variable that has `changed` the range of its type.
    pub fn forget(&mut self, changed: impl Fn(Var) -> bool) {
        self.known.retain(|(variable, _)| !changed(*variable));
    }

    /// The variables that have a range of their own.
    pub fn bounded(&self) -> impl Iterator<Item = Var> {
        self.known.iter().map(|(variable, _)| *variable)
    }

    /// Keeps what also holds in `other`.
    pub fn join(&mut self, other: &Self) {
        let own = self.bounded().count();
        for (variable, _) in &other.known {
            if self.known[..own].iter().all(|(known, _)| known != variable) {
                let declared = self.variables[variable.0].range.clone();
                self.known.push((*variable, declared.into()));
            }
        }
        self.known.retain_mut(|(variable, range)| {
            let theirs = other.get(*variable);
            if !std::ptr::eq(theirs, &**range) && !theirs.is_within(range) {
                *range = range.hull(theirs).into();
            }
            **range != self.variables[variable.0].range
        });
    }

    /// Narrows the ranges to where `condition` holds, and says whether it can.
    pub fn assume(&mut self, condition: &Term) -> bool {
        let Term::Binary(operator, operands) = condition else {
            return condition.decided() != Some(false);
        };
        let [left, right] = &**operands;
        match operator {
            And => self.assume(left) && self.assume(right),
            Or => true,
            _ => [(left, *operator, right), (right, mirrored(*operator), left)]
                .into_iter()
                .all(|(side, comparison, other)| {
                    let (Some(Term::Variable(variable)), offset) = side.clone().split() else {
                        return true;
                    };
                    let limit = self.simplify(&(other.clone() - Term::Constant(offset))).1;
                    let range = self.get(variable).restricted(comparison, &limit);
                    let is_possible = !range.is_empty();
                    self.set(variable, range);
                    is_possible
                }),
        }
    }

    /// `term` without the tests and divisions that the ranges settle, and its range.
    pub fn simplify(&self, term: &Term) -> (Term, Interval) {
        let (operator, operands) = match term {
            Term::Binary(operator, operands) => (*operator, operands),
            Term::Variable(variable) => return (term.clone(), self.get(*variable).clone()),
            Term::Constant(value) => return (term.clone(), Interval::exactly(value)),
            _ => return (term.clone(), Interval::ALL),
        };
        let [(left, lefts), (right, rights)] = operands.each_ref().map(|part| self.simplify(part));
        let range = lefts.with(operator, &rights);
        let quotient = match (operator, right.constant()) {
            (Divide | Remainder, Some(divisor)) => near_quotient(&left, &lefts, divisor),
            _ => None,
        };
        let simple = match (quotient, operator) {
            (Some(quotient), Divide) => quotient,
            (Some(quotient), _) => left - right * quotient,
            _ if term.is_condition() && range.sole().is_some() => {
                Term::number(range.low == Some(Integer::ONE))
            }
            _ if [&left, &right] == operands.each_ref() => term.clone(),
            _ => left.with(operator, right),
        };
        let range = simple.constant().map_or(range, Interval::exactly);
        (simple, range)
    }
}

/// `dividend / divisor` as a comparison, if it has at most two values.
fn near_quotient(dividend: &Term, range: &Interval, divisor: &Integer) -> Option<Term> {
    let ends = range.ends().filter(|_| *divisor > Integer::ZERO)?;
    let [low, high] = ends.map(|end| end / divisor);
    if low == high {
        return Some(Term::Constant(low));
    }
    // The least dividend with the higher quotient, when rounding toward zero.
    let step = if high > Integer::ZERO {
        &high * divisor
    } else {
        &low * divisor + 1
    };
    let is_higher = dividend.clone().with(GreaterOrEqual, Term::Constant(step));
    (high - &low)
        .is_one()
        .then(|| is_higher + Term::Constant(low))
}
