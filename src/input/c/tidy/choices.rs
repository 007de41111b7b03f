//! Drops the range of a choice where the program cannot tell that it has one.

use std::collections::HashMap;

use super::ranges::Ranges;
use crate::input::c::ir::{Code, Interval, Op, Source, Term, Var, edit_blocks};

/// Frees each choice that is only compared with constants well inside its range. A value outside
/// then acts as the nearest one inside does.
pub fn drop_needless_ranges(code: &mut Code) {
    let mut told_apart = HashMap::new();
    code.walk(&mut |statement| match &statement.op {
        Op::Havoc(target, _, fact) => fact.visit(&mut |read| {
            told_apart.extend((read != *target).then_some((read, Interval::ALL)))
        }),
        op => op
            .terms()
            .into_iter()
            .for_each(|term| survey(term, &mut told_apart)),
    });
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            for statement in block {
                if let Op::Havoc(chosen, Source::Choice, fact) = &mut statement.op {
                    let mut ranges = Ranges::new(&code.variables);
                    ranges.set(*chosen, Interval::ALL);
                    ranges.assume(fact);
                    let range = ranges.get(*chosen);
                    if range.holds(*chosen) == *fact
                        && told_apart
                            .get(chosen)
                            .is_some_and(|told| told.is_within(range))
                    {
                        *fact = Term::TRUE;
                    }
                }
            }
        });
    }
}

/// Records, for each variable of `term`, an interval beyond whose ends its value makes no
/// difference.
fn survey(term: &Term, told_apart: &mut HashMap<Var, Interval>) {
    match term {
        Term::Variable(variable) => _ = told_apart.insert(*variable, Interval::ALL),
        Term::Binary(_, operands) => match &**operands {
            [Term::Variable(variable), Term::Constant(limit)] if term.is_condition() => {
                let around = Interval::new(limit - 1, limit + 1);
                let known = told_apart.entry(*variable).or_insert(around.clone());
                *known = known.hull(&around);
            }
            _ => operands
                .iter()
                .for_each(|operand| survey(operand, told_apart)),
        },
        _ => {}
    }
}
