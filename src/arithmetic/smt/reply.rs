//! Reading the solver's replies. rsmt2's own parser can panic on text that is not ASCII.

use std::io::{self, ErrorKind, Read};

use crate::Integer;
use crate::arithmetic::logic::{Model, Symbol};

/// Far above any real reply; it stops a solver that prints rubbish without end.
const LONGEST_REPLY: usize = 1 << 24;

/// Reads one word, or one list with balanced parentheses.
pub(super) fn read(input: &mut impl Read) -> io::Result<String> {
    let mut reply = Vec::new();
    let mut depth = 0usize;
    let mut quoted = false;
    for _ in 0..LONGEST_REPLY {
        let mut byte = [0];
        input.read_exact(&mut byte)?;
        match byte[0] {
            b'"' if depth > 0 => quoted = !quoted,
            b'(' if !quoted => depth += 1,
            b')' if !quoted => depth = depth.saturating_sub(1),
            space if depth == 0 && space.is_ascii_whitespace() => match reply.is_empty() {
                true => continue,
                false => return Ok(String::from_utf8_lossy(&reply).into_owned()),
            },
            _ => {}
        }
        reply.extend(byte);
    }
    Err(io::Error::new(
        ErrorKind::InvalidData,
        "its reply does not end",
    ))
}

/// The model in a reply such as `((x 1) (y (- 2)))` to a `get-value` of `symbols`.
pub(super) fn values(reply: &str, symbols: &[Symbol]) -> Option<Model> {
    let separator = |c: char| c == '(' || c == ')' || c.is_whitespace();
    let mut words = reply.split(separator).filter(|word| !word.is_empty());
    let mut value = || match words.nth(1)? {
        "-" => words.next()?.parse::<Integer>().ok().map(|size| -size),
        digits => digits.parse().ok(),
    };
    symbols
        .iter()
        .map(|symbol| Some((*symbol, value()?)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::logic::Variable;

    #[test]
    fn replies_end_at_a_word_or_a_balanced_list() {
        let mut input = "\n sat\n((x 1)\n (y 2))\n(error \"a ) b\")\n(".as_bytes();
        assert_eq!(read(&mut input).unwrap(), "sat");
        assert_eq!(read(&mut input).unwrap(), "((x 1)\n (y 2))");
        assert_eq!(read(&mut input).unwrap(), "(error \"a ) b\")");
        assert_eq!(
            read(&mut input).unwrap_err().kind(),
            ErrorKind::UnexpectedEof
        );
    }

    #[test]
    fn values_are_signed_and_complete() {
        let symbols = [Symbol::Count, Symbol::Current(Variable::new(0))];
        let model = values("((k 7) (x0 (- 12)))", &symbols).unwrap();
        assert_eq!(
            symbols.map(|symbol| model.get(symbol)),
            [7, -12].map(Integer::from)
        );
        assert_eq!(values("((k 7))", &symbols), None);
        assert_eq!(values("((k 7) (x0 1.5))", &symbols), None);
    }
}
