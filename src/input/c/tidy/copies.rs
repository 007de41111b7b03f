//! Removes variables that only carry a value to the next few statements.

use crate::input::c::ir::{Code, Op, Role, Source, Stmt, Term, Var, Variable, edit_blocks, walk};

/// How many statements may lie between the making of a value and its copy.
const MAX_DISTANCE: usize = 12;

/// How often each variable occurs. One that others can see has an occurrence more.
fn occurrences(code: &Code) -> Vec<usize> {
    let is_visible = |variable: &Variable| usize::from(variable.role <= Role::Static);
    let mut counts: Vec<usize> = code.variables.iter().map(is_visible).collect();
    code.walk(&mut |statement| {
        statement
            .op
            .visit_variables(&mut |variable| counts[variable.0] += 1)
    });
    code.routines
        .iter()
        .flat_map(|routine| &routine.parameters)
        .for_each(|parameter| counts[parameter.0] += 1);
    counts
}

/// Turns `t := e; …; x := t` into `x := e; …`, where `t` occurs nowhere else.
pub fn coalesce(code: &mut Code) {
    let mut counts = occurrences(code);
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            for statement in std::mem::take(block) {
                if let Op::Assign(target, Term::Variable(carrier)) = statement.op
                    && let Some(start) =
                        start_of_life(block, carrier, target, counts[carrier.0] - 1)
                {
                    counts[target.0] += counts[carrier.0] - 2;
                    rename(&mut block[start..], carrier, target);
                } else {
                    block.push(statement);
                }
            }
        });
    }
}

/// Where `carrier` is first set, if all its `remaining` occurrences end `block` and `target` can
/// replace it.
fn start_of_life(block: &[Stmt], carrier: Var, target: Var, mut remaining: usize) -> Option<usize> {
    for (index, statement) in block.iter().enumerate().rev().take(MAX_DISTANCE) {
        let (mut mentions_target, mut is_straight) = (false, true);
        walk(std::slice::from_ref(statement), &mut |inner| {
            is_straight &= matches!(
                inner.op,
                Op::Assign(..)
                    | Op::Havoc(..)
                    | Op::Assume(_)
                    | Op::Check { .. }
                    | Op::If(..)
                    | Op::NoOverflow(_)
                    | Op::Note(..)
            );
            inner.op.visit_variables(&mut |variable| {
                remaining = remaining.saturating_sub(usize::from(variable == carrier));
                mentions_target |= variable == target;
            });
        });
        if remaining == 0 {
            let is_fresh = !statement
                .op
                .terms()
                .iter()
                .any(|term| term.reads(|read| read == carrier));
            let starts = match statement.op {
                Op::Assign(set, _) | Op::Call(Some(set), ..) => set == carrier && is_fresh,
                Op::Havoc(set, ..) => set == carrier && !mentions_target,
                _ => false,
            };
            return starts.then_some(index);
        } else if mentions_target || !is_straight {
            return None;
        }
    }
    None
}

/// Writes `to` for `from` in straight code.
fn rename(block: &mut [Stmt], from: Var, to: Var) {
    for Stmt { op, .. } in block {
        op.change_terms(|term| term.substitute(from, &to.into()));
        match op {
            Op::Assign(set, _) | Op::Havoc(set, ..) | Op::Call(Some(set), ..) if *set == from => {
                *set = to
            }
            Op::If(_, then, otherwise) => [then, otherwise]
                .into_iter()
                .for_each(|arm| rename(arm, from, to)),
            _ => {}
        }
    }
}

/// Turns `t := *; if (t != 0) …` into `if (* != 0) …`, where `t` occurs nowhere else.
pub fn inline_choices(code: &mut Code) {
    let counts = occurrences(code);
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            for mut statement in std::mem::take(block) {
                while let Some(Stmt {
                    op: Op::Havoc(chosen, source, fact),
                    ..
                }) = block.last()
                    && (*fact == Term::TRUE && counts[chosen.0] == 2)
                    && matches!(&statement.op, Op::If(term, ..) | Op::Assign(_, term) if term.reads(|read| read == *chosen))
                {
                    let value = if matches!(source, Source::Choice) {
                        Term::Choice
                    } else {
                        Term::Unmodelled
                    };
                    statement.op.change_terms(|term| put(term, *chosen, &value));
                    block.pop();
                }
                block.push(statement);
            }
        });
    }
}

/// Substitutes without simplifying, since two choices look alike but may differ.
fn put(term: &Term, variable: Var, value: &Term) -> Term {
    match term {
        Term::Binary(operator, operands) => Term::Binary(
            *operator,
            operands
                .each_ref()
                .map(|operand| put(operand, variable, value))
                .into(),
        ),
        leaf => if *leaf == Term::Variable(variable) {
            value
        } else {
            leaf
        }
        .clone(),
    }
}
