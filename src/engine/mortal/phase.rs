//! Phase analysis (section 6.2).

use std::fmt;

use super::{Mortal, Mp, Operator, Reason};
use crate::arithmetic::smt::Result;
use crate::engine::transition::{PhaseGraph, Predicates, Tf, Transition};
use crate::paper::paths::Algorithm;

/// `Phase(P, mp)`: the analysis of the loop's phase graph, with `mp` for the single phases.
#[derive(Clone, Copy, Debug)]
pub struct Phase<A>(pub Predicates, pub A);

impl<A: Operator> Operator for Phase<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        tf.unsplit(|tf| {
            let Phase(predicates, operator) = self;
            if let Some(proved) = operator.outright(body, tf)? {
                return Ok(proved);
            }
            let phases = tf.phases(body, *predicates)?;
            through(phases, body, operator, tf)
        })
    }

    /// The paper's theorem, with its hypothesis `wp(F*, mp(F)) = mp(F)`.
    fn is_monotone(&self) -> bool {
        self.1.is_monotone() && self.1.is_closed()
    }
}

impl<A: Operator> fmt::Display for Phase<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.0 == Predicates::Directions {
            "phase"
        } else {
            "signs"
        };
        write!(out, "{name}({})", self.1)
    }
}

/// The analysis of a phase graph of `body`, with the `operator` for the single phases.
pub(crate) fn through(
    phases: PhaseGraph,
    body: &Transition,
    operator: &dyn Operator,
    tf: &mut Tf,
) -> Result<Mortal> {
    if phases.cells().len() == 1 {
        return operator.apply(body, tf);
    }
    let label = |_: &mut Tf, edge| Ok(phases.label(edge));
    let derivation = Mp::new(tf, operator).analyze(phases.graph(), Algorithm::Sparse, label)?;
    Ok(Mortal::outside(
        derivation.mortal.unproved().simplified(tf.solver())?,
        Reason::Phases(phases, derivation),
    ))
}
