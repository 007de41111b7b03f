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
//! assert!(translation.program.to_string().starts_with("while (n != 0)"));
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
mod ir;
mod note;
mod tree;
mod types;

use std::path::{Path, PathBuf};

use crate::input::lang::{Program, SourceError};
pub use note::{Note, NoteKind};

/// The sizes of `long` and of pointers. `int` has 32 bits and `char` is signed in both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataModel {
    /// 32 bits, laid out as on i386.
    Ilp32,
    /// 64 bits, laid out as on x86-64.
    #[default]
    Lp64,
}

/// How to read a C file.
#[derive(Clone, Debug, Default)]
pub struct Options {
    include_folders: Vec<PathBuf>,
    definitions: Vec<String>,
    entry: Option<String>,
    data_model: DataModel,
    keep_globals: bool,
}

impl Options {
    /// Searches `folder` for headers, as `-I` does.
    #[must_use]
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.include_folders.push(folder.into());
        self
    }

    /// Defines a macro, given as `NAME` or `NAME=VALUE`, as `-D` does.
    #[must_use]
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.definitions.push(definition.into());
        self
    }

    /// Starts at `function` instead of `main`. Its parameters become the program's inputs.
    #[must_use]
    pub fn entry(mut self, function: impl Into<String>) -> Self {
        self.entry = Some(function.into());
        self
    }

    /// Chooses the data model.
    #[must_use]
    pub fn data_model(mut self, model: DataModel) -> Self {
        self.data_model = model;
        self
    }

    /// Keeps C's global scalars even if they cannot affect termination, so that a run shows them.
    #[must_use]
    pub fn keep_globals(mut self) -> Self {
        self.keep_globals = true;
        self
    }
}

/// A C program in the while-language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translation {
    /// Its lines are those of the C source.
    pub program: Program,
    /// Where the translation is not exact, in source order.
    pub notes: Vec<Note>,
}

/// Why a C file has no translation.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault.
    #[error(transparent)]
    Source(#[from] SourceError),
    /// The system's C compiler could not be run.
    #[error(
        "cannot run the C preprocessor: {0}; install gcc or clang as `cc`, or give a `.i` file"
    )]
    Preprocessor(#[from] std::io::Error),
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
    let unit = elaborate::elaborate(&syntax, options.data_model)
        .map_err(|fault| fault.locate(&syntax.places, source))?;
    let (mut code, objects) = lower::lower(&unit, options.entry.as_deref())?;
    memory::replace_by_variables(&mut code, &objects);
    let notes = tidy::tidy(&mut code, options.keep_globals);
    let program = output::program(&code, &notes);
    Ok(Translation { program, notes })
}
