//! Model answers to exercises 4 to 8.

use tearless::logic::Formula;
use tearless::paper::for_free::mp_exp;
use tearless::paper::logic::{Logic, rename};
use tearless::paper::phases::{cells, directions};
use tearless::paper::summaries::rho_predicates;
use tearless::paper::transition::{self, compose, identity, post, pre};
use tearless::smt::Result;

/// The states with no successor outside `S`.
pub fn wp(logic: &Logic, f: &Formula, s: &Formula) -> Result<Formula> {
    let escapes = f.clone() & !rename(s, &logic.var(), &logic.primed());
    Ok(!pre(logic, &escapes)?)
}

/// `≤` and `≥` are transitive, so those that hold of each step hold of any number.
pub fn star(logic: &Logic, f: &Formula) -> Result<Formula> {
    let orders = (logic.variables()).flat_map(|x| {
        [
            x.next().at_most(x.current()),
            x.next().at_least(x.current()),
        ]
    });
    let kept = rho_predicates(logic, f, &orders.collect::<Vec<_>>())?;
    Ok(identity(logic) | (pre(logic, f)? & post(logic, f)? & kept))
}

/// `¬Pre(F ∘ F ∘ F)`
pub fn mp_three(logic: &Logic, f: &Formula) -> Result<Formula> {
    Ok(!pre(logic, &compose(logic, f, &compose(logic, f, f)?)?)?)
}

/// `wp(F*, mp_exp(F))`, which is closed since `F* ∘ F* = F*`.
pub fn mp_closed(logic: &Logic, f: &Formula) -> Result<Formula> {
    wp(logic, &transition::star(logic, f)?, &mp_exp(logic, f)?)
}

/// Gives up on a loop with several phases. Knowing more about a loop can reveal more phases.
pub fn mp_erratic(logic: &Logic, f: &Formula) -> Result<Formula> {
    match cells(logic, f, &directions(logic))?.len() {
        0 | 1 => mp_exp(logic, f),
        _ => Ok(!pre(logic, f)?),
    }
}
