//! What `default` adds to the published analysis, and the order in which it is all tried.

pub mod analysis;
pub mod divergence;
