//! Calls inside expressions become edges of their own, in the order of evaluation.

use super::encode::Encoder;
use super::statements::Builder;
use crate::arithmetic::logic::{Term, Variable};
use crate::engine::program::{AUXILIARY, Call, Label};
use crate::input::lang::{BinaryOperator, Expr, Name};
use crate::paper::paths::Vertex;

/// Whether an expression, or any part of it, passes the test.
fn contains(expr: &Expr, test: &impl Fn(&Expr) -> bool) -> bool {
    test(expr)
        || match expr {
            Expr::Negate(operand) | Expr::Not(operand) => contains(operand, test),
            Expr::Binary(_, left, right) => contains(right, test) || contains(left, test),
            Expr::Call(_, arguments) => arguments.iter().any(|argument| contains(argument, test)),
            _ => false,
        }
}

fn has_call(expr: &Expr) -> bool {
    contains(expr, &|part| matches!(part, Expr::Call(..)))
}

impl Builder<'_> {
    /// `target := name(arguments)`
    pub fn call(
        &mut self,
        target: Option<Variable>,
        name: &Name,
        arguments: &[Expr],
        mut from: Vertex,
        to: Vertex,
    ) {
        let mut terms = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.operand(
                argument,
                arguments[index + 1..].iter().any(has_call),
                &mut from,
            );
            terms.push(self.plain_term(&value, &mut from));
        }
        let call = Call {
            callee: self.whole.procedures[name],
            arguments: terms,
            target,
        };
        self.edge(from, Label::Call(call), to);
    }

    /// Makes the calls of an expression, moving `at` past them, and gives what is left to compute.
    pub fn without_calls(&mut self, expr: &Expr, at: &mut Vertex) -> Expr {
        match expr {
            Expr::Call(..) => Expr::Variable(self.save(expr, at)),
            Expr::Negate(operand) => Expr::Negate(Box::new(self.without_calls(operand, at))),
            Expr::Not(operand) => Expr::Not(Box::new(self.without_calls(operand, at))),
            Expr::Binary(operator @ (BinaryOperator::And | BinaryOperator::Or), left, right)
                if has_call(right) =>
            {
                self.short_circuit(*operator == BinaryOperator::Or, left, right, at)
            }
            Expr::Binary(operator, left, right) => {
                let left = self.operand(left, has_call(right), at);
                Expr::binary(*operator, left, self.without_calls(right, at))
            }
            _ => expr.clone(),
        }
    }

    /// An operand that reads a global is saved before a later call can change it, and one that
    /// makes a choice before the call makes its own.
    fn operand(&mut self, expr: &Expr, call_follows: bool, at: &mut Vertex) -> Expr {
        let value = self.without_calls(expr, at);
        let is_global =
            |part: &Expr| matches!(part, Expr::Variable(name) if !self.locals.contains_key(name));
        if call_follows && contains(&value, &|part| is_global(part) || *part == Expr::Choice) {
            Expr::Variable(self.save(&value, at))
        } else {
            value
        }
    }

    /// The right operand is skipped when the left one has the `deciding` truth value.
    fn short_circuit(
        &mut self,
        deciding: bool,
        left: &Expr,
        right: &Expr,
        at: &mut Vertex,
    ) -> Expr {
        let (name, variable) = self.temporary();
        let [decided, open, done] = [(); 3].map(|()| self.vertex());
        let (yes, no) = if deciding {
            (decided, open)
        } else {
            (open, decided)
        };
        self.branch(left, *at, yes, Some(no));
        self.assign(variable, &Expr::Boolean(deciding), decided, done);
        let truth = Expr::binary(
            BinaryOperator::NotEqual,
            right.clone(),
            Expr::Boolean(false),
        );
        self.assign(variable, &truth, open, done);
        *at = done;
        Expr::Variable(name)
    }

    /// The value as a term over variables alone.
    fn plain_term(&mut self, value: &Expr, at: &mut Vertex) -> Term {
        let plain = Encoder::new(&|name| self.variable(name)).plain_term(value);
        plain.unwrap_or_else(|| {
            let name = self.save(value, at);
            self.variable(&name).current()
        })
    }

    fn save(&mut self, value: &Expr, at: &mut Vertex) -> Name {
        let ((name, variable), next) = (self.temporary(), self.vertex());
        self.assign(variable, value, std::mem::replace(at, next), next);
        name
    }

    fn temporary(&mut self) -> (Name, Variable) {
        self.temporaries += 1;
        let name = Name::from(format!("{AUXILIARY}{}", self.temporaries).as_str());
        let variable = self.local(&name);
        (name, variable)
    }
}
