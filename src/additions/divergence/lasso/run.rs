//! One run, followed until it is seen to go on for ever: it returns to a state, or it repeats a
//! cycle of blocks within a recurrent set. A cycle that must stop is skipped to its end.

use std::collections::{HashMap, HashSet};

use itertools::{Itertools, izip};

use super::system::{Store, System};
use super::unrolling::Block;
use crate::Integer;
use crate::additions::divergence::recurrent::{FEW_ROUNDS, narrow};
use crate::arithmetic::geometry::{Minimum, minimum};
use crate::arithmetic::logic::{Formula, Model, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::coverage::reached;
use crate::paper::paths::{Edge, Vertex};

/// A cycle may pass its own head so many times.
const LONGEST_PERIOD: usize = 8;
const QUESTIONS_TO_NARROW: usize = 100;
/// Fewer repetitions are taken one by one.
const FEWEST_TO_SKIP: u8 = 8;

/// A block, with the states at its end.
pub struct Visit {
    pub edges: Vec<Edge>,
    pub end: Vertex,
    /// Over the variables and [`Symbol::Count`], which is bound.
    pub states: Formula,
}

/// A stretch of a run.
pub enum Piece {
    Once(Block),
    /// A cycle of blocks, many times, from the states `before` to the states `after`.
    Many {
        cycle: Vec<Visit>,
        before: Formula,
        after: Formula,
    },
}

/// What the last block has shown.
pub enum Outcome {
    /// Nothing yet.
    Going,
    /// The run has skipped ahead, so blocks that were to follow do not.
    Skipped,
    /// The run can take the pieces from this one on again and again.
    Infinite(usize),
}

/// A moment of a run.
pub struct Mark(usize, (Vertex, Vec<Integer>));

pub struct Run<'a> {
    pub system: &'a System<'a>,
    pub pieces: Vec<Piece>,
    at: (Vertex, Vec<Integer>),
    /// How many pieces led to each state.
    seen: HashMap<(Vertex, Vec<Integer>), usize>,
    /// How many pieces led to each visit of a head since the last skip.
    visits: HashMap<Vertex, Vec<usize>>,
    /// The cycles, with the directions of their variables, that have left their box.
    boxed: HashSet<(Vec<Edge>, Vec<Integer>)>,
}

impl<'a> Run<'a> {
    pub fn new(system: &'a System<'a>) -> Run<'a> {
        Run {
            system,
            pieces: Vec::new(),
            at: (system.graph.root(), Vec::new()),
            seen: HashMap::new(),
            visits: HashMap::new(),
            boxed: HashSet::new(),
        }
    }

    /// Where the run has got to. At the start the variables have any values.
    pub fn end(&self) -> (Vertex, Store) {
        let (vertex, state) = self.at.clone();
        (
            vertex,
            self.system.store(vertex, state.into_iter().map_into()),
        )
    }

    /// Says that the variables that are live at a head have these terms.
    pub fn exactly(&self, head: Vertex, state: impl IntoIterator<Item = Term>) -> Formula {
        let pairs = self.system.live(head).iter().zip(state);
        Formula::all(pairs.map(|(x, term)| x.current().equals(term)))
    }

    /// The state at the end of a block.
    pub fn model(&self, block: &Block) -> Model {
        let symbols = self
            .system
            .live(block.end)
            .iter()
            .map(|x| Symbol::Current(*x));
        symbols.zip(block.state.iter().cloned()).collect()
    }

    pub fn mark(&self) -> Mark {
        Mark(self.pieces.len(), self.at.clone())
    }

    /// Takes back all that came after the mark.
    pub fn rewind(&mut self, Mark(length, at): Mark) {
        self.pieces.truncate(length);
        self.seen.retain(|_, pieces| *pieces <= length);
        (self.visits.values_mut()).for_each(|visits| visits.retain(|pieces| *pieces <= length));
        self.at = at;
    }

    /// Takes one more block.
    pub fn extend(&mut self, block: Block, solver: &mut Solver) -> Result<Outcome> {
        solver.spend(block.state.len())?;
        self.at = (block.end, block.state.clone());
        self.pieces.push(Piece::Once(block));
        let now = self.pieces.len();
        if let Some(earlier) = self.seen.insert(self.at.clone(), now) {
            reached("a state repeats");
            return Ok(Outcome::Infinite(earlier));
        }
        let visits = self.visits.entry(self.at.0).or_default();
        visits.push(now);
        let recent = visits
            .iter()
            .rev()
            .take(2 * LONGEST_PERIOD + 1)
            .copied()
            .collect_vec();
        for period in 1..=(recent.len() - 1) / 2 {
            let [first, second] = [recent[2 * period]..recent[period], recent[period]..now]
                .map(|range| self.pieces[range].iter().filter_map(Piece::block));
            if !(first.clone().map(|b| &b.edges)).eq(second.clone().map(|b| &b.edges)) {
                continue;
            }
            let (first, second) = (first.cloned().collect_vec(), second.cloned().collect_vec());
            solver.spend(
                second
                    .iter()
                    .map(|b| 32 * b.edges.len() + b.state.len())
                    .sum(),
            )?;
            if let Some(outcome) = self.within_box(&first, &second, solver)? {
                return Ok(outcome);
            }
            if let Some(outcome) = self.along_ray(&first, &second, solver)? {
                return Ok(outcome);
            }
        }
        Ok(Outcome::Going)
    }

    /// Whether the cycle can go on for ever with the same choices, while each variable keeps the
    /// direction that it had from the `first` time round to the `second`.
    fn within_box(
        &mut self,
        first: &[Block],
        second: &[Block],
        solver: &mut Solver,
    ) -> Result<Option<Outcome>> {
        let edges = second.iter().flat_map(|block| block.edges.clone());
        let moves = first
            .iter()
            .zip(second)
            .flat_map(|(old, new)| old.state.iter().zip(&new.state));
        let directions = moves.map(|(old, new)| (new - old).signum());
        if !self.boxed.insert((edges.collect(), directions.collect())) {
            return Ok(None);
        }
        let bounds = |old: &Block, new: &Block, state: Vec<Term>| {
            Formula::all(
                izip!(state, &old.state, &new.state).map(|(term, old, new)| match new.cmp(old) {
                    std::cmp::Ordering::Less => term.at_most(new.clone()),
                    std::cmp::Ordering::Equal => term.equals(new.clone()),
                    std::cmp::Ordering::Greater => term.at_least(new.clone()),
                }),
            )
        };
        let (mut cycle, mut escapes) = (Vec::new(), Vec::new());
        let pairs = first.iter().zip(second).collect_vec();
        let before = pairs.iter().cycle().skip(pairs.len() - 1);
        for ((old, new), (old_start, new_start)) in pairs.iter().zip(before) {
            let anywhere = |block: &Block| self.system.state(block.end, &Store::new());
            let mut store = Store::new();
            let guard = self.follow(new, &mut store, |edge, i| {
                new.choices[edge][i].clone().into()
            });
            let stays = guard & bounds(old, new, self.system.state(new.end, &store));
            escapes.push(bounds(old_start, new_start, anywhere(new_start)) & !stays);
            cycle.push(Visit::of(new, bounds(old, new, anywhere(new))));
        }
        if solver.is_satisfiable(&Formula::any(escapes).reduced())? {
            return self.by_narrowing(first, second, solver);
        }
        reached("a box");
        Ok(Some(self.for_ever(cycle)))
    }

    /// For a cycle of one block, whether the run is in a recurrent set of that path, whatever it
    /// chooses. The variables that it has just kept are taken as constants.
    fn by_narrowing(
        &mut self,
        first: &[Block],
        second: &[Block],
        solver: &mut Solver,
    ) -> Result<Option<Outcome>> {
        let ([old], [new]) = (first, second) else {
            return Ok(None);
        };
        let kept = izip!(self.system.live(new.end), &old.state, &new.state)
            .filter(|(_, old, new)| old == new);
        let kept = Formula::all(kept.map(|(x, _, value)| x.current().equals(value.clone())));
        let path = self.system.path(&new.edges).restrict(&kept).tidy();
        let found = solver.within(QUESTIONS_TO_NARROW, |solver| {
            narrow(
                &path,
                path.pre().quantifier_free(solver)?,
                FEW_ROUNDS,
                solver,
            )
        })?;
        let set = found.flatten().filter(|set| self.model(new).satisfies(set));
        Ok(set.map(|set| {
            reached("a narrowed guard");
            self.for_ever(vec![Visit::of(new, set)])
        }))
    }

    /// Repeats the cycle for as long as its states and choices can go on changing by the same amounts.
    fn along_ray(
        &mut self,
        first: &[Block],
        second: &[Block],
        solver: &mut Solver,
    ) -> Result<Option<Outcome>> {
        let Some((old, new)) = first.last().zip(second.last()) else {
            return Ok(None);
        };
        let k = || Term::from(Symbol::Count);
        let after = |times: Term| {
            let pairs = old.state.iter().zip(&new.state);
            pairs.map(move |(old, new)| times.clone() * &(new - old) + new.clone())
        };
        let (head, mut guards, mut cycle) = (new.end, Vec::new(), Vec::new());
        let mut store = self.system.store(head, after(k()));
        for (old, new) in first.iter().zip(second) {
            guards.push(self.follow(new, &mut store, |edge, i| {
                let (old, new) = (&old.choices[edge][i], &new.choices[edge][i]);
                (k() + 1) * &(new - old) + new.clone()
            }));
            let state = self.system.state(new.end, &store);
            cycle.push(Visit::of(new, self.exactly(new.end, state)));
        }
        if !self
            .system
            .state(head, &store)
            .into_iter()
            .eq(after(k() + 1))
        {
            return Ok(None);
        }
        let stops = (k().at_least(0) & !Formula::all(guards)).reduced();
        let is_stop =
            |count: u8| Model::from_iter([(Symbol::Count, count.into())]).satisfies(&stops);
        if (0..FEWEST_TO_SKIP).any(is_stop) {
            return Ok(None);
        }
        let count = match minimum(&mut solver.assuming(&stops), &stops, &k())? {
            Minimum::Value(count) => Some(count),
            _ => None,
        };
        let range = Formula::all(count.iter().map(|count| k().below(count.clone())));
        for visit in &mut cycle {
            visit.states = visit.states.clone() & k().at_least(0) & range.clone();
        }
        let Some(count) = count else {
            reached("a ray");
            return Ok(Some(self.for_ever(cycle)));
        };
        reached("a skip");
        self.pieces.push(Piece::Many {
            cycle,
            before: self.exactly(head, after(0.into())),
            after: self.exactly(head, after(count.clone().into())),
        });
        self.at.1 = after(count.into())
            .map(|term| term.constant().clone())
            .collect();
        self.visits.clear();
        Ok(Some(Outcome::Skipped))
    }

    /// Ends the run with a cycle that can be repeated for ever from where the run is.
    fn for_ever(&mut self, cycle: Vec<Visit>) -> Outcome {
        let here = self.exactly(self.at.0, self.at.1.iter().cloned().map_into());
        self.pieces.push(Piece::Many {
            cycle,
            before: here.clone(),
            after: here,
        });
        Outcome::Infinite(self.pieces.len() - 1)
    }

    /// Takes the edges of a block, and gives the condition for that. `choice(e, i)` is the `i`-th
    /// value that its `e`-th edge chooses.
    fn follow(
        &self,
        block: &Block,
        store: &mut Store,
        choice: impl Fn(usize, usize) -> Term,
    ) -> Formula {
        Formula::all(block.edges.iter().enumerate().map(|(index, edge)| {
            let choices = (0..self.system.choices(*edge)).map(|i| choice(index, i));
            let effect = self.system.take(*edge, store, &choices.collect_vec());
            store.extend(effect.updates);
            effect.guard
        }))
    }
}

impl Visit {
    fn of(block: &Block, states: Formula) -> Visit {
        Visit {
            edges: block.edges.clone(),
            end: block.end,
            states,
        }
    }
}

impl Piece {
    pub fn block(&self) -> Option<&Block> {
        match self {
            Piece::Once(block) => Some(block),
            Piece::Many { .. } => None,
        }
    }
}
