//! Mortal preconditions: the ω-algebra MP (section 5.1), and the published operators (section 6).

mod algebra;
mod exp;
mod llrf;
mod operator;
mod or;
mod phase;
mod then;

pub use algebra::{Derivation, Mp};
pub use exp::MpExp;
pub use llrf::Llrf;
pub use operator::{Mortal, Operator, Reason};
pub use or::Or;
pub use phase::Phase;
pub(crate) use phase::through;
pub use then::Then;
