//! One property for each row of `spec/lemmas.md`. `docs/testing.md` says how to run them.

mod oracles;
mod table;

mod additions;
mod algebra;
mod divergence;
mod geometry;
mod iteration;
mod labelled;
mod logic;
mod operators;
mod paths;
mod phases;
mod programs;
