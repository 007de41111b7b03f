//! The ordered product `⋉` (section 6.3).

use std::fmt;

use super::{Mortal, Operator, Reason};
use crate::arithmetic::smt::Result;
use crate::engine::transition::{Tf, Transition};

/// `(mp₁ ⋉ mp₂)(F) = mp₂(F ∧ ¬mp₁(F))`
#[derive(Clone, Copy, Debug)]
pub struct Then<A, B>(pub A, pub B);

impl<A: Operator, B: Operator> Operator for Then<A, B> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let first = self.0.apply(body, tf)?;
        if first.is_true() {
            return Ok(first);
        }
        // `F ∧ Pre(F)` is `F`.
        if matches!(first.reason(), Reason::NoSuccessor) {
            return self.1.apply(body, tf);
        }
        let rest = body.restrict(first.unproved().formula()).tidy();
        let second = self.1.apply(&rest, tf)?;
        Ok(Mortal::outside(
            second.unproved().clone(),
            Reason::Ordered {
                first,
                rest,
                second,
            },
        ))
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        self.0.outright(body, tf)
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone() && self.1.is_monotone()
    }
}

impl<A: Operator, B: Operator> fmt::Display for Then<A, B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "then({},{})", self.0, self.1)
    }
}
