//! Each model answer passes, and a plausible wrong one fails for its own reason.

use tearless::logic::Formula;
use tearless::paper::for_free::mp_exp;
use tearless::paper::llrf::mp_llrf;
use tearless::paper::logic::{Logic, rename};
use tearless::paper::transition::{identity, post, pre, wp};
use tearless::smt::Result;

use crate::trials::Outcome;
use crate::{checks, solutions};

#[track_caller]
fn is_refuted(outcome: Outcome, reason: &str) {
    let why = outcome.unwrap_err();
    assert!(
        why.contains(reason) && why.contains("shrunk case:\n  F "),
        "{why}"
    );
}

/// Confuses "all successors" with "some successor".
fn pre_image(logic: &Logic, f: &Formula, s: &Formula) -> Result<Formula> {
    pre(
        logic,
        &(f.clone() & rename(s, &logic.var(), &logic.primed())),
    )
}

/// Calls a state mortal if one of its runs ends.
fn can_stop(logic: &Logic, f: &Formula) -> Result<Formula> {
    let stuck = !pre(logic, f)?;
    Ok(pre_image(logic, f, &stuck)? | stuck)
}

#[test]
fn exercise_4() {
    checks::wp(solutions::wp).unwrap();
    is_refuted(checks::wp(pre_image), "successor");
}

#[test]
fn exercise_5() {
    checks::star(solutions::star).unwrap();
    let at_most_once = |logic: &Logic, f: &Formula| Ok(identity(logic) | f.clone());
    is_refuted(checks::star(at_most_once), "F* ∘ F ⊨ F* fails");
    let only_the_ends =
        |logic: &Logic, f: &Formula| Ok(identity(logic) | pre(logic, f)? & post(logic, f)?);
    is_refuted(checks::star(only_the_ends), "which way a variable moves");
}

#[test]
fn exercise_6() {
    checks::mp_three(solutions::mp_three).unwrap();
    let two_steps = |logic: &Logic, f: &Formula| wp(logic, f, &!pre(logic, f)?);
    is_refuted(checks::mp_three(two_steps), "it proves too little");
}

#[test]
fn exercise_7() {
    checks::mp_closed(solutions::mp_closed).unwrap();
    let one_step_on = |logic: &Logic, f: &Formula| wp(logic, f, &mp_exp(logic, f)?);
    is_refuted(checks::mp_closed(one_step_on), "is not closed");
}

#[test]
fn exercise_8() {
    checks::mp_erratic(solutions::mp_erratic).unwrap();
    is_refuted(checks::mp_erratic(can_stop), "it has an infinite run");
    assert!(
        checks::mp_erratic(mp_llrf)
            .unwrap_err()
            .contains("is monotone on all")
    );
}
