//! Bounded model checking: all runs of a few blocks from one state, as one formula.
//!
//! A *block* is a path from a head, or from the root, to the next head. Constants are propagated, so
//! on a program that has no choice to make this is an interpreter, and asks no question.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::system::{Effect, Store, System, value};
use crate::Integer;
use crate::arithmetic::geometry::{Extreme, extreme};
use crate::arithmetic::logic::{Formula, Model, Supply, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::paper::paths::{Edge, Vertex};

/// Putting values into an atom costs about as much as building so many.
const ATOM: usize = 8;
/// A longer condition for reaching a vertex gets a name.
const LONGEST_UNNAMED: usize = 8;
/// A run is asked to return within so many blocks. That it cannot gets very hard to show for more.
const LONGEST_RETURN: usize = 12;
/// Extreme values are not worth the simplex method on a larger formula.
const LARGEST_TO_OPTIMISE: usize = 400;

/// A block of a run.
#[derive(Clone, Debug)]
pub struct Block {
    pub edges: Vec<Edge>,
    /// The values that each edge chooses.
    pub choices: Vec<Vec<Integer>>,
    pub end: Vertex,
    /// The values of the variables that are live at the end.
    pub state: Vec<Integer>,
}

/// Which run to take where there are several. Hangs are often at the end of a type's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Any,
    Greatest,
    Least,
}

/// The runs that get to a vertex.
#[derive(Clone)]
struct Flow {
    condition: Formula,
    store: Store,
    history: HistoryId,
}

#[derive(Clone, Copy)]
struct HistoryId(usize);

/// How a flow came about, so that a model can be read as a run.
enum History {
    Start,
    Edge(HistoryId, Edge, Vec<Term>),
    /// One of these, whose condition holds.
    Join(Vec<(Formula, HistoryId)>),
    Head(HistoryId, Vertex, Vec<Term>),
}

pub struct Unrolling<'a> {
    system: &'a System<'a>,
    supply: Supply,
    definitions: Vec<Formula>,
    histories: Vec<History>,
    /// Where the runs are after 0, 1, … blocks.
    frontiers: Vec<BTreeMap<Vertex, Flow>>,
}

impl<'a> Unrolling<'a> {
    /// The runs of `depth` blocks from a store at a vertex.
    pub fn new(
        system: &'a System<'a>,
        (start, store): (Vertex, Store),
        depth: usize,
        solver: &mut Solver,
    ) -> Result<Unrolling<'a>> {
        let first = Flow {
            condition: Formula::truth(true),
            store,
            history: HistoryId(0),
        };
        let mut unrolling = Unrolling {
            system,
            supply: Supply::default(),
            definitions: Vec::new(),
            histories: vec![History::Start],
            frontiers: vec![[(start, first)].into()],
        };
        (0..depth).try_for_each(|_| unrolling.advance(solver))?;
        Ok(unrolling)
    }

    /// Whether there is just one run, or none, whatever the initial state.
    pub fn is_deterministic(&self) -> bool {
        let is_certain = |flow: &Flow| {
            flow.condition.as_truth().is_some()
                && flow.store.values().all(|term| term.as_constant().is_some())
        };
        self.definitions.is_empty()
            && self
                .frontiers
                .iter()
                .flat_map(BTreeMap::values)
                .all(is_certain)
    }

    /// Whether a preference for extreme values can be followed.
    pub fn is_small(&self) -> bool {
        self.definitions.iter().map(Formula::size).sum::<usize>() <= LARGEST_TO_OPTIMISE
    }

    /// One of the runs that end unlike the `avoided` blocks: if possible, one that returns to a
    /// state that it has been in, here or after one of the `recent` blocks.
    pub fn run(
        &self,
        preference: Preference,
        avoided: &[Block],
        recent: &[&Block],
        solver: &mut Solver,
    ) -> Result<Option<Vec<Block>>> {
        let Some((last, earlier)) = self.frontiers.split_last() else {
            return Ok(None);
        };
        let ending = |(head, flow): (&Vertex, &Flow)| {
            flow.condition.clone() & !self.ends_as(avoided.iter(), *head, flow)
        };
        let lasting = Formula::any(last.iter().map(ending));
        let whole = Formula::all(self.definitions.iter().cloned().chain([lasting]));
        // The solver's work grows much faster with the depth than the formula does.
        solver.spend(ATOM * whole.size() * earlier.len())?;
        let model = match whole.as_truth() {
            Some(truth) => truth.then(Model::default),
            None => {
                let mut scope = solver.assuming(&whole);
                match scope.model(&Formula::truth(true))? {
                    None => None,
                    any => scope.model(&self.returning(last, earlier, recent))?.or(any),
                }
            }
        };
        let is_end = |end: &_| (model.iter()).any(|model| model.satisfies(&ending(*end)));
        let Some(((_, end), mut model)) = last.iter().find(is_end).zip(model.clone()) else {
            return Ok(None);
        };
        if preference != Preference::Any && self.is_small() && whole.as_truth().is_none() {
            let scope = &mut solver.assuming(&whole);
            let sign = Integer::from(if preference == Preference::Least {
                1
            } else {
                -1
            });
            let mut total = Term::default();
            // Each term that has an extreme joins the objective.
            for term in end
                .store
                .values()
                .filter(|term| term.as_constant().is_none())
            {
                let objective = total.clone() + term.clone() * &sign;
                if let Extreme::Point(point) = extreme(scope, &whole, &model, &objective)? {
                    (model, total) = (point, objective);
                }
            }
        }
        Ok(Some(self.blocks(end.history, &model)))
    }

    /// Says that a flow at a head has the state at the end of one of the blocks.
    fn ends_as<'b>(
        &self,
        blocks: impl Iterator<Item = &'b Block>,
        head: Vertex,
        flow: &Flow,
    ) -> Formula {
        let state = self.system.state(head, &flow.store);
        Formula::any(blocks.filter(|block| block.end == head).map(|block| {
            let pairs = state.iter().zip(&block.state);
            Formula::all(pairs.map(|(term, value)| term.clone().equals(value.clone())))
        }))
    }

    /// Says that the last state is also an earlier one.
    fn returning(
        &self,
        last: &BTreeMap<Vertex, Flow>,
        earlier: &[BTreeMap<Vertex, Flow>],
        recent: &[&Block],
    ) -> Formula {
        let pairs = last
            .iter()
            .cartesian_product(earlier.iter().rev().take(LONGEST_RETURN));
        let back = |(head, flow): (&Vertex, &Flow)| {
            flow.condition.clone() & self.ends_as(recent.iter().copied(), *head, flow)
        };
        Formula::any(last.iter().map(back))
            | Formula::any(pairs.filter_map(|((head, new), frontier)| {
                let old = frontier.get(head)?;
                let live = self.system.live(*head).iter();
                let same = live.map(|x| value(&old.store, *x).equals(value(&new.store, *x)));
                Some(old.condition.clone() & new.condition.clone() & Formula::all(same))
            }))
    }

    fn blocks(&self, mut at: HistoryId, model: &Model) -> Vec<Block> {
        let values = |terms: &[Term]| terms.iter().map(|term| model.value(term)).collect_vec();
        let mut blocks: Vec<Block> = Vec::new();
        loop {
            at = match &self.histories[at.0] {
                History::Start => break,
                History::Head(before, end, state) => {
                    blocks.push(Block {
                        edges: Vec::new(),
                        choices: Vec::new(),
                        end: *end,
                        state: values(state),
                    });
                    *before
                }
                History::Edge(before, edge, choices) => {
                    if let Some(block) = blocks.last_mut() {
                        block.edges.push(*edge);
                        block.choices.push(values(choices));
                    }
                    *before
                }
                History::Join(ways) => {
                    let way = ways
                        .iter()
                        .find(|(condition, _)| model.satisfies(condition));
                    way.expect("the definition of a join demands one of its ways")
                        .1
                }
            };
        }
        for block in &mut blocks {
            block.edges.reverse();
            block.choices.reverse();
        }
        blocks.reverse();
        blocks
    }

    /// Adds one block to every run.
    fn advance(&mut self, solver: &mut Solver) -> Result<()> {
        let (system, graph) = (self.system, self.system.graph);
        let place = |vertex| (system.position(vertex), vertex);
        let starts = self.frontiers.last().into_iter().flatten();
        let mut pending: BTreeMap<_, _> = starts
            .map(|(head, flow)| (place(*head), vec![flow.clone()]))
            .collect();
        let mut arrived: BTreeMap<Vertex, Vec<Flow>> = BTreeMap::new();
        while let Some(((_, vertex), flows)) = pending.pop_first() {
            let mut flow = self.join(flows, solver)?;
            let possible = (graph.outgoing(vertex))
                .map(|edge| (edge, self.effect(edge, &flow.store)))
                .filter(|(_, (effect, _))| !effect.guard.is_false())
                .collect_vec();
            let atoms: usize = graph.outgoing(vertex).map(|edge| system.size(edge)).sum();
            solver
                .spend(ATOM * (1 + atoms) + possible.len().saturating_sub(1) * flow.store.len())?;
            let count = possible.len();
            for (index, (edge, (effect, choices))) in possible.into_iter().enumerate() {
                let mut store = match index + 1 == count {
                    true => std::mem::take(&mut flow.store),
                    false => flow.store.clone(),
                };
                store.extend(effect.updates);
                let next = Flow {
                    condition: self.short(flow.condition.clone() & effect.guard),
                    store,
                    history: self.record(History::Edge(flow.history, edge, choices)),
                };
                match graph.target(edge) {
                    head if system.is_head(head) => arrived.entry(head).or_default().push(next),
                    target => pending.entry(place(target)).or_default().push(next),
                }
            }
        }
        // A run is at one head at a time.
        let location = (arrived.len() > 1).then(|| Term::from(self.supply.fresh()));
        let mut frontier = BTreeMap::new();
        for (head, mut flows) in arrived {
            for flow in &mut flows {
                flow.store = system.store(head, system.state(head, &flow.store));
            }
            let mut flow = self.join(flows, solver)?;
            if let Some(location) = location.clone() {
                flow.condition = flow.condition & location.equals(Integer::from(head.index()));
            }
            let state = system.state(head, &flow.store);
            flow.history = self.record(History::Head(flow.history, head, state));
            frontier.insert(head, flow);
        }
        self.frontiers.push(frontier);
        Ok(())
    }

    /// Takes an edge with new symbols for its choices, but for those that its guard determines, as
    /// it does the quotient of two constants.
    fn effect(&mut self, edge: Edge, store: &Store) -> (Effect, Vec<Term>) {
        let count = self.system.choices(edge);
        let symbols = (0..count).map(|_| self.supply.fresh()).collect_vec();
        let mut choices = symbols.iter().copied().map(Term::from).collect_vec();
        loop {
            let effect = self.system.take(edge, store, &choices);
            let is_choice = |symbol: Symbol| symbols.contains(&symbol);
            let definition = (count > 0).then(|| effect.guard.reduced().definitions(&is_choice));
            let Some(definition) = definition.flatten() else {
                return (effect, choices);
            };
            (choices.iter_mut()).for_each(|choice| *choice = choice.substitute(&definition));
        }
    }

    /// One flow for several, with a new symbol for each variable on which they differ.
    fn join(&mut self, flows: Vec<Flow>, solver: &mut Solver) -> Result<Flow> {
        let flows = match flows.into_iter().exactly_one() {
            Ok(only) => return Ok(only),
            Err(several) => several.collect_vec(),
        };
        solver.spend(flows.iter().map(|flow| flow.store.len()).sum())?;
        let mut ways = flows
            .iter()
            .map(|f| vec![f.condition.clone()])
            .collect_vec();
        let mut store = Store::new();
        for &x in flows.iter().map(|flow| flow.store.keys()).kmerge().dedup() {
            let term = match flows.iter().map(|flow| flow.store.get(&x)).all_equal() {
                true => value(&flows[0].store, x),
                false => {
                    let merged = Term::from(self.supply.fresh());
                    for (way, flow) in ways.iter_mut().zip(&flows) {
                        way.push(value(&flow.store, x).equals(&merged));
                    }
                    merged
                }
            };
            store.insert(x, term);
        }
        let ways = ways.into_iter().map(Formula::all).collect_vec();
        let condition = self.named(Formula::any(ways.iter().cloned()));
        let ways = ways.into_iter().zip(flows.iter().map(|flow| flow.history));
        Ok(Flow {
            condition,
            store,
            history: self.record(History::Join(ways.collect())),
        })
    }

    fn short(&mut self, condition: Formula) -> Formula {
        match condition.size() <= LONGEST_UNNAMED {
            true => condition,
            false => self.named(condition),
        }
    }

    /// An atom that entails the condition, given the definitions.
    fn named(&mut self, condition: Formula) -> Formula {
        let name = Term::from(self.supply.fresh()).above(0);
        self.definitions.push(name.clone().implies(condition));
        name
    }

    fn record(&mut self, history: History) -> HistoryId {
        self.histories.push(history);
        HistoryId(self.histories.len() - 1)
    }
}
