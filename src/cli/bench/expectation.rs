//! What the comments of a program expect of it.

use std::path::Path;

use super::record::Outcome;
use crate::cli::files::read_text;
use crate::cli::status::{Error, Result};

/// The expected verdict. If the program cannot be read, its analysis will say why.
pub fn of_program(path: &Path) -> Result<Option<Outcome>> {
    let text = read_text(path).unwrap_or_default();
    let comment = text.lines().zip(1..).find_map(|(line, number)| {
        let comment = line.trim_start().strip_prefix("//")?;
        Some((comment.trim_start().strip_prefix("expect:")?.trim(), number))
    });
    match comment {
        None | Some(("unknown", _)) => Ok(None),
        Some(("terminates", _)) => Ok(Some(Outcome::Terminates)),
        Some(("nonterminating", _)) => Ok(Some(Outcome::Nonterminating)),
        Some((other, line)) => {
            let cause = format!(
                "line {line} expects `{other}`; write terminates, nonterminating or unknown"
            );
            Err(Error::in_file(path, cause))
        }
    }
}
