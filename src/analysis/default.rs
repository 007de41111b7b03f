//! The operators that have names of their own: `paper` and `default`.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::Addition;
use super::strategy::SharedOperator;
use crate::mortal::{
    Closed, Llrf, Mortal, MpExp, Nested, Operator, Or, Phase, Power, Reason, Settle, Then,
};
use crate::smt::Result;
use crate::transition::{Predicates, Tf, Transition};

const BASE: Then<Llrf, MpExp> = Then(Llrf, MpExp);
const PHASED: Phase<Closed<Then<Llrf, MpExp>>> = Phase(Predicates::Directions, Closed(BASE));
const DEPTH: NonZeroUsize = NonZeroUsize::new(4).unwrap();
const TWICE: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// `phase(then(llrf,exp))`
pub(super) fn paper() -> SharedOperator {
    Arc::new(Phase(Predicates::Directions, BASE))
}

/// The first try of `default`: of the two halves of the repaired operator, the one that suits the loop.
pub(super) struct Quick;

impl Operator for Quick {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        let phased = PHASED.apply(body, tf)?;
        Ok(match phased.reason() {
            // With a single phase, closing only loses states.
            Reason::Eventually { mortal, .. } => mortal.clone(),
            _ => phased,
        })
    }
}

impl fmt::Display for Quick {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{BASE} or {PHASED}")
    }
}

/// `mp ⊗ Phase(P, closed(mp))`, the paper's operator made monotone, with the chosen additions.
pub(super) fn strongest(has: &dyn Fn(Addition) -> bool) -> SharedOperator {
    let mut ranked: SharedOperator = Arc::new(Llrf);
    if has(Addition::Nested) {
        ranked = Arc::new(Or(ranked, Nested(DEPTH)));
    }
    if has(Addition::Power) {
        ranked = Arc::new(Or(ranked.clone(), Power(TWICE, ranked)));
    }
    if has(Addition::Settle) {
        ranked = Arc::new(Settle(ranked));
    }
    let predicates = if has(Addition::Signs) {
        Predicates::Signs
    } else {
        Predicates::Directions
    };
    let phased = Phase(predicates, Closed(Then(ranked.clone(), MpExp)));
    Arc::new(Or(Or(ranked, phased), MpExp))
}
