//! Generators, oracles and laws for property tests.

mod graphs;
mod random;
mod runner;

pub use graphs::Graph;
pub use random::{Random, omissions, with_one_shrunk};
pub use runner::{Cases, Stop, Trial, ensure};
