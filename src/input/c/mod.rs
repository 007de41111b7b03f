//! Translates C into the while-language, so that the analysis never sees C.
//!
//! Every run of the C program is a run of the translation. Whatever is not modelled exactly becomes
//! `?`, so a run of the translation that does not depend on a `?` is also a run of the C program.
//! `spec/c.md` states the model and what it assumes.
//!
//! ```
//! use tearless::c::{Options, translate};
//!
//! let source = "void count(int n) { while (n != 0) n--; }";
//! let translation = translate(source, None, &Options::default().entry("count"))?;
//! assert!(translation.program.to_string().contains("while (n != 0)"));
//! # Ok::<(), tearless::c::Error>(())
//! ```

// The stages, in order.
mod read; // text → C syntax

mod elaborate; // C syntax → typed tree

mod lower; // typed tree → integer code with memory accesses

mod memory; // memory accesses → variables

mod tidy; // fewer variables and statements

mod output; // integer code → while-language

// What the stages pass on.
mod error;
mod inputs;
mod ir;
mod models;
mod note;
mod options;
mod tree;
mod types;

use std::path::Path;

use crate::input::lang::Program;
pub use error::Error;
pub(crate) use inputs::Inputs;
pub use note::{Note, NoteKind};
pub use options::{DataModel, Integers, Options};

/// A C program in the while-language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// Its lines are those of the C source.
    pub program: Program,
    /// Where the translation is not exact, in source order.
    pub notes: Vec<Note>,
    pub(crate) inputs: Inputs,
}

/// Translates `source`. Headers are also sought beside `path`, and a `.i` file is not preprocessed.
///
/// Deeply nested input needs a stack of [`STACK_BYTES`](crate::input::lang::STACK_BYTES).
pub fn translate(
    source: &str,
    path: Option<&Path>,
    options: &Options,
) -> Result<Translation, Error> {
    let syntax = read::read(source, path, options)?;
    let unit = elaborate::elaborate(&syntax, options)
        .map_err(|fault| fault.locate(&syntax.places, source))?;
    let (mut code, objects) = lower::lower(&unit, options.entry.as_deref())?;
    memory::replace_by_variables(&mut code, &objects, options);
    let notes = tidy::tidy(&mut code, options.keep_globals);
    let (program, inputs) = output::program(&code, &notes);
    Ok(Translation {
        program,
        notes,
        inputs,
    })
}
