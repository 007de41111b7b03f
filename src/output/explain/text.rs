//! An explanation as plain text.

use std::fmt::{self, Display, Formatter};

use super::document::{Block, Explanation, Row};
use super::strings::{columns, printable};

const WIDTH: usize = 100;

/// A longer key gets a line of its own.
const LONGEST_KEY: usize = 20;

impl Display for Explanation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write_lines(out, "", &format!("{}: {}", self.title, self.verdict))?;
        write_blocks(out, &self.blocks, 0)
    }
}

/// Writes blocks, each after an empty line, inside `depth` sections.
fn write_blocks(out: &mut Formatter<'_>, blocks: &[Block], depth: usize) -> fmt::Result {
    let margin = "  ".repeat(depth.saturating_sub(1));
    for block in blocks {
        match block {
            Block::Figure(_) => continue,
            Block::Program { edges, .. } => {
                write_blocks(out, edges, depth)?;
                continue;
            }
            _ => writeln!(out)?,
        }
        match block {
            Block::Prose(text) => write_lines(out, &margin, &text.replace('`', ""))?,
            Block::Code(text) => write_lines(out, &format!("{margin}  "), text)?,
            Block::Facts(rows) | Block::Definitions(rows) => write_rows(out, &margin, rows)?,
            Block::Section(heading, blocks) => {
                write_lines(out, &margin, heading)?;
                let rule = if depth == 0 { "=" } else { "-" };
                write_lines(out, &margin, &rule.repeat(columns(heading)))?;
                write_blocks(out, blocks, depth + 1)?;
            }
            Block::Figure(_) | Block::Program { .. } => {}
        }
    }
    Ok(())
}

/// Writes rows with their values in one column.
fn write_rows(out: &mut Formatter<'_>, margin: &str, rows: &[Row]) -> fmt::Result {
    let widths = rows.iter().map(|(key, _)| columns(key));
    let width = widths
        .filter(|width| *width <= LONGEST_KEY)
        .max()
        .unwrap_or(2);
    for (key, value) in rows {
        let mut key = key.as_str();
        if columns(key) > width {
            write_lines(out, &format!("{margin}  "), std::mem::take(&mut key))?;
        }
        write_lines(out, &format!("{margin}  {key:width$}  "), value)?;
    }
    Ok(())
}

/// Writes `lead` and then the text, broken at blanks and aligned under its own start.
fn write_lines(out: &mut Formatter<'_>, lead: &str, text: &str) -> fmt::Result {
    let margin = " ".repeat(columns(lead));
    for (index, given) in printable(text).lines().enumerate() {
        let indent = &given[..given.len() - given.trim_start().len()];
        let mut line = format!("{}{indent}", if index == 0 { lead } else { &margin });
        for word in given.trim_start().split_inclusive(' ') {
            if columns(&line) + columns(word.trim_end()) > WIDTH && !line.trim().is_empty() {
                writeln!(out, "{}", line.trim_end())?;
                line = format!("{margin}{indent}");
            }
            line += word;
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
