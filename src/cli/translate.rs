//! `tearless translate`

use super::input::Input;
use super::status::{Result, Status};
use super::{notes, output};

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
        let program = loaded.statements()?;
        let comments: String = loaded
            .notes
            .iter()
            .map(|note| format!("// {}\n", notes::describe(note)))
            .collect();
        // An empty file would be refused as input.
        let skip = if program.main.is_empty() {
            "skip;\n"
        } else {
            ""
        };
        output::print(format_args!("{comments}{}{skip}", program))?;
        Ok(Status::Success)
    }
}
