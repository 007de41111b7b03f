//! Attractors: the transitions that an infinite run can take only finitely often are set aside.

use std::fmt;

use super::closed::eventually;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Mortal, Operator};
use crate::engine::ranking::{Bounded, lexicographic};
use crate::engine::transition::{Tf, Topic, Transition};

/// `settle(mp)(F) = wp(F*, mp(T))`. A term that never grows, and falls only while it is above some
/// bound, must settle on a value; `T` is the part of `F` that keeps all such terms equal.
#[derive(Clone, Copy, Debug)]
pub struct Settle<A>(pub A);

impl<A: Operator> Operator for Settle<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let (settling, tail) = tf.remembered(Topic::Settling, body, |tf| {
            lexicographic(body, Bounded::WhereItFalls, tf.solver())
        })?;
        let mortal = self.0.apply(&tail, tf)?;
        eventually(body, settling, tail, mortal, tf)
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone()
    }

    fn is_closed(&self) -> bool {
        true
    }
}

impl<A: Operator> fmt::Display for Settle<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "settle({})", self.0)
    }
}
