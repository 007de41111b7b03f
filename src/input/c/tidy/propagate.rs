//! A forward pass: replaces variables by what they are known to hold, and drops dead code.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use dashu_base::BitTest;

use super::jumps::Irregular;
use super::ranges::Ranges;
use crate::Integer;
use crate::input::c::ir::{Code, Interval, Label, Op, Role, Stmt, Term, Var, Variable, walk};
use crate::input::lang::BinaryOperator::{Add, Divide, Multiply, Remainder, Subtract};

/// Limits that keep the pass linear: on what is known at once, and on a term that is copied.
const MAX_KNOWN: usize = 256;
const MAX_ASSUMED: usize = 8;
const MAX_COPIED_LEAVES: usize = 6;
const MAX_COPIED_BITS: usize = 256;

/// The most statements in a loop that is walked twice, for better ranges at its head.
const MAX_REHEARSED: usize = 120;

/// What holds at one point, on every path to it.
#[derive(Clone)]
struct Facts<'c> {
    ranges: Ranges<'c>,
    values: BTreeMap<Var, Term>,
    /// The latest conditions that were assumed.
    assumed: Vec<Term>,
    /// Whether an [`Op::MayStop`] has been passed. A second one adds nothing.
    may_have_stopped: bool,
}

/// The facts at a point, unless it cannot be reached.
type State<'c> = Option<Facts<'c>>;

/// What holds where two paths meet.
fn meet<'c>(one: State<'c>, other: State<'c>) -> State<'c> {
    match (one, other) {
        (Some(mut one), Some(other)) => {
            one.values
                .retain(|variable, value| other.values.get(variable) == Some(value));
            one.assumed
                .retain(|condition| other.assumed.contains(condition));
            one.ranges.join(&other.ranges);
            one.may_have_stopped &= other.may_have_stopped;
            Some(one)
        }
        (one, other) => one.or(other),
    }
}

impl<'c> Facts<'c> {
    /// Only what the types say.
    fn new(variables: &'c [Variable]) -> Self {
        Facts {
            ranges: Ranges::new(variables),
            values: BTreeMap::new(),
            assumed: Vec::new(),
            may_have_stopped: false,
        }
    }

    /// `term`, with what is known put in.
    fn apply(&self, term: &Term) -> Term {
        if !term.reads(|read| self.values.contains_key(&read)) {
            return self.ranges.simplify(term).0;
        }
        let term = term.replace(&|leaf| {
            if let Term::Variable(variable) = leaf {
                self.values.get(variable).cloned()
            } else {
                None
            }
        });
        self.ranges.simplify(&term).0
    }

    /// These facts where `condition` holds, unless it cannot.
    fn given(mut self, condition: &Term) -> State<'c> {
        self.ranges.assume(condition).then_some(self)
    }

    /// Forgets all that involves a variable that has `changed`.
    fn forget(&mut self, changed: impl Fn(Var) -> bool) {
        self.values
            .retain(|variable, value| !changed(*variable) && !value.reads(&changed));
        self.assumed.retain(|condition| !condition.reads(&changed));
        self.ranges.forget(changed);
    }

    /// Follows `target := value`. The facts survive a step by a constant, as after `i++`.
    fn assign(&mut self, target: Var, value: &Term, role: Role) {
        let range = self.ranges.simplify(value).1;
        self.follow(target, value, role);
        let is_small = |end: &Integer| end.bit_len() <= MAX_COPIED_BITS;
        let [low, high] = [range.low, range.high].map(|end| end.filter(is_small));
        self.ranges.set(target, Interval { low, high });
    }

    /// Updates all but the ranges.
    fn follow(&mut self, target: Var, value: &Term, role: Role) {
        if let (Some(Term::Variable(stepped)), step) = value.clone().split()
            && stepped == target
        {
            self.assumed
                .retain(|condition| !condition.reads(|read| read == target));
            let old = Term::from(target) - Term::Constant(step);
            let stale = self
                .values
                .values_mut()
                .filter(|known| known.reads(|read| read == target));
            return stale.for_each(|known| *known = known.substitute(target, &old));
        }
        self.forget(|variable| variable == target);
        let is_wanted = value.constant().is_some() || role == Role::Temporary;
        if is_wanted
            && !value.reads(|read| read == target)
            && copying_cost(value).is_some_and(|cost| cost <= MAX_COPIED_LEAVES)
        {
            if self.values.len() == MAX_KNOWN {
                self.values.pop_first();
            }
            self.values.insert(target, value.clone());
        }
    }
}

/// The leaves of a term, unless it divides, is not linear or holds a huge number.
fn copying_cost(term: &Term) -> Option<usize> {
    match term {
        Term::Constant(value) if value.bit_len() > MAX_COPIED_BITS => None,
        Term::Binary(Divide | Remainder, _) => None,
        Term::Binary(Multiply, operands) if operands[0].constant().is_none() => None,
        Term::Binary(_, operands) => {
            Some(copying_cost(&operands[0])? + copying_cost(&operands[1])?)
        }
        _ => Some(1),
    }
}

/// `value - variable`, if `value` is a sum that starts with `variable`.
fn distance(value: &Term, variable: Var) -> Option<Term> {
    match value {
        Term::Binary(operator @ (Add | Subtract), operands) => {
            Some(distance(&operands[0], variable)?.with(*operator, operands[1].clone()))
        }
        _ => (*value == variable.into()).then_some(Term::FALSE),
    }
}

/// The state of the pass.
struct Propagator<'c> {
    variables: &'c [Variable],
    irregular: Irregular,
    changed_by_calls: BTreeSet<Var>,
    /// What the jumps so far bring to each label ahead.
    arriving: HashMap<Label, Facts<'c>>,
    /// While a loop is rehearsed: for each variable, the hull of 0 and the steps that it has taken.
    steps: Option<HashMap<Var, Interval>>,
}

/// Runs the pass on every routine.
pub fn propagate(code: &mut Code) {
    let (irregular, changed_by_calls) = (Irregular::find(code), code.changed_by_calls());
    let mut pass = Propagator {
        variables: &code.variables,
        irregular,
        changed_by_calls,
        arriving: HashMap::new(),
        steps: None,
    };
    // The main program comes first, and has yet to confine its inputs to their types.
    let mut start = Facts::new(&code.variables);
    for (input, _) in &code.inputs {
        start.ranges.set(*input, Interval::ALL);
    }
    for routine in &mut code.routines {
        routine.body = pass.block(
            mem::take(&mut routine.body),
            &mut Some(mem::replace(&mut start, Facts::new(&code.variables))),
        );
    }
}

impl<'c> Propagator<'c> {
    /// Rewrites a block, and moves `state` from its start to its end.
    fn block(&mut self, block: Vec<Stmt>, state: &mut State<'c>) -> Vec<Stmt> {
        let mut output = Vec::new();
        for Stmt { op, site } in block {
            let kept = match op {
                Op::If(condition, then, otherwise) => {
                    self.branch(&condition, then, otherwise, state, &mut output)
                }
                Op::Loop(head, body) => self.repeat(head, body, state, &mut output),
                Op::Label(label) => {
                    let unseen = self
                        .irregular
                        .contains(label)
                        .then(|| Facts::new(self.variables));
                    *state = meet(meet(state.take(), self.arriving.remove(&label)), unseen);
                    state.is_some().then_some(op)
                }
                simple => self.simple(simple, state),
            };
            output.extend(kept.map(|op| Stmt { op, site }));
        }
        output
    }

    /// Rewrites a branch. If only one arm can run, it goes straight to `output`.
    fn branch(
        &mut self,
        condition: &Term,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
        state: &mut State<'c>,
        output: &mut Vec<Stmt>,
    ) -> Option<Op> {
        let condition = state
            .as_ref()
            .map_or(Term::FALSE, |facts| facts.apply(condition));
        let mut taken = state.clone().and_then(|facts| facts.given(&condition));
        let mut skipped = state
            .take()
            .and_then(|facts| facts.given(&!condition.clone()));
        let condition = match (&taken, &skipped) {
            (None, _) => Term::FALSE,
            (_, None) => Term::TRUE,
            _ => condition,
        };
        let (then, otherwise) = (
            self.block(then, &mut taken),
            self.block(otherwise, &mut skipped),
        );
        *state = meet(taken, skipped);
        match condition.decided() {
            Some(true) if otherwise.is_empty() => output.extend(then),
            Some(false) if then.is_empty() => output.extend(otherwise),
            _ => return Some(Op::If(condition, then, otherwise)),
        }
        None
    }

    /// Rewrites a loop. If it cannot repeat, its body goes straight to `output`.
    fn repeat(
        &mut self,
        head: Label,
        body: Vec<Stmt>,
        state: &mut State<'c>,
        output: &mut Vec<Stmt>,
    ) -> Option<Op> {
        let is_regular = !self.irregular.occurs_in(&body);
        if !is_regular {
            *state = Some(Facts::new(self.variables));
        }
        let (facts, mut changed, mut size) = (state.as_mut()?, BTreeSet::new(), 0);
        let mut calls = false;
        walk(&body, &mut |statement| {
            changed.extend(statement.op.target());
            calls |= matches!(statement.op, Op::Call(..));
            size += 1;
        });
        let before = facts.ranges.clone();
        facts.forget(|variable| {
            changed.contains(&variable) || (calls && self.changed_by_calls.contains(&variable))
        });
        // One variable should not turn into several inside a loop.
        facts.values.retain(|_, value| value.variables().len() <= 1);
        changed.retain(|variable| !calls || !self.changed_by_calls.contains(variable));
        let bounded = Vec::from_iter(
            before
                .bounded()
                .filter(|variable| changed.contains(variable)),
        );
        if is_regular && self.steps.is_none() && size <= MAX_REHEARSED && !bounded.is_empty() {
            self.rehearse(&body, facts, &before, &bounded);
        }
        let body = self.block(body, state);
        if state.take().is_some() {
            return Some(Op::Loop(head, body));
        }
        output.extend(body);
        None
    }

    /// Narrows the ranges of `variables` at the `head` of a loop. Each has the value from `before`
    /// the loop or from the end of a round, and keeps a bound that it only moves away from.
    fn rehearse(
        &mut self,
        body: &[Stmt],
        head: &mut Facts<'c>,
        before: &Ranges<'c>,
        variables: &[Var],
    ) {
        let (arriving, mut end) = (mem::take(&mut self.arriving), Some(head.clone()));
        self.steps = Some(HashMap::new());
        self.block(body.to_vec(), &mut end);
        let steps = self.steps.take().unwrap_or_default();
        self.arriving = arriving;
        for &variable in variables {
            let first = before.get(variable);
            let later = end.as_ref().map_or(first, |end| end.ranges.get(variable));
            let travel = steps.get(&variable).map_or(Interval::new(0, 0), |step| {
                let [low, high] =
                    [&step.low, &step.high].map(|end| end.clone().filter(Integer::is_zero));
                Interval { low, high }
            });
            let range = first.hull(later).meet(&first.with(Add, &travel));
            head.ranges
                .set(variable, range.meet(head.ranges.get(variable)));
        }
    }

    /// Records how far `op` moves its target, if a loop is being rehearsed.
    fn record_step(&mut self, op: &Op, ranges: &Ranges<'c>) {
        let (Some(steps), Some(target)) = (&mut self.steps, op.target()) else {
            return;
        };
        let step = match op {
            Op::Assign(_, value) => distance(value, target).map(|step| ranges.simplify(&step).1),
            _ => None,
        };
        let known = steps.entry(target).or_insert(Interval::new(0, 0));
        *known = known.hull(&step.unwrap_or(Interval::ALL));
    }

    /// Rewrites a statement that holds no other.
    fn simple(&mut self, mut op: Op, state: &mut State<'c>) -> Option<Op> {
        let facts = state.as_mut()?;
        if let Op::Havoc(target, ..) = op {
            facts.forget(|variable| variable == target);
            facts.ranges.set(target, Interval::ALL);
        }
        op.change_terms(|term| facts.apply(term));
        self.record_step(&op, &facts.ranges);
        match &op {
            Op::Assign(target, value) if *value == Term::Variable(*target) => return None,
            Op::Assign(target, value) => {
                facts.assign(*target, value, self.variables[target.0].role)
            }
            Op::Assume(condition) | Op::Check { condition, .. } | Op::NoOverflow(condition)
                if condition.decided() == Some(true) =>
            {
                return None;
            }
            // A machine may well carry on after a certain error, so that should prove nothing.
            Op::Check { condition, .. } if condition.decided() == Some(false) => {
                return Some(Op::MayStop);
            }
            Op::Assume(condition) if facts.assumed.contains(condition) => return None,
            Op::Assume(condition) => {
                facts.assumed.insert(0, condition.clone());
                facts.assumed.truncate(MAX_ASSUMED);
                *state = state.take()?.given(condition);
                if state.is_none() {
                    return Some(Op::Halt);
                }
            }
            Op::Havoc(_, _, fact) => _ = facts.ranges.assume(fact),
            Op::MayStop if mem::replace(&mut facts.may_have_stopped, true) => return None,
            Op::Call(result, ..) => facts.forget(|variable| {
                Some(variable) == *result || self.changed_by_calls.contains(&variable)
            }),
            Op::Goto(label) => {
                let merged = meet(state.take(), self.arriving.remove(label));
                self.arriving.extend(merged.map(|facts| (*label, facts)));
            }
            Op::Return(_) | Op::Halt => *state = None,
            _ => {}
        }
        Some(op)
    }
}
