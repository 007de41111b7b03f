//! Section 6.1: termination analysis for free, from the `exp` that `*` is made of.

use super::logic::Logic;
use super::transition::{K, StateFormula, TransitionFormula, exp, k, pre, wp};
use crate::arithmetic::smt::Result;

/// `mp_exp(F) ≜ ∃k. ∀Var', Var''. k ≥ 0 ∧ (exp(F, k) ⇒ ¬F[Var ↦ Var', Var' ↦ Var''])`
///
/// That is `∃k ≥ 0. wp(exp(F, k), ¬Pre(F))`: for some `k`, no step can follow `k` steps.
pub fn mp_exp(logic: &Logic, f: &TransitionFormula) -> Result<StateFormula> {
    let stops_after_k = wp(logic, &exp(logic, f)?, &!pre(logic, f)?)?;
    logic.exists(&[K], &(k().at_least(0) & stops_after_k))
}
