//! The operators that have names of their own: `paper` and `default`.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;

use super::addition::Addition;
use crate::additions::{
    cases::Cases, closed::Closed, nested::Nested, one_way::OneWay, post::Post, power::Power,
    settle::Settle,
};
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Llrf, Mortal, MpExp, Operator, Or, Phase, Then};
use crate::engine::transition::{Predicates, Tf, Transition};

/// An operator that threads can share.
pub(super) type SharedOperator = Arc<dyn Operator + Send + Sync>;

const BASE: Then<Llrf, MpExp> = Then(Llrf, MpExp);
const PHASED: Phase<Closed<Then<Llrf, MpExp>>> = Phase(Predicates::Directions, Closed(BASE));
const DEPTH: NonZeroUsize = NonZeroUsize::new(4).unwrap();
const TWICE: NonZeroUsize = NonZeroUsize::new(2).unwrap();

/// `phase(then(llrf,exp))`
pub(super) fn paper() -> SharedOperator {
    Arc::new(Phase(Predicates::Directions, BASE))
}

/// `then(llrf,exp)`
pub(super) fn base() -> SharedOperator {
    Arc::new(BASE)
}

/// `mp ⊗ Phase(P, closed(mp))` for that `mp`: the paper's operator made monotone.
pub(super) fn phased() -> SharedOperator {
    Arc::new(Or(BASE, PHASED))
}

/// `cases(then(llrf,exp))`
pub(super) fn cases() -> SharedOperator {
    Arc::new(Cases(BASE))
}

pub(super) fn one_way() -> SharedOperator {
    Arc::new(OneWay)
}

/// `llrf` where it gives `true`
pub(super) fn ranking() -> SharedOperator {
    Arc::new(Outright(Llrf))
}

/// `post(llrf)` where it gives `true`
pub(super) fn later_ranking() -> SharedOperator {
    Arc::new(Outright(Post(Llrf)))
}

/// `true` where an operator shows that at once, and otherwise `false`, which needs no projection.
struct Outright<A>(A);

impl<A: Operator> Operator for Outright<A> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        Ok(self.0.outright(body, tf)?.unwrap_or_else(Mortal::nothing))
    }
}

impl<A: Operator> fmt::Display for Outright<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// `mp ⊗ Phase(P, closed(mp))`, the paper's operator made monotone, with the chosen additions.
pub(super) fn strongest(has: &dyn Fn(Addition) -> bool) -> SharedOperator {
    let predicates = if has(Addition::Signs) {
        Predicates::Signs
    } else {
        Predicates::Directions
    };
    let ranked: SharedOperator = match has(Addition::Nested) {
        true => Arc::new(Or(Llrf, Nested(DEPTH))),
        false => Arc::new(Llrf),
    };
    let settled: SharedOperator = match has(Addition::Settle) {
        true => Arc::new(Settle(ranked.clone())),
        false => ranked.clone(),
    };
    let whole: SharedOperator = match has(Addition::Power) {
        true => Arc::new(Or(
            settled.clone(),
            Power(TWICE, Or(ranked, Phase(predicates, Llrf))),
        )),
        false => settled.clone(),
    };
    // Within one phase, further predicates may be invariant.
    let within_phase = Then(Or(settled, Phase(predicates, Llrf)), MpExp);
    // `llrf` alone settles most loops, and `exp` on the whole loop can be costly.
    let phased = Phase(predicates, Closed(within_phase));
    let mut operator: SharedOperator = Arc::new(Or(Llrf, Or(Or(whole, phased), MpExp)));
    for (addition, further) in [
        (Addition::Post, Arc::new(Post(Llrf)) as SharedOperator),
        (Addition::Cases, cases()),
        (Addition::OneWay, one_way()),
    ] {
        if has(addition) {
            operator = Arc::new(Or(operator, further));
        }
    }
    operator
}
