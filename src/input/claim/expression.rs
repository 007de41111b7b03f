//! Claims in the syntax of the while-language.

use super::builder::{Builder, Result, Rounding, multiply};
use crate::arithmetic::logic::{Formula, Syntax, Term};
use crate::input::lang::{BinaryOperator, Expr};

/// The states in which `expression` is true.
pub(super) fn condition(builder: &mut Builder<'_>, expression: &Expr) -> Result<Formula> {
    let mut compare = |left, relation: fn(Term, Term) -> Formula, right| {
        Ok(relation(value(builder, left)?, value(builder, right)?))
    };
    match expression {
        Expr::Boolean(truth) => Ok(Formula::truth(*truth)),
        Expr::Not(operand) => Ok(!condition(builder, operand)?),
        Expr::Binary(operator, left, right) => match operator {
            BinaryOperator::And => Ok(condition(builder, left)? & condition(builder, right)?),
            BinaryOperator::Or => Ok(condition(builder, left)? | condition(builder, right)?),
            BinaryOperator::Less => compare(left, Term::below, right),
            BinaryOperator::LessOrEqual => compare(left, Term::at_most, right),
            BinaryOperator::Greater => compare(left, Term::above, right),
            BinaryOperator::GreaterOrEqual => compare(left, Term::at_least, right),
            BinaryOperator::Equal => compare(left, Term::equals, right),
            BinaryOperator::NotEqual => compare(left, |left, right| !left.equals(right), right),
            _ => Ok(!value(builder, expression)?.equals(0)),
        },
        _ => Ok(!value(builder, expression)?.equals(0)),
    }
}

/// The value of `expression`.
fn value(builder: &mut Builder<'_>, expression: &Expr) -> Result<Term> {
    use BinaryOperator::{Add, Divide, Multiply, Remainder, Subtract};
    match expression {
        Expr::Integer(number) => Ok(number.clone().into()),
        Expr::Variable(name) => builder.variable(Syntax::While, name.as_str()),
        Expr::Choice | Expr::Unmodelled | Expr::Call(..) => Err(format!(
            "a claim has no choices or calls, but this one has `{expression}`"
        )),
        Expr::Negate(operand) => Ok(-value(builder, operand)?),
        Expr::Binary(operator @ (Add | Subtract | Multiply | Divide | Remainder), left, right) => {
            let (left, right) = (value(builder, left)?, value(builder, right)?);
            match operator {
                Add => Ok(left + right),
                Subtract => Ok(left - right),
                Multiply => multiply(left, right),
                Divide => Ok(builder.divide(left, &right, Rounding::TowardZero)?.0),
                _ => Ok(builder.divide(left, &right, Rounding::TowardZero)?.1),
            }
        }
        Expr::Boolean(_) | Expr::Not(_) | Expr::Binary(..) => {
            condition(builder, expression).map(|condition| builder.indicator(condition))
        }
    }
}
