//! Reads TermCOMP's smt2 format.

use std::collections::HashMap;

use itertools::Itertools;

use super::System;
use super::draft::Draft;
use super::items::Items;
use super::rule::{self, LocationId};
use crate::arithmetic::logic::{Supply, Term, Variable};
use crate::input::lang::Line;
use crate::input::terms::{
    Builder, Fault, Grammar, Node, Reader, Rule, Sort, Value, at, check_limits, declared, parts,
    symbol,
};

const FORMS: [&str; 5] = [
    "(declare-sort Loc 0)",
    "(declare-const NAME Loc)",
    "(assert (distinct NAME…))",
    "(define-fun init_main ((NAME SORT)…) Bool (cfg_init PC START CONDITION))",
    "(define-fun next_main ((NAME SORT)…) Bool (or TRANSITION…))",
];

/// The helpers that the format fixes, with a number for each parameter.
const HELPERS: [(&str, &str); 2] = [
    ("cfg_init", "and = 0 1 2"),
    ("cfg_trans2", "and = 0 1 = 2 3 4"),
];

/// A transition gives a value to each variable that it does not mention, so its text does not bound
/// its size. This is the limit on transitions times variables.
const MAX_ARGUMENTS: usize = 10_000_000;

type Result<'a, T> = std::result::Result<T, Fault<'a>>;

/// What has been read.
struct File<'a> {
    items: Items<'a>,
    draft: Draft,
    /// The sort of the locations.
    sort: &'a str,
    locations: HashMap<&'a str, LocationId>,
    /// `init_main` needs the variables of `next_main`, which comes later.
    init: Option<(Line, Node<'a>)>,
}

/// The parameters of `init_main`, or one half of those of `next_main`.
struct State<'a> {
    counter: &'a str,
    variables: Vec<(&'a str, Sort)>,
}

pub(super) fn read(source: &str) -> Result<'_, System> {
    check_limits(source, b';', b"|\"")?;
    let mut file = File {
        items: Items::new(source),
        draft: Draft::default(),
        sort: "Loc",
        locations: HashMap::new(),
        init: None,
    };
    let mut variables = None;
    loop {
        let item = file.items.command(Rule::smt2_item, &FORMS)?;
        let (line, parts) = (file.items.line(item.as_str()), parts(&item));
        match (item.as_rule(), &parts[..]) {
            (Rule::smt2_sort, [name]) => file.sort = symbol(name),
            (Rule::smt2_location, [name, sort]) => {
                let id = file.draft.add_location(symbol(name), line);
                if symbol(sort) != file.sort {
                    return Err(at(sort, "only locations may be declared"));
                } else if file.locations.insert(symbol(name), id).is_some() {
                    return Err(at(name, "this location is declared twice"));
                }
            }
            (Rule::smt2_helper, [name, parameters, body]) => check_helper(name, parameters, body)?,
            (Rule::smt2_init, _) if file.init.is_none() => file.init = Some((line, item)),
            (Rule::smt2_next, [parameters, or @ ..]) if variables.is_none() => {
                variables = Some(file.transitions(parameters, !or.is_empty())?);
            }
            (Rule::smt2_init | Rule::smt2_next, _) => {
                return Err(at(&item, "this function is defined twice"));
            }
            (Rule::EOI, _) => {
                let variables =
                    variables.ok_or_else(|| at(&item, "expected a definition of `next_main`"))?;
                let entry = file.entry(&item, &variables)?;
                return Ok(file.draft.finish(entry));
            }
            _ => {}
        }
    }
}

impl<'a> File<'a> {
    /// Reads the rest of `next_main`, and gives its old variables.
    fn transitions(
        &mut self,
        parameters: &Node<'a>,
        in_disjunction: bool,
    ) -> Result<'a, State<'a>> {
        let declarations = parts(parameters);
        let (old, new) = declarations.split_at(declarations.len() / 2);
        let (old, new) = (self.state(parameters, old)?, self.state(parameters, new)?);
        if !old.sorts().eq(new.sorts()) {
            return Err(at(
                parameters,
                "the old and the new variables do not pair up",
            ));
        }
        let mut supply = Supply::default();
        let arguments = new
            .variables
            .iter()
            .map(|_| Term::from(supply.fresh()))
            .collect_vec();
        let values: HashMap<_, _> = old
            .values(positions())
            .chain(new.values(arguments.iter().cloned()))
            .collect();
        if values.len() < 2 * arguments.len() {
            return Err(at(parameters, "two of these parameters have the same name"));
        }
        let mut ends = 1 + usize::from(in_disjunction);
        let mut size = 0;
        while ends > 0 {
            let explain =
                |text, error: &_| Fault::of_syntax(text, error, "expected an SMT-LIB term");
            let node = self
                .items
                .next::<Grammar, _>(Rule::smt2_transition, explain)?
                .remove(0);
            let (line, parts) = (self.items.line(node.as_str()), parts(&node));
            match (&parts.iter().map(symbol).collect_vec()[..], parts.last()) {
                _ if node.as_rule() == Rule::smt2_end => ends -= 1,
                _ if node.as_str() == "false" => {}
                (&["cfg_trans2", before, _, after, _, _], Some(relation))
                    if (before, after) == (old.counter, new.counter) =>
                {
                    size += arguments.len();
                    if size > MAX_ARGUMENTS {
                        return Err(at(
                            &node,
                            format!(
                                "the transitions times the variables pass the limit of {MAX_ARGUMENTS}"
                            ),
                        ));
                    }
                    let ends = (self.location(&parts[2])?, self.location(&parts[4])?);
                    self.draft.name_arguments(ends.0, line, old.names());
                    self.draft.add_rule(rule_of(
                        line,
                        ends,
                        relation,
                        &values,
                        supply.clone(),
                        arguments.clone(),
                    )?);
                }
                (["cfg_trans3", ..], _) => {
                    return Err(at(
                        &node,
                        "`cfg_trans3`, a call of a procedure, is not supported",
                    ));
                }
                _ => {
                    let (before, after) = (old.counter.escape_debug(), new.counter.escape_debug());
                    return Err(at(
                        &node,
                        format!("expected `(cfg_trans2 {before} FROM {after} TO RELATION)`"),
                    ));
                }
            }
        }
        Ok(old)
    }

    /// The location where runs start. A condition on them becomes a rule from a new one.
    fn entry(&mut self, end: &Node<'a>, variables: &State<'a>) -> Result<'a, LocationId> {
        let (line, init) = self
            .init
            .take()
            .ok_or_else(|| at(end, "expected a definition of `init_main`"))?;
        let [parameters, body] = parts(&init).try_into().expect("the grammar has both");
        let state = self.state(&parameters, &parts(&parameters))?;
        if !state.sorts().eq(variables.sorts()) {
            return Err(at(
                &parameters,
                "these are not the variables of `next_main`",
            ));
        }
        let (start, condition) = match &parts(&body)[..] {
            [head, counter, start, condition]
                if (symbol(head), symbol(counter)) == ("cfg_init", state.counter) =>
            {
                (self.location(start)?, condition.clone())
            }
            _ => return Err(at(&body, "expected `(cfg_init PC START CONDITION)`")),
        };
        let mut entry = start;
        if condition.as_str() != "true" {
            entry = self.draft.add_location("init_main", line);
            let (values, kept) = (
                state.values(positions()).collect(),
                positions().take(state.variables.len()),
            );
            self.draft.add_rule(rule_of(
                line,
                (entry, start),
                &condition,
                &values,
                Supply::default(),
                kept.collect(),
            )?);
        }
        self.draft.name_arguments(entry, line, variables.names());
        Ok(entry)
    }

    fn state(&self, list: &Node<'a>, declarations: &[Node<'a>]) -> Result<'a, State<'a>> {
        let (counters, variables): (Vec<_>, Vec<_>) = declarations
            .iter()
            .partition(|node| symbol(&parts(node)[1]) == self.sort);
        let [counter] = counters[..] else {
            return Err(at(
                list,
                "a state must have exactly one location among its parameters",
            ));
        };
        Ok(State {
            counter: symbol(&parts(counter)[0]),
            variables: variables.into_iter().map(declared).try_collect()?,
        })
    }

    fn location(&self, name: &Node<'a>) -> Result<'a, LocationId> {
        let found = self.locations.get(symbol(name)).copied();
        found.ok_or_else(|| at(name, "this is not a declared location"))
    }
}

impl<'a> State<'a> {
    fn names(&self) -> impl Iterator<Item = &'a str> {
        self.variables.iter().map(|(name, _)| *name)
    }

    fn sorts(&self) -> impl Iterator<Item = Sort> {
        self.variables.iter().map(|(_, sort)| *sort)
    }

    /// Each name, as the integer at its position.
    fn values(
        &self,
        integers: impl Iterator<Item = Term>,
    ) -> impl Iterator<Item = (&'a str, Value)> {
        self.variables
            .iter()
            .zip(integers)
            .map(|((name, sort), term)| (*name, sort.value(term)))
    }
}

/// The arguments of the location that a rule leaves.
fn positions() -> impl Iterator<Item = Term> {
    (0..).map(|position| Variable::new(position).current())
}

/// The rule with a `condition` on the names that have `values`. They use no variable of the `supply`.
fn rule_of<'a>(
    line: Line,
    ends: (LocationId, LocationId),
    condition: &Node<'a>,
    values: &HashMap<&str, Value>,
    supply: Supply,
    arguments: Vec<Term>,
) -> Result<'a, rule::Rule> {
    let lookup = |name: &str| match values.get(name) {
        Some(value) => Ok(Some(value.clone())),
        None => Err(format!("`{}` is not a variable here", name.escape_debug())),
    };
    let mut reader = Reader::new(Builder::nonlinear(supply), &lookup);
    let guard = reader.condition(condition)?;
    let (definitions, nonlinear) = reader.builder.finish();
    Ok(rule::Rule::new(
        line,
        ends,
        guard & definitions,
        arguments,
        nonlinear,
    ))
}

/// Refuses a definition that would give the transitions another meaning than the format's.
fn check_helper<'a>(name: &Node<'a>, parameters: &Node<'a>, body: &Node<'a>) -> Result<'a, ()> {
    let Some((_, fixed)) = HELPERS.iter().find(|(helper, _)| *helper == symbol(name)) else {
        // Any use of it is refused.
        return Ok(());
    };
    let numbers: HashMap<_, _> = parts(parameters)
        .iter()
        .map(|node| symbol(&parts(node)[0]))
        .zip(0..)
        .collect();
    let symbols = body
        .clone()
        .into_inner()
        .flatten()
        .filter(|node| node.as_rule() != Rule::application);
    let spell = |node: Node<'_>| {
        numbers
            .get(symbol(&node))
            .map_or(node.as_str().to_owned(), usize::to_string)
    };
    if symbols.map(spell).join(" ") == *fixed {
        Ok(())
    } else {
        Err(at(
            body,
            format!("this is not the format's definition of `{}`", symbol(name)),
        ))
    }
}
