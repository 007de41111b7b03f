//! Algebraic termination analysis.

pub mod lang;

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
