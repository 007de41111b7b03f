//! Where a program that is analysed differs from its source, in words.

use crate::input::c::{Note, NoteKind};

use super::output;

/// Writes notes to standard error, for the commands whose output has no place for them.
pub fn remark_on(notes: &[Note]) {
    notes.iter().map(describe).for_each(output::remark);
}

/// A note on one line.
pub fn describe(note: &Note) -> String {
    let kind = match note.kind {
        NoteKind::Assumed => "assumed",
        NoteKind::Approximated => "approximated",
        NoteKind::Unsupported => "unsupported",
    };
    format!(
        "line {}: {kind}: {}",
        note.line,
        output::one_line(&note.text)
    )
}
