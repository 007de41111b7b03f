//! Algebraic termination analysis.

pub mod lang;
pub mod paths;

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
