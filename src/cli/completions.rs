//! `tearless completions`

use clap_complete::Shell;

use super::output;
use super::status::{Result, Status};

const EXAMPLES: &str = "\
Examples:
  source <(tearless completions bash)
  tearless completions fish > ~/.config/fish/completions/tearless.fish";

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    /// Prints the script.
    pub fn execute(self, mut command: clap::Command) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "tearless", &mut script);
        output::print(String::from_utf8_lossy(&script))?;
        Ok(Status::Success)
    }
}
