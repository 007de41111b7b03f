//! Expressions without calls become linear terms and formulas.

use std::collections::BTreeMap;

use dashu_base::Abs;

use super::nonlinear;
use crate::Integer;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term, Variable};
use crate::engine::program::{Choosing, Step};
use crate::engine::transition::Transition;
use crate::input::lang::{BinaryOperator, Expr, Name};

/// Encodes the expression of one step. What is not a linear term gets a bound variable and a
/// definition. Every definition can be met whatever its operands are, so none ever blocks a run.
pub(super) struct Encoder<'a> {
    variable: &'a dyn Fn(&Name) -> Variable,
    supply: Supply,
    exact: Vec<Formula>,
    approximate: Vec<Formula>,
    /// The bound variables whose definitions allow values that the program cannot compute. Each has a
    /// formula that entails that its value is the true one.
    inexact: BTreeMap<Symbol, Formula>,
    choices: Vec<(Term, Formula)>,
}

impl<'a> Encoder<'a> {
    pub fn new(variable: &'a dyn Fn(&Name) -> Variable) -> Encoder<'a> {
        let (exact, approximate) = (Vec::new(), Vec::new());
        Encoder {
            variable,
            supply: Supply::default(),
            exact,
            approximate,
            inexact: BTreeMap::new(),
            choices: Vec::new(),
        }
    }

    /// `target := value`
    pub fn assignment(mut self, target: Variable, value: &Expr) -> Step {
        let term = self.term(value);
        let sure = self.truly(term.symbols());
        Step {
            assigned: Some(target),
            ..self.step(Formula::truth(true), sure, &[(target, term)])
        }
    }

    /// The steps for where the condition holds, and for where it fails.
    pub fn test(mut self, condition: &Expr) -> [Step; 2] {
        let holds = self.condition(condition);
        [holds.clone(), !holds].map(|guard| self.step(guard.clone(), self.surely(&guard), &[]))
    }

    /// The value, if it is a linear term over variables alone.
    pub fn plain_term(mut self, value: &Expr) -> Option<Term> {
        Some(self.term(value))
            .filter(|term| self.choices.is_empty() && !term.symbols().any(Symbol::is_fresh))
    }

    fn step(&self, possible: Formula, sure: Formula, assignment: &[(Variable, Term)]) -> Step {
        let exact = Formula::all(self.exact.iter().cloned());
        let over = exact.clone() & Formula::all(self.approximate.iter().cloned()) & possible;
        let [over, under] =
            [over, exact & sure].map(|guard| Transition::new(guard, assignment.to_vec()));
        let choices = self.choices.clone();
        Step {
            over: over.tidy(),
            under: under.tidy(),
            text: String::new(),
            assigned: None,
            choosing: (!choices.is_empty()).then(|| Choosing { under, choices }.into()),
        }
    }

    /// Entails that the symbols have their true values.
    fn truly(&self, symbols: impl IntoIterator<Item = Symbol>) -> Formula {
        Formula::all((symbols.into_iter()).filter_map(|symbol| self.inexact.get(&symbol).cloned()))
    }

    /// Entails that the formula holds of the true values.
    fn surely(&self, formula: &Formula) -> Formula {
        formula.map_atoms(&|atom| self.truly(atom.term().symbols()) & atom.clone().into())
    }

    /// A new bound variable that meets a definition.
    fn define(&mut self, definition: impl FnOnce(Term) -> Formula) -> Term {
        self.approximate(|value| {
            let definition = definition(value);
            [definition.clone(), definition]
        })
    }

    /// A new bound variable, with a formula that its definition entails and one that entails it.
    fn approximate(&mut self, facts: impl FnOnce(Term) -> [Formula; 2]) -> Term {
        let symbol = self.supply.fresh();
        let [over, under] = facts(symbol.into());
        let under = self.truly(under.symbols()) & under;
        if over == under {
            self.exact.push(over);
        } else {
            self.approximate.push(over);
            self.inexact.insert(symbol, under);
        }
        symbol.into()
    }

    fn term(&mut self, expr: &Expr) -> Term {
        use BinaryOperator::{Add, Divide, Multiply, Remainder, Subtract};
        match expr {
            Expr::Integer(value) => value.clone().into(),
            Expr::Boolean(truth) => i32::from(*truth).into(),
            Expr::Variable(name) => (self.variable)(name).current(),
            Expr::Choice => {
                let value = self.define(|_| Formula::truth(true));
                self.choices.push((value.clone(), Formula::truth(true)));
                value
            }
            Expr::Unmodelled | Expr::Call(..) => {
                self.approximate(|_| [true, false].map(Formula::truth))
            }
            Expr::Negate(operand) => -self.term(operand),
            Expr::Binary(
                operator @ (Add | Subtract | Multiply | Divide | Remainder),
                left,
                right,
            ) => {
                let (left, right) = (self.term(left), self.term(right));
                self.arithmetic(*operator, left, right)
            }
            Expr::Not(_) | Expr::Binary(..) => {
                let holds = self.condition(expr);
                match holds.as_truth() {
                    Some(truth) => i32::from(truth).into(),
                    None => self.define(|bit| {
                        (holds.clone() & bit.clone().equals(1)) | (!holds & bit.equals(0))
                    }),
                }
            }
        }
    }

    fn arithmetic(&mut self, operator: BinaryOperator, left: Term, right: Term) -> Term {
        let divisor = right.as_constant().filter(|divisor| !divisor.is_zero());
        match (operator, divisor) {
            (BinaryOperator::Add, _) => left + right,
            (BinaryOperator::Subtract, _) => left - right,
            (BinaryOperator::Multiply, _) => match (left.as_constant(), right.as_constant()) {
                (Some(factor), _) => right * factor,
                (_, Some(factor)) => left * factor,
                _ => self.approximate(|product| nonlinear::product(&left, &right, &product)),
            },
            (BinaryOperator::Divide, Some(divisor)) => self.quotient(&left, divisor),
            (BinaryOperator::Divide, None) => {
                self.approximate(|q| nonlinear::quotient(&left, &right, &q))
            }
            (_, Some(divisor)) => left.clone() - self.quotient(&left, divisor) * divisor,
            (_, None) => self.approximate(|r| nonlinear::remainder(&left, &right, &r)),
        }
    }

    /// Division by a non-zero constant, rounding toward zero.
    fn quotient(&mut self, dividend: &Term, divisor: &Integer) -> Term {
        if let Some(dividend) = dividend.as_constant() {
            return (dividend / divisor).into();
        }
        let size = divisor.abs();
        let toward_zero = |quotient: Term| {
            let remainder = dividend.clone() - quotient * &size;
            let same_sign = (dividend.clone().at_least(0) & remainder.clone().at_least(0))
                | (dividend.clone().below(0) & remainder.clone().at_most(0));
            same_sign & remainder.clone().below(size.clone()) & remainder.above(-size.clone())
        };
        self.define(toward_zero) * &divisor.signum()
    }

    fn condition(&mut self, expr: &Expr) -> Formula {
        let zero = Expr::Integer(Integer::ZERO);
        match expr {
            Expr::Not(operand) => !self.condition(operand),
            Expr::Binary(operator, left, right) => match operator {
                BinaryOperator::And => {
                    let left = self.condition(left);
                    left.clone() & self.condition_if(|| left, right)
                }
                BinaryOperator::Or => {
                    let left = self.condition(left);
                    left.clone() | self.condition_if(|| !left, right)
                }
                BinaryOperator::Less => self.term(left).below(self.term(right)),
                BinaryOperator::LessOrEqual => self.term(left).at_most(self.term(right)),
                BinaryOperator::Greater => self.term(left).above(self.term(right)),
                BinaryOperator::GreaterOrEqual => self.term(left).at_least(self.term(right)),
                BinaryOperator::Equal => self.equality(left, right),
                BinaryOperator::NotEqual => !self.equality(left, right),
                _ => !self.equality(expr, &zero),
            },
            _ => !self.equality(expr, &zero),
        }
    }

    /// A condition that is evaluated only where another holds.
    fn condition_if(&mut self, reached: impl FnOnce() -> Formula, expr: &Expr) -> Formula {
        let known = self.choices.len();
        let condition = self.condition(expr);
        if self.choices.len() > known {
            let reached = reached();
            for (_, evaluated) in &mut self.choices[known..] {
                *evaluated = reached.clone() & evaluated.clone();
            }
        }
        condition
    }

    /// `e % m == 0` is an atom as it stands.
    fn equality(&mut self, left: &Expr, right: &Expr) -> Formula {
        match (left, right) {
            (Expr::Binary(BinaryOperator::Remainder, dividend, divisor), Expr::Integer(zero))
                if zero.is_zero() =>
            {
                let (dividend, divisor) = (self.term(dividend), self.term(divisor));
                match divisor.as_constant().filter(|modulus| !modulus.is_zero()) {
                    Some(modulus) => dividend.multiple_of(modulus.clone()),
                    None => self
                        .arithmetic(BinaryOperator::Remainder, dividend, divisor)
                        .equals(0),
                }
            }
            _ => self.term(left).equals(self.term(right)),
        }
    }
}
