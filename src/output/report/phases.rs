//! The phases of a loop, in words: "while `x` falls and `y` stays".

use std::collections::BTreeMap;

use itertools::Itertools;

use super::names::Names;
use crate::arithmetic::logic::{Formula, Model, Symbol, Variable};
use crate::engine::transition::PhaseGraph;
use crate::paper::paths::Vertex;

/// A condition with more atoms is no help in a title.
const LONGEST_FACT: usize = 6;

/// What tells each phase from the others.
pub(super) fn phase_titles(phases: &PhaseGraph, names: Names) -> BTreeMap<Vertex, String> {
    let cells = phases.cells().iter();
    let facts = cells
        .map(|cell| (cell.vertex, facts(&cell.literals, names)))
        .collect_vec();
    let title = |own: &[String]| {
        let tells = |fact: &&String| !facts.iter().all(|(_, other)| other.contains(fact));
        match &own.iter().filter(tells).collect_vec()[..] {
            [] => "in one phase".into(),
            [only] => format!("while {only}"),
            [others @ .., last] => format!("while {} and {last}", others.iter().format(", ")),
        }
    };
    (facts.iter().map(|(vertex, own)| (*vertex, title(own)))).collect()
}

/// The direction of each variable, and then the signs.
fn facts(literals: &Formula, names: Names) -> Vec<String> {
    let mut directions = BTreeMap::<Variable, Formula>::new();
    let mut signs = Vec::new();
    for literal in literals.conjuncts() {
        match literal.symbols().last() {
            _ if literal.size() > LONGEST_FACT
                || literal.variables().any(|x| names.is_internal(x)) => {}
            Some(Symbol::Next(x)) => {
                let known = directions.entry(*x).or_insert(Formula::truth(true));
                *known = known.clone() & literal.clone();
            }
            _ => signs.push(names.formula(literal)),
        }
    }
    let direction = |(x, allowed): (&Variable, &Formula)| {
        let may =
            |change: i32| Model::from_iter([(Symbol::Next(*x), change.into())]).satisfies(allowed);
        let verb = match [-1, 0, 1].map(may) {
            [true, false, false] => "falls",
            [false, true, false] => "stays",
            [false, false, true] => "rises",
            [true, true, false] => "does not rise",
            [false, true, true] => "does not fall",
            _ => "changes",
        };
        format!("{} {verb}", names.term(&x.current()))
    };
    directions.iter().map(direction).chain(signs).collect()
}
