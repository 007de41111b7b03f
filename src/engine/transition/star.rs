//! The interface of an iteration operator `*`, the paper's (section 3.3), and the record of its work.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Exp, PhaseGraph, Tf, Transition};
use crate::Integer;
use crate::arithmetic::logic::{Formula, Variable};
use crate::arithmetic::smt::Result;
use crate::paper::paths::{Interpretation, PathExpressions, Vertex};

/// An iteration operator. One may wrap another.
pub(crate) trait Iterate: Sync {
    /// What it is called. Operators of one name give the same results.
    fn name(&self) -> Iteration;

    /// `body*`
    fn star(&self, body: &Transition, tf: &mut Tf) -> Result<Star>;

    /// If `F* ∘ F* = F*` can fail, the operator beneath for which it holds.
    fn transitive_part(&self) -> Option<&'static dyn Iterate> {
        None
    }
}

/// `F* = ∃k. exp(F, k)`
pub(crate) struct Published;

impl Iterate for Published {
    fn name(&self) -> Iteration {
        Iteration::default()
    }

    fn star(&self, body: &Transition, tf: &mut Tf) -> Result<Star> {
        tf.exp(body).map(Star::of)
    }
}

/// The name of a `*`. The default is the paper's; each public field makes it sharper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Iteration {
    /// Keep every bound on a variable that each iteration keeps.
    pub bounds: bool,
    /// Split the loop on its invariant direction predicates.
    pub splitting: bool,
    pub(crate) base: Base,
}

/// The name of a `*` that wraps no other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Base {
    #[default]
    Published,
    Forgetting,
    Accelerating,
}

impl From<Base> for Iteration {
    fn from(base: Base) -> Iteration {
        Iteration {
            base,
            ..Iteration::default()
        }
    }
}

/// The `*` of each loop of a graph that was iterated, by the loop's head.
pub(crate) type Stars<Head = Vertex> = BTreeMap<Head, Arc<Star>>;

/// How `F*` was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Star {
    /// `∃k. exp(F, k) ∧ bounds`
    #[non_exhaustive]
    Whole {
        /// `exp(F, k)`
        exp: Arc<Exp>,
        /// A reflexive and transitive formula over `x` and `x'` that `F` entails.
        bounds: Formula,
        /// The result.
        transition: Transition,
    },
    /// By phases, each of which is iterated whole.
    Split(Box<Split>),
    /// Only some of the iterations, for the search for infinite runs: `1`, or else a
    /// part of `(1 + F) ∘ (1 + accelerations) ∘ (1 + F)`.
    #[doc(hidden)]
    Accelerated {
        accelerations: Vec<Acceleration>,
        transition: Transition,
    },
}

impl Star {
    /// `∃k. exp`
    pub(crate) fn of(exp: Arc<Exp>) -> Star {
        Star::Whole {
            transition: exp.star(),
            bounds: Formula::truth(true),
            exp,
        }
    }

    /// `F*`
    pub fn transition(&self) -> &Transition {
        match self {
            Star::Whole { transition, .. } | Star::Accelerated { transition, .. } => transition,
            Star::Split(split) => &split.transition,
        }
    }
}

/// The finite paths through a phase graph, interpreted in TF.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// The phases.
    pub phases: PhaseGraph,
    /// The paths from its root.
    pub paths: PathExpressions,
    /// Their values.
    pub values: Interpretation<Transition>,
    pub(crate) stars: Stars,
    /// The sum of the paths to the last phases. Those include all shorter ones, as `1 ⊨ F*`.
    pub transition: Transition,
}

/// `k ≥ 0` iterations of a loop that each add the same `stride`.
#[derive(Clone, Debug)]
pub struct Acceleration {
    /// What one iteration adds to each variable.
    pub stride: BTreeMap<Variable, Integer>,
    /// Over the variables and [`Symbol::Count`](crate::logic::Symbol::Count): the loop can take
    /// that step `k` times in a row.
    pub condition: Formula,
}
