//! Section 3.3: transition formulas, and how to iterate them.

use std::collections::BTreeMap;

use super::logic::{Logic, rename};
use crate::arithmetic::logic::{Atom, Formula, Symbol, Term, Variable};
use crate::arithmetic::smt::Result;

/// A formula over `Var`. It stands for a set of states.
pub type StateFormula = Formula;

/// A formula over `Var` and `Var'`. It relates each state to its successors.
pub type TransitionFormula = Formula;

/// `⋀ x' = x` over some variables.
pub fn unchanged(variables: impl IntoIterator<Item = Variable>) -> TransitionFormula {
    Formula::all(variables.into_iter().map(|x| x.next().equals(x.current())))
}

/// `⋀ x' = x` over all of `Var`.
pub fn identity(logic: &Logic) -> TransitionFormula {
    unchanged(logic.variables())
}

/// `F[Var' ↦ Var''] ∧ G[Var ↦ Var'']`: a step of `F` into the state `Var''`, then a step of `G`.
pub fn in_sequence(logic: &Logic, f: &TransitionFormula, g: &TransitionFormula) -> Formula {
    let middle = logic.doubly_primed();
    rename(f, &logic.primed(), &middle) & rename(g, &logic.var(), &middle)
}

/// `F ∘ G ≜ ∃Var''. F[Var' ↦ Var''] ∧ G[Var ↦ Var'']`
pub fn compose(
    logic: &Logic,
    f: &TransitionFormula,
    g: &TransitionFormula,
) -> Result<TransitionFormula> {
    logic.exists(&logic.doubly_primed(), &in_sequence(logic, f, g))
}

/// `wp(F, S) ≜ ∀Var'. F ⇒ S[Var ↦ Var']`: the states whose successors are all in `S`.
pub fn wp(logic: &Logic, f: &TransitionFormula, s: &StateFormula) -> Result<StateFormula> {
    let afterwards = rename(s, &logic.var(), &logic.primed());
    logic.forall(&logic.primed(), &f.clone().implies(afterwards))
}

/// `Pre(F) ≜ ∃Var'. F`: the states that have a successor.
pub fn pre(logic: &Logic, f: &TransitionFormula) -> Result<StateFormula> {
    logic.exists(&logic.primed(), f)
}

/// `Post(F) ≜ ∃Var. F`: the states that have a predecessor, written over `Var'`.
pub fn post(logic: &Logic, f: &TransitionFormula) -> Result<Formula> {
    logic.exists(&logic.var(), f)
}

/// The symbol `k`, which counts iterations.
pub const K: Symbol = Symbol::Count;

/// The term `k`.
pub fn k() -> Term {
    K.into()
}

/// `A·x' ≥ A·x + k·b`, where `A·δ ≥ b` is `conv(∃Var, Var'. F ∧ ⋀ δₓ = x' − x)`.
///
/// The hull bounds what one step adds to the variables, so `k` times it bounds what `k` steps add.
pub fn recurrence(logic: &Logic, f: &TransitionFormula) -> Result<Formula> {
    let differences = logic.variables().map(|x| x.next() - x.current());
    let deltas: Vec<_> = logic.doubly_primed().into_iter().zip(differences).collect();
    let hull = logic.conv(f, &deltas)?;
    let deltas = BTreeMap::from_iter(deltas);
    let k_times = |row: &Atom| {
        let (a, b) = (row.term().linear_part(), -row.term().constant());
        Formula::atom(a.substitute(&deltas) - k() * &b, row.relation().clone())
    };
    Ok(hull.map_atoms(&k_times))
}

/// `exp(F, k) ≜ (k = 0 ∧ x' = x) ∨ (k ≥ 1 ∧ Pre(F) ∧ Post(F) ∧ A·x' ≥ A·x + k·b)`
///
/// It holds of any `k` steps of `F`, and is monotone in `F` (Lemma 3.1). This is the form of
/// section 2; that of section 3.3 is weaker, since it allows `x' = x` for every `k`.
pub fn exp(logic: &Logic, f: &TransitionFormula) -> Result<Formula> {
    let no_step = k().equals(0) & identity(logic);
    let some_steps = k().at_least(1) & pre(logic, f)? & post(logic, f)? & recurrence(logic, f)?;
    Ok(no_step | some_steps)
}

/// `F* ≜ ∃k. k ≥ 0 ∧ exp(F, k)`: it holds of any number of steps of `F`.
pub fn star(logic: &Logic, f: &TransitionFormula) -> Result<TransitionFormula> {
    logic.exists(&[K], &(k().at_least(0) & exp(logic, f)?))
}
