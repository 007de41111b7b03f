//! Keeps a refutation from resting on an input that no machine can give.

use std::collections::HashMap;
use std::mem;

use crate::Integer;
use crate::input::c::ir::{Code, Op, Source, Stmt, Term, Var, edit_blocks};
use crate::input::c::types::IntType;
use crate::input::lang::BinaryOperator::{
    Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual,
};

/// How a variable is read.
enum Reads {
    /// Only in comparisons with constants of at most this magnitude.
    Compared(Integer),
    Freely,
}

/// Lets the run stop after a choice outside the machine's range, unless one inside acts the same.
pub fn doubt_large(code: &mut Code) {
    let mut reads = HashMap::new();
    code.walk(&mut |statement| {
        let terms = statement.op.terms().into_iter();
        terms.for_each(|term| survey(term, &mut reads));
    });
    let matters = |chosen: Var, int: IntType| match reads.get(&chosen) {
        Some(Reads::Compared(magnitude)) => *magnitude >= int.greatest(),
        other => other.is_some(),
    };
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            for statement in mem::take(block) {
                let line = statement.line;
                let doubt = match statement.op {
                    Op::Havoc(chosen, Source::Unbounded(int), _) if matters(chosen, int) => {
                        let stop = Stmt {
                            op: Op::MayStop,
                            line,
                        };
                        Some(Op::If(is_outside(chosen, int), vec![stop], Vec::new()))
                    }
                    _ => None,
                };
                block.push(statement);
                block.extend(doubt.map(|op| Stmt { op, line }));
            }
        });
    }
}

/// Whether a machine cannot hold `variable` in the type `int`.
fn is_outside(variable: Var, int: IntType) -> Term {
    let beyond = |side, edge| Term::from(variable).with(side, Term::Constant(edge));
    beyond(Less, int.least()).or(beyond(Greater, int.greatest()))
}

/// Records how `term` reads its variables.
fn survey(term: &Term, reads: &mut HashMap<Var, Reads>) {
    match term {
        Term::Variable(variable) => _ = reads.insert(*variable, Reads::Freely),
        Term::Binary(operator, operands) => match (operator, &**operands) {
            (
                Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual,
                [Term::Variable(variable), Term::Constant(limit)]
                | [Term::Constant(limit), Term::Variable(variable)],
            ) => {
                let known = reads
                    .entry(*variable)
                    .or_insert(Reads::Compared(Integer::ZERO));
                if let Reads::Compared(magnitude) = known {
                    *magnitude = mem::take(magnitude).max(limit.clone()).max(-limit);
                }
            }
            _ => operands.iter().for_each(|operand| survey(operand, reads)),
        },
        _ => {}
    }
}
