//! The while-language.

mod ast;

pub use ast::*;
