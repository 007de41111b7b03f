//! The repair that makes phase analysis monotone.

use std::fmt;

use crate::arithmetic::logic::Term;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Mortal, Operator, Reason};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::RegularAlgebra;

/// `closed(mp)(F) = wp(F*, mp(F))`. It meets the hypothesis of the phase theorems by construction.
#[derive(Clone, Copy, Debug)]
pub struct Closed<A>(pub A);

impl<A: Operator> Operator for Closed<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let mortal = self.0.apply(body, tf)?;
        // `true` is closed. So is `¬Pre(F)`, where `F*` can only stand still.
        if mortal.is_true() || matches!(mortal.reason(), Reason::NoSuccessor) {
            return Ok(mortal);
        }
        eventually(body, Vec::new(), body.clone(), mortal, tf)
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        self.0.outright(body, tf)
    }

    fn is_monotone(&self) -> bool {
        self.0.is_monotone()
    }

    fn is_closed(&self) -> bool {
        true
    }
}

/// `wp(F*, mortal)`, for a precondition of a `tail` that every infinite run of `F` ends in.
pub(super) fn eventually(
    body: &Transition,
    settling: Vec<Term>,
    tail: Transition,
    mortal: Mortal,
    tf: &mut Tf,
) -> Result<Mortal> {
    let star = if mortal.is_true() {
        Transition::havoc(body.changing())
    } else {
        tf.star(body)?
    };
    Ok(Mortal::outside(
        star.pre_image(mortal.unproved()).simplified(tf.solver())?,
        Reason::Eventually {
            settling,
            tail,
            mortal,
            star,
        },
    ))
}

impl<A: Operator> fmt::Display for Closed<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "closed({})", self.0)
    }
}
