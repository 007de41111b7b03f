//! The laws of a mortal precondition operator (section 3.4), each on one case.

use std::fmt::Display;

use super::bridge::{model, solver};
use super::loops::{Loop, Refinement};
use super::runner::{Cases, Stop, Trial, ensure};
use super::syntax::{Linear, Predicate, Test, VARIABLES};
use super::text::{BEFORE, Smt};
use crate::arithmetic::logic::Formula;
use crate::engine::mortal::Operator;
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::RegularAlgebra;

/// Checks that an operator is sound and semantic, and that it keeps the promises of
/// [`Operator::is_monotone`] and [`Operator::is_closed`].
///
/// # Panics
///
/// As [`Cases::check`] does.
#[track_caller]
pub fn check_operator(operator: &dyn Operator, cases: Cases) {
    cases.check(|body| sound(operator, body));
    cases.check(|body| ignores_names(operator, body));
    cases.check(|(body, split)| ignores_syntax(operator, body, split));
    if operator.is_monotone() {
        cases.check(|pair| monotone(operator, pair));
    }
    if operator.is_closed() {
        cases.check(|body| closed(operator, body));
    }
}

/// `mp(F)`, with the paper's `*`.
pub fn precondition(operator: &dyn Operator, body: &Transition) -> Result<Formula, Stop> {
    let mut solver = solver(None)?;
    let mortal = operator.apply(body, &mut Tf::new(&mut solver))?;
    Ok(mortal.precondition(&mut solver)?)
}

/// `mp(F)`, for the oracle.
pub fn mp(operator: &dyn Operator, body: &Loop) -> Result<Smt, Stop> {
    Ok(Smt::from(&precondition(operator, &body.transition())?))
}

/// No state of `mp(F)` has an infinite run that search can find.
/// The case is non-trivial if `mp(F)` holds of some small state, and another is immortal.
pub fn sound(operator: &dyn Operator, body: &Loop) -> Trial {
    is_mortal(&precondition(operator, &body.transition())?, body, operator)
}

/// [`sound`], for the precondition that an operator gave.
pub(super) fn is_mortal(precondition: &Formula, body: &Loop, operator: impl Display) -> Trial {
    let claimed = |state: &_| model(state, state).satisfies(precondition);
    let immortal = body.immortal_states();
    for state in &immortal {
        let message = format_args!("{operator} calls {state:?} mortal, but it has an infinite run");
        ensure(!claimed(state), message)?;
    }
    Ok(!immortal.is_empty() && body.small_states().iter().any(claimed))
}

/// `F ⊨ G` implies `mp(G) ⊨ mp(F)`. The case is non-trivial if `mp(G)` is contingent.
pub fn monotone(operator: &dyn Operator, pair: &Refinement) -> Trial {
    let (fine, coarse) = (mp(operator, &pair.fine())?, mp(operator, &pair.coarse())?);
    coarse.must_entail(&fine, format_args!("{operator} is not monotone"))?;
    coarse.is_contingent()
}

/// `wp(F*, mp(F)) = mp(F)`. The case is non-trivial if `mp(F)` is contingent.
pub fn closed(operator: &dyn Operator, body: &Loop) -> Trial {
    let star = Smt::from(&Tf::new(&mut solver(None)?).star(&body.transition())?);
    let mortal = mp(operator, body)?;
    mortal.must_entail(&star.wp(&mortal), format_args!("{operator} is not closed"))?;
    mortal.is_contingent()
}

/// Renaming the variables of `F` renames those of `mp(F)`. Non-trivial if that is contingent.
pub fn ignores_names(operator: &dyn Operator, body: &Loop) -> Trial {
    let reverse = |test, mut term: Linear| {
        term.before.reverse();
        term.after.reverse();
        Predicate::Atom(test, term)
    };
    let renamed = Loop::new(VARIABLES, body.framed().replace(&mut { reverse }));
    let mut reversed = BEFORE;
    reversed.reverse();
    let (mortal, again) = (
        mp(operator, body)?,
        mp(operator, &renamed)?.with(&BEFORE, &reversed),
    );
    mortal.must_equal(&again, format_args!("{operator} depends on names"))?;
    mortal.is_contingent()
}

/// `mp(F)` stays equivalent when the atoms of `F` are written otherwise and `F` becomes the sum of
/// its parts inside and outside `split`. Non-trivial if it is contingent.
pub fn ignores_syntax(operator: &dyn Operator, body: &Loop, split: &Predicate) -> Trial {
    let rewritten = Loop::new(body.dimension, body.body.replace(&mut reword)).transition();
    let [inside, outside] = [split.formula(), !split.formula()].map(Transition::assume);
    let sum = inside
        .then(&rewritten)
        .or(&outside.then(&body.transition()));
    let (mortal, again) = (
        mp(operator, body)?,
        Smt::from(&precondition(operator, &sum)?),
    );
    mortal.must_equal(&again, format_args!("{operator} depends on syntax"))?;
    mortal.is_contingent()
}

/// An atom in other words.
fn reword(test: Test, term: Linear) -> Predicate {
    match test {
        Test::NonNegative => term.equals(0) | (term * 2).at_least(1),
        Test::Zero => term.at_least(0) & !term.at_least(1),
        Test::Multiple(m) => {
            Predicate::All((1..m).map(|r| !Predicate::Atom(test, term + r)).collect())
        }
    }
}
