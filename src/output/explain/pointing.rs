//! Pointing at a source line, an edge or a letter of the expression lights up the other two.
//! Style rules do it, so the page needs no script.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::strings::escaped;
use crate::engine::program::Line;

/// A browser tests every rule at each move of the pointer.
const MOST_EDGES: usize = 500;

/// The edges that can be pointed at, by name, each with its number and its line.
#[derive(Clone, Debug, Default)]
pub(super) struct Pointing(BTreeMap<String, (usize, Line)>);

impl Pointing {
    pub fn at<'a>(edges: impl Iterator<Item = (&'a str, Line)>) -> Pointing {
        let numbered = edges.take(MOST_EDGES).enumerate();
        let entry = |(number, (name, line)): (_, (&str, _))| (name.into(), (number, line));
        Pointing(numbered.map(entry).collect())
    }

    /// The markup as a part of the edge with the given name, if there is one.
    pub fn group(&self, tag: &str, name: &str, markup: String) -> String {
        match self.0.get(name) {
            Some((number, _)) => format!("<{tag} class=\"edge e{number}\">{markup}</{tag}>"),
            None => markup,
        }
    }

    /// A text as markup, in which each name of an edge is a part of that edge.
    pub fn text(&self, text: &str) -> String {
        let piece = |piece: &str| {
            let (before, name) = piece.split_at(piece.rfind('⟨').unwrap_or(0));
            escaped(before) + &self.group("span", name, escaped(name))
        };
        text.split_inclusive('⟩').map(piece).collect()
    }

    /// The style rules. The row of line 5 has the class `l5`.
    pub fn rules(&self) -> String {
        let rule = |(number, line): &(usize, Line)| {
            format!(
                "body:has(.e{number}:hover,.l{line}:hover) :is(.e{number},.l{line})\
                 {{--lit:var(--glow);--stroke:var(--hot)}}\n"
            )
        };
        self.0.values().sorted().map(rule).collect()
    }
}
