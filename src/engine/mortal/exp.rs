//! `mp_exp` (section 6.1): termination analysis for free.

use std::fmt;

use super::{Mortal, Operator, Reason};
use crate::arithmetic::logic::{Symbol, Term};
use crate::arithmetic::smt::Result;
use crate::engine::transition::{States, Tf, Topic, Transition};

/// `∃k ≥ 0. ∀x', x''. exp(F, k) ⇒ ¬F(x', x'')`: some number of iterations is impossible.
#[derive(Clone, Copy, Debug)]
pub struct MpExp;

impl Operator for MpExp {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        tf.remembered(Topic::MpExp, body, |tf| {
            let exp = tf.exp(body)?;
            let lasting = exp.counted().pre_image(&tf.pre(body)?);
            let solver = tf.solver();
            let stops = Term::from(Symbol::Count).at_least(0) & !lasting.quantifier_free(solver)?;
            let precondition = solver.eliminate(&stops, |symbol| symbol == Symbol::Count)?;
            let mut mortal = Mortal::checked(
                States::from(!precondition).simplified(solver)?,
                Reason::IterationBound(stops),
                solver,
            )?;
            mortal.exp = Some(exp);
            Ok(mortal)
        })
    }

    fn is_monotone(&self) -> bool {
        true
    }
}

impl fmt::Display for MpExp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("exp")
    }
}
