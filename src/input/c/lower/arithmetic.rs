//! Integer arithmetic and conversions. Known ranges decide how cheaply a value can be wrapped.

use super::Lowerer;
use crate::Integer;
use crate::input::c::ir::{Builder, Op, Term, Var};
use crate::input::c::tree::Operator;
use crate::input::c::types::{IntType, Rank, Type};
use crate::input::lang::BinaryOperator::{
    self, Add, Divide, Greater, GreaterOrEqual, Less, Multiply, Remainder, Subtract,
};

/// A value is wrapped by at most so many comparisons on each side, and else by `%`.
const MAX_ADJUSTMENTS: usize = 3;

/// A term, and bounds on its value if some are known.
#[derive(Clone)]
pub struct Value {
    pub term: Term,
    pub range: Option<[Integer; 2]>,
}

impl Value {
    /// A constant.
    pub fn constant(value: Integer) -> Self {
        Value {
            range: Some([value.clone(), value.clone()]),
            term: Term::Constant(value),
        }
    }

    /// 1 if `term` is not zero, and else 0.
    pub fn truth(term: Term) -> Self {
        Value {
            term: term.truth(),
            range: Some([Integer::ZERO, Integer::ONE]),
        }
    }

    /// Any value that the model allows for type `ty`.
    pub fn typed(term: Term, ty: &Type) -> Self {
        match ty {
            Type::Int(int) if !int.is_unbounded() => Value::machine(term, ty),
            _ => Value { term, range: None },
        }
    }

    /// Any value that a machine allows for type `ty`.
    pub fn machine(term: Term, ty: &Type) -> Self {
        Value {
            term,
            range: if let Type::Int(int) = ty {
                Some([int.least(), int.greatest()])
            } else {
                None
            },
        }
    }

    /// Whether it is known to lie between `low` and `high`.
    pub fn lies_within(&self, low: &Integer, high: &Integer) -> bool {
        self.range
            .as_ref()
            .is_some_and(|[least, greatest]| low <= least && greatest <= high)
    }

    /// Whether it is known not to be negative.
    pub fn is_natural(&self) -> bool {
        self.range
            .as_ref()
            .is_some_and(|[least, _]| *least >= Integer::ZERO)
    }

    /// The exact result of an arithmetic operator.
    pub fn with(self, operator: BinaryOperator, right: Value) -> Value {
        let range = match (operator, &self.range, &right.range) {
            (Remainder, _, Some([low, high])) => {
                let bound = high.clone().max(-low).max(Integer::ONE) - 1;
                Some([
                    if self.is_natural() {
                        Integer::ZERO
                    } else {
                        -&bound
                    },
                    bound,
                ])
            }
            (Divide, Some([low, high]), Some([least, _])) if *least >= Integer::ZERO => {
                let divisor = least.max(&Integer::ONE).clone();
                Some([
                    (low / &divisor).min(Integer::ZERO),
                    (high / &divisor).max(Integer::ZERO),
                ])
            }
            (Add | Subtract | Multiply, Some(lefts), Some(rights)) => {
                let pairs = lefts
                    .iter()
                    .flat_map(|left| rights.iter().map(move |right| (left, right)));
                let corners = pairs
                    .filter_map(|(left, right)| crate::input::c::ir::apply(operator, left, right));
                corners.clone().min().zip(corners.max()).map(Into::into)
            }
            _ => None,
        };
        match self.term.with(operator, right.term) {
            Term::Constant(value) => Value::constant(value),
            term => Value { term, range },
        }
    }
}

impl Lowerer<'_> {
    /// `left operator right`, with a result of type `ty`.
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        ty: IntType,
    ) -> Value {
        let constants = left.term.constant().zip(right.term.constant());
        if let Some(value) = constants.and_then(|(left, right)| operator.apply(left, right, ty)) {
            return Value::constant(value);
        }
        match operator {
            Operator::Compare(comparison) => Value::truth(left.term.with(comparison, right.term)),
            Operator::Arithmetic(division @ (Divide | Remainder)) => {
                self.divide(division, left, right)
            }
            Operator::Arithmetic(operator) => self.fit(left.with(operator, right), ty),
            Operator::ShiftLeft | Operator::ShiftRight => self.shift(operator, left, right, ty),
            Operator::BitAnd | Operator::BitOr | Operator::BitXor => {
                self.bitwise(operator, left, right, ty)
            }
        }
    }

    /// An exact result, as a value of type `ty`.
    pub(super) fn fit(&mut self, exact: Value, ty: IntType) -> Value {
        if ty.is_unbounded() {
            exact
        } else {
            self.wrap(exact, ty)
        }
    }

    /// A quotient or a remainder.
    pub(super) fn divide(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Value {
        match right.term.constant() {
            Some(divisor)
                if operator == Divide && left.lies_within(&Integer::ZERO, &(divisor * 2 - 1)) =>
            {
                return Value::truth(left.term.with(GreaterOrEqual, right.term));
            }
            Some(divisor) if !divisor.is_zero() => {}
            _ => {
                let condition = right.term.clone().truth();
                self.emit(Op::Check {
                    condition,
                    loaded: Term::FALSE,
                    assumption: "no divisor is zero",
                });
            }
        }
        left.with(operator, right)
    }

    /// Converts between any two types. Where they do not agree, the result is not modelled.
    pub(super) fn convert(&mut self, value: Value, from: &Type, to: &Type) -> Value {
        match (from, to) {
            (
                Type::Int(_) | Type::Pointer(_),
                Type::Int(IntType {
                    rank: Rank::Bool, ..
                }),
            ) => Value::truth(value.term),
            (Type::Int(from), Type::Int(to)) => self.convert_integer(value, *from, *to),
            (Type::Pointer(_), Type::Pointer(_)) | (Type::Record(_), Type::Record(_)) => value,
            (_, Type::Void | Type::Float(_)) => Value::typed(Term::FALSE, to),
            _ => {
                self.escape(value.term, from);
                self.unknown(to, "a value that is passed as another type")
            }
        }
    }

    /// Converts between integer types.
    fn convert_integer(&mut self, value: Value, from: IntType, to: IntType) -> Value {
        if to.is_unbounded() && to.includes(from) {
            return value;
        }
        if value.range.is_some() || to.signed || to.bits < from.bits {
            return self.wrap(value, to);
        }
        // One adjustment serves every value that a machine can hold.
        let held = self.hold(value.term, false);
        self.adjust(held, Less, Integer::ZERO, to.modulus());
        let fits = self.slot(&Type::Int(to)).fact(held);
        self.when(!fits.clone(), |this| {
            this.approximate(
                held,
                "a conversion of a signed value that has overflowed",
                fits,
            )
        });
        Value::machine(held.into(), &Type::Int(to))
    }

    /// The value in the machine's range of `ty` that is congruent to `value`.
    pub(super) fn wrap(&mut self, value: Value, ty: IntType) -> Value {
        let (min, max, modulus) = (ty.least(), ty.greatest(), ty.modulus());
        if let Some(known) = value.term.constant() {
            return Value::constant(ty.wrap(known));
        } else if value.lies_within(&min, &max) {
            return value;
        }
        let reach = (&modulus << MAX_ADJUSTMENTS) - &modulus;
        if value.lies_within(&(&min - &reach), &(&max + &reach)) {
            return self.wrap_by_comparing(value, ty);
        }
        let remainder = |value: Value| value.with(Remainder, Value::constant(modulus.clone()));
        if !ty.is_unbounded() {
            return self.wrap(remainder(value), ty);
        }
        let held = self.hold(value.term, false);
        self.when(!self.slot(&Type::Int(ty)).fact(held), |this| {
            let wrapped = this.wrap(
                remainder(Value {
                    term: held.into(),
                    range: None,
                }),
                ty,
            );
            this.assign(held, wrapped.term);
        });
        Value::machine(held.into(), &Type::Int(ty))
    }

    /// Wraps a value that is only a few moduli away, halving the distance at each step.
    fn wrap_by_comparing(&mut self, value: Value, ty: IntType) -> Value {
        let held = self.hold(value.term, false);
        let [low, high] = value.range.expect("the distance is known");
        for step in (0..MAX_ADJUSTMENTS)
            .rev()
            .map(|power| ty.modulus() << power)
        {
            let margin = &step - ty.modulus();
            if low < ty.least() - &margin {
                self.adjust(held, Less, ty.least() - &margin, step.clone());
            }
            if high > ty.greatest() + &margin {
                self.adjust(held, Greater, ty.greatest() + &margin, -step);
            }
        }
        Value::machine(held.into(), &Type::Int(ty))
    }

    /// `if (held comparison limit) { held := held + amount; }`
    pub(super) fn adjust(
        &mut self,
        held: Var,
        comparison: BinaryOperator,
        limit: Integer,
        amount: Integer,
    ) {
        let is_beyond = Term::from(held).with(comparison, Term::Constant(limit));
        self.when(is_beyond, |this| {
            this.assign(held, Term::from(held) + Term::Constant(amount))
        });
    }
}
