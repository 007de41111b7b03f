//! An explanation as one HTML page that needs nothing else.

use itertools::Itertools;

use super::diagram::Diagram;
use super::document::{Block, Explanation, Row};
use super::strings::{clipped, escaped};
use super::svg;

const STYLE: &str = include_str!("page.css");
const MOST_SOURCE_LINES: usize = 2000;
const LONGEST_SOURCE_LINE: usize = 500;
const MOST_BADGES: usize = 3;

/// Lines further than this from any vertex, such as a C file's headers, give way to a gap.
const CONTEXT_LINES: usize = 20;
const GAP: &str = "<tr><th>⋮</th></tr>\n";

/// The style sheet reads which button is checked. A form keeps each figure's buttons apart.
const ZOOM: &str = "<form class=\"zoom\">\
    <label><input type=\"radio\" name=\"zoom\" checked>fit</label>\
    <label><input type=\"radio\" name=\"zoom\" value=\"1\">100%</label>\
    <label><input type=\"radio\" name=\"zoom\" value=\"2\">200%</label></form>";

impl Explanation {
    /// The page, with the source and the drawn graphs. It runs no script and fetches nothing.
    pub fn html(&self) -> String {
        let (title, verdict) = (escaped(&self.title), self.verdict);
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" \
             content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{title}: {verdict}</title>\n<style>\n{STYLE}{}</style>\n</head>\n<body>\n\
             <h1>{title} <span class=\"verdict {verdict}\">{verdict}</span></h1>\n\
             {}</body>\n</html>\n",
            self.pointing.rules(),
            self.elements(&self.blocks, 2)
        )
    }

    /// Blocks whose headings have the given level.
    fn elements(&self, blocks: &[Block], level: usize) -> String {
        blocks
            .iter()
            .map(|block| self.element(block, level) + "\n")
            .collect()
    }

    /// One block.
    fn element(&self, block: &Block, level: usize) -> String {
        match block {
            Block::Prose(text) => format!("<p>{}</p>", self.paragraph(text)),
            Block::Code(text) => format!("<pre>{}</pre>", self.notation(text)),
            Block::Facts(rows) => self.list("facts", rows),
            Block::Definitions(rows) => self.list("definitions", rows),
            Block::Figure(diagram) => self.figure(diagram),
            Block::Program {
                graph,
                edges,
                expression,
            } => format!(
                "<div>\n<div class=\"beside\">\n{}\n{}</div>\n<div class=\"pinned\">\n{}</div></div>\n\
                 <p class=\"hint\">Point at a line, an edge or a letter to see the other two.</p>\n\
                 <details><summary>The edges as a list</summary>\n{}</details>",
                self.listing(),
                self.figure(graph),
                self.elements(expression, level),
                self.elements(edges, level)
            ),
            Block::Section(heading, blocks) => format!(
                "<section>\n<h{level}>{}</h{level}>\n{}</section>",
                escaped(heading),
                self.elements(blocks, 6.min(level + 1))
            ),
        }
    }

    /// The source, with each line's number and vertices in the margin.
    fn listing(&self) -> String {
        let is_shown = |(_, number): &(&str, usize)| {
            let near = number.saturating_sub(CONTEXT_LINES)..=number + CONTEXT_LINES;
            self.vertices.range(near).next().is_some()
        };
        let lines = self
            .source
            .lines()
            .zip(1..)
            .filter(is_shown)
            .take(MOST_SOURCE_LINES);
        let (mut rows, mut next) = (String::new(), 1);
        for (line, number) in lines {
            let vertices = self.vertices.get(&number).map_or(&[][..], Vec::as_slice);
            let badges = vertices
                .iter()
                .take(MOST_BADGES)
                .map(|name| format!("<b>{name}</b>"));
            rows += &format!(
                "{}<tr class=\"l{number}\"><th>{number}</th><th class=\"vertices\">{}</th><td>{}</td></tr>\n",
                if number > next { GAP } else { "" },
                badges
                    .chain((vertices.len() > MOST_BADGES).then(|| "…".into()))
                    .format(""),
                escaped(&clipped(line, LONGEST_SOURCE_LINE))
            );
            next = number + 1;
        }
        let rest = if self.source.lines().count() >= next {
            GAP
        } else {
            ""
        };
        format!("<div class=\"source\"><table>\n{rows}{rest}</table></div>")
    }

    /// Notation, with ω raised.
    fn notation(&self, text: &str) -> String {
        self.pointing.text(text).replace("^ω", "<sup>ω</sup>")
    }

    /// Prose, in which every other piece between backticks is notation.
    fn paragraph(&self, text: &str) -> String {
        let pieces = text.split('`').zip([false, true].into_iter().cycle());
        let piece = |(text, is_notation)| match is_notation {
            true => format!("<code>{}</code>", self.notation(text)),
            false => escaped(text),
        };
        pieces.map(piece).collect()
    }

    /// Keys beside their values.
    fn list(&self, class: &str, rows: &[Row]) -> String {
        let entry = |(key, value): &Row| {
            format!(
                "<dt>{}</dt><dd>{}</dd>\n",
                self.notation(key),
                self.notation(value)
            )
        };
        format!(
            "<dl class=\"{class}\">\n{}</dl>",
            rows.iter().map(entry).format("")
        )
    }

    /// A drawing, or why there is none.
    fn figure(&self, diagram: &Diagram) -> String {
        match svg::draw(diagram, &self.pointing) {
            Some(drawing) => format!("<figure>{ZOOM}<div class=\"view\">{drawing}</div></figure>"),
            None => format!(
                "<p>The {} has {} nodes and {} arrows, too many to draw here. \
             <code>tearless graph</code> writes it for Graphviz.</p>",
                diagram.title,
                diagram.nodes.len(),
                diagram.arrows.len()
            ),
        }
    }
}
