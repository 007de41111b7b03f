//! The regular algebra TF (section 5.1).

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::{Exp, Iterate, Iteration, Published, Star, Stars, States, Transition};
use crate::arithmetic::smt::{Error, Result, Solver};
use crate::paper::paths::{
    FlowGraph, Interpretation, PathExpressions, RegularAlgebra, RegularNode,
};

/// Tidying a formula costs about as much as building it so many times.
pub(crate) const TIDYING: usize = 48;

/// The algebra of transition formulas. It remembers what it has worked out about each loop.
pub struct Tf<'s> {
    solver: &'s mut Solver,
    star: &'static dyn Iterate,
    memory: HashMap<(Topic, Transition), Box<dyn Any + Send + Sync>>,
}

/// What can be worked out about a loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    Tidy,
    Pre,
    Exp,
    Star(Iteration),
    Phases(super::Predicates),
    Llrf,
    MpExp,
    Nested(usize),
    Settling,
}

impl<'s> Tf<'s> {
    /// The algebra with the paper's `*`.
    pub fn new(solver: &'s mut Solver) -> Tf<'s> {
        Tf {
            solver,
            star: &Published,
            memory: HashMap::new(),
        }
    }

    /// The solver.
    pub fn solver(&mut self) -> &mut Solver {
        self.solver
    }

    /// The `*` in use.
    pub fn iteration(&self) -> Iteration {
        self.star.name()
    }

    /// Uses another `*` from now on.
    pub(crate) fn set_star(&mut self, star: &'static dyn Iterate) {
        self.star = star;
    }

    /// Runs `work` with another `*`.
    pub(crate) fn with_star<T>(
        &mut self,
        star: &'static dyn Iterate,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.star, star);
        let result = work(self);
        self.star = outer;
        result
    }

    /// Runs `work` with a `*` that does not split, and so is transitive, as the phase theorems need.
    pub fn unsplit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.with_star(self.star.transitive_part().unwrap_or(self.star), work)
    }

    /// [`Transition::tidy`], worked out once.
    pub(crate) fn tidied(&mut self, body: &Transition) -> Result<Transition> {
        self.remembered(Topic::Tidy, body, |tf| {
            tf.solver.spend(TIDYING * body.size()).map(|()| body.tidy())
        })
    }

    /// [`Transition::pre`], worked out once.
    pub(crate) fn pre(&mut self, body: &Transition) -> Result<States> {
        self.remembered(Topic::Pre, body, |tf| {
            tf.solver.spend(TIDYING * body.size()).map(|()| body.pre())
        })
    }

    /// `exp(body, k)`
    pub fn exp(&mut self, body: &Transition) -> Result<Arc<Exp>> {
        let body = self.tidied(body)?;
        self.remembered(Topic::Exp, &body, |tf| {
            Exp::of(&body, tf.solver).map(Arc::new)
        })
    }

    /// `body*`, with how it was found.
    pub fn iterate(&mut self, body: &Transition) -> Result<Arc<Star>> {
        let (body, star) = (self.tidied(body)?, self.star);
        self.remembered(Topic::Star(star.name()), &body, |tf| {
            star.star(&body, tf).map(Arc::new)
        })
    }

    /// The bodies that the `*` in use has iterated.
    pub(crate) fn stars(&self) -> impl Iterator<Item = (Transition, Arc<Star>)> {
        let topic = Topic::Star(self.iteration());
        let stars = self.memory.iter().filter(move |((of, _), _)| *of == topic);
        stars.filter_map(|((_, body), any)| Some((body.clone(), Arc::clone(any.downcast_ref()?))))
    }

    /// The record of an interpretation that the `*` in use has made. It computes nothing.
    pub(crate) fn stars_in<W>(
        &self,
        graph: &FlowGraph,
        paths: &PathExpressions,
        values: &Interpretation<Transition, W>,
    ) -> Stars {
        let recorded = |(part, _)| {
            let RegularNode::Star(body) = paths.expressions().regular(part) else {
                return None;
            };
            let head = graph.source(paths.expressions().first_edge(body)?);
            let body = values.value(body)?;
            if body.is_idle() {
                return Some((head, Arc::new(Star::of(Exp::frame_of(body).into()))));
            }
            let known = (self.memory).get(&(Topic::Star(self.iteration()), body.tidy()))?;
            Some((head, Arc::clone(known.downcast_ref()?)))
        };
        values.values().filter_map(recorded).collect()
    }

    /// Does the work on a topic only once for each body.
    pub(crate) fn remembered<T: Any + Clone + Send + Sync>(
        &mut self,
        topic: Topic,
        body: &Transition,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let key = (topic, body.clone());
        if let Some(known) = self
            .memory
            .get(&key)
            .and_then(|any| any.downcast_ref::<T>())
        {
            return Ok(known.clone());
        }
        let found = work(self)?;
        self.memory.insert(key, Box::new(found.clone()));
        Ok(found)
    }

    /// Counts a new value against the solver's budget and time limit.
    fn built(&mut self, transition: Transition) -> Result<Transition> {
        self.solver.spend(transition.size()).map(|()| transition)
    }
}

impl RegularAlgebra for Tf<'_> {
    type Value = Transition;
    type Error = Error;

    fn zero(&mut self) -> Transition {
        Transition::zero()
    }

    fn one(&mut self) -> Transition {
        Transition::identity()
    }

    fn sum(&mut self, left: &Transition, right: &Transition) -> Result<Transition> {
        self.built(left.or(right))
    }

    fn product(&mut self, first: &Transition, second: &Transition) -> Result<Transition> {
        self.built(first.then(second))
    }

    fn star(&mut self, body: &Transition) -> Result<Transition> {
        // A body that changes nothing, such as a busy wait, is common and needs no question.
        if body.is_idle() {
            return Ok(Transition::identity());
        }
        Ok(self.iterate(body)?.transition().clone())
    }
}
