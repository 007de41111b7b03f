//! Graphs to look at, and their form in the DOT language.

use std::fmt::{self, Display, Formatter};

use super::strings::printable;

/// A graph with text on its nodes and arrows. `Display` writes it in Graphviz's DOT language.
#[derive(Clone, Debug)]
pub struct Diagram {
    pub(super) title: &'static str,
    pub(super) nodes: Vec<(String, Look)>,
    pub(super) arrows: Vec<Arrow>,
}

/// How a node is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    Round,
    /// A loop's head, or an ω-expression.
    Shaded,
    Boxed,
}

/// A node of a diagram, by its position.
pub(super) type NodeId = usize;

/// An edge of a diagram.
#[derive(Clone, Debug)]
pub(super) struct Arrow {
    pub from: NodeId,
    pub to: NodeId,
    pub label: String,
    /// What expressions call it, if it is an edge of the flow graph.
    pub name: String,
    pub dashed: bool,
}

impl Diagram {
    /// The diagram with no nodes.
    pub(super) fn new(title: &'static str) -> Diagram {
        Diagram {
            title,
            nodes: Vec::new(),
            arrows: Vec::new(),
        }
    }

    /// Adds a node.
    pub(super) fn node(&mut self, label: impl Into<String>, look: Look) -> NodeId {
        self.nodes.push((label.into(), look));
        self.nodes.len() - 1
    }

    /// Adds a solid arrow.
    pub(super) fn arrow(&mut self, from: NodeId, label: impl Into<String>, to: NodeId) {
        self.arrows.push(Arrow {
            from,
            to,
            label: label.into(),
            name: String::new(),
            dashed: false,
        });
    }
}

impl Display for Diagram {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "digraph {} {{", quoted(self.title))?;
        writeln!(out, "  node [fontname=monospace, width=0.4, height=0.4];")?;
        writeln!(out, "  edge [fontname=monospace];")?;
        for (id, (label, look)) in self.nodes.iter().enumerate() {
            let look = match look {
                Look::Round => "",
                Look::Shaded => ", style=filled",
                Look::Boxed => ", shape=box",
            };
            writeln!(out, "  {id} [label={}{look}];", quoted(label))?;
        }
        for Arrow {
            from,
            to,
            label,
            dashed,
            ..
        } in &self.arrows
        {
            let style = if *dashed { ", style=dashed" } else { "" };
            writeln!(out, "  {from} -> {to} [label={}{style}];", quoted(label))?;
        }
        writeln!(out, "}}")
    }
}

/// A DOT string that Graphviz shows as `text`. It would read `\N` and `&lt;` as commands.
fn quoted(text: &str) -> String {
    let ampersand = if text.contains(';') { "&amp;" } else { "&" };
    let text = printable(text).replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('\n', r"\n").replace('&', ampersand))
}

#[cfg(test)]
mod tests {
    use super::quoted;

    #[test]
    fn a_label_stays_text() {
        assert_eq!(quoted("a && b"), r#""a && b""#);
        assert_eq!(quoted("\"]; \\N\n&lt;\\"), r#""\"]; \\N\n&amp;lt;\\""#);
    }
}
