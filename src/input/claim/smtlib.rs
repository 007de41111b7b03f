//! Claims in SMT-LIB.

use std::collections::HashMap;

use itertools::Itertools;
use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::builder::Builder;
use super::functions::{Value, apply, arity};
use crate::Integer;
use crate::arithmetic::logic::{Formula, Syntax};
use crate::input::lang::{MAX_NESTING, MAX_WORD_LENGTH, SourceError};
use grammar::{Grammar, Rule};

/// Keeps the generated `Rule` out of the public interface.
mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar/smtlib.pest"]
    pub struct Grammar;
}

/// A node of pest's tree.
type Node<'a> = Pair<'a, Rule>;

/// The tokens of any text.
fn tokens(text: &str) -> impl Iterator<Item = Node<'_>> {
    Grammar::parse(Rule::tokens, text).into_iter().flatten()
}

/// Whether `text`, which is no while-expression, starts as SMT-LIB does.
pub(super) fn is_meant(text: &str) -> bool {
    match tokens(text)
        .map(|token| token.as_str())
        .pad_using(3, |_| "")
        .next_array()
    {
        Some(["(", "(", "_"] | ["(", "let" | "exists" | "forall", _]) => true,
        Some(["(", head, _]) if arity(head).is_ok() => true,
        Some(["(", _, next]) => next.starts_with(|c: char| c.is_ascii_alphanumeric()),
        _ => text.trim_start().starts_with(';'),
    }
}

/// The condition that `text` states.
pub(super) fn condition(builder: &mut Builder<'_>, text: &str) -> Result<Formula, SourceError> {
    check_tokens(text)?;
    let mut nodes = Grammar::parse(Rule::claim, text).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let expected = "expected one SMT-LIB term, made of numerals, symbols, `(function term…)` and `(let ((symbol term)…) term)`";
        SourceError::at(text, offset, expected)
    })?;
    let root = nodes.next().expect("the grammar has a term here");
    Reader {
        builder,
        bound: HashMap::new(),
    }
    .term(&root)?
    .bool()
    .map_err(|cause| at(&root, cause))
}

/// An error at `node`.
fn at(node: &Node<'_>, cause: impl Into<String>) -> SourceError {
    SourceError::at(node.get_input(), node.as_span().start(), cause)
}

/// Every token is valid and within the limits, and the parentheses match.
fn check_tokens(text: &str) -> Result<(), SourceError> {
    let mut open = Vec::new();
    for token in tokens(text) {
        let cause = match token.as_rule() {
            Rule::open if open.len() == MAX_NESTING => {
                format!("the nesting here passes the limit of {MAX_NESTING}")
            }
            Rule::open => {
                open.push(token);
                continue;
            }
            Rule::close if open.pop().is_none() => "this `)` closes no `(`".to_owned(),
            Rule::symbol if matches!(token.as_str(), "exists" | "forall") => {
                "a claim has no quantifiers".to_owned()
            }
            Rule::stray => "this is neither an integer nor an SMT-LIB symbol".to_owned(),
            _ if token.as_str().len() > MAX_WORD_LENGTH => {
                format!("this is longer than the limit of {MAX_WORD_LENGTH} characters")
            }
            _ => continue,
        };
        return Err(at(&token, cause));
    }
    open.last()
        .map_or(Ok(()), |token| Err(at(token, "this `(` is never closed")))
}

/// Gives terms their values.
struct Reader<'a, 'b> {
    builder: &'a mut Builder<'b>,
    /// The values that enclosing `let`s give each name, the innermost last.
    bound: HashMap<&'a str, Vec<Value>>,
}

impl<'a> Reader<'a, '_> {
    /// The value of the term at `node`.
    fn term(&mut self, node: &Node<'a>) -> Result<Value, SourceError> {
        let parts = node.clone().into_inner().collect_vec();
        match (node.as_rule(), &parts[..]) {
            (Rule::numeral, _) => Ok(Value::Int(numeral(node).into())),
            (Rule::binding, [definitions @ .., body]) => self.binding(definitions, body),
            (Rule::divisible, [modulus, _]) if numeral(modulus) <= Integer::ZERO => {
                Err(at(modulus, "expected a positive number"))
            }
            (Rule::divisible, [modulus, term]) => {
                let value = self.term(term)?.int().map_err(|cause| at(term, cause))?;
                Ok(Value::Bool(value.multiple_of(numeral(modulus))))
            }
            (Rule::application, [function, arguments @ ..]) => {
                self.application(function, arguments)
            }
            _ => self.constant(symbol(node)).map_err(|cause| at(node, cause)),
        }
    }

    /// The value of a symbol that has no arguments.
    fn constant(&self, name: &str) -> Result<Value, String> {
        match (self.bound.get(name).and_then(|values| values.last()), name) {
            (Some(value), _) => Ok(value.clone()),
            (None, "true" | "false") => Ok(Value::Bool(Formula::truth(name == "true"))),
            (None, _) => self.builder.variable(Syntax::SmtLib, name).map(Value::Int),
        }
    }

    /// `(function arguments…)`
    fn application(
        &mut self,
        function: &Node<'a>,
        arguments: &[Node<'a>],
    ) -> Result<Value, SourceError> {
        let name = symbol(function);
        let (least, most) = arity(name).map_err(|cause| at(function, cause))?;
        if arguments.len() < least {
            return Err(at(
                function,
                format!("`{name}` has too few arguments: it needs {least}"),
            ));
        } else if arguments.len() > most {
            return Err(at(
                function,
                format!("`{name}` has too many arguments: it takes at most {most}"),
            ));
        }
        let values = arguments
            .iter()
            .map(|argument| self.term(argument))
            .try_collect()?;
        apply(self.builder, name, values)
            .map_err(|cause| at(function, format!("in `{name}`: {cause}")))
    }

    /// `(let (definitions…) body)`. No definition sees another.
    fn binding(&mut self, definitions: &[Node<'a>], body: &Node<'a>) -> Result<Value, SourceError> {
        let mut values = HashMap::new();
        for (name, term) in definitions
            .iter()
            .flat_map(|definition| definition.clone().into_inner())
            .tuples()
        {
            let value = match self.term(&term)? {
                Value::Bool(condition) => Value::Bool(self.builder.shared(condition)),
                integer => integer,
            };
            if values.insert(symbol(&name), value).is_some() {
                return Err(at(&name, "this `let` binds the name twice"));
            }
        }
        let names = values.keys().copied().collect_vec();
        values
            .into_iter()
            .for_each(|(name, value)| self.bound.entry(name).or_default().push(value));
        let value = self.term(body);
        names
            .into_iter()
            .for_each(|name| drop(self.bound.entry(name).or_default().pop()));
        value
    }
}

/// The value of a numeral.
fn numeral(node: &Node<'_>) -> Integer {
    node.as_str().parse().expect("the grammar has digits here")
}

/// A symbol without its quotes: `|x|` is `x`.
fn symbol<'a>(node: &Node<'a>) -> &'a str {
    node.as_str().trim_matches('|')
}
