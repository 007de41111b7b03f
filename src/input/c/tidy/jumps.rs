//! Labels and the jumps to them.

use std::collections::{HashMap, HashSet};

use crate::input::c::ir::{Code, Label, MAIN, Op, Stmt, edit_blocks, walk};

/// Drops each jump to where control goes anyway, and then each label that no jump names.
pub fn drop_needless(code: &mut Code) {
    code.routines
        .iter_mut()
        .for_each(|routine| drop_jumps(&mut routine.body, Vec::new()));
    let mut named = HashSet::new();
    code.walk(&mut |statement| {
        if let Op::Goto(label) = statement.op {
            named.insert(label);
        }
    });
    let is_needed =
        |statement: &Stmt| !matches!(statement.op, Op::Label(label) if !named.contains(&label));
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            block.retain(is_needed);
            block.iter_mut().for_each(join_branches);
        });
    }
}

/// Drops the code of the main program from which no loop and no call can be reached.
pub fn drop_endings(code: &mut Code) {
    may_repeat(&mut code.routines[MAIN.0].body, false, &mut HashSet::new());
}

/// Drops such code from a block, and says whether a run may repeat from its start, given whether
/// it may from its end. None can from the `last` labels, which come later.
fn may_repeat(block: &mut Vec<Stmt>, mut after: bool, last: &mut HashSet<Label>) -> bool {
    block.reverse();
    block.retain_mut(|statement| {
        let (before, must_stay) = match &mut statement.op {
            Op::Label(label) => {
                last.extend((!after).then_some(*label));
                (after, true)
            }
            Op::Goto(label) => (!last.contains(label), false),
            Op::Halt => (false, false),
            Op::Call(..) => (true, false),
            Op::Loop(_, body) => {
                may_repeat(body, true, last);
                (true, false)
            }
            Op::If(_, then, otherwise) => {
                let before = may_repeat(otherwise, after, last) | may_repeat(then, after, last);
                // What is left of the arms may be reached by a jump.
                (before, !then.is_empty() || !otherwise.is_empty())
            }
            _ => (after, false),
        };
        std::mem::replace(&mut after, before) || before || must_stay
    });
    block.reverse();
    after
}

/// Turns `if (a) { if (b) { … } }` into `if (a && b) { … }`.
fn join_branches(statement: &mut Stmt) {
    if let Op::If(outer, then, otherwise) = &mut statement.op
        && let (
            [
                Stmt {
                    op: Op::If(inner, body, neither),
                    site,
                },
            ],
            [],
        ) = (&mut then[..], &otherwise[..])
        && (neither.is_empty() && *site == statement.site)
    {
        statement.op = Op::If(
            outer.clone().and(inner.clone()),
            std::mem::take(body),
            Vec::new(),
        );
    }
}

/// Drops the needless jumps of a block that the labels `ahead` follow directly.
fn drop_jumps(block: &mut Vec<Stmt>, mut ahead: Vec<Label>) {
    block.reverse();
    block.retain_mut(|statement| {
        match &mut statement.op {
            Op::Label(label) => {
                ahead.push(*label);
                return true;
            }
            Op::Goto(label) if ahead.contains(label) => return false,
            Op::If(_, then, otherwise) => [then, otherwise]
                .into_iter()
                .for_each(|arm| drop_jumps(arm, ahead.clone())),
            Op::Loop(_, body) => drop_jumps(body, Vec::new()),
            _ => {}
        }
        ahead.clear();
        true
    });
    block.reverse();
}

/// The labels that a jump reaches from later code, or from outside a loop around them.
pub struct Irregular(HashSet<Label>);

/// One walk in source order, with a clock that ticks at each statement.
#[derive(Default)]
struct Survey {
    time: usize,
    first_jump: HashMap<Label, usize>,
    passed: HashSet<Label>,
    irregular: HashSet<Label>,
}

impl Survey {
    /// Walks a block whose innermost loop started at `loop_start`.
    fn visit(&mut self, block: &[Stmt], loop_start: usize) {
        for statement in block {
            self.time += 1;
            match &statement.op {
                Op::Goto(label) if self.passed.contains(label) => _ = self.irregular.insert(*label),
                Op::Goto(label) => _ = self.first_jump.entry(*label).or_insert(self.time),
                Op::Label(label) => {
                    self.passed.insert(*label);
                    self.irregular.extend(
                        self.first_jump
                            .get(label)
                            .filter(|time| **time < loop_start)
                            .map(|_| label),
                    );
                }
                Op::If(_, then, otherwise) => [then, otherwise]
                    .into_iter()
                    .for_each(|arm| self.visit(arm, loop_start)),
                Op::Loop(_, body) => self.visit(body, self.time),
                _ => {}
            }
        }
    }
}

impl Irregular {
    /// Finds them all.
    pub fn find(code: &Code) -> Self {
        let mut survey = Survey::default();
        code.routines
            .iter()
            .for_each(|routine| survey.visit(&routine.body, 0));
        Irregular(survey.irregular)
    }

    /// Whether `label` is one.
    pub fn contains(&self, label: Label) -> bool {
        self.0.contains(&label)
    }

    /// Whether `block` holds one.
    pub fn occurs_in(&self, block: &[Stmt]) -> bool {
        let mut found = false;
        if !self.0.is_empty() {
            walk(
                block,
                &mut |statement| {
                    found |= matches!(statement.op, Op::Label(label) if self.contains(label))
                },
            );
        }
        found
    }
}
