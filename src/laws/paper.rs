//! The lemmas about `*` and about operators, each on one case, for functions in the style of
//! [`paper`](crate::paper). The property tests and the exercises share them.

use super::bridge::solver;
use super::loops::{Loop, Refinement};
use super::operators::is_mortal;
use super::runner::{Stop, Trial};
use super::syntax::VARIABLES;
use super::text::Smt;
use crate::arithmetic::logic::Variable;
use crate::paper::logic::Logic;
use crate::paper::system::Operator;
use crate::paper::transition;

/// `*`, `exp` and `ρ` are functions of one transition formula, as an operator is.
pub use crate::paper::system::Operator as Function;

/// The logic of `x`, `y` and `z`.
pub fn logic() -> Result<Logic, Stop> {
    Ok(Logic::new((0..VARIABLES).map(Variable::new), solver(None)?))
}

/// The value of a function at a loop, for the oracle.
pub fn value(function: impl Function, body: &Loop) -> Result<Smt, Stop> {
    Ok(Smt::from(&function(&logic()?, &body.formula())?))
}

/// `1 ⊨ F*` and `F* ∘ F ⊨ F*`, so that `F*` holds of every run. Non-trivial if `F` can run twice.
pub fn holds_of_every_run(star: impl Function, body: &Loop) -> Trial {
    body.has_its_runs_in(&value(star, body)?)
}

/// `F ⊨ G` implies `f(F) ⊨ f(G)`. Non-trivial if `F` can run twice.
pub fn keeps_order(function: impl Function, pair: &Refinement) -> Trial {
    let [fine, coarse] = [pair.fine(), pair.coarse()].map(|body| value(&function, &body));
    fine?.must_entail(&coarse?, "it is not monotone")?;
    pair.fine().can_repeat()
}

/// As [`laws::sound`](super::sound).
pub fn sound(mp: impl Operator, body: &Loop) -> Trial {
    is_mortal(&mp(&logic()?, &body.formula())?, body, "the operator")
}

/// As [`laws::monotone`](super::monotone).
pub fn monotone(mp: impl Operator, pair: &Refinement) -> Trial {
    let (fine, coarse) = (value(&mp, &pair.fine())?, value(&mp, &pair.coarse())?);
    coarse.must_entail(&fine, "the operator is not monotone")?;
    coarse.is_contingent()
}

/// As [`laws::closed`](super::closed).
pub fn closed(mp: impl Operator, body: &Loop) -> Trial {
    let (star, mortal) = (value(transition::star, body)?, value(mp, body)?);
    mortal.must_entail(&star.wp(&mortal), "the operator is not closed")?;
    mortal.is_contingent()
}

impl Loop {
    /// Whether it can run twice, without which its closure is of little interest.
    pub fn can_repeat(&self) -> Trial {
        self.smt().then(&self.smt()).is_satisfiable()
    }

    /// [`holds_of_every_run`], for a given `F*`.
    pub fn has_its_runs_in(&self, star: &Smt) -> Trial {
        Smt::identity().must_entail(star, "1 ⊨ F* fails")?;
        (star.then(&self.smt())).must_entail(star, "F* ∘ F ⊨ F* fails")?;
        self.can_repeat()
    }
}
