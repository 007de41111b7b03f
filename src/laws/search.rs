//! Exhaustive search for states that are certainly immortal.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::loops::Loop;
use super::syntax::{Linear, Predicate, State, Test};

/// The states whose first `dimension` variables are within `radius` of 0, and whose others are 0.
pub fn states_in_box(dimension: usize, radius: i64) -> Vec<State> {
    let range = |variable| {
        if variable < dimension {
            -radius..=radius
        } else {
            0..=0
        }
    };
    let states = itertools::iproduct!(range(0), range(1), range(2));
    states.map(State::from).collect()
}

/// What can be reached from some nodes in any number of steps.
pub fn reachable<N: Ord + Clone>(
    start: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(&N) -> Vec<N>,
) -> BTreeSet<N> {
    let mut seen = BTreeSet::new();
    let mut pending = Vec::from_iter(start);
    while let Some(node) = pending.pop() {
        if seen.insert(node.clone()) {
            pending.extend(successors(&node));
        }
    }
    seen
}

/// Of the nodes that can be reached from `start`, those from which some walk is infinite.
pub fn immortal<N: Ord + Clone>(
    start: impl IntoIterator<Item = N>,
    mut successors: impl FnMut(&N) -> Vec<N>,
) -> BTreeSet<N> {
    let mut ways_on = BTreeMap::new();
    let mut sources: BTreeMap<N, Vec<N>> = BTreeMap::new();
    reachable(start, |node| {
        let next = successors(node);
        ways_on.insert(node.clone(), next.len());
        for target in &next {
            sources
                .entry(target.clone())
                .or_default()
                .push(node.clone());
        }
        next
    });
    // A node is mortal once all its successors are.
    let stuck = ways_on.iter().filter(|(_, ways)| **ways == 0);
    let mortal = reachable(stuck.map(|(node, _)| node.clone()).collect_vec(), |node| {
        let mut doomed = sources.remove(node).unwrap_or_default();
        doomed.retain(|source| {
            *ways_on
                .entry(source.clone())
                .and_modify(|n| *n -= 1)
                .or_default()
                == 0
        });
        doomed
    });
    ways_on
        .into_keys()
        .filter(|node| !mortal.contains(node))
        .collect()
}

impl Loop {
    /// The states that are searched: a box of a few hundred around 0.
    pub fn small_states(&self) -> Vec<State> {
        states_in_box(self.dimension, [0, 20, 6, 3][self.dimension])
    }

    /// The small states from which a run, within the box, comes to a cycle or to a step that can
    /// be repeated forever. Where no transition leaves the box, these are all its immortal states.
    pub fn immortal_states(&self) -> BTreeSet<State> {
        let (states, atoms) = (self.small_states(), self.body.atoms());
        let successors = |from: &State| {
            let next = states
                .iter()
                .filter(|to| self.body.holds(from, to))
                .copied()
                .collect_vec();
            let escapes = next.iter().any(|to| drifts(&self.body, &atoms, from, to));
            if escapes { vec![*from] } else { next }
        };
        immortal(states.clone(), successors)
    }
}

/// Whether every step along the ray from one state through another is a transition.
fn drifts(body: &Predicate, atoms: &[(Test, Linear)], from: &State, to: &State) -> bool {
    // Along the ray each term is linear in `n`, so it changes its sign at one place at most. Between
    // those places the formula repeats with the period of the moduli.
    let at = |n: i64| std::array::from_fn(|i| from[i] + n * (to[i] - from[i]));
    let root = |(_, term): &(Test, Linear)| {
        let first = term.value(from, to);
        first.checked_div(first - term.value(to, &at(2)))
    };
    let modulus = |&(test, _): &_| if let Test::Multiple(m) = test { m } else { 1 };
    let period: i64 = atoms.iter().map(modulus).unique().product();
    let places = atoms.iter().filter_map(root).filter(|n| *n > 0).chain([0]);
    (places.flat_map(|n| n..=n + period)).all(|n| body.holds(&at(n), &at(n + 1)))
}
