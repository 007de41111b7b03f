//! The regular algebra TF (section 5.1).

use std::collections::HashMap;
use std::sync::Arc;

use super::bounds::kept_bounds;
use super::{Exp, PhaseGraph, Predicates, Split, Transition};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Error, Result, Solver};
use crate::paper::paths::RegularAlgebra;

/// Which `*` to use. The default is the paper's; each public field makes it sharper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Iteration {
    /// Keep every bound on a variable that each iteration keeps.
    pub bounds: bool,
    /// Split the loop on its invariant direction predicates.
    pub splitting: bool,
    /// Instead, only forget what the loop changes. That is weaker than the paper's `*`, and free.
    pub(crate) forgetting: bool,
}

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
}

impl Star {
    /// `F*`
    pub fn transition(&self) -> &Transition {
        match self {
            Star::Whole { transition, .. } => transition,
            Star::Split(split) => &split.transition,
        }
    }
}

/// The algebra of transition formulas. It remembers the loops that it has iterated.
pub struct Tf<'s> {
    solver: &'s mut Solver,
    iteration: Iteration,
    exps: HashMap<Transition, Arc<Exp>>,
    stars: HashMap<(Iteration, Transition), Arc<Star>>,
}

impl<'s> Tf<'s> {
    /// The algebra with the paper's `*`.
    pub fn new(solver: &'s mut Solver) -> Tf<'s> {
        Tf {
            solver,
            iteration: Iteration::default(),
            exps: HashMap::new(),
            stars: HashMap::new(),
        }
    }

    /// The solver.
    pub fn solver(&mut self) -> &mut Solver {
        self.solver
    }

    /// The `*` in use.
    pub fn iteration(&self) -> Iteration {
        self.iteration
    }

    /// Uses another `*` from now on.
    pub fn set_iteration(&mut self, iteration: Iteration) {
        self.iteration = iteration;
    }

    /// Runs `work` with a `*` that does not split, which is all that a single phase needs.
    pub fn unsplit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.iteration;
        self.iteration.splitting = false;
        let result = work(self);
        self.iteration = outer;
        result
    }

    /// `exp(body, k)`
    pub fn exp(&mut self, body: &Transition) -> Result<Arc<Exp>> {
        let body = body.tidy();
        if !self.exps.contains_key(&body) {
            self.exps
                .insert(body.clone(), Arc::new(Exp::of(&body, self.solver)?));
        }
        Ok(self.exps[&body].clone())
    }

    /// `body*`, with how it was found.
    pub fn iterate(&mut self, body: &Transition) -> Result<Arc<Star>> {
        let key = (self.iteration, body.tidy());
        if !self.stars.contains_key(&key) {
            let star = self.find_star(&key.1)?;
            self.stars.insert(key.clone(), Arc::new(star));
        }
        Ok(self.stars[&key].clone())
    }

    fn find_star(&mut self, body: &Transition) -> Result<Star> {
        if self.iteration.splitting {
            let phases = PhaseGraph::of(body, Predicates::Directions, self.solver)?;
            if phases.cells().len() > 1 {
                return self
                    .unsplit(|tf| Split::along(phases, tf))
                    .map(|split| Star::Split(split.into()));
            }
        }
        let exp = if self.iteration.forgetting {
            Exp::frame_of(body).into()
        } else {
            self.exp(body)?
        };
        let bounds = match self.iteration.bounds {
            true => kept_bounds(&body.with_true_frame(self.solver)?, self.solver)?,
            false => Formula::truth(true),
        };
        Ok(Star::Whole {
            transition: exp.star().restrict(&bounds),
            exp,
            bounds,
        })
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
        self.solver.check_time().map(|()| left.or(right))
    }

    fn product(&mut self, first: &Transition, second: &Transition) -> Result<Transition> {
        self.solver.check_time().map(|()| first.then(second))
    }

    fn star(&mut self, body: &Transition) -> Result<Transition> {
        // A body that changes nothing, such as a busy wait, is common and needs no question.
        if body.is_idle() {
            return Ok(Transition::identity());
        }
        Ok(self.iterate(body)?.transition().clone())
    }
}
