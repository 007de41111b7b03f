//! Under-approximating algebras: transitions that surely exist, and states that surely can diverge.

use std::collections::HashMap;

use super::recurrent::{Effort, recurrent_set};
use super::{Acceleration, Divergence};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Error, Result, Solver};
use crate::engine::transition::{States, Transition};
use crate::paper::paths::{OmegaAlgebra, RegularAlgebra};

/// A larger body is not iterated, or nested loops would double the formula at each level.
const LARGEST_TO_ITERATE: usize = 250;

/// States from which some run along an ω-expression is infinite.
#[derive(Clone, Debug)]
pub struct Diverging {
    /// The states.
    pub states: States,
    /// For `F^ω`: a set in which every state has an `F`-successor in the set, and an
    /// under-approximation of `F*` that leads to it from the `states`.
    pub recurrence: Option<(Formula, Transition)>,
}

impl Diverging {
    pub(super) fn nowhere() -> Diverging {
        Diverging {
            states: States::none(),
            recurrence: None,
        }
    }
}

/// The algebras of sure transitions and of diverging states.
pub struct Under<'s> {
    solver: &'s mut Solver,
    pub(super) accelerations: HashMap<Transition, Vec<Acceleration>>,
}

impl<'s> Under<'s> {
    /// The algebras.
    pub fn new(solver: &'s mut Solver) -> Under<'s> {
        Under {
            solver,
            accelerations: HashMap::new(),
        }
    }

    /// The algebras as they were when they found a divergence. Accelerations depend on the models
    /// that the solver picks, so they cannot be found a second time.
    pub(crate) fn resuming(divergence: &Divergence, solver: &'s mut Solver) -> Under<'s> {
        Under {
            solver,
            accelerations: divergence.accelerations.clone(),
        }
    }

    /// The solver.
    pub fn solver(&mut self) -> &mut Solver {
        self.solver
    }

    /// The repeated steps that `*` uses for this body.
    pub fn accelerations(&mut self, body: &Transition) -> Result<&[Acceleration]> {
        let body = body.tidy();
        if !self.accelerations.contains_key(&body) {
            self.accelerations
                .insert(body.clone(), Acceleration::of(&body, self.solver)?);
        }
        Ok(&self.accelerations[&body])
    }

    /// States from which `body` can be repeated for ever. Those outside `open` are known not to be.
    pub(super) fn diverging(
        &mut self,
        body: &Transition,
        open: &States,
        effort: Effort,
    ) -> Result<Diverging> {
        let recurrent = recurrent_set(&body.tidy(), open, effort, self.solver)?;
        if recurrent.is_false() {
            return Ok(Diverging::nowhere());
        }
        let complete = self.solver.entails(open.formula(), &recurrent)?;
        let approach = if complete {
            Transition::identity()
        } else {
            self.star(body)?
        };
        Ok(Diverging {
            states: approach.pre_image(&recurrent.clone().into()),
            recurrence: Some((recurrent, approach)),
        })
    }
}

impl RegularAlgebra for Under<'_> {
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

    /// `(1 + F) ∘ (1 + accelerations) ∘ (1 + F)`. The outer steps serve for variables that are
    /// reset, and for a last iteration that differs.
    fn star(&mut self, body: &Transition) -> Result<Transition> {
        let body = body.tidy();
        if body.is_idle() || body.guard().size() > LARGEST_TO_ITERATE {
            return Ok(Transition::identity());
        }
        let accelerations = self
            .accelerations(&body)?
            .iter()
            .map(Acceleration::transition);
        let many = accelerations.fold(Transition::identity(), |sum, next| sum.or(&next));
        let once = Transition::identity().or(&body);
        Ok(once.then(&many).then(&once).tidy())
    }
}

impl OmegaAlgebra for Under<'_> {
    type OmegaValue = Diverging;

    fn omega_zero(&mut self) -> Diverging {
        Diverging::nowhere()
    }

    fn omega_sum(&mut self, left: &Diverging, right: &Diverging) -> Result<Diverging> {
        Ok(Diverging {
            states: left.states.union(&right.states),
            recurrence: None,
        })
    }

    fn prefix(&mut self, path: &Transition, rest: &Diverging) -> Result<Diverging> {
        self.solver.check_time()?;
        Ok(Diverging {
            states: path.pre_image(&rest.states).compact(self.solver)?,
            recurrence: None,
        })
    }

    fn repeat(&mut self, body: &Transition) -> Result<Diverging> {
        self.diverging(body, &body.pre(), Effort::Thorough)
    }

    fn absorbs(&self, rest: &Diverging) -> bool {
        rest.states.formula().is_false()
    }
}
