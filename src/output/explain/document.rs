//! What an explanation consists of, before it becomes text or HTML.

use std::collections::BTreeMap;

use super::diagram::Diagram;
use super::pointing::Pointing;
use crate::additions::analysis::Verdict;

/// A list shows this many entries at most.
pub(super) const MOST_ENTRIES: usize = 100;

/// How an analysis reached its verdict. `Display` gives the text.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(super) title: String,
    pub(super) verdict: Verdict,
    pub(super) source: String,
    /// The names of the vertices on each line of the source.
    pub(super) vertices: BTreeMap<usize, Vec<String>>,
    pub(super) pointing: Pointing,
    pub(super) blocks: Vec<Block>,
}

/// A piece of an explanation.
#[derive(Clone, Debug)]
pub(super) enum Block {
    /// A paragraph, with notation between backticks.
    Prose(String),
    /// Lines of notation.
    Code(String),
    /// Words, each with the notation that it stands for.
    Facts(Vec<Row>),
    /// Notation, each with more that defines it.
    Definitions(Vec<Row>),
    /// A drawing. The blocks around it say the same, so text can do without.
    Figure(Diagram),
    /// The source beside the flow graph. Text has only the list of the edges.
    Program {
        graph: Diagram,
        edges: Vec<Block>,
        /// The ω-path expression, to be kept in view.
        expression: Vec<Block>,
    },
    /// Blocks under a heading.
    Section(String, Vec<Block>),
}

/// A key and its value, which may have several lines.
pub(super) type Row = (String, String);

/// A row.
pub(super) fn row(key: impl Into<String>, value: impl Into<String>) -> Row {
    (key.into(), value.into())
}

/// A paragraph.
pub(super) fn prose(text: impl Into<String>) -> Block {
    Block::Prose(text.into())
}

/// Says how much of a list is missing, if any.
pub(super) fn omission(total: usize, shown: usize, what: &str) -> Option<Block> {
    (total > shown).then(|| prose(format!("{} of {total} {what} are left out.", total - shown)))
}

/// The first rows of a list, and a word on the rest.
pub(super) fn definitions(rows: impl ExactSizeIterator<Item = Row>, what: &str) -> Vec<Block> {
    let rest = omission(rows.len(), MOST_ENTRIES, what);
    let first = Block::Definitions(rows.take(MOST_ENTRIES).collect());
    [first].into_iter().chain(rest).collect()
}
