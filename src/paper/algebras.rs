//! Section 5.1: termination analysis, as the interpretation of an ω-path expression.

use super::logic::Logic;
use super::paths::{
    Algorithm, Interpretation, OmegaAlgebra, PathExpressions, RegularAlgebra, Vertex,
};
use super::system::{Labelled, Operator};
use super::transition::{StateFormula, TransitionFormula, compose, identity, star, wp};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Error, Result};

/// The regular algebra TF and, if `mp` is an [`Operator`], the ω-algebra MP over it.
pub struct Algebras<'a, M> {
    /// `Var`, and the solver.
    pub logic: &'a Logic,
    /// The operator that gives `F^ω` its meaning.
    pub mp: M,
}

/// TF, an idempotent semiring (Lemma A.1).
impl<M> RegularAlgebra for Algebras<'_, M> {
    type Value = TransitionFormula;
    type Error = Error;

    /// `0 ≜ false`
    fn zero(&mut self) -> TransitionFormula {
        Formula::truth(false)
    }

    /// `1 ≜ ⋀ x' = x`
    fn one(&mut self) -> TransitionFormula {
        identity(self.logic)
    }

    /// `F + G ≜ F ∨ G`
    fn sum(&mut self, f: &Self::Value, g: &Self::Value) -> Result<TransitionFormula> {
        Ok(f.clone() | g.clone())
    }

    /// `F · G ≜ F ∘ G`
    fn product(&mut self, f: &Self::Value, g: &Self::Value) -> Result<TransitionFormula> {
        compose(self.logic, f, g)
    }

    /// `F*` is that of section 3.3.
    fn star(&mut self, f: &TransitionFormula) -> Result<TransitionFormula> {
        star(self.logic, f)
    }
}

/// MP, a module over TF (Lemma A.2).
impl<M: Operator> OmegaAlgebra for Algebras<'_, M> {
    type OmegaValue = StateFormula;

    /// `0 ≜ true`: with no infinite path, every state is mortal.
    fn omega_zero(&mut self) -> StateFormula {
        Formula::truth(true)
    }

    /// `R + S ≜ R ∧ S`: a state must be mortal on all paths.
    fn omega_sum(&mut self, r: &StateFormula, s: &StateFormula) -> Result<StateFormula> {
        Ok(r.clone() & s.clone())
    }

    /// `F · S ≜ wp(F, S)`: it must lead only to mortal states.
    fn prefix(&mut self, f: &TransitionFormula, s: &StateFormula) -> Result<StateFormula> {
        wp(self.logic, f, s)
    }

    /// `F^ω ≜ mp(F)`
    fn repeat(&mut self, f: &TransitionFormula) -> Result<StateFormula> {
        (self.mp)(self.logic, f)
    }
}

/// `T⟦PathExp(root, v)⟧`: it holds of each run from the root to `v` (Lemma A.3).
pub fn paths_to(logic: &Logic, program: &Labelled, v: Vertex) -> Result<TransitionFormula> {
    let paths = PathExpressions::solve(program.graph(), Algorithm::Sparse);
    let tf = &mut Algebras { logic, mp: () };
    let label = |_: &mut _, edge| Ok(program.label(edge).clone());
    Interpretation::<_>::default().interpret(paths.expressions(), paths.to(v), tf, label)
}

/// `T^ω⟦PathExp^ω(root)⟧`: **the analysis**.
///
/// No infinite run starts at the root in a state of the result (Proposition 5.1). If `mp` is
/// monotone, then stronger labels give a weaker result (Proposition 5.2).
pub fn analyze(
    logic: &Logic,
    program: &Labelled,
    algorithm: Algorithm,
    mp: impl Operator,
) -> Result<StateFormula> {
    let paths = PathExpressions::solve(program.graph(), algorithm);
    let algebras = &mut Algebras { logic, mp };
    let label = |_: &mut _, edge| Ok(program.label(edge).clone());
    Interpretation::default().interpret_omega(paths.expressions(), paths.omega(), algebras, label)
}
