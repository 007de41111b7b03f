//! One property for each row of `spec/lemmas.md`. `docs/testing.md` says how to run them.

mod oracles;
mod table;

mod paths;
