//! Text made fit to show.

/// The text, cut to at most `length` characters.
pub(super) fn clipped(text: &str, length: usize) -> String {
    match text.chars().nth(length) {
        Some(_) => text.chars().take(length - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

/// The text with its control characters, line breaks and tabs aside, replaced by `�`.
pub(super) fn printable(text: &str) -> String {
    let is_hidden = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    text.replace(is_hidden, "\u{fffd}")
}

/// The number of columns that a line takes.
pub(super) fn columns(line: &str) -> usize {
    line.chars().count()
}

/// The text, such that no part of it is markup.
pub(super) fn escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;").replace('"', "&quot;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
