//! The product `⊗` (section 6.3).

use std::fmt;

use super::{Mortal, Operator};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{Tf, Transition};

/// For a larger body the test for a weakest precondition may cost more than it saves.
const LARGEST_TO_TEST: usize = 40;

/// `(mp₁ ⊗ mp₂)(F) = mp₁(F) ∨ mp₂(F)`
#[derive(Clone, Copy, Debug)]
pub struct Or<A, B>(pub A, pub B);

/// Whether it is easy to see that no sound operator proves more: each state that is left has a
/// successor that is left too, and so has an infinite run.
fn is_weakest(mortal: &Mortal, body: &Transition, solver: &mut Solver) -> Result<bool> {
    let left = mortal.unproved();
    if mortal.is_true() || body.is_idle() && *left == body.pre() {
        return Ok(true);
    }
    if left.formula().bound_variables().next().is_some() || body.guard().size() > LARGEST_TO_TEST {
        return Ok(false);
    }
    let staying = body.pre_image(left).quantifier_free(solver)?;
    solver.entails(left.formula(), &staying)
}

impl<A: Operator, B: Operator> Operator for Or<A, B> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let first = self.0.apply(body, tf)?;
        if is_weakest(&first, body, tf.solver())? {
            return Ok(first);
        }
        let second = self.1.apply(body, tf)?;
        if is_weakest(&second, body, tf.solver())? {
            return Ok(second);
        }
        first.or(second, tf.solver())
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        self.0.outright(body, tf)
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone() && self.1.is_monotone()
    }
}

impl<A: Operator, B: Operator> fmt::Display for Or<A, B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "or({},{})", self.0, self.1)
    }
}
