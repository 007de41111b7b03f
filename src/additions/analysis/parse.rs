//! The syntax of strategies: `or(paper,nested(3))+invariants`, `default-refute`.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Arc;

use itertools::Itertools;
use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::addition::Addition;
use super::default::{self, SharedOperator};
use super::strategy::Strategy;
use crate::additions::{
    cases::Cases, closed::Closed, nested::Nested, post::Post, power::Power, settle::Settle,
};
use crate::engine::mortal::{Llrf, MpExp, Or, Phase, Then};
use crate::engine::transition::Predicates;
use grammar::{Grammar, Rule};

pub(super) mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "grammar/strategy.pest"]
    pub struct Grammar;
}

/// It also bounds the nesting.
const LONGEST: usize = 1000;
const LARGEST_NUMBER: usize = 64;
const OPERATORS: &str = "default, paper, llrf, exp, oneway, nested(N), phase(E), signs(E), closed(E), settle(E), \
                         cases(E), post(E), power(N,E), or(E,E), then(E,E)";

/// Why a text is not a strategy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StrategyError(String);

impl FromStr for Strategy {
    type Err = StrategyError;

    fn from_str(text: &str) -> Result<Strategy, StrategyError> {
        if text.len() > LONGEST {
            return Err(StrategyError(format!(
                "an operator may have at most {LONGEST} characters"
            )));
        }
        let parsed = Grammar::parse(Rule::strategy, text).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let column = text[..at].chars().count() + 1;
            StrategyError(format!(
                "malformed at column {column}; the operators are {OPERATORS}"
            ))
        })?;
        let mut strategy = Strategy::default();
        let mut is_default = true;
        for part in parsed.flat_map(Pair::into_inner) {
            match part.as_rule() {
                Rule::operator if part.as_str().trim() != "default" => {
                    (strategy, is_default) = (Strategy::new(operator(part)?), false);
                }
                Rule::switch => {
                    let (sign, name) = part.as_str().split_at(1);
                    strategy = strategy.with(addition(name.trim(), is_default)?, sign == "+");
                }
                _ => {}
            }
        }
        Ok(strategy)
    }
}

fn addition(name: &str, is_default: bool) -> Result<Addition, StrategyError> {
    match Addition::NAMED.iter().find(|(known, _)| *known == name) {
        Some((_, addition)) if is_default || !addition.is_operator() => Ok(*addition),
        Some(_) => Err(StrategyError(format!(
            "`{name}` is an operator; only `default` has it as a switch"
        ))),
        None => {
            let known = Addition::NAMED.iter().map(|(name, _)| name).join(", ");
            Err(StrategyError(format!(
                "`{name}` is not an addition; those are {known}"
            )))
        }
    }
}

fn operator(pair: Pair<Rule>) -> Result<SharedOperator, StrategyError> {
    let text = pair.as_str().trim();
    let mut parts = pair.into_inner();
    let name = parts.next().map_or("", |name| name.as_str());
    let inner = |argument: &Pair<Rule>| operator(argument.clone());
    Ok(match (name, &parts.collect_vec()[..]) {
        ("default", []) => default::strongest(&|_| true),
        ("paper", []) => default::paper(),
        ("llrf", []) => Arc::new(Llrf),
        ("oneway", []) => default::one_way(),
        ("exp", []) => Arc::new(MpExp),
        ("nested", [depth]) => Arc::new(Nested(number(depth)?)),
        ("phase", [a]) => Arc::new(Phase(Predicates::Directions, inner(a)?)),
        ("signs", [a]) => Arc::new(Phase(Predicates::Signs, inner(a)?)),
        ("closed", [a]) => Arc::new(Closed(inner(a)?)),
        ("cases", [a]) => Arc::new(Cases(inner(a)?)),
        ("post", [a]) => Arc::new(Post(inner(a)?)),
        ("settle", [a]) => Arc::new(Settle(inner(a)?)),
        ("power", [exponent, a]) => Arc::new(Power(number(exponent)?, inner(a)?)),
        ("or", [a, b]) => Arc::new(Or(inner(a)?, inner(b)?)),
        ("then", [a, b]) => Arc::new(Then(inner(a)?, inner(b)?)),
        _ => {
            return Err(StrategyError(format!(
                "`{text}` is not an operator; those are {OPERATORS}"
            )));
        }
    })
}

fn number(pair: &Pair<Rule>) -> Result<NonZeroUsize, StrategyError> {
    let number = pair
        .as_str()
        .parse()
        .ok()
        .filter(|number: &NonZeroUsize| number.get() <= LARGEST_NUMBER);
    number.ok_or_else(|| {
        StrategyError(format!(
            "`{}` is not a number from 1 to {LARGEST_NUMBER}",
            pair.as_str()
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(text: &str) -> String {
        text.parse::<Strategy>().unwrap_err().to_string()
    }

    #[test]
    fn operators_print_as_they_parse() {
        for text in [
            "llrf",
            "or(exp,then(nested(3),power(2,signs(closed(settle(llrf))))))",
        ] {
            assert_eq!(
                text.parse::<Strategy>().unwrap().operator().to_string(),
                text
            );
        }
        assert_eq!(
            " paper "
                .parse::<Strategy>()
                .unwrap()
                .operator()
                .to_string(),
            "phase(then(llrf,exp))"
        );
    }

    #[test]
    fn only_default_has_additions_unasked() {
        let has = |text: &str| {
            Addition::NAMED.map(|(_, addition)| text.parse::<Strategy>().unwrap().has(addition))
        };
        assert!(has("default").iter().all(|on| *on));
        assert!(has("or(default,exp)").iter().all(|on| !on));
        assert_eq!(has("paper+refute").iter().filter(|on| **on).count(), 1);
        assert!(
            !"default-power"
                .parse::<Strategy>()
                .unwrap()
                .operator()
                .to_string()
                .contains("power")
        );
    }

    #[test]
    fn mistakes_are_named() {
        assert!(error("phase(llrf").starts_with("malformed at column"));
        assert!(error("or(llrf)").starts_with("`or(llrf)` is not an operator"));
        assert!(error("power(0,exp)").starts_with("`0` is not a number"));
        assert!(error("paper+magic").starts_with("`magic` is not an addition"));
        assert!(error("paper+power").starts_with("`power` is an operator"));
        assert!(error(&"phase(".repeat(500)).contains("at most 1000"));
    }
}
