//! Visits to every part of a syntax tree, in source order and without recursion.

use std::collections::BTreeSet;

use super::{Expr, Name, Program, Statement, StatementKind};

/// Every statement of `body` at any depth, and whether a loop encloses it.
pub(super) fn statements(body: &[Statement]) -> impl Iterator<Item = (&Statement, bool)> {
    let mut pending: Vec<_> = body
        .iter()
        .rev()
        .map(|statement| (statement, false))
        .collect();
    std::iter::from_fn(move || {
        let (statement, in_loop) = pending.pop()?;
        let mut push =
            |block, in_loop| pending.extend(<[_]>::iter(block).rev().map(|inner| (inner, in_loop)));
        match &statement.kind {
            StatementKind::If(_, then, otherwise) => {
                push(otherwise, in_loop);
                push(then, in_loop);
            }
            StatementKind::While(_, body) => push(body, true),
            StatementKind::For {
                start, step, body, ..
            } => {
                push(body, true);
                push(step, in_loop);
                push(start, in_loop);
            }
            _ => {}
        }
        Some((statement, in_loop))
    })
}

/// Every expression and subexpression of `statement` itself, leaving out the statements in it.
pub(super) fn expressions(statement: &Statement) -> impl Iterator<Item = &Expr> {
    let mut pending: Vec<&Expr> = match &statement.kind {
        StatementKind::Assign(_, root)
        | StatementKind::Assume(root)
        | StatementKind::If(root, ..)
        | StatementKind::While(root, _)
        | StatementKind::For {
            condition: root, ..
        }
        | StatementKind::Return(Some(root)) => vec![root],
        StatementKind::Call(_, arguments) => arguments.iter().rev().collect(),
        _ => Vec::new(),
    };
    std::iter::from_fn(move || {
        let expression = pending.pop()?;
        match expression {
            Expr::Negate(operand) | Expr::Not(operand) => pending.push(operand),
            Expr::Binary(_, left, right) => pending.extend([&**right, &**left]),
            Expr::Call(_, arguments) => pending.extend(arguments.iter().rev()),
            _ => {}
        }
        Some(expression)
    })
}

/// Every occurrence of a variable in `body`.
fn variables(body: &[Statement]) -> impl Iterator<Item = &Name> {
    statements(body).flat_map(|(statement, _)| {
        let written = match &statement.kind {
            StatementKind::Assign(variable, _) => Some(variable),
            _ => None,
        };
        let read = expressions(statement).filter_map(|expression| match expression {
            Expr::Variable(variable) => Some(variable),
            _ => None,
        });
        read.chain(written)
    })
}

impl Program {
    /// The variables that occur somewhere as neither a parameter nor a local.
    pub fn globals(&self) -> BTreeSet<Name> {
        let mut globals: BTreeSet<Name> = variables(&self.main).cloned().collect();
        for procedure in &self.procedures {
            let own: BTreeSet<&Name> = procedure
                .parameters
                .iter()
                .chain(&procedure.locals)
                .collect();
            globals.extend(
                variables(&procedure.body)
                    .filter(|name| !own.contains(name))
                    .cloned(),
            );
        }
        globals
    }
}
