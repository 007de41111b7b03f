//! Algebraic termination analysis.

pub mod lang;
#[cfg(feature = "laws")]
pub mod laws;
pub mod paths;

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
