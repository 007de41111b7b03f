//! The published analysis.

pub mod paths;
