//! What functions do that unknown code calls back.
//!
//! The main program starts by choosing to run one of them from any state, so each must end by
//! itself. It is then enough that each call of unknown code forgets what they may change.

use std::collections::BTreeSet;
use std::mem;

use crate::input::c::ir::{Code, MAIN, Op, Source, Stmt, Var, edit_blocks, walk};

/// Replaces each [`Op::Forget`] by the assignments that it stands for.
pub fn spell_out_changes(code: &mut Code) {
    let by_calls = code.changed_by_calls();
    let (mut ever, mut has_started) = (by_calls.clone(), false);
    walk(&code.routines[MAIN.0].body, &mut |statement| {
        has_started |= matches!(statement.op, Op::Forget { .. });
        ever.extend(statement.op.target().filter(|_| has_started));
    });
    let mut seen = BTreeSet::new();
    for procedure in &code.routines[1..] {
        walk(&procedure.body, &mut |statement| {
            statement
                .op
                .visit_variables(&mut |used| _ = seen.insert(used))
        });
    }
    ever.retain(|variable| seen.contains(variable));
    let source = Source::Unmodelled("a variable that a callback may change or see changed".into());
    let forget = |variables: &BTreeSet<Var>, site| {
        Vec::from_iter(variables.iter().map(|&variable| {
            let fact = code.variables[variable.0].range.holds(variable);
            let op = Op::Havoc(variable, source.clone(), fact);
            Stmt { op, site }
        }))
    };
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            for statement in mem::take(block) {
                match statement.op {
                    Op::Forget {
                        only_by_calls: true,
                    } => block.extend(forget(&by_calls, statement.site)),
                    Op::Forget { .. } => block.extend(forget(&ever, statement.site)),
                    _ => block.push(statement),
                }
            }
        });
    }
}
