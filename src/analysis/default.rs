//! The operators that have names of their own: `paper` and `default`.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::Addition;
use super::strategy::SharedOperator;
use crate::mortal::{Closed, Llrf, MpExp, Nested, Or, Phase, Power, Settle, Then};
use crate::transition::Predicates;

const BASE: Then<Llrf, MpExp> = Then(Llrf, MpExp);
const DEPTH: NonZeroUsize = NonZeroUsize::new(4).unwrap();
const TWICE: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// `phase(then(llrf,exp))`
pub(super) fn paper() -> SharedOperator {
    Arc::new(Phase(Predicates::Directions, BASE))
}

/// The paper's operator, made monotone.
pub(super) fn repaired() -> SharedOperator {
    Arc::new(Or(BASE, Phase(Predicates::Directions, Closed(BASE))))
}

/// The repaired operator with the chosen additions.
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
    Arc::new(Or(
        Or(ranked.clone(), repaired()),
        Phase(predicates, Closed(Then(ranked, MpExp))),
    ))
}
