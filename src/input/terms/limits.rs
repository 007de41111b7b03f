//! One flat pass over a text with parentheses, before anything recurses on it.

use super::Fault;
use crate::input::lang::{MAX_NESTING, MAX_WORD_LENGTH};

/// Checks that the parentheses match, and that they and the words are within the limits.
/// A comment runs from `comment` to the end of its line, and each of the `quotes` to its next use.
pub fn check_limits<'a>(text: &'a str, comment: u8, quotes: &[u8]) -> Result<(), Fault<'a>> {
    let bytes = text.as_bytes();
    let fault = |at: usize, cause: String| Err(Fault::at(&text[at..], cause));
    let find = |from: usize, wanted: u8| {
        Some(from + bytes[from..].iter().position(|&byte| byte == wanted)?)
    };
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'(' if open.len() == MAX_NESTING => {
                return fault(
                    at,
                    format!("the nesting here passes the limit of {MAX_NESTING}"),
                );
            }
            b'(' => open.push(at),
            b')' if open.pop().is_none() => return fault(at, "this `)` closes no `(`".into()),
            _ if byte == comment => at = find(at, b'\n').unwrap_or(bytes.len()),
            _ if quotes.contains(&byte) => match find(at + 1, byte) {
                Some(end) => at = end,
                None => return fault(at, format!("this `{}` is never closed", char::from(byte))),
            },
            _ if is_word(byte) => {
                let length = bytes[at..]
                    .iter()
                    .take_while(|&&byte| is_word(byte))
                    .count();
                if length > MAX_WORD_LENGTH {
                    return fault(
                        at,
                        format!("this is longer than the limit of {MAX_WORD_LENGTH} characters"),
                    );
                }
                at += length - 1;
            }
            _ => {}
        }
        at += 1;
    }
    open.last()
        .map_or(Ok(()), |&at| fault(at, "this `(` is never closed".into()))
}
