//! A forward pass: replaces variables by what they are known to hold, and drops dead code.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::mem;

use dashu_base::BitTest;

use super::jumps::Irregular;
use crate::input::c::ir::{Code, Label, Op, Role, Stmt, Term, Var, Variable, walk};
use crate::input::lang::BinaryOperator::{Divide, Multiply, Remainder};

/// Limits that keep the pass linear: on what is known at once, and on a term that is copied.
const MAX_KNOWN: usize = 256;
const MAX_ASSUMED: usize = 8;
const MAX_COPIED_LEAVES: usize = 6;
const MAX_COPIED_BITS: usize = 256;

/// What holds at one point, on every path to it.
#[derive(Clone, Default)]
struct Facts {
    values: BTreeMap<Var, Term>,
    /// The latest conditions that were assumed.
    assumed: Vec<Term>,
    /// Whether an [`Op::MayStop`] has been passed. A second one adds nothing.
    may_have_stopped: bool,
}

/// The facts at a point, unless it cannot be reached.
type State = Option<Facts>;

/// What holds where two paths meet.
fn meet(one: State, other: State) -> State {
    match (one, other) {
        (Some(mut one), Some(other)) => {
            one.values
                .retain(|variable, value| other.values.get(variable) == Some(value));
            one.assumed
                .retain(|condition| other.assumed.contains(condition));
            one.may_have_stopped &= other.may_have_stopped;
            Some(one)
        }
        (one, other) => one.or(other),
    }
}

impl Facts {
    /// `term`, with what is known put in.
    fn apply(&self, term: &Term) -> Term {
        term.replace(&|leaf| {
            if let Term::Variable(variable) = leaf {
                self.values.get(variable).cloned()
            } else {
                None
            }
        })
    }

    /// Forgets all that involves a variable that has `changed`.
    fn forget(&mut self, changed: impl Fn(Var) -> bool) {
        self.values
            .retain(|variable, value| !changed(*variable) && !value.reads(&changed));
        self.assumed.retain(|condition| !condition.reads(&changed));
    }

    /// Follows `target := value`. The facts survive a step by a constant, as after `i++`.
    fn assign(&mut self, target: Var, value: &Term, role: Role) {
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

/// The state of the pass.
struct Propagator<'c> {
    variables: &'c [Variable],
    irregular: Irregular,
    changed_by_calls: BTreeSet<Var>,
    /// What the jumps so far bring to each label ahead.
    arriving: HashMap<Label, Facts>,
}

/// Runs the pass on every routine.
pub fn propagate(code: &mut Code) {
    let (irregular, changed_by_calls) = (Irregular::find(code), code.changed_by_calls());
    let mut pass = Propagator {
        variables: &code.variables,
        irregular,
        changed_by_calls,
        arriving: HashMap::new(),
    };
    for routine in &mut code.routines {
        routine.body = pass.block(mem::take(&mut routine.body), &mut Some(Facts::default()));
    }
}

impl Propagator<'_> {
    /// Rewrites a block, and moves `state` from its start to its end.
    fn block(&mut self, block: Vec<Stmt>, state: &mut State) -> Vec<Stmt> {
        let mut output = Vec::new();
        for Stmt { op, line } in block {
            let kept = match op {
                Op::If(condition, then, otherwise) => {
                    self.branch(&condition, then, otherwise, state, &mut output)
                }
                Op::Loop(head, body) => self.repeat(head, body, state, &mut output),
                Op::Label(label) => {
                    let unseen = self.irregular.contains(label).then(Facts::default);
                    *state = meet(meet(state.take(), self.arriving.remove(&label)), unseen);
                    state.is_some().then_some(op)
                }
                simple => self.simple(simple, state),
            };
            output.extend(kept.map(|op| Stmt { op, line }));
        }
        output
    }

    /// Rewrites a branch. If only one arm can run, it goes straight to `output`.
    fn branch(
        &mut self,
        condition: &Term,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
        state: &mut State,
        output: &mut Vec<Stmt>,
    ) -> Option<Op> {
        let condition = state
            .as_ref()
            .map_or(Term::FALSE, |facts| facts.apply(condition));
        let mut taken = state.clone().filter(|_| condition.decided() != Some(false));
        let mut skipped = state.take().filter(|_| condition.decided() != Some(true));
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
        state: &mut State,
        output: &mut Vec<Stmt>,
    ) -> Option<Op> {
        if self.irregular.occurs_in(&body) {
            *state = Some(Facts::default());
        }
        let (facts, mut changed, mut calls) = (state.as_mut()?, BTreeSet::new(), false);
        walk(&body, &mut |statement| {
            changed.extend(statement.op.target());
            calls |= matches!(statement.op, Op::Call(..));
        });
        facts.forget(|variable| {
            changed.contains(&variable) || (calls && self.changed_by_calls.contains(&variable))
        });
        // One variable should not turn into several inside a loop.
        facts.values.retain(|_, value| value.variables().len() <= 1);
        let body = self.block(body, state);
        if state.take().is_some() {
            return Some(Op::Loop(head, body));
        }
        output.extend(body);
        None
    }

    /// Rewrites a statement that holds no other.
    fn simple(&mut self, mut op: Op, state: &mut State) -> Option<Op> {
        let facts = state.as_mut()?;
        if let Op::Havoc(target, ..) = op {
            facts.forget(|variable| variable == target);
        }
        op.change_terms(|term| facts.apply(term));
        match &op {
            Op::Assign(target, value) if *value == Term::Variable(*target) => return None,
            Op::Assign(target, value) => {
                facts.assign(*target, value, self.variables[target.0].role)
            }
            Op::Assume(condition) | Op::Check { condition, .. }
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
            }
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
