//! The error for bad input, in any source language.

use std::fmt;

use super::Line;

/// How many characters of a long line are shown on each side of the fault.
const CONTEXT: usize = 80;

/// A fault in the user's input. It displays as the place, the cause, the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    message: String,
    file: Option<Box<str>>,
    line: Option<Line>,
    column: Option<usize>,
    excerpt: Option<Box<str>>,
}

impl SourceError {
    /// A fault of the input as a whole.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        SourceError {
            message: message.into(),
            file: None,
            line: None,
            column: None,
            excerpt: None,
        }
    }

    /// A fault somewhere on a line.
    pub(crate) fn on_line(line: Line, message: impl Into<String>) -> Self {
        SourceError {
            line: Some(line),
            ..Self::new(message)
        }
    }

    /// A fault at a byte offset of `source`.
    pub(crate) fn at(source: &str, offset: usize, message: impl Into<String>) -> Self {
        let before = &source[..source.floor_char_boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = Line(before.matches('\n').count() + 1);
        let column = Some(before[line_start..].chars().count() + 1);
        SourceError {
            column,
            ..Self::on_line(line, message)
        }
        .quoting(source)
    }

    /// The same fault, in a text of one line that is this `line` of a file.
    pub(crate) fn moved_to(self, line: Line) -> Self {
        SourceError {
            line: Some(line),
            ..self
        }
    }

    /// Takes the text of the faulty line from `source`.
    pub(crate) fn quoting(self, source: &str) -> Self {
        let index = self.line.and_then(|line| line.0.checked_sub(1));
        let excerpt = index.and_then(|index| source.lines().nth(index));
        SourceError {
            excerpt: excerpt.map(Box::from),
            ..self
        }
    }

    /// Names the file that holds the fault, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string().into());
        self
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line, unless the whole input is at fault.
    pub fn line(&self) -> Option<Line> {
        self.line
    }

    /// The column, in characters from 1, if it is known.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// Writes `file:line:column: `, as far as they are known.
    fn write_place(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line, self.column) {
            (Some(file), Some(line), Some(column)) => write!(out, "{file}:{line}:{column}: "),
            (Some(file), Some(line), None) => write!(out, "{file}:{line}: "),
            (Some(file), None, _) => write!(out, "{file}: "),
            (None, Some(line), Some(column)) => write!(out, "line {line}, column {column}: "),
            (None, Some(line), None) => write!(out, "line {line}: "),
            (None, None, _) => Ok(()),
        }
    }

    /// Writes the part of the line around the fault, and a caret under it.
    fn write_excerpt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(line), Some(excerpt)) = (self.line, &self.excerpt) else {
            return Ok(());
        };
        let before = self.column.map_or(0, |column| column - 1);
        let skipped = before.saturating_sub(CONTEXT);
        // A control character could drive the terminal, and a tab would move the caret.
        let printable = excerpt
            .chars()
            .map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = printable.skip(skipped).take(2 * CONTEXT).collect();
        write!(out, "\n {line} | {}", shown.trim_end())?;
        if self.column.is_some() {
            let margin = " ".repeat(line.to_string().len());
            write!(out, "\n {margin} | {}^", " ".repeat(before - skipped))?;
        }
        Ok(())
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_place(out)?;
        out.write_str(&self.message)?;
        self.write_excerpt(out)
    }
}

impl std::error::Error for SourceError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_the_place_the_line_and_a_caret() {
        let error = SourceError::at("a\n\tx ≤ y\n", 9, "why").in_file("f.while");
        assert_eq!(
            error.to_string(),
            "f.while:2:6: why\n 2 |  x ≤ y\n   |      ^"
        );
    }

    #[test]
    fn shows_only_a_window_of_a_long_line() {
        let source = format!("{}#{}", "a".repeat(5000), "b".repeat(5000));
        let shown = SourceError::at(&source, 5000, "why").to_string();
        let lines: Vec<&str> = shown.lines().collect();
        assert!(shown.len() < 400);
        assert_eq!(lines[1].find('#'), lines[2].find('^'));
    }
}
