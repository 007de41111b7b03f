//! The definitions of the paper in a representation that is quick to compute with.

pub mod mortal;
pub mod program;
pub mod transition;
