//! An infinite run as an ω-expression `stem (word₁ + … + wordₙ)^ω` and a recurrent set.

use std::collections::HashSet;

use itertools::Itertools;

use super::run::{Piece, Run, Visit};
use super::unrolling::Block;
use crate::arithmetic::logic::{Formula, Symbol};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::balance::product;
use crate::paper::paths::{Edge, Expressions, Omega, Regular, Vertex};

/// A stem with more edges ends at the first visit of the head, and the rest joins the recurrent set.
const LONGEST_STEM: usize = 500;
/// The questions that may go into writing the recurrent set briefly.
const QUESTIONS_TO_SIMPLIFY: usize = 200;

/// A part of a word.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Factor {
    Edge(Edge),
    /// The `*` of a word, which must lead from the one set of states into the other.
    Star(Vec<Edge>, Formula, Formula),
}

impl Factor {
    /// Its edges. The run takes those of a `*` at least once.
    fn edges(&self) -> &[Edge] {
        match self {
            Factor::Edge(edge) => std::slice::from_ref(edge),
            Factor::Star(edges, ..) => edges,
        }
    }
}

pub struct Lasso {
    stem: Vec<Factor>,
    /// Each leads from the head back to it.
    words: Vec<Vec<Factor>>,
    /// Every state of it has a successor in it, by one of the words.
    pub recurrent: Formula,
}

/// `body*` must lead from the first set of states into the second.
pub struct Skip {
    pub star: Regular,
    pub before: Formula,
    pub after: Formula,
}

impl Lasso {
    /// The lasso of a run that can repeat its pieces from the one at `cycle` on.
    pub fn of(run: &Run, cycle: usize, solver: &mut Solver) -> Result<Lasso> {
        // The outermost loop of the cycle is the one that the run met first.
        let repeated: HashSet<_> = run.pieces[cycle..].iter().flat_map(ends).collect();
        let head = (run.pieces.iter().flat_map(ends)).find(|head| repeated.contains(head));
        let lead = run.pieces[..cycle].iter().filter_map(Piece::block);
        let from = match lead.map(|block| block.edges.len()).sum() {
            ..=LONGEST_STEM => cycle,
            _ => 0,
        };
        let (mut words, mut sets, mut word) = (Vec::new(), Vec::new(), Vec::new());
        for piece in run.pieces[from..].iter().chain(&run.pieces[cycle..]) {
            for (factors, states) in stretches(run, piece, head) {
                word.extend(factors);
                if let Some(states) = states {
                    words.push(std::mem::take(&mut word));
                    sets.push(states);
                }
            }
        }
        // The first word only leads to the head.
        let words = words.into_iter().skip(1).unique().collect_vec();
        let inputs = |word: &Vec<Factor>| {
            run.system
                .inputs(word.iter().flat_map(Factor::edges).copied())
        };
        let inputs: HashSet<_> = words.iter().flat_map(inputs).map(Symbol::Current).collect();
        let sets = sets.iter().unique();
        let sets = sets.map(|states| solver.eliminate(states, |x| !inputs.contains(&x)));
        let set = sets.process_results(|sets| sets.tree_reduce(|a, b| a.factored_or(&b)))?;
        let set = set.unwrap_or(Formula::truth(false));
        let short = solver.within(QUESTIONS_TO_SIMPLIFY, |solver| solver.simplify(&set))?;
        let recurrent = short.unwrap_or(set);
        let mut stem = Vec::new();
        'stem: for (index, piece) in run.pieces.iter().enumerate() {
            let is_inside = |block: &Block| run.model(block).satisfies(&recurrent);
            let may_stop = piece.block().map_or(index >= from, is_inside);
            for (factors, states) in stretches(run, piece, head.filter(|_| may_stop)) {
                stem.extend(factors);
                if states.is_some() {
                    break 'stem;
                }
            }
        }
        Ok(Lasso {
            stem,
            words,
            recurrent,
        })
    }

    /// The ω-expression. Each `*` in it is added to the `skips`.
    pub fn expression(&self, arena: &mut Expressions, skips: &mut Vec<Skip>) -> Omega {
        let mut word = |factors: &[Factor], arena: &mut Expressions| {
            let factors = factors.iter().map(|factor| match factor.clone() {
                Factor::Edge(edge) => arena.letter(edge),
                Factor::Star(edges, before, after) => {
                    let letters = edges.iter().map(|edge| arena.letter(*edge)).collect_vec();
                    let body = product(arena, letters);
                    let star = arena.star(body);
                    skips.push(Skip {
                        star,
                        before,
                        after,
                    });
                    star
                }
            });
            let factors = factors.collect_vec();
            product(arena, factors)
        };
        let words = self.words.iter().map(|w| word(w, arena)).collect_vec();
        let body = words.into_iter().tree_reduce(|a, b| arena.sum(a, b));
        let repeated = arena.repeat(body.unwrap_or(Regular::ZERO));
        let stem = word(&self.stem, arena);
        arena.prefix(stem, repeated)
    }
}

/// The heads that a piece visits.
fn ends(piece: &Piece) -> Vec<Vertex> {
    match piece {
        Piece::Once(block) => vec![block.end],
        Piece::Many { cycle, .. } => cycle.iter().map(|visit| visit.end).collect(),
    }
}

/// The factors of a piece, with the states wherever it is at the `head`. A cycle through the head
/// is written out twice, which shows every way from one visit to the next.
fn stretches(
    run: &Run,
    piece: &Piece,
    head: Option<Vertex>,
) -> Vec<(Vec<Factor>, Option<Formula>)> {
    let letters = |edges: &[Edge]| edges.iter().copied().map(Factor::Edge).collect();
    match piece {
        Piece::Once(block) => {
            let states = || run.exactly(block.end, block.state.iter().cloned().map_into());
            vec![(
                letters(&block.edges),
                (Some(block.end) == head).then(states),
            )]
        }
        Piece::Many { cycle, .. } if cycle.iter().any(|visit| Some(visit.end) == head) => {
            let states = |visit: &Visit| (Some(visit.end) == head).then(|| visit.states.clone());
            let twice = cycle.iter().chain(cycle);
            twice
                .map(|visit| (letters(&visit.edges), states(visit)))
                .collect()
        }
        Piece::Many {
            cycle,
            before,
            after,
        } => {
            let edges = cycle.iter().flat_map(|visit| visit.edges.clone()).collect();
            vec![(
                vec![Factor::Star(edges, before.clone(), after.clone())],
                None,
            )]
        }
    }
}
