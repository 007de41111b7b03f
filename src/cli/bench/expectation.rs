//! What the comments of a program expect of it.
//!
//! An expectation that is skipped is a gate that cannot fail. So whatever comes close to one is
//! either taken as one or refused, and only plain prose is passed over.

use std::path::Path;

use strsim::damerau_levenshtein as distance;

use super::conditions;
use super::record::Outcome;
use crate::additions::analysis::Strategy;
use crate::cli::files::read_within;
use crate::cli::generate::{EXACT, Recipe};
use crate::cli::input::Language;
use crate::cli::output::one_line;
use crate::cli::status::{Error, Result};

const VERDICTS: [(&str, Outcome); 3] = [
    ("terminates", Outcome::Terminates),
    ("nonterminating", Outcome::Nonterminating),
    ("unknown", Outcome::Unknown),
];

/// All that is expected of a task.
#[derive(Default)]
pub struct Expected {
    pub verdict: Option<Outcome>,
    /// Each is an operator as [`plain`] spells it, and its precondition.
    pub preconditions: Vec<(String, String)>,
    /// They are only what some version of tearless found, and a later `default` may find more.
    pub may_improve: bool,
}

/// What one comment expects.
#[derive(Debug, PartialEq)]
enum Expectation {
    Verdict(Outcome),
    Precondition(String, String),
}

/// An operator without its blanks and capitals.
pub fn plain(operator: &str) -> String {
    operator
        .split_whitespace()
        .collect::<String>()
        .to_lowercase()
}

impl Expected {
    /// Reads the comments of a program. If it cannot be read, its analysis will say why.
    pub fn of_program(path: &Path) -> Result<Expected> {
        let language = Language::of(path).unwrap_or(Language::While);
        let text = read_within(path, language.max_bytes()).unwrap_or_default();
        let comments = comments(&text, language);
        let may_improve = Recipe::stated_in(&text).is_some()
            && !comments.iter().any(|(_, comment)| *comment == EXACT);
        let mut expected = Expected {
            may_improve,
            ..Expected::default()
        };
        for (line, comment) in comments {
            let fault =
                |cause: String| Error::in_file(path, format!("line {line} {}", one_line(cause)));
            match expectation(comment).map_err(fault)? {
                Some(Expectation::Verdict(verdict)) if verdict.is_decided() => {
                    let earlier = expected.verdict.replace(verdict);
                    if earlier.is_some_and(|earlier| earlier != verdict) {
                        return Err(fault("expects the opposite of an earlier line".to_owned()));
                    }
                }
                Some(Expectation::Precondition(operator, formula)) => {
                    expected.preconditions.push((operator, formula))
                }
                _ => {}
            }
        }
        Ok(expected)
    }
}

/// Each line of each comment, with its number.
fn comments(text: &str, language: Language) -> Vec<(usize, &str)> {
    let openings: &[&str] = match language {
        Language::While | Language::C => &["//", "/*"],
        Language::Ari | Language::Smt2 => &[";"],
        Language::Koat => &["#"],
    };
    let (mut found, mut in_block) = (Vec::new(), false);
    for (mut rest, number) in text.lines().zip(1..) {
        loop {
            if !in_block {
                let starts = |at: &usize| {
                    openings
                        .iter()
                        .any(|opening| rest[*at..].starts_with(opening))
                };
                let Some(start) = rest
                    .match_indices(['/', ';', '#'])
                    .map(|(at, _)| at)
                    .find(starts)
                else {
                    break;
                };
                in_block = rest[start..].starts_with("/*");
                rest = &rest[start + if in_block { 2 } else { 0 }..];
            }
            let closed = rest.split_once("*/").filter(|_| in_block);
            let comment = closed.map_or(rest, |(inside, _)| inside);
            found.push((
                number,
                comment
                    .trim_start_matches(|c: char| !c.is_alphanumeric())
                    .trim_end(),
            ));
            let Some((_, after)) = closed else { break };
            (rest, in_block) = (after, false);
        }
    }
    found
}

/// What a comment expects, or why that is not clear.
fn expectation(comment: &str) -> std::result::Result<Option<Expectation>, String> {
    let (head, rest) = comment.split_at(
        comment
            .find(|c: char| !c.is_alphabetic())
            .unwrap_or(comment.len()),
    );
    let head = head.to_lowercase();
    if !["expect", "expected", "expectation"]
        .iter()
        .any(|word| distance(word, &head) <= 1)
    {
        return Ok(None);
    }
    let rest = rest.trim_start_matches([' ', '\t', '-', '_', '=']);
    let is_operator = |text: &str| plain(text).parse::<Strategy>().is_ok();
    let (subject, value, has_colon) = match (rest.split_once(':'), rest.split_once([' ', '='])) {
        (Some((subject, value)), _) => (plain(subject), value.trim(), true),
        (None, Some((subject, value))) if is_operator(subject) => {
            (plain(subject), value.trim_start_matches([' ', '=']), false)
        }
        _ => (String::new(), rest, false),
    };
    let is_condition = || {
        conditions::check(value).is_ok()
            && (value.contains(['<', '>', '=']) || value.parse::<bool>().is_ok())
    };
    if matches!(subject.as_str(), "" | "verdict" | "result") {
        let letters = |text: &str| {
            text.matches(char::is_alphanumeric)
                .collect::<String>()
                .to_lowercase()
        };
        if let Some((_, verdict)) = VERDICTS.iter().find(|(word, _)| *word == letters(value)) {
            return Ok(Some(Expectation::Verdict(*verdict)));
        }
        let start = letters(
            value
                .split_whitespace()
                .next()
                .filter(|_| has_colon)
                .unwrap_or(value),
        );
        let is_near = VERDICTS.iter().any(|(word, _)| distance(word, &start) <= 3);
        if is_near || (head == "expect" && has_colon && subject.is_empty()) {
            return Err(format!(
                "expects `{value}`; write terminates, nonterminating or unknown"
            ));
        }
    } else if is_operator(&subject) && (has_colon || is_condition()) {
        conditions::check(value).map_err(|error| {
            format!(
                "expects a precondition that cannot be read: {}",
                error.message()
            )
        })?;
        return Ok(Some(Expectation::Precondition(subject, value.to_owned())));
    } else if has_colon && is_condition() && !rest[..rest.len() - value.len()].trim().contains(' ')
    {
        return Err(format!(
            "expects a precondition of `{subject}`, which is no operator"
        ));
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> std::result::Result<Vec<Expectation>, String> {
        let comments = comments(text, Language::C).into_iter();
        comments
            .filter_map(|(_, comment)| expectation(comment).transpose())
            .collect()
    }

    #[test]
    fn a_near_miss_is_taken_or_refused_and_prose_is_passed_over() {
        for text in [
            "// expect: nonterminating",
            "//Expect : Non-terminating.",
            "x := 1; /* a */ /* expect: nonterminating */ y := 2;",
            "/**\n * EXPECTED: non terminating\n */",
            "/// expects nonterminating",
            "// exepct = nonterminating",
            "// expected-verdict: nonterminating",
        ] {
            assert_eq!(
                read(text),
                Ok(vec![Expectation::Verdict(Outcome::Nonterminating)]),
                "{text}"
            );
        }
        for text in [
            "// expect phase(llrf): x > 0",
            "/* Expected Phase( llrf ) : x > 0 */",
            "// expect phase(llrf) x > 0",
        ] {
            assert_eq!(
                read(text),
                Ok(vec![Expectation::Precondition(
                    "phase(llrf)".into(),
                    "x > 0".into()
                )]),
                "{text}"
            );
        }
        for text in [
            "// Expect: yes",
            "// expected: terminating",
            "// expect nontermination",
            "// Expected: terminates, I think",
            "// expect defualt: x > 0",
            "// expect precondition: true",
            "// expect default: x >",
        ] {
            assert!(read(text).is_err(), "{text}");
        }
        for text in [
            "// expected output: 5",
            "// expects a positive argument",
            "// except: x > 0",
            "// Expected to hold after the loop: x > 0",
            "// expect default values here",
            "expect: terminates; /* */ expect: terminates",
        ] {
            assert_eq!(read(text), Ok(Vec::new()), "{text}");
        }
    }
}
