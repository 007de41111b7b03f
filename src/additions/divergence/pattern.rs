//! The choices of the witness: those of its stem, and a pattern in those of its last loop.
//!
//! The pattern is guessed from some iterations and tried on far later ones. No verdict rests on it.

use std::borrow::Cow;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::accelerate::Accelerating;
use super::algebra::Divergence;
use super::choices::{Chosen, RunChoices, pattern, round};
use super::follow::{Follower, Progression, agreeing, repeat};
use crate::Integer;
use crate::arithmetic::logic::Model;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{States, Tf};

const QUESTIONS: usize = 5000;
const MOST_ITERATIONS: usize = 200;
/// A pattern is looked for in this many of the last iterations.
const WINDOW: usize = 24;
/// A pattern that still holds after `2ⁿ` rounds is taken to hold for ever.
const FAR_BITS: usize = 80;

/// The state that an iteration starts from, and its choices.
type Iteration = (Model, Vec<Chosen>);

impl Divergence {
    /// The choices that make the program take the witness's run, as far as they can be found.
    pub(crate) fn choices(
        &self,
        program: &FlowProgram,
        icfg: &Icfg,
        solver: &mut Solver,
    ) -> Result<RunChoices> {
        let (mut stem, mut iterations) = (Vec::new(), Vec::new());
        let cycle = solver.within(QUESTIONS + self.witness.path.len(), |solver| {
            let divergence = self.with_last_body(program, icfg, solver)?;
            let mut run = Follower {
                program,
                icfg,
                divergence: &divergence,
                solver,
                state: self.witness.initial.clone(),
                unset: BTreeSet::new(),
            };
            run.stem(&mut stem)?;
            run.cycle(&mut stem, &mut iterations)
        })?;
        stem.extend(joined(&iterations));
        Ok(RunChoices {
            stem,
            cycle: cycle.flatten(),
        })
    }

    /// With a value for the body that repeats, which the search for a lasso does without.
    fn with_last_body(
        &self,
        program: &FlowProgram,
        icfg: &Icfg,
        solver: &mut Solver,
    ) -> Result<Cow<'_, Divergence>> {
        if self.values.value(self.witness.body).is_some() {
            return Ok(Cow::Borrowed(self));
        }
        let (mut whole, tf) = (self.clone(), &mut Tf::new(solver));
        tf.set_star(&Accelerating);
        let label = |tf: &mut Tf, edge| whole.semantics.label(program, icfg.origin(edge), tf);
        (whole.values).interpret(self.paths.expressions(), self.witness.body, tf, label)?;
        whole.stars.extend(tf.stars());
        Ok(Cow::Owned(whole))
    }
}

impl Follower<'_> {
    fn stem(&mut self, stem: &mut Vec<Chosen>) -> Result<()> {
        let witness = &self.divergence.witness;
        let mut there = witness.initial.clone();
        for hop in &witness.path {
            there.update(&hop.changes);
            let changing = self
                .value(None, hop.along.unwrap_or(witness.body))?
                .changing();
            let goal = agreeing(&there, changing);
            stem.extend(match hop.along {
                Some(part) => self.follow(None, part, goal)?,
                None => self.star(None, witness.body, goal)?,
            });
        }
        Ok(())
    }

    /// Iterates until a state comes again, or the last blocks of some length show a pattern.
    /// The `iterations` are
    /// left holding those that are in neither the stem nor the cycle.
    fn cycle(
        &mut self,
        stem: &mut Vec<Chosen>,
        iterations: &mut Vec<Iteration>,
    ) -> Result<Option<Vec<Chosen>>> {
        if self.is_quiet(None, self.divergence.witness.body)? {
            return Ok(Some(Vec::new()));
        }
        while iterations.len() < MOST_ITERATIONS {
            let next = (self.state.clone(), self.iterate()?);
            iterations.push(next);
            if let Some(earlier) = iterations
                .iter()
                .position(|(old, _)| is_same(old, &self.state))
            {
                return Ok(Some(joined(&iterations.split_off(earlier))));
            }
            let steady = (1..=iterations.len().min(WINDOW) / 3).find_map(|period| {
                let choices = repeating(iterations, period, 3)?;
                Some((
                    period,
                    choices,
                    progression(iterations, period, &self.state)?,
                ))
            });
            if let Some((period, choices, states)) = steady {
                let rounds = self.rounds(&states, period, &choices)?;
                iterations.truncate(iterations.len() - 3 * period);
                stem.extend(joined(&std::mem::take(iterations)));
                let Some(rounds) = rounds else {
                    return Ok(Some(choices));
                };
                self.state = states.at(&rounds);
                stem.extend(repeat(rounds, choices));
            }
            // Where the states follow no line, no later iteration can be tried.
            for period in (1..=WINDOW / 4).filter(|_| iterations.len() >= WINDOW) {
                if let Some(choices) = repeating(iterations, period, WINDOW / period) {
                    iterations.truncate(iterations.len() - WINDOW / period * period);
                    return Ok(Some(choices));
                }
            }
        }
        Ok(None)
    }

    /// One iteration within the recurrent set, and back to the same state if it can be.
    fn iterate(&mut self) -> Result<Vec<Chosen>> {
        let witness = &self.divergence.witness;
        let body = self.value(None, witness.body)?;
        let same = agreeing(&self.state, body.changing());
        let goal = match self.is_in(&body.plain_pre_image(&same))? {
            true => same,
            false => witness.recurrent.clone().into(),
        };
        self.follow(None, witness.body, goal)
    }

    /// For how many rounds a pattern holds, found by bisection. None for all.
    fn rounds(
        &mut self,
        states: &Progression,
        period: usize,
        choices: &[Chosen],
    ) -> Result<Option<Integer>> {
        let recurrent = States::from(self.divergence.witness.recurrent.clone());
        let mut holds = |number: &Integer| -> Result<bool> {
            self.state = states.at(number);
            if !self.is_in(&recurrent)? {
                return Ok(false);
            }
            let made: Vec<_> = (0..period).map(|_| self.iterate()).try_collect()?;
            Ok(made.concat() == round(choices, number)
                && is_same(&self.state, &states.at(&(number + 1))))
        };
        let (mut good, mut bad) = (Integer::from(2), Integer::ONE << FAR_BITS);
        if holds(&bad)? && holds(&(&bad + 1))? {
            return Ok(None);
        }
        while &good + 1 < bad {
            let middle = ((&good + &bad) / Integer::from(2)).min(&good * &good);
            *(if holds(&middle)? { &mut good } else { &mut bad }) = middle.clone();
        }
        Ok(Some(good + 1))
    }
}

/// The pattern whose rounds are the last so many blocks of `period` iterations, if there is one.
fn repeating(iterations: &[Iteration], period: usize, blocks: usize) -> Option<Vec<Chosen>> {
    let last = &iterations[iterations.len() - blocks * period..];
    let blocks = last.chunks(period).map(joined).collect_vec();
    let choices = pattern(&blocks[0], &blocks[1])?;
    let mut numbered = blocks.iter().enumerate();
    (numbered.all(|(number, block)| round(&choices, &number.into()) == *block)).then_some(choices)
}

/// The line on which the last three blocks start and the present state lies, if there is one.
fn progression(iterations: &[Iteration], period: usize, now: &Model) -> Option<Progression> {
    let [start, second, third] = [3, 2, 1].map(|n| &iterations[iterations.len() - n * period].0);
    let states = Progression {
        start: start.clone(),
        stride: (second.iter().map(|(x, value)| (x, value - start.get(x)))).collect(),
    };
    (is_same(&states.at(&2.into()), third) && is_same(&states.at(&3.into()), now)).then_some(states)
}

/// A model may leave out a symbol whose value is 0.
fn is_same(left: &Model, right: &Model) -> bool {
    (left.iter().chain(right.iter())).all(|(x, _)| left.get(x) == right.get(x))
}

fn joined(iterations: &[Iteration]) -> Vec<Chosen> {
    (iterations.iter().flat_map(|(_, choices)| choices.clone())).collect()
}
