//! Algebraic termination analysis.

pub mod analysis;
pub mod c;
pub mod certificate;
pub mod claim;
pub mod divergence;
pub mod explain;
pub mod geometry;
pub mod lang;
#[cfg(feature = "laws")]
pub mod laws;
pub mod logic;
pub mod mortal;
pub mod paths;
pub mod program;
pub mod report;
pub mod smt;
pub mod transition;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
