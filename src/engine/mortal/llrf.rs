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
        match self.outright(body, tf)? {
            Some(ranked) => Ok(ranked),
            None => Ok(Mortal::outside(tf.pre(body)?, Reason::NoSuccessor)),
        }
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        tf.remembered(Topic::Llrf, body, |tf| {
            let (ranking, unranked) = lexicographic(body, Bounded::Everywhere, tf.solver())?;
            let ranked = || Mortal::outside(States::none(), Reason::Ranking(ranking));
            Ok(unranked.guard().is_false().then(ranked))
        })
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
