//! `tearless translate`

use crate::input::c::{Note, NoteKind};

use super::input::Input;
use super::{Result, Status, output};

const EXAMPLES: &str = "\
Examples:
  tearless translate prog.c
  tearless translate lib.c --entry gcd -I include -D N=10 --data-model ilp32";

/// Print the while-program that is analysed in place of a C program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: Input,
}

impl Args {
    /// Prints the notes as comments, and then the program.
    pub fn execute(self) -> Result<Status> {
        let loaded = self.input.load()?;
        let comments: String = loaded
            .notes
            .iter()
            .map(|note| format!("// {}\n", describe(note)))
            .collect();
        // An empty file would be refused as input.
        let skip = if loaded.program.main.is_empty() {
            "skip;\n"
        } else {
            ""
        };
        output::print(format_args!("{comments}{}{skip}", loaded.program))?;
        Ok(Status::Success)
    }
}

/// Writes notes to standard error, for the commands whose output has no place for them.
pub fn remark_on(notes: &[Note]) {
    notes.iter().map(describe).for_each(output::remark);
}

/// A note on one line.
pub fn describe(note: &Note) -> String {
    let kind = match note.kind {
        NoteKind::Assumed => "assumed",
        NoteKind::Approximated => "approximated",
        _ => "unsupported",
    };
    format!(
        "line {}: {kind}: {}",
        note.line,
        output::one_line(&note.text)
    )
}
