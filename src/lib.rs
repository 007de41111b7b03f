//! Algebraic termination analysis, after Zhu and Kincaid, *Termination Analysis without the Tears*
//! (PLDI 2021). It computes an ω-regular expression for the infinite paths of a program, interprets
//! it in transition formulas and mortal preconditions, and so finds a condition under which the
//! program ends.
//!
//! ```
//! use tearless::analysis::{Strategy, analyze};
//! use tearless::report::Report;
//! use tearless::{lang, smt::Solver};
//!
//! let program = lang::lower(&lang::parse("while (x != 0) { x := x - 2; }")?)?;
//! // yices-smt2, z3 or cvc5 must be on the PATH.
//! let mut solver = Solver::new()?;
//! let analysis = analyze(&program, &Strategy::default(), &mut solver)?;
//!
//! let report = Report::new(&program, &analysis, &mut solver)?;
//! assert_eq!(report.precondition.text, "x >= 0 && x % 2 == 0");
//! assert!(report.exact);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! **To learn the method, start at [`paper`]**: the published analysis as a short program, in the
//! paper's order and under its names. [`transition`], [`mortal`] and [`program`] compute the same
//! results quickly. The [`tutorial`] on the library ends with a new operator.

mod additions;
mod arithmetic;
#[doc(hidden)]
pub mod cli;
mod engine;
mod input;
#[cfg(feature = "laws")]
pub mod laws;
mod output;
pub mod paper;

pub use additions::analysis;
pub use arithmetic::{geometry, logic, smt};
pub use engine::{mortal, program, transition};
pub use input::{c, claim, lang};
pub use output::{certificate, explain, report};
#[doc(inline)]
pub use paper::paths;

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
