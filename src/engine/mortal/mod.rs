//! Mortal preconditions: the ω-algebra MP (section 5.1), and the operators that give `F^ω` its
//! meaning (section 6). An operator is a value, so operators compose freely.

mod algebra;
mod closed;
mod exp;
mod llrf;
mod nested;
mod operator;
mod or;
mod phase;
mod power;
mod ranking;
mod settle;
mod then;

pub use algebra::{Derivation, Mp};
pub use closed::Closed;
pub use exp::MpExp;
pub use llrf::Llrf;
pub use nested::Nested;
pub use operator::{Mortal, Operator, Reason};
pub use or::Or;
pub use phase::Phase;
pub use power::Power;
pub use settle::Settle;
pub use then::Then;
