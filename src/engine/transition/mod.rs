//! Transition formulas and their regular algebra TF (sections 3.3 and 5.1, appendix B).

mod algebra;
mod bounds;
mod closure;
mod exp;
mod formula;
mod phases;
mod splitting;
mod states;

pub use algebra::{Iteration, Star, Tf};
pub use closure::Closure;
pub use exp::Exp;
pub use formula::Transition;
pub use phases::{Cell, PhaseGraph, Predicates};
pub use splitting::Split;
pub use states::States;
