//! The coarsest `*`, which asks no question.

use crate::arithmetic::smt::Result;
use crate::engine::transition::{Base, Exp, Iterate, Iteration, Star, Tf, Transition};

/// The variables that the loop may change take any values.
pub(super) struct Forgetting;

impl Iterate for Forgetting {
    fn name(&self) -> Iteration {
        Base::Forgetting.into()
    }

    fn star(&self, body: &Transition, _: &mut Tf) -> Result<Star> {
        Ok(Star::of(Exp::frame_of(body).into()))
    }
}
