//! The languages that programs are written in.

use crate::input::its::System;
use crate::input::lang::{Program, SourceError};
use crate::output::translation;

/// The values of `--to`.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Target {
    While,
    /// C as in TermCOMP and SV-COMP, whose `int` stands for the mathematical integers
    C,
    /// A transition system as in TermCOMP
    Ari,
}

impl Target {
    pub fn extension(self) -> &'static str {
        match self {
            Target::While => "while",
            Target::C => "c",
            Target::Ari => "ari",
        }
    }

    /// A line of comment, for a `text` without line breaks.
    pub fn comment(self, text: &str) -> String {
        match self {
            Target::While => format!("// {text}\n"),
            // A final backslash would take in the next line.
            Target::C => format!("// {}\n", text.trim_end_matches(['\\', ' '])),
            Target::Ari => format!("; {text}\n"),
        }
    }

    /// The text of a program, unless the language cannot express it.
    pub fn write(self, program: &Program) -> Result<String, SourceError> {
        match self {
            // An empty file would be refused as input.
            Target::While if program.main.is_empty() => Ok(format!("{program}skip;\n")),
            Target::While => Ok(program.to_string()),
            Target::C => translation::c(program),
            Target::Ari => translation::ari(&System::of_statements(program)?),
        }
    }
}
