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
mod coverage;
mod engine;
mod input;
#[cfg(feature = "laws")]
pub mod laws;
mod output;
pub mod paper;

pub use additions::analysis;
pub use arithmetic::{geometry, logic, smt};
pub use input::{c, claim, its, lang};
pub use output::{certificate, explain, report};
#[doc(inline)]
pub use paper::paths;

/// Transition formulas and their regular algebra TF (sections 3.3 and 5.1, appendix B).
pub mod transition {
    pub use crate::additions::summaries::Closure;
    pub use crate::engine::transition::{
        Cell, Exp, Iteration, PhaseGraph, Predicates, Split, Star, States, Tf, Transition,
    };
}

/// Mortal preconditions: the ω-algebra MP (section 5.1), and the operators that give `F^ω` its
/// meaning (section 6). An operator is a value, so operators compose freely.
pub mod mortal {
    pub use crate::additions::{closed::Closed, nested::Nested, power::Power, settle::Settle};
    pub use crate::engine::mortal::{
        Derivation, Llrf, Mortal, Mp, MpExp, Operator, Or, Phase, Reason, Then,
    };
}

/// Programs as labelled flow graphs with procedures (section 5.2, appendix B).
pub mod program {
    pub use crate::additions::invariants::infer_invariants;
    pub use crate::additions::semantics::{Invariants, Summaries};
    pub use crate::additions::summaries::Summarising;
    pub use crate::engine::program::{
        Call, FlowProgram, Icfg, Label, Line, Origin, Point, Procedure, ProcedureId, Step,
    };
}

#[cfg(any(doc, doctest))]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

/// An unbounded integer.
pub type Integer = dashu_int::IBig;
