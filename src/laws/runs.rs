//! Exhaustive search of a program's runs, with the concrete interpreter.

use std::collections::{BTreeSet, HashMap};

use super::listing::RADIUS;
use super::programs::Source;
use super::search::{immortal, states_in_box};
use super::syntax::{State, VARIABLES};
use super::text::BEFORE;
use crate::Integer;
use crate::input::lang::{self, Choice, Machine, Step};

/// A run is not followed past a value of this size, this depth of calls, or this many states in all.
const MOST_VALUE: i64 = 12;
const MOST_DEPTH: usize = 4;
const MOST_STATES: usize = 12_000;

/// What search has found out about some initial states.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runs {
    /// Those from which some run is certainly infinite.
    pub immortal: BTreeSet<State>,
    /// Those from which every run was followed to its end.
    pub mortal: BTreeSet<State>,
}

impl Source {
    /// The initial states that are worth searching: all those of the confined program.
    pub fn small_states() -> Vec<State> {
        states_in_box(VARIABLES, RADIUS)
    }

    /// Follows the runs from some states, to their ends, to a repeated state, or until they are
    /// [seen to diverge](Source::is_seen_to_diverge). For a confined program without procedures, each of them
    /// is found mortal or immortal, unless there are very many states.
    pub fn search(&self, starts: &[State]) -> Runs {
        let program = lang::parse(&self.text_with_jumps()).expect("a generated program parses");
        let machine = Machine::new(&program).expect("a generated program is well formed");
        let mut space = Space::default();
        for start in starts {
            let value =
                |name: &lang::Name| BEFORE.iter().zip(start).find(|(x, _)| **x == name.as_str());
            space.number(machine.start(|name| value(name).map_or(0, |(_, n)| *n).into()));
        }
        while space.successors.len() < space.states.len() {
            let next = space.explore(&machine, self.confined);
            space.successors.push(next);
        }
        // What was not explored counts first as an end, and then as a cycle.
        let endless = |if_unexplored: fn(usize) -> Vec<usize>| {
            let next = |&n: &usize| {
                space.successors[n]
                    .clone()
                    .unwrap_or_else(|| if_unexplored(n))
            };
            let found = immortal(0..starts.len(), next);
            found
                .range(..starts.len())
                .map(|&n| starts[n])
                .collect::<BTreeSet<State>>()
        };
        let mortal = &BTreeSet::from_iter(starts.to_vec()) - &endless(|n| vec![n]);
        let mut immortal = endless(|_| Vec::new());
        immortal.extend(starts.iter().filter(|start| self.is_seen_to_diverge(start)));
        assert!(immortal.is_disjoint(&mortal), "the two interpreters differ");
        Runs { immortal, mortal }
    }
}

/// The states met so far, numbered in that order.
#[derive(Default)]
struct Space {
    states: Vec<lang::State>,
    numbers: HashMap<lang::State, usize>,
    /// `None` stands for a state that was not explored.
    successors: Vec<Option<Vec<usize>>>,
}

impl Space {
    /// The number of a state, which may be new.
    fn number(&mut self, state: lang::State) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() - 1
        })
    }

    /// The successors of the first state that has none listed, if it is within the limits.
    fn explore(&mut self, machine: &Machine, confined: bool) -> Option<Vec<usize>> {
        let here = self.successors.len();
        let state = self.states[here].clone();
        let small = Integer::from(-MOST_VALUE)..=Integer::from(MOST_VALUE);
        if here > MOST_STATES
            || state.depth() > MOST_DEPTH
            || !state.values().all(|n| small.contains(n))
        {
            return None;
        }
        let choice = machine.next_choice(&state);
        let values = match choice {
            None => 0..=0,
            Some(Choice::Branch) => 0..=1,
            Some(_) => -RADIUS..=RADIUS,
        };
        let mut next = Vec::new();
        for value in values {
            if let Step::Next(state) = machine.step(state.clone(), &mut |_| value.into()) {
                next.push(self.number(state));
            }
        }
        // Without confinement, the values that were not tried lead to unexplored states.
        if !confined && choice.is_some_and(|choice| choice != Choice::Branch) {
            next.push(self.number(machine.start(|_| (MOST_VALUE + 1).into())));
        }
        Some(next)
    }
}
