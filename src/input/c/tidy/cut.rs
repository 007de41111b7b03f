//! Replaces loops and calls by what they may change, so that one loop can be analysed alone.

use std::collections::BTreeMap;
use std::mem;

use super::jumps::Irregular;
use crate::Integer;
use crate::input::c::ir::{Code, Op, Role, RoutineId, Source, Stmt, Term, Var, walk};
use crate::input::c::sites::Site;
use crate::input::lang::BinaryOperator::{self, GreaterOrEqual, LessOrEqual};

/// What can still repeat after the cut. So can a loop that a `goto` makes or enters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    /// The loop at this site.
    Loop(Site),
    /// That loop, with the loops and calls within it.
    Nest(Site),
    Calls,
}

/// The state of the pass.
struct Cutter<'c> {
    code: &'c mut Code,
    kept: Kept,
    irregular: Irregular,
    changed_by_calls: Vec<Var>,
    routine: RoutineId,
}

/// Runs the pass. Each run that stays in what is kept is still there, and no new one is free of `?`.
pub fn cut(code: &mut Code, kept: Kept) {
    let mut cutter = Cutter {
        kept,
        irregular: Irregular::find(code),
        changed_by_calls: code.changed_by_calls().into_iter().collect(),
        routine: RoutineId(0),
        code,
    };
    let count = if kept == Kept::Calls {
        cutter.code.routines.len()
    } else {
        1
    };
    for index in 0..count {
        cutter.routine = RoutineId(index);
        let body = mem::take(&mut cutter.code.routines[index].body);
        cutter.code.routines[index].body = cutter.block(body);
    }
}

/// How each later value of `target` compares with the one before `op`, if `op` only counts.
fn direction(op: &Op, target: Var) -> Option<BinaryOperator> {
    let Op::Assign(_, value) = op else {
        return None;
    };
    let (start, step) = value.clone().split();
    (start? == target.into()).then_some(if step < Integer::ZERO {
        LessOrEqual
    } else {
        GreaterOrEqual
    })
}

impl Cutter<'_> {
    /// Cuts a block.
    fn block(&mut self, block: Vec<Stmt>) -> Vec<Stmt> {
        let mut output = Vec::new();
        for Stmt { op, site } in block {
            let at = |op| Stmt { op, site };
            match op {
                Op::If(test, then, otherwise) => {
                    output.push(at(Op::If(test, self.block(then), self.block(otherwise))))
                }
                Op::Loop(..) if self.kept == Kept::Nest(site) => output.push(at(op)),
                Op::Loop(head, body)
                    if self.kept == Kept::Loop(site) || self.irregular.occurs_in(&body) =>
                {
                    output.push(at(Op::Loop(head, self.block(body))));
                }
                // Any one round stands for them all.
                Op::Loop(_, body) => {
                    output.extend(self.forget(&body, "what another loop computes").map(at));
                    output.extend(self.block(body));
                    output.push(at(Op::Halt));
                }
                Op::Call(..) if self.kept != Kept::Calls => {
                    output.push(at(Op::MayStop));
                    output.extend(self.forget(&[at(op)], "what a call computes").map(at));
                }
                _ => output.push(at(op)),
            }
        }
        output
    }

    /// Makes unknown what `body` may change. A counter only moves one way.
    fn forget(&mut self, body: &[Stmt], what: &str) -> impl Iterator<Item = Op> + use<> {
        let mut changed = BTreeMap::new();
        walk(body, &mut |Stmt { op, .. }| {
            if let Some(target) = op.target() {
                let (way, known) = (direction(op, target), changed.get(&target).copied());
                changed.insert(
                    target,
                    way.filter(|_| known.is_none_or(|known| known == way)),
                );
            }
            if let Op::Call(..) = op {
                changed.extend(self.changed_by_calls.iter().map(|global| (*global, None)));
            }
        });
        let mut ops = Vec::new();
        for (variable, way) in changed {
            let mut fact = self.code.variables[variable.0].range.holds(variable);
            if let Some(way) = way {
                let before = self
                    .code
                    .variable("before", Role::Temporary, self.routine, false);
                ops.push(Op::Assign(before, variable.into()));
                fact = fact.and(Term::from(variable).with(way, before.into()));
            }
            ops.push(Op::Havoc(variable, Source::Unmodelled(what.into()), fact));
        }
        ops.into_iter()
    }
}
