//! Blocks that are marked by indentation alone, which means nothing in this language.

use pest::iterators::Pairs;

use super::grammar::Rule;
use crate::input::lang::SourceError;
use crate::input::lang::tokens::tokens;

/// Finds a statement that is indented like the body of the branch or loop before it, and is not in
/// that body. After the paper's `do` or `then` it is an error, and elsewhere a warning.
pub(super) fn check(
    source: &str,
    items: Pairs<'_, Rule>,
) -> Result<Option<SourceError>, SourceError> {
    let mut first_warning = None;
    let compounds = [Rule::if_else, Rule::while_loop, Rule::for_loop];
    for node in (items.flatten()).filter(|node| compounds.contains(&node.as_rule())) {
        let span = node.as_span();
        let Some(body) = node.clone().into_inner().next_back() else {
            continue;
        };
        let (body, after) = (body.as_span().start(), span.end());
        let Some(stray) = tokens(&source[after..]).next() else {
            continue;
        };
        let start = after + stray.start;
        let is_misleading = !source[body..].starts_with('{')
            && !["}", "else"].contains(&stray.text)
            && margin(source, body).is_some_and(|inside| {
                margin(source, start) == Some(inside) && indentation(source, span.start()) < inside
            });
        let is_word = |rule| matches!(rule, Rule::do_word | Rule::then_word);
        if is_misleading && node.into_inner().any(|part| is_word(part.as_rule())) {
            return Err(fault(source, start));
        }
        first_warning = first_warning.or(is_misleading.then_some(start));
    }
    Ok(first_warning.map(|start| fault(source, start)))
}

fn fault(source: &str, offset: usize) -> SourceError {
    let message = "this statement is indented like the body above, but is not in it: \
                   add braces around a body of several statements";
    SourceError::at(source, offset, message)
}

/// The number of blanks before `offset`, if there is nothing else before it on its line.
fn margin(source: &str, offset: usize) -> Option<usize> {
    let before = source[..offset].trim_end_matches(is_blank);
    let blanks = source[before.len()..offset].chars().count();
    before.ends_with('\n').then_some(blanks)
}

/// The number of blanks that the line of `offset` starts with.
fn indentation(source: &str, offset: usize) -> usize {
    let start = source[..offset].rfind('\n').map_or(0, |end| end + 1);
    source[start..].chars().take_while(|c| is_blank(*c)).count()
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() && c != '\n'
}
