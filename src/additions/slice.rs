//! Slices: the program on some of its variables. A slice has all the program's runs, so what a
//! sound analysis proves of it holds of the program, and a monotone one proves that of the program too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::arithmetic::logic::{Symbol, Term, Variable};
use crate::engine::program::{FlowProgram, Icfg, Label, Step};
use crate::engine::transition::Transition;
use crate::paper::paths::{Expressions, Regular, RegularNode};

/// The variables that are tracked. The others may have any value at any time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slice {
    Whole,
    Only(Arc<BTreeSet<Variable>>),
}

impl Slice {
    pub fn tracks(&self, x: Variable) -> bool {
        match self {
            Slice::Whole => true,
            Slice::Only(tracked) => tracked.contains(&x),
        }
    }

    /// `∃ untracked, untracked'. transition`, or `1` if that has no tracked variable.
    pub fn project(&self, transition: &Transition) -> Transition {
        if *self == Slice::Whole {
            return transition.clone();
        }
        let (tracked, others): (Vec<_>, Vec<_>) =
            (transition.variables().into_iter()).partition(|x| self.tracks(*x));
        if others.is_empty() {
            return transition.clone();
        }
        if tracked.is_empty() {
            return Transition::identity();
        }
        let blind = Transition::havoc(others).then(transition);
        blind.only_changing(|x| self.tracks(x)).tidy()
    }
}

/// Which variables the value of each is computed from, anywhere in a program.
pub struct Dependences {
    sources: BTreeMap<Variable, Vec<Variable>>,
    /// The variables that can stop a step from being taken.
    tested: BTreeSet<Variable>,
}

impl Dependences {
    /// The dependences when each step means its `side`.
    pub fn of(program: &FlowProgram, side: impl Fn(&Step) -> &Transition) -> Dependences {
        let read =
            |term: &Term| -> Vec<_> { term.symbols().filter_map(Symbol::variable).collect() };
        let mut sources: BTreeMap<Variable, Vec<Variable>> = BTreeMap::new();
        let mut flow = |x, from| sources.entry(x).or_default().extend::<Vec<_>>(from);
        let mut tested = BTreeSet::new();
        let procedures = program.procedure_ids().map(|id| program.procedure(id));
        for label in procedures.flat_map(|procedure| &procedure.labels) {
            match label {
                Label::Step(step) => {
                    let (transition, guarded) = (side(step), side(step).guard().variables());
                    for x in transition.changing() {
                        flow(x, read(&transition.next(x)));
                    }
                    match step.assigned {
                        Some(x) => flow(x, guarded.collect()),
                        None => tested.extend(guarded.chain(step.over.guard().variables())),
                    }
                }
                Label::Call(call) => {
                    let callee = program.procedure(call.callee);
                    for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
                        flow(*parameter, read(argument));
                    }
                    (call.target.iter()).for_each(|target| flow(*target, vec![callee.result]));
                }
            }
        }
        Dependences { sources, tested }
    }

    /// The given variables, and those whose values flow into them.
    pub fn closure(&self, variables: impl IntoIterator<Item = Variable>) -> BTreeSet<Variable> {
        let mut pending: Vec<_> = variables.into_iter().collect();
        let mut found = BTreeSet::new();
        while let Some(x) = pending.pop() {
            if found.insert(x) {
                pending.extend(self.sources.get(&x).into_iter().flatten());
            }
        }
        found
    }

    /// The slice on some variables, which is the whole program if it mentions no other.
    pub fn slice(&self, tracked: BTreeSet<Variable>) -> Slice {
        let mut mentioned = (self.sources.keys())
            .chain(self.sources.values().flatten())
            .chain(&self.tested);
        match mentioned.all(|x| tracked.contains(x)) {
            true => Slice::Whole,
            false => Slice::Only(Arc::new(tracked)),
        }
    }

    /// The variables that can influence a condition.
    pub fn influential(&self) -> BTreeSet<Variable> {
        self.closure(self.tested.iter().copied())
    }
}

/// The variables that the `bodies` of some loops test on every path, and in each branch that can change one
/// of the `tracked` variables.
pub fn controlling(
    program: &FlowProgram,
    icfg: &Icfg,
    arena: &Expressions,
    bodies: &[Regular],
    tracked: &BTreeSet<Variable>,
) -> BTreeSet<Variable> {
    let step = |part| match arena.regular(part) {
        RegularNode::Letter(edge) => Some(program.own_label(icfg.origin(edge))),
        _ => None,
    };
    let reached = |enters: &dyn Fn(Regular) -> bool| {
        let (mut pending, mut parts) = (bodies.to_vec(), BTreeSet::new());
        while let Some(part) = pending.pop() {
            if parts.insert(part) && enters(part) {
                pending.extend(arena.regular(part).operands());
            }
        }
        parts
    };
    let mut writing = BTreeSet::new();
    for part in reached(&|_| !tracked.is_empty()) {
        let writes = match step(part) {
            Some(Some(Label::Step(step))) => step.over.changing().any(|x| tracked.contains(&x)),
            Some(_) => true,
            None => (arena.regular(part).operands()).any(|operand| writing.contains(&operand)),
        };
        writing.extend(writes.then_some(part));
    }
    let is_product = |part| matches!(arena.regular(part), RegularNode::Product(..));
    let tests = reached(&|part| is_product(part) || writing.contains(&part));
    let tested = |part| match step(part)?? {
        Label::Step(step) if step.assigned.is_none() => Some(step.over.guard().variables()),
        _ => None,
    };
    tests.into_iter().filter_map(tested).flatten().collect()
}
