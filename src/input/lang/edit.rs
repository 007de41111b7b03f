//! The children of each node of a syntax tree, for code that changes it.

use super::{Expr, Program, Statement, StatementKind};

impl Program {
    /// The main program, and the body of each procedure.
    pub(crate) fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Vec<Statement>> {
        let bodies = self
            .procedures
            .iter_mut()
            .map(|procedure| &mut procedure.body);
        [&mut self.main].into_iter().chain(bodies)
    }
}

impl Statement {
    /// Its own expressions and blocks.
    pub(crate) fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Statement>>) {
        use StatementKind::*;
        match &mut self.kind {
            Assign(_, value) | Assume(value) | Return(Some(value)) => (vec![value], Vec::new()),
            Call(_, arguments) => (arguments.iter_mut().collect(), Vec::new()),
            If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            While(condition, body) => (vec![condition], vec![body]),
            For {
                start,
                condition,
                step,
                body,
            } => (vec![condition], vec![start, step, body]),
            Skip | Halt | Break | Continue | Label(_) | Goto(_) | Return(None) => {
                (Vec::new(), Vec::new())
            }
        }
    }
}

impl Expr {
    /// Its operands or arguments.
    pub(crate) fn operands_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Negate(operand) | Expr::Not(operand) => vec![operand],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::Call(_, arguments) => arguments.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
}
