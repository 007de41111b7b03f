//! The product `⊗` (section 6.3).

use std::fmt;

use super::{Mortal, Operator, Reason};
use crate::smt::Result;
use crate::transition::{Tf, Transition};

/// `(mp₁ ⊗ mp₂)(F) = mp₁(F) ∨ mp₂(F)`
#[derive(Clone, Copy, Debug)]
pub struct Or<A, B>(pub A, pub B);

impl<A: Operator, B: Operator> Operator for Or<A, B> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let first = self.0.apply(body, tf)?;
        // Where nothing changes, a state with a successor loops for ever, so `¬Pre(F)` is the best there is.
        let is_best = body.is_idle() && matches!(first.reason(), Reason::NoSuccessor);
        if first.is_true() || is_best {
            return Ok(first);
        }
        let second = self.1.apply(body, tf)?;
        if second.is_true() {
            return Ok(second);
        }
        let unproved = first.unproved().intersection(second.unproved());
        Mortal::checked(unproved, Reason::Either(first, second), tf.solver())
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
