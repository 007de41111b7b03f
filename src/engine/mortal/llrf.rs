//! `mp_LLRF` (section 3.4): complete synthesis of linear lexicographic ranking functions.

use std::fmt;

use super::{Mortal, Operator, Reason};
use crate::arithmetic::smt::Result;
use crate::engine::ranking::{Bounded, lexicographic};
use crate::engine::transition::{States, Tf, Topic, Transition};

/// `true` if `F` has a linear lexicographic ranking function over the integers, else `¬Pre(F)`.
#[derive(Clone, Copy, Debug)]
pub struct Llrf;

impl Operator for Llrf {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let (ranking, unranked) = tf.remembered(Topic::Llrf, body, |tf| {
            lexicographic(body, Bounded::Everywhere, tf.solver())
        })?;
        Ok(match unranked.guard().is_false() {
            true => Mortal::outside(States::none(), Reason::Ranking(ranking)),
            false => Mortal::outside(body.pre(), Reason::NoSuccessor),
        })
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        Ok(Some(self.apply(body, tf)?).filter(Mortal::is_true))
    }

    fn is_monotone(&self) -> bool {
        true
    }

    fn is_closed(&self) -> bool {
        true
    }
}

impl fmt::Display for Llrf {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("llrf")
    }
}
