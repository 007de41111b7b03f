//! Shifts and bit operations: exact with a simple constant, and else bounded by the operands.

use super::Lowerer;
use super::arithmetic::Value;
use crate::Integer;
use crate::input::c::ir::{Builder, Term};
use crate::input::c::tree::Operator;
use crate::input::c::types::{IntType, Type};
use crate::input::lang::BinaryOperator::{
    Add, Divide, GreaterOrEqual, Less, LessOrEqual, Multiply, Subtract,
};

/// The most changes between 0 and 1, from the lowest bit up, in a mask that is applied exactly.
const MAX_MASK_EDGES: usize = 4;

/// `term < 0`
fn is_negative(term: &Term) -> Term {
    term.clone().with(Less, Term::FALSE)
}

/// The positions where a bit of `mask` differs from the one below it.
fn edges(mask: &Integer, ty: IntType) -> Vec<usize> {
    let changes = mask ^ (mask << 1);
    (0..=ty.bits)
        .filter(|bit| ((&changes >> *bit) & Integer::ONE).is_one())
        .collect()
}

impl Lowerer<'_> {
    /// `left << count` or `left >> count`.
    pub(super) fn shift(
        &mut self,
        operator: Operator,
        left: Value,
        count: Value,
        ty: IntType,
    ) -> Value {
        let known = count
            .term
            .constant()
            .and_then(|count| usize::try_from(count).ok());
        let Some(power) = known
            .filter(|count| *count < ty.bits)
            .map(|count| Integer::ONE << count)
        else {
            let left = self.freeze(left.term, false);
            return self.bounded(
                ty,
                "a shift by a count that varies",
                |result| match operator {
                    Operator::ShiftLeft => Term::TRUE,
                    _ => result
                        .clone()
                        .between(Term::FALSE, left.clone())
                        .or(result.between(left, Term::number(-1))),
                },
            );
        };
        if operator == Operator::ShiftLeft {
            return self.fit(left.with(Multiply, Value::constant(power)), ty);
        }
        if left.is_natural() {
            return self.divide(Divide, left, Value::constant(power));
        }
        // A shift rounds down, and `/` toward zero.
        let held = self.hold(left.term, false);
        self.adjust(held, Less, Integer::ZERO, 1 - &power);
        Value {
            term: Term::from(held).with(Divide, Term::Constant(power)),
            range: None,
        }
    }

    /// `left & right`, `left | right` or `left ^ right`.
    pub(super) fn bitwise(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        ty: IntType,
    ) -> Value {
        let [left, right] = [left, right].map(|value| Value {
            term: self.freeze(value.term, false),
            ..value
        });
        let Some(common) = self.common_bits(&left, &right, ty) else {
            return self.bounded(ty, "a bit operation", |result| {
                bit_facts(operator, result, left.term, right.term)
            });
        };
        let overlap = match operator {
            Operator::BitAnd => return common,
            Operator::BitOr => common,
            _ => common.with(Multiply, Value::constant(2.into())),
        };
        Value::typed(
            left.with(Add, right).with(Subtract, overlap).term,
            &Type::Int(ty),
        )
    }

    /// `left & right`, if that is cheap to say exactly.
    fn common_bits(&mut self, left: &Value, right: &Value, ty: IntType) -> Option<Value> {
        match (left.term.constant(), right.term.constant()) {
            _ if [left, right]
                .iter()
                .all(|value| value.lies_within(&Integer::ZERO, &Integer::ONE)) =>
            {
                Some(Value::truth(left.term.clone().and(right.term.clone())))
            }
            (Some(mask), _) => self.masked(right, mask, ty),
            (_, Some(mask)) => self.masked(left, mask, ty),
            (None, None) => None,
        }
    }

    /// `value & mask`: each run of ones is the difference of two remainders.
    fn masked(&mut self, value: &Value, mask: &Integer, ty: IntType) -> Option<Value> {
        let edges = edges(mask, ty);
        if edges.len() > MAX_MASK_EDGES || !ty.holds(mask) {
            return None;
        }
        let is_negative = *mask < Integer::ZERO;
        let mut term = if is_negative {
            value.term.clone()
        } else {
            Term::FALSE
        };
        for (index, &bits) in edges
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, bits)| **bits > 0)
        {
            let low_bits = self
                .wrap(
                    value.clone(),
                    IntType {
                        signed: false,
                        bits,
                        ..ty
                    },
                )
                .term;
            term = term.with(if index % 2 == 0 { Subtract } else { Add }, low_bits);
        }
        Some(Value {
            term,
            range: (!is_negative).then(|| [Integer::ZERO, mask.clone()]),
        })
    }

    /// A result of type `ty` of which only `facts` are known.
    fn bounded(&mut self, ty: IntType, what: &str, facts: impl FnOnce(Term) -> Term) -> Value {
        let (result, int) = (self.temporary("bits", false), Type::Int(ty));
        let fits = if ty.is_unbounded() {
            Term::TRUE
        } else {
            self.slot(&int).fact(result)
        };
        self.approximate(result, what, fits.and(facts(result.into())));
        Value::typed(result.into(), &int)
    }
}

/// What holds of the `result` of a bit operation on operands that are not negative.
fn bit_facts(operator: Operator, result: Term, left: Term, right: Term) -> Term {
    if operator == Operator::BitAnd {
        let below =
            |operand: Term| is_negative(&operand).or(result.clone().between(Term::FALSE, operand));
        return below(left).and(below(right));
    }
    let unknown = is_negative(&left).or(is_negative(&right));
    let at_most = result
        .clone()
        .with(LessOrEqual, left.clone() + right.clone());
    let floors = match operator {
        Operator::BitOr => [left, right],
        _ => [left.clone() - right.clone(), right - left],
    };
    unknown.or(floors.into_iter().fold(at_most, |facts, floor| {
        facts.and(result.clone().with(GreaterOrEqual, floor))
    }))
}
