//! The interface of a mortal precondition operator (section 3.4).

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use super::Derivation;
use crate::Integer;
use crate::arithmetic::logic::{Formula, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{Exp, PhaseGraph, States, Tf, Transition};
use crate::paper::paths::{FlowGraph, Vertex};

/// A function `mp` from transition formulas to mortal preconditions. `Display` gives its name.
pub trait Operator: Display {
    /// States from which `body` has no infinite run. The algebra gives the solver and `*`.
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal>;

    /// A cheap sufficient test for `true`. It may succeed only if the operator gives `true` for `body`
    /// and for every formula that entails it, so that a combinator can skip its own work.
    fn outright(&self, _body: &Transition, _tf: &mut Tf) -> Result<Option<Mortal>> {
        Ok(None)
    }

    /// A promise that `F ⊨ G` implies `mp(G) ⊨ mp(F)`.
    fn is_monotone(&self) -> bool {
        false
    }

    /// A promise that `wp(F*, mp(F)) = mp(F)`, which makes phase analysis over it monotone.
    fn is_closed(&self) -> bool {
        false
    }
}

impl<T: Operator + ?Sized> Operator for Arc<T> {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        (**self).apply(body, tf)
    }

    fn outright(&self, body: &Transition, tf: &mut Tf) -> Result<Option<Mortal>> {
        (**self).outright(body, tf)
    }

    fn is_monotone(&self) -> bool {
        (**self).is_monotone()
    }

    fn is_closed(&self) -> bool {
        (**self).is_closed()
    }
}

/// A mortal precondition. It is kept as its complement, so that `wp` is a pre-image and needs only `∃`.
#[derive(Clone, Debug)]
pub struct Mortal {
    unproved: States,
    reason: Arc<Reason>,
    /// The `exp(F, k)` that a [`Reason::IterationBound`] speaks of.
    pub(crate) exp: Option<Arc<Exp>>,
}

/// Why the states of a mortal precondition of `F` are mortal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reason {
    /// `true`, by a lexicographic ranking function. On the transitions that keep the earlier terms
    /// equal, each term is non-negative and does not grow. No transition keeps all of them equal.
    Ranking(Vec<Term>),
    /// `true`, by a nested ranking function: `f₁` falls, each later `fᵢ` grows by less than `fᵢ₋₁`,
    /// and the last is non-negative.
    NestedRanking(Vec<Term>),
    /// `¬Pre(F)`, or a part of it: these states have no successor.
    NoSuccessor,
    /// Some number of iterations is impossible. The formula, over the variables and
    /// [`Symbol::Count`](crate::arithmetic::logic::Symbol::Count), says that `exp(F, k) ∘ F` is impossible.
    IterationBound(Formula),
    /// Every infinite path through the phase graph is impossible.
    Phases(PhaseGraph, Derivation),
    /// Either of two preconditions of `F` holds.
    Either(Mortal, Mortal),
    /// The `second` is a precondition of `rest`: the transitions of `F` that start outside the `first`.
    #[non_exhaustive]
    Ordered {
        /// A precondition of `F`.
        first: Mortal,
        /// `F ∧ ¬first`
        rest: Transition,
        /// A precondition of `rest`.
        second: Mortal,
    },
    /// Every infinite run stays in `tail` from some point on, and `F*` leads only to states that are
    /// mortal for `tail`.
    #[non_exhaustive]
    Eventually {
        /// On the transitions that keep the earlier terms equal, each term does not grow, and falls
        /// only where it is non-negative.
        settling: Vec<Term>,
        /// The transitions that keep all those terms equal.
        tail: Transition,
        /// A precondition of `tail`.
        mortal: Mortal,
        /// `F*`, or the havoc of what `F` changes when `mortal` is `true`.
        star: Transition,
    },
    /// A precondition of `F` composed with itself.
    #[non_exhaustive]
    Power {
        /// How many times.
        exponent: usize,
        /// `F^exponent`
        power: Transition,
        /// A precondition of `power`.
        mortal: Mortal,
    },
    /// Every successor is mortal for the iterations that can follow another.
    #[non_exhaustive]
    Later {
        /// `Post(F) ∧ F`
        later: Transition,
        /// A precondition of `later`.
        mortal: Mortal,
    },
    /// `true`, as no run of the program that enters the loop makes this many iterations.
    Unrolled(usize),
    /// Every infinite path is impossible in a graph of the values that a variable takes.
    #[non_exhaustive]
    Cases {
        /// The variable `x`.
        variable: Variable,
        /// The value of each vertex but the root, which stands for any.
        values: BTreeMap<Vertex, Integer>,
        /// An edge from `c` to `d` is labelled `F ∧ x = c ∧ x' = d`. Every transition is on an edge
        /// from the root, and on one from the value that it starts with, if that has a vertex.
        graph: FlowGraph,
        /// Its analysis.
        derivation: Derivation,
    },
    /// It follows by `wp` and `∧` from the values of other ω-expressions.
    Paths,
    /// An operator from outside the crate says so.
    Stated(String),
}

impl Mortal {
    /// A quantifier-free precondition, with a few words on why it holds.
    pub fn new(precondition: &Formula, why: impl Into<String>) -> Mortal {
        Mortal::outside((!precondition).into(), Reason::Stated(why.into()))
    }

    /// `false`, which needs no argument.
    pub(crate) fn nothing() -> Mortal {
        Mortal::outside(Formula::truth(true).into(), Reason::NoSuccessor)
    }

    /// `self ∨ other`
    pub(crate) fn or(self, other: Mortal, solver: &mut Solver) -> Result<Mortal> {
        if other.is_true() || self.unproved.formula().as_truth() == Some(true) {
            return Ok(other);
        }
        let unproved = self
            .unproved
            .intersection(&other.unproved)
            .simplified(solver)?;
        Mortal::checked(unproved, Reason::Either(self, other), solver)
    }

    /// The states outside `unproved`.
    pub(crate) fn outside(unproved: States, reason: Reason) -> Mortal {
        Mortal {
            unproved,
            reason: Arc::new(reason),
            exp: None,
        }
    }

    /// As [`Mortal::outside`], and written `true` if it is valid.
    pub(crate) fn checked(unproved: States, reason: Reason, solver: &mut Solver) -> Result<Mortal> {
        let remain = solver.is_satisfiable(unproved.formula())?;
        Ok(Mortal::outside(
            if remain { unproved } else { States::none() },
            reason,
        ))
    }

    /// The complement: the states that may have an infinite run.
    pub fn unproved(&self) -> &States {
        &self.unproved
    }

    /// The precondition, as a quantifier-free formula.
    pub fn precondition(&self, solver: &mut Solver) -> Result<Formula> {
        Ok(!self.unproved.quantifier_free(solver)?)
    }

    /// Why it holds.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// Whether the precondition is literally `false`.
    pub(crate) fn is_false(&self) -> bool {
        self.unproved.formula().as_truth() == Some(true)
    }

    /// Whether the precondition is literally `true`.
    pub fn is_true(&self) -> bool {
        self.unproved.formula().is_false()
    }
}
