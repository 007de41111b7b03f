//! Bounds that hold of a variable everywhere. They undo the wrapping of a value that always fits.

use std::collections::HashMap;

use crate::Integer;
use crate::input::c::ir::{Code, Op, Role, Term, Var, apply, edit_blocks};
use crate::input::lang::BinaryOperator::{
    And, Greater, GreaterOrEqual, Less, LessOrEqual, Remainder,
};

/// The least and the greatest value, unless there are no known bounds.
type Range = Option<[Integer; 2]>;

/// Simplifies every term by the ranges of its variables. No variable may be read before it is set.
pub fn simplify(code: &mut Code) {
    let ranges = find(code);
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| {
            // The ranges come from the facts of these, so those must stay.
            let others = block
                .iter_mut()
                .filter(|statement| !matches!(statement.op, Op::Havoc(..)));
            others
                .for_each(|statement| statement.op.change_terms(|term| simplified(term, &ranges)));
        });
    }
}

/// The range of each variable: the hull of all that it is set to, through any number of copies.
fn find(code: &Code) -> HashMap<Var, Range> {
    let inputs = (0..code.variables.len())
        .filter(|index| code.variables[*index].role == Role::Input)
        .map(Var);
    let parameters = code
        .routines
        .iter()
        .flat_map(|routine| routine.parameters.iter().copied());
    let mut pending: Vec<(Var, Range)> = inputs
        .chain(parameters)
        .map(|variable| (variable, None))
        .collect();
    let mut copies: HashMap<Var, Vec<Var>> = HashMap::new();
    code.walk(&mut |statement| match &statement.op {
        Op::Assign(target, Term::Variable(source)) => {
            copies.entry(*source).or_default().push(*target)
        }
        Op::Assign(target, Term::Constant(value)) => {
            pending.push((*target, Some([value.clone(), value.clone()])))
        }
        Op::Havoc(target, _, fact) => pending.push((*target, stated_range(*target, fact))),
        other => pending.extend(other.target().map(|target| (target, None))),
    });
    let mut ranges: HashMap<Var, Range> = HashMap::new();
    while let Some((variable, range)) = pending.pop() {
        let joined = ranges
            .get(&variable)
            .map_or(range.clone(), |known| hull(known.clone(), range));
        if ranges.insert(variable, joined.clone()).as_ref() != Some(&joined) {
            pending.extend(
                copies
                    .get(&variable)
                    .into_iter()
                    .flatten()
                    .map(|copy| (*copy, joined.clone())),
            );
        }
    }
    ranges
}

/// The least range that holds both.
fn hull(one: Range, other: Range) -> Range {
    one.zip(other)
        .map(|([low, high], [other_low, other_high])| [low.min(other_low), high.max(other_high)])
}

/// The bounds in `variable >= low && variable <= high`.
fn stated_range(variable: Var, fact: &Term) -> Range {
    let [above, below] = fact.operands(And)?;
    let limit = |[bounded, limit]: &[Term; 2]| {
        limit
            .constant()
            .filter(|_| *bounded == variable.into())
            .cloned()
    };
    Some([
        limit(above.operands(GreaterOrEqual)?)?,
        limit(below.operands(LessOrEqual)?)?,
    ])
}

/// `term`, without the remainders and the comparisons that a range decides.
fn simplified(term: &Term, ranges: &HashMap<Var, Range>) -> Term {
    let Term::Binary(operator, operands) = term else {
        return term.clone();
    };
    let [left, right] = operands
        .each_ref()
        .map(|operand| simplified(operand, ranges));
    if let (Term::Variable(variable), Term::Constant(limit)) = (&left, &right)
        && let Some(Some([low, high])) = ranges.get(variable)
    {
        let [at_low, at_high] = [low, high].map(|end| apply(*operator, end, limit));
        match (operator, at_low) {
            (Remainder, _) if -limit < *low && high < limit => return left,
            (Less | LessOrEqual | Greater | GreaterOrEqual, Some(answer))
                if at_high.as_ref() == Some(&answer) =>
            {
                return Term::Constant(answer);
            }
            _ => {}
        }
    }
    left.with(*operator, right)
}
