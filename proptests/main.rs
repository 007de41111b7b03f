//! One property for each row of `spec/lemmas.md`. `docs/testing.md` says how to run them.

mod oracles;
mod table;

mod additions;
mod algebra;
mod combinators;
mod divergence;
mod expressions;
mod geometry;
mod invariants;
mod iteration;
mod labelled;
mod logic;
mod operators;
mod optimisation;
mod paths;
mod phases;
mod procedures;
mod programs;
mod recurrence;
mod reduction;
mod terms;
mod transitions;
