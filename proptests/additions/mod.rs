//! The claims of `spec/additions.md`.

mod divergence;
mod invariants;
mod iteration;
mod lassos;
mod machines;
mod operators;
mod programs;
mod recurrence;
mod summaries;
