//! Matches a file against a grammar piece by piece.

use pest::iterators::Pair;
use pest::{Parser, RuleType};

use crate::input::lang::Line;
use crate::input::terms::{Fault, Grammar, Node, Rule, offset};

/// The part of a file that has not been read.
pub(super) struct Items<'a> {
    source: &'a str,
    rest: &'a str,
    /// An offset, and its line.
    counted: (usize, Line),
}

impl<'a> Items<'a> {
    pub fn new(source: &'a str) -> Items<'a> {
        Items {
            source,
            rest: source,
            counted: (0, Line(1)),
        }
    }

    /// The nodes of `rule`, which must match next. `explain` gives the cause if it does not.
    pub fn next<P: Parser<R>, R: RuleType>(
        &mut self,
        rule: R,
        explain: impl FnOnce(&'a str, &pest::error::Error<R>) -> Fault<'a>,
    ) -> Result<Vec<Pair<'a, R>>, Fault<'a>> {
        let nodes: Vec<_> = P::parse(rule, self.rest)
            .map_err(|error| explain(self.rest, &error))?
            .collect();
        self.rest = &self.rest[nodes.last().map_or(0, |node| node.as_span().end())..];
        Ok(nodes)
    }

    /// The next S-expression, which has one of the `forms`.
    pub fn command(&mut self, rule: Rule, forms: &[&str]) -> Result<Node<'a>, Fault<'a>> {
        let explain = |text, error: &_| {
            let mut tokens = Grammar::parse(Rule::opening, text).into_iter().flatten();
            let (first, second) = (tokens.next(), tokens.next());
            let head = second.map_or("", |token| token.as_str());
            let fitting = forms
                .iter()
                .filter(|form| form.split([' ', '(']).nth(1) == Some(head));
            match fitting.copied().collect::<Vec<_>>()[..] {
                [] => Fault::at(
                    first.map_or(text, |token| token.as_str()),
                    format!(
                        "this is not part of the format, which has `{}`",
                        forms.join("`, `")
                    ),
                ),
                ref forms => Fault::of_syntax(
                    text,
                    error,
                    format!("this does not fit `{}`", forms.join("` or `")),
                ),
            }
        };
        Ok(self.next::<Grammar, _>(rule, explain)?.remove(0))
    }

    /// The line of `place`, which is no earlier than the one that was asked for before.
    pub fn line(&mut self, place: &str) -> Line {
        let (from, Line(line)) = self.counted;
        let to = offset(self.source, place);
        self.counted = (to, Line(line + self.source[from..to].matches('\n').count()));
        self.counted.1
    }
}
