//! Transition formulas and their regular algebra TF (sections 3.3 and 5.1, appendix B).

mod algebra;
mod closure;
mod exp;
mod formula;
mod phases;
mod solution;
mod star;
mod states;

pub use algebra::Tf;
pub(crate) use algebra::{TIDYING, Topic};
pub(crate) use closure::Interface;
pub use exp::Exp;
pub use formula::Transition;
pub use phases::{Cell, PhaseGraph, Predicates};
pub(crate) use solution::Solution;
pub use star::{Acceleration, Iteration, Split, Star};
pub(crate) use star::{Base, Iterate, Published, Stars};
pub use states::States;
