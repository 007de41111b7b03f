//! Makes a program smaller for as long as it keeps a property.

use std::mem::take;

use crate::Integer;
use crate::input::lang::{self, Expr, Program, Statement, StatementKind};

/// How many smaller programs are tried.
const MAX_TRIALS: usize = 300;

/// A program that `shows` the property, as `program` does. Unless the trials ran out, no single cut does.
pub fn shrink<E>(
    mut program: Program,
    mut shows: impl FnMut(&Program) -> Result<bool, E>,
) -> Result<Program, E> {
    let (mut next, mut has_shrunk, mut trials) = (0, false, 0);
    while trials < MAX_TRIALS {
        let mut smaller = program.clone();
        if !(Cut { countdown: next }).program(&mut smaller) {
            if !take(&mut has_shrunk) {
                break;
            }
            next = 0;
            continue;
        }
        let is_valid = lang::check(&smaller).is_ok();
        trials += usize::from(is_valid);
        if is_valid && shows(&smaller)? {
            (program, has_shrunk) = (smaller, true);
        } else {
            next += 1;
        }
    }
    Ok(program)
}

/// Makes one of the possible cuts, which it meets from large to small. Each method tells whether it did.
struct Cut {
    countdown: usize,
}

impl Cut {
    /// Which of the next `count` cuts to make, if any.
    fn among(&mut self, count: usize) -> Option<usize> {
        let chosen = (self.countdown < count).then_some(self.countdown);
        self.countdown = self.countdown.saturating_sub(count);
        chosen
    }

    fn program(&mut self, program: &mut Program) -> bool {
        self.among(program.procedures.len())
            .map(|index| program.procedures.remove(index))
            .is_some()
            || program.blocks_mut().any(|block| self.block(block))
    }

    fn block(&mut self, block: &mut Vec<Statement>) -> bool {
        // Halves, quarters and so on, down to single statements.
        let lengths =
            std::iter::successors(Some(block.len().div_ceil(2)), |length| Some(length / 2));
        for length in lengths.take_while(|length| *length > 0) {
            if let Some(index) = self.among(block.len().div_ceil(length)) {
                block.drain(index * length..block.len().min((index + 1) * length));
                return true;
            }
        }
        for index in 0..block.len() {
            // What stands in the head of a `for` must stay an assignment or a call.
            let fixed = if matches!(block[index].kind, StatementKind::For { .. }) {
                2
            } else {
                0
            };
            let (expressions, blocks) = block[index].parts_mut();
            let mut bodies: Vec<_> = blocks.into_iter().skip(fixed).collect();
            if let Some(chosen) = self.among(bodies.len()) {
                let body = take(bodies[chosen]);
                block.splice(index..=index, body);
                return true;
            }
            if bodies.into_iter().any(|body| self.block(body))
                || expressions.into_iter().any(|part| self.expression(part))
            {
                return true;
            }
        }
        false
    }

    /// Puts an operand, or 0 for a call, in the place of an expression.
    fn expression(&mut self, expression: &mut Expr) -> bool {
        let zero = matches!(expression, Expr::Call(..)).then_some(Expr::Integer(Integer::ZERO));
        let mut smaller: Vec<_> = zero
            .into_iter()
            .chain(
                expression
                    .operands_mut()
                    .into_iter()
                    .map(|operand| operand.clone()),
            )
            .collect();
        match self.among(smaller.len()) {
            Some(chosen) => {
                *expression = smaller.swap_remove(chosen);
                true
            }
            None => expression
                .operands_mut()
                .into_iter()
                .any(|operand| self.expression(operand)),
        }
    }
}
