//! Section 6.3: combining operators. Each product of monotone operators is monotone.

use super::logic::Logic;
use super::system::Operator;
use super::transition::TransitionFormula;

/// `(mp₁ ⊗ mp₂)(F) ≜ mp₁(F) ∨ mp₂(F)`
pub fn product(mp1: impl Operator, mp2: impl Operator) -> impl Operator {
    move |logic: &Logic, f: &TransitionFormula| Ok(mp1(logic, f)? | mp2(logic, f)?)
}

/// `(mp₁ ⋉ mp₂)(F) ≜ mp₂(F ∧ ¬mp₁(F))`: the second sees only the states that the first leaves open.
///
/// It proves all that `⊗` proves, if `mp₂` is monotone and `¬Pre(F) ⊨ mp₂(F)` for every `F`.
pub fn ordered_product(mp1: impl Operator, mp2: impl Operator) -> impl Operator {
    move |logic: &Logic, f: &TransitionFormula| mp2(logic, &(f.clone() & !mp1(logic, f)?))
}
