//! Relations between states, composed by their definitions alone: nothing is simplified or
//! eliminated, so that the checker need not trust either.

use std::collections::BTreeSet;

use super::expr::{Expr, Substitution, constant};
use crate::arithmetic::logic::{Symbol, Term, Variable};
use crate::engine::transition::Transition;

/// `∃ hidden. expr`, where a variable that is not written keeps its value and is never primed.
/// One that writes nothing also serves as a set of states.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub expr: Expr,
    pub writes: BTreeSet<Variable>,
    /// For each constant, the variable whose value it holds on the way, if any.
    pub hidden: Vec<Option<Variable>>,
}

impl Relation {
    /// A formula over `x` and `x'` with no constants.
    pub fn new(expr: Expr, writes: impl IntoIterator<Item = Variable>) -> Relation {
        let writes: BTreeSet<_> = writes.into_iter().collect();
        let kept = |symbol| match symbol {
            Symbol::Next(x) if !writes.contains(&x) => Some((symbol, x.current())),
            _ => None,
        };
        Relation {
            expr: expr.substitute(&expr.symbols().into_iter().filter_map(kept).collect()),
            writes,
            hidden: Vec::new(),
        }
    }

    /// The states that meet a condition.
    pub fn assume(condition: Expr) -> Relation {
        Relation::new(condition, [])
    }

    pub fn zero() -> Relation {
        Relation::assume(Expr::truth(false))
    }

    pub fn one() -> Relation {
        Relation::assume(Expr::truth(true))
    }

    /// The guard and the assignment of a transition, as they stand.
    pub fn of(transition: &Transition) -> Relation {
        let assignment = transition
            .changing()
            .map(|x| Expr::Equal(x.next(), transition.next(x)));
        let parts = std::iter::once(transition.guard().clone().into()).chain(assignment);
        let expr = Expr::all(parts);
        let constants = expr.symbols().into_iter().filter(|x| x.is_fresh());
        let mut relation = Relation::new(expr, transition.changing());
        relation.hide(constants.collect());
        relation
    }

    pub fn is_zero(&self) -> bool {
        self.expr.is(false)
    }

    /// A formula over `x` and `x'`, as a relation that lets the same variables change as this one.
    pub fn saying(&self, expr: Expr) -> Relation {
        Relation::new(expr, self.writes.iter().copied())
    }

    /// `self ∧ expr`, for a formula over `x` and `x'`.
    pub fn restrict(&self, expr: Expr) -> Relation {
        Relation {
            expr: Expr::all([self.expr.clone(), self.saying(expr).expr]),
            ..self.clone()
        }
    }

    /// `self ∘ second`. A variable that both write gets a constant for its value in between.
    pub fn then(&self, second: &Relation) -> Relation {
        if self.is_zero() || second.is_zero() {
            return Relation::zero();
        }
        let mut result = self.hiding(|x| second.writes.contains(&x));
        let mut middles = (self.hidden.len()..).map(constant);
        let mut substitution = second.constants_from(result.hidden.len());
        for &x in &self.writes {
            let middle = second.writes.contains(&x).then(|| middles.next()).flatten();
            substitution.insert(Symbol::Current(x), middle.map_or(x.next(), Term::from));
        }
        result.expr = Expr::all([result.expr, second.expr.substitute(&substitution)]);
        result.writes.extend(&second.writes);
        result.hidden.extend(&second.hidden);
        result
    }

    /// `self ∨ other`. The two share constants, so there are no more than one path needs.
    pub fn or(&self, other: &Relation) -> Relation {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let mut result = self.framed(&other.writes);
        let mut free: Vec<usize> = (0..self.hidden.len()).collect();
        let mut renaming = Substitution::new();
        for (index, holds) in other.hidden.iter().enumerate() {
            let shared = free.iter().position(|mine| self.hidden[*mine] == *holds);
            let target = shared.map_or(result.hidden.len(), |at| free.remove(at));
            result.hidden.extend(shared.is_none().then_some(holds));
            renaming.insert(constant(index), constant(target).into());
        }
        let other = other.framed(&self.writes).expr.substitute(&renaming);
        result.expr = Expr::any([result.expr, other]);
        result
    }

    /// The states from which the relation leads into a set.
    pub fn pre_image(&self, target: &Relation) -> Relation {
        self.then(target).hiding(|_| true)
    }

    /// The same relation, with `x' = x` written out for those `variables` that it does not write.
    pub fn framed(&self, variables: &BTreeSet<Variable>) -> Relation {
        let frame = variables.difference(&self.writes);
        let frame = frame.map(|x| Expr::Equal(x.next(), x.current()));
        Relation {
            expr: Expr::all(std::iter::once(self.expr.clone()).chain(frame)),
            writes: &self.writes | variables,
            hidden: self.hidden.clone(),
        }
    }

    /// Undoes the writes to some variables.
    pub fn hiding(&self, undone: impl Fn(Variable) -> bool) -> Relation {
        let mut result = self.clone();
        let gone = result.writes.extract_if(.., |x| undone(*x));
        let gone = gone.map(Symbol::Next).collect();
        result.hide(gone);
        result
    }

    /// `∃k. self`
    pub fn for_some_count(mut self) -> Relation {
        self.hide(vec![Symbol::Count]);
        self
    }

    /// Renumbers the constants to start from `first`.
    pub fn constants_from(&self, first: usize) -> Substitution {
        (0..self.hidden.len())
            .map(|index| (constant(index), constant(first + index).into()))
            .collect()
    }

    /// Replaces each symbol by the next constant.
    fn hide(&mut self, symbols: Vec<Symbol>) {
        let constants = (self.hidden.len()..).map(|index| constant(index).into());
        let substitution = symbols.iter().copied().zip(constants).collect();
        self.expr = self.expr.substitute(&substitution);
        self.hidden.extend(symbols.iter().map(|x| x.variable()));
    }
}
