//! The derivation of a verdict, told as in section 2 of the paper, and its graphs.
//!
//! ```
//! use tearless::analysis::{Strategy, analyze};
//! use tearless::explain::{Diagram, Explanation};
//! use tearless::{lang, smt::Solver};
//!
//! let source = "while (x > 0) { x := x - 1; }";
//! let program = lang::lower(&lang::parse(source)?)?;
//! let mut solver = Solver::new()?;
//! let analysis = analyze(&program, &Strategy::default(), &mut solver)?;
//!
//! let explanation = Explanation::new("countdown", source, &program, &analysis, &mut solver)?;
//! assert!(explanation.to_string().contains("x > 0 && x' == x - 1"));
//! assert!(explanation.html().contains("<svg"));
//! assert!(Diagram::flow(&program).to_string().contains("x := x - 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ascent;
mod diagram;
mod document;
mod expression;
mod flow;
mod graphs;
mod html;
mod layout;
mod loops;
mod narrator;
mod notation;
mod phases;
mod pointing;
mod story;
mod strings;
mod svg;
mod text;

pub use diagram::Diagram;
pub use document::Explanation;
