//! Computes a loop's bound before the loop if it is not linear, as in `i < width * height`.
//! The analysis only approximates such a term, and would let it differ from round to round.

use std::collections::BTreeSet;
use std::mem;

use super::jumps::Irregular;
use crate::input::c::ir::{Code, Op, Role, RoutineId, Stmt, Term, Var, edit_blocks, walk};

/// Runs the pass on the tests that stand directly in a loop.
pub fn hoist_bounds(code: &mut Code) {
    let (irregular, changed_by_calls) = (Irregular::find(code), code.changed_by_calls());
    let mut routines = mem::take(&mut code.routines);
    for (index, routine) in routines.iter_mut().enumerate() {
        edit_blocks(&mut routine.body, &mut |block| {
            for mut statement in mem::take(block) {
                let is_wanted =
                    |inner: &Stmt| matches!(&inner.op, Op::If(test, ..) if !test.is_linear());
                if let Op::Loop(_, body) = &mut statement.op
                    && body.iter().any(is_wanted)
                    && !irregular.occurs_in(body)
                {
                    let mut changed = BTreeSet::new();
                    walk(body, &mut |inner| {
                        changed.extend(inner.op.target());
                        changed.extend(
                            changed_by_calls
                                .iter()
                                .filter(|_| matches!(inner.op, Op::Call(..))),
                        );
                    });
                    let mut hold = |term| {
                        let bound =
                            code.variable("bound", Role::Temporary, RoutineId(index), false);
                        block.push(Stmt {
                            op: Op::Assign(bound, term),
                            site: statement.site,
                        });
                        bound
                    };
                    for inner in body {
                        if let Op::If(test, ..) = &mut inner.op {
                            *test = hoisted(test, &changed, &mut hold);
                        }
                    }
                }
                block.push(statement);
            }
        });
    }
    code.routines = routines;
}

/// `term`, with a variable to `hold` each part that is not linear and reads nothing `changed`.
fn hoisted(term: &Term, changed: &BTreeSet<Var>, hold: &mut impl FnMut(Term) -> Var) -> Term {
    match term {
        _ if term.is_linear() => term.clone(),
        _ if !term.is_condition() && !term.reads(|read| changed.contains(&read)) => {
            hold(term.clone()).into()
        }
        Term::Binary(operator, operands) => hoisted(&operands[0], changed, hold)
            .with(*operator, hoisted(&operands[1], changed, hold)),
        _ => term.clone(),
    }
}
