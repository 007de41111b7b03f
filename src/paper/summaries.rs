//! Appendix B.1: procedure summaries, by an iteration that a closure operator brings to an end.

use itertools::iproduct;

use super::algebras::paths_to;
use super::logic::Logic;
use super::procedures::{Procedure, Program, Summaries};
use super::transition::{TransitionFormula, unchanged};
use crate::arithmetic::logic::{Formula, Symbol};
use crate::arithmetic::smt::Result;

/// The ordering predicates `x ⋈ y'`. An equation is `≤` and `≥` together.
pub fn orderings(logic: &Logic) -> Vec<TransitionFormula> {
    let pairs = iproduct!(logic.variables(), logic.variables());
    (pairs.flat_map(|(x, y)| (x.current() - y.next()).signs())).collect()
}

/// `ρ_P(T) ≜ ⋀ { p ∈ P : T ⊨ p }`
pub fn rho_predicates(
    logic: &Logic,
    t: &TransitionFormula,
    predicates: &[TransitionFormula],
) -> Result<TransitionFormula> {
    let mut entailed = Vec::new();
    for p in predicates {
        if logic.entails(t, p)? {
            entailed.push(p.clone());
        }
    }
    Ok(Formula::all(entailed))
}

/// `ρ_aff(T) ≜ A·x' = B·x + c`, the affine hull of `T`.
pub fn rho_affine(logic: &Logic, t: &TransitionFormula) -> Result<TransitionFormula> {
    let symbols = logic.var().into_iter().chain(logic.primed());
    logic.aff(t, &symbols.map(|x| (x, x.into())).collect::<Vec<_>>())
}

/// `ρ(T) ≜ ρ_P(T) ∧ ρ_aff(T)` for the ordering predicates `P` (Example B.1).
///
/// It is monotone, extensive and idempotent, and has no infinite ascending chain: each step up
/// loses a predicate or gains a dimension.
pub fn rho(logic: &Logic, t: &TransitionFormula) -> Result<TransitionFormula> {
    Ok(rho_predicates(logic, t, &orderings(logic))? & rho_affine(logic, t)?)
}

/// `Sᵢ₊₁(p) ≜ ρ(∃LVar, LVar'. M(p, Sᵢ)) ∧ ⋀ x' = x` over `LVar`, where
/// `M(p, S) ≜ T⟦PathExp(entry(p), exit(p))⟧` under `L_S`.
fn next_summary(
    logic: &Logic,
    program: &Program,
    summaries: &Summaries,
    p: Procedure,
) -> Result<TransitionFormula> {
    let m = paths_to(logic, &program.cfg(logic, summaries, p.entry), p.exit)?;
    let locals = program.locals.iter().copied();
    let both_copies = (locals.clone()).flat_map(|x| [Symbol::Current(x), Symbol::Next(x)]);
    let on_globals = logic.exists(&both_copies.collect::<Vec<_>>(), &m)?;
    Ok(rho(logic, &on_globals)? & unchanged(locals))
}

/// The first `Sᵢ` with `Sᵢ = Sᵢ₊₁`, starting from `S₀(p) ≜ false`.
///
/// Each summary holds of every call that returns (Lemma B.2).
pub fn summaries(logic: &Logic, program: &Program) -> Result<Summaries> {
    let never_returns = |p: &Procedure| (*p, Formula::truth(false));
    let mut current: Summaries = program.procedures.iter().map(never_returns).collect();
    loop {
        let (mut next, mut is_stable) = (Summaries::new(), true);
        for (&p, summary) in &current {
            next.insert(p, next_summary(logic, program, &current, p)?);
            is_stable &= logic.equivalent(summary, &next[&p])?;
        }
        if is_stable {
            return Ok(current);
        }
        current = next;
    }
}
