//! What one iteration establishes for the next, as a test at the end of a body does.

use std::fmt;

use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Mortal, Operator, Reason};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::RegularAlgebra;

/// `post(mp)(F) = wp(F, mp(Post(F) ∧ F))`: every iteration but the first starts in `Post(F)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Post<A>(pub A);

impl<A: Operator> Operator for Post<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let later = later(body, tf)?;
        let mortal = self.0.apply(&later, tf)?;
        let unproved = body.pre_image(mortal.unproved()).simplified(tf.solver())?;
        Ok(Mortal::outside(unproved, Reason::Later { later, mortal }))
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        if let Some(simpler) = self.0.outright(body, tf)? {
            return Ok(Some(simpler));
        }
        let later = later(body, tf)?;
        Ok((self.0.outright(&later, tf)?).map(|mortal| {
            Mortal::outside(mortal.unproved().clone(), Reason::Later { later, mortal })
        }))
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone()
    }
}

/// `Post(F) ∧ F`
fn later(body: &Transition, tf: &mut Tf) -> Result<Transition> {
    let later = tf.product(&Transition::assume(body.post().formula().clone()), body)?;
    tf.tidied(&later)
}

impl<A: Operator> fmt::Display for Post<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "post({})", self.0)
    }
}
