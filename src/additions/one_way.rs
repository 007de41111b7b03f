//! Conditional termination from a safety property (after Cook and others, CAV 2008): a loop ends
//! from the states where some variable never turns round, as a counter does when it wraps.

use std::fmt;

use itertools::iproduct;

use crate::Integer;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Llrf, Mortal, Operator, through};
use crate::engine::transition::{PhaseGraph, Tf, Transition};
use crate::paper::paths::RegularAlgebra;

/// For each `p` among `x' < x` and `x' > x` such that `llrf` ranks `F ∧ ¬p`, the states that never
/// take a step with `p` are mortal: `wp((F ∧ ¬p)*, ¬Pre(F ∧ p))`. No run leaves them, so they are a phase.
#[derive(Clone, Copy, Debug)]
pub(super) struct OneWay;

impl Operator for OneWay {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        tf.unsplit(|tf| {
            let mut mortal = Llrf.apply(body, tf)?;
            for (x, sign) in iproduct!(body.changing(), [Integer::ONE, Integer::NEG_ONE]) {
                let turns = ((x.next() - x.current()) * &sign).below(0);
                let onward = body.restrict(&!&turns).tidy();
                if mortal.is_true() || !Llrf.apply(&onward, tf)?.is_true() {
                    continue;
                }
                let turning = tf.star(&onward)?.pre_image(&body.restrict(&turns).pre());
                let turning = turning
                    .simplified(tf.solver())?
                    .quantifier_free(tf.solver())?;
                let phases = PhaseGraph::over(body, vec![!turning], tf.solver())?;
                mortal = mortal.or(through(phases, body, &Llrf, tf)?, tf.solver())?;
            }
            Ok(mortal)
        })
    }

    fn is_monotone(&self) -> bool {
        true
    }
}

impl fmt::Display for OneWay {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("oneway")
    }
}
