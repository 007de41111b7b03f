//! Several iterations at a time, for loops that make progress only every few steps.

use std::fmt;
use std::num::NonZeroUsize;

use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Mortal, Operator, Reason};
use crate::engine::transition::{Tf, Transition};

/// `power(n, mp)(F) = mp(Fⁿ)`
#[derive(Clone, Copy, Debug)]
pub struct Power<A>(pub NonZeroUsize, pub A);

impl<A: Operator> Operator for Power<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let exponent = self.0.get();
        let power = (1..exponent)
            .fold(body.clone(), |power, _| power.then(body))
            .tidy();
        let mortal = self.1.apply(&power, tf)?;
        Ok(Mortal::outside(
            mortal.unproved().clone(),
            Reason::Power {
                exponent,
                power,
                mortal,
            },
        ))
    }

    fn is_monotone(&self) -> bool {
        self.1.is_monotone()
    }
}

impl<A: Operator> fmt::Display for Power<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "power({},{})", self.0, self.1)
    }
}
