//! Linear integer arithmetic: formulas, the solver, projection and hulls (section 3.2).

pub mod geometry;
pub mod logic;
pub mod smt;
