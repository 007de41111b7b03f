//! A result as text, JSON, HTML, DOT and SMT-LIB, and a program as C and ARI.

pub mod certificate;
pub mod explain;
pub mod report;
pub(crate) mod symbols;
pub(crate) mod translation;
