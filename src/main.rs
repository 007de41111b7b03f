//! The `tearless` command.

fn main() -> std::process::ExitCode {
    tearless::cli::main().into()
}
