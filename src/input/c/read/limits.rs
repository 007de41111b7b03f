//! The limits on C input. One flat pass checks them, before the parser recurses or backtracks.

use std::collections::HashSet;

use super::dialect::starts_type;
use super::tokens::{Refusal, Token};

/// The length of the longest name or number.
const MAX_WORD_LENGTH: usize = 1_000;

/// The most brackets of any kind that may be open at once.
const MAX_BRACKETS: usize = 256;

/// The greatest height of the syntax tree. Each operator, label, branch and loop counts.
const MAX_HEIGHT: usize = 4_000;

/// The most types that may lie within one another. The parser is exponential in this.
const MAX_TYPE_NESTING: usize = 7;

/// The most tokens, each counted once per parenthesis around it, since the parser copies it so
/// often.
const MAX_COPIES: usize = 4_000_000;

/// What is known of one open bracket.
#[derive(Default)]
struct Level {
    /// The branches, loops and labels of the current statement.
    statements: usize,
    /// The operators of the current expression.
    operators: usize,
    /// The `do`s that still await their `while`.
    open_dos: usize,
    /// The height of the highest bracket closed in the current statement.
    inner: usize,
    /// The greatest height so far.
    height: usize,
    /// The types and the parentheses that are open, this one included.
    types: usize,
    parentheses: usize,
}

impl Level {
    /// Moves past a token of this level.
    fn read(&mut self, token: &Token<'_>, next: Option<&Token<'_>>) {
        match &*token.text {
            "do" => self.open_dos += 1,
            "if" | "while" | "for" | "switch" | ":" => self.statements += 1,
            "," | ";" | "}" | ")" | "]" => {}
            "sizeof" => self.operators += 1,
            text => {
                self.operators += usize::from(
                    !text.contains(char::is_alphanumeric) && !text.ends_with(['"', '\'']),
                )
            }
        }
        let own = self.statements + self.open_dos + self.operators;
        self.height = self.height.max(own + self.inner);
        match &*token.text {
            "," => self.operators = 0,
            ";" => self.end_statement(next),
            "}" if next.is_some_and(|next| next.is_word() || next.text == "{") => {
                self.end_statement(next);
            }
            _ => {}
        }
    }

    /// The end of a statement also ends those whose body it is, unless `next` carries them on.
    fn end_statement(&mut self, next: Option<&Token<'_>>) {
        self.operators = 0;
        match next.map(|next| &*next.text) {
            Some("else") => {}
            Some("while") if self.open_dos > 0 => self.open_dos -= 1,
            _ => (self.statements, self.inner) = (0, 0),
        }
    }
}

/// Refuses input that passes a limit.
pub fn check<'t>(tokens: &'t [Token<'t>]) -> Result<(), Refusal<'t>> {
    let type_names = possible_type_names(tokens);
    let (mut outer, mut level, mut copies) = (Vec::new(), Level::default(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1);
        if matches!(&*token.text, ")" | "]" | "}")
            && let Some(parent) = outer.pop()
        {
            let closed = std::mem::replace(&mut level, parent);
            level.inner = level.inner.max(closed.height);
        }
        level.read(token, next);
        if matches!(&*token.text, "(" | "[" | "{") {
            let after_typeof = index > 0 && tokens[index - 1].text.contains("typeof");
            let names_type =
                |word: &Token<'_>| starts_type(&word.text) || type_names.contains(&*word.text);
            let is_type = token.text == "(" && (after_typeof || next.is_some_and(names_type));
            let opened = Level {
                types: level.types + usize::from(is_type),
                parentheses: level.parentheses + usize::from(token.text != "{"),
                ..Level::default()
            };
            outer.push(std::mem::replace(&mut level, opened));
        }
        copies += level.parentheses;
        let length = if token.text.ends_with('"') {
            0
        } else {
            token.text.len()
        };
        let measures = [
            (length, MAX_WORD_LENGTH, "the length of this name or number"),
            (outer.len(), MAX_BRACKETS, "the nesting of brackets"),
            (
                level.height,
                MAX_HEIGHT,
                "the nesting of operators and statements",
            ),
            (
                level.types,
                MAX_TYPE_NESTING,
                "the nesting of types within types",
            ),
            (
                copies,
                MAX_COPIES,
                "the number of tokens within parentheses",
            ),
        ];
        if let Some((_, limit, what)) = measures.iter().find(|(found, limit, _)| found > limit) {
            return Err((token, format!("{what} passes the limit of {limit}")));
        }
    }
    Ok(())
}

/// Every word that a `typedef` holds outside its braces and that could be the name it defines.
fn possible_type_names<'t>(tokens: &'t [Token<'t>]) -> HashSet<&'t str> {
    let (mut names, mut depth, mut open) = (HashSet::new(), 0_usize, Vec::new());
    for token in tokens {
        match &*token.text {
            "{" => depth += 1,
            "}" => depth = depth.saturating_sub(1),
            "typedef" => open.push(depth),
            ";" if open.last() == Some(&depth) => _ = open.pop(),
            name if open.last() == Some(&depth) && token.is_word() => _ = names.insert(name),
            _ => {}
        }
    }
    names
}
