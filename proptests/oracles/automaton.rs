//! Finite automata over edge numbers, for deciding whether two languages are equal.

use std::collections::BTreeSet;

use tearless::laws::{immortal, reachable};

use super::regex::{Lasso, Regex};

/// An automaton with silent moves.
#[derive(Clone)]
pub struct Automaton {
    start: usize,
    /// From each state: the letter read, if any, and the next state.
    moves: Vec<Vec<(Option<usize>, usize)>>,
    accepting: BTreeSet<usize>,
}

impl Automaton {
    /// A graph, read as an automaton for its paths from `start` to `goal`.
    pub fn of_graph(size: usize, edges: &[(usize, usize)], start: usize, goal: usize) -> Self {
        let mut moves = vec![Vec::new(); size];
        for (number, &(source, target)) in edges.iter().enumerate() {
            moves[source].push((Some(number), target));
        }
        let accepting = [goal].into();
        Automaton {
            start,
            moves,
            accepting,
        }
    }

    /// Thompson's automaton for an expression.
    pub fn of_regex(regex: &Regex) -> Self {
        let mut automaton = Automaton::of_graph(2, &[], 0, 1);
        automaton.connect(0, regex, 1);
        automaton
    }

    /// Adds the moves that read an expression between two states.
    fn connect(&mut self, from: usize, regex: &Regex, to: usize) {
        let fresh = self.moves.len();
        self.moves.push(Vec::new());
        match regex {
            Regex::Zero => {}
            Regex::One => self.moves[from].push((None, to)),
            Regex::Letter(letter) => self.moves[from].push((Some(*letter), to)),
            Regex::Sum(a, b) => [a, b].iter().for_each(|e| self.connect(from, e, to)),
            Regex::Product(a, b) => {
                self.connect(from, a, fresh);
                self.connect(fresh, b, to);
            }
            Regex::Star(body) | Regex::Forever(body) => {
                self.moves[from].push((None, fresh));
                self.connect(fresh, body, fresh);
                if matches!(regex, Regex::Star(_)) {
                    self.moves[fresh].push((None, to));
                }
            }
        }
    }

    /// The same automaton without the moves into states outside a set.
    pub fn entering_only(mut self, states: &BTreeSet<usize>) -> Self {
        for moves in &mut self.moves {
            moves.retain(|(_, target)| states.contains(target));
        }
        self
    }

    /// The automaton for the words that begin an infinite run of this one.
    pub fn prefixes_of_runs(&self) -> Self {
        let next = |&state: &usize| self.moves[state].iter().map(|m| m.1).collect();
        let accepting = immortal([self.start], next);
        Automaton {
            accepting,
            ..self.clone()
        }
    }

    /// The states one move on from some states, by a letter or silently.
    fn step<'a>(&self, from: impl IntoIterator<Item = &'a usize>, by: Option<usize>) -> Vec<usize> {
        let moves = from.into_iter().flat_map(|&state| &self.moves[state]);
        moves.filter(|m| m.0 == by).map(|m| m.1).collect()
    }

    /// Some states, with all that silent moves lead to.
    fn close(&self, states: Vec<usize>) -> BTreeSet<usize> {
        reachable(states, |state| self.step([state], None))
    }

    /// Whether both accept the same finite words, by the subset construction.
    pub fn equals(&self, other: &Self) -> bool {
        let both = [self, other];
        let moves = self.moves.iter().chain(&other.moves).flatten();
        let letters: BTreeSet<usize> = moves.filter_map(|m| m.0).collect();
        let start = both.map(|automaton| automaton.close(vec![automaton.start]));
        let pairs = reachable([start], |sets| {
            let read =
                |&letter| [0, 1].map(|i| both[i].close(both[i].step(&sets[i], Some(letter))));
            letters.iter().map(read).collect()
        });
        let agree = |[a, b]: &[BTreeSet<usize>; 2]| {
            a.is_disjoint(&self.accepting) == b.is_disjoint(&other.accepting)
        };
        pairs.iter().all(agree)
    }

    /// Whether an ω-expression recognises the infinite paths of this graph.
    ///
    /// That it recognises nothing else is decided, since its words have the same finite prefixes.
    /// That it misses nothing is checked on the short lassos.
    pub fn has_infinite_paths(&self, regex: &Regex, bound: usize) -> bool {
        let prefixes = Automaton::of_regex(regex).prefixes_of_runs();
        let lassos = self.lassos_within(bound);
        prefixes.equals(&self.prefixes_of_runs()) && lassos.iter().all(|l| regex.recognises(l))
    }

    /// The infinite paths `u v^ω` of this graph with at most `bound` letters in `u` and `v`, or
    /// with fewer once there are hundreds.
    pub fn lassos_within(&self, bound: usize) -> Vec<Lasso> {
        let within = |bound| self.lassos(&[self.start], &[], bound);
        let plenty = (1..bound).map(within).find(|lassos| lassos.len() > 300);
        plenty.unwrap_or_else(|| within(bound))
    }

    /// The lassos that extend a path, given by its states and its letters.
    fn lassos(&self, states: &[usize], word: &[usize], bound: usize) -> Vec<Lasso> {
        let here = states[word.len()];
        let knots = (0..word.len()).filter(|&knot| states[knot] == here);
        let mut found = Vec::from_iter(knots.map(|knot| Lasso {
            word: word.to_vec(),
            knot,
        }));
        for &(letter, next) in self.moves[here].iter().filter(|_| word.len() < bound) {
            let word = [word, letter.as_slice()].concat();
            found.extend(self.lassos(&[states, &[next]].concat(), &word, bound));
        }
        found
    }
}
