//! A result as text, JSON, HTML, DOT and SMT-LIB.

pub mod certificate;
pub mod explain;
pub mod report;
