//! Your answers to exercises 4 to 8 of `README.md`. Each starts out wrong.

#![allow(unused_imports, unused_variables)]

use tearless::logic::Formula;
use tearless::paper::logic::{Logic, rename};
use tearless::paper::transition::{self, compose, identity, post, pre};
use tearless::paper::{for_free::mp_exp, llrf::mp_llrf, phases};
use tearless::smt::Result;

/// Exercise 4: `wp(F, S)`.
pub fn wp(logic: &Logic, f: &Formula, s: &Formula) -> Result<Formula> {
    Ok(s.clone())
}

/// Exercise 5: a `*` that needs no convex hull.
pub fn star(logic: &Logic, f: &Formula) -> Result<Formula> {
    Ok(Formula::truth(true))
}

/// Exercise 6: an operator that looks three steps ahead.
pub fn mp_three(logic: &Logic, f: &Formula) -> Result<Formula> {
    Ok(Formula::truth(false))
}

/// Exercise 7: `mp_exp`, made fit for phase analysis.
pub fn mp_closed(logic: &Logic, f: &Formula) -> Result<Formula> {
    mp_exp(logic, f)
}

/// Exercise 8: an operator that is sound and not monotone.
pub fn mp_erratic(logic: &Logic, f: &Formula) -> Result<Formula> {
    mp_llrf(logic, f)
}
