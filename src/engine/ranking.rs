//! Complete synthesis, over the integers, of terms that never grow and cannot fall for ever.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::Integer;
use crate::arithmetic::geometry::{
    Extreme, Minimum, extreme, minimum, rising_direction, spanning_models,
};
use crate::arithmetic::logic::{Formula, Model, Relation, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Scope, Solver};
use crate::engine::transition::Transition;

/// Where a term must be bounded below.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bounded {
    /// On every transition.
    Everywhere,
    /// On the transitions on which it falls.
    WhereItFalls,
}

/// Finds such a term, keeps the transitions that leave it equal, and repeats while there is one.
/// Gives the terms, and the transitions that are left, written `false` if there are none.
///
/// A term that serves a formula serves its parts, so what is left does not depend on the choices.
/// Each round loses a dimension, so there are no more rounds than variables.
pub(crate) fn lexicographic(
    body: &Transition,
    bounded: Bounded,
    solver: &mut Solver,
) -> Result<(Vec<Term>, Transition)> {
    let mut terms = Vec::new();
    let mut rest = body.clone();
    while solver.is_satisfiable(rest.guard())? {
        let mut found = Search::new(&rest, bounded, solver).among_guards()?;
        // If a sum of terms over independent parts is bounded everywhere and will do, so will one
        // of the terms. Otherwise the fall of one term may be needed to offset the growth of another.
        let mut factors = rest.factors();
        if bounded == Bounded::WhereItFalls && factors.len() > 1 {
            factors.push(rest.clone());
        }
        let mut factors = factors.into_iter();
        while let (None, Some(factor)) = (&found, factors.next()) {
            found = Search::new(&factor, bounded, solver).synthesise()?;
        }
        let Some(term) = found else {
            return Ok((terms, rest));
        };
        let primed = term
            .symbols()
            .filter_map(|x| Some((x, x.variable()?.next())))
            .collect();
        rest = rest
            .restrict(&term.substitute(&primed).equals(&term))
            .tidy();
        terms.push(term);
    }
    Ok((terms, Transition::zero()))
}

/// The search for one term that is non-negative, never grows, and sometimes falls.
struct Search<'a, 's> {
    scope: Scope<'s>,
    body: &'a Transition,
    /// The variables that the body reads. Any other may start with any value, so the term lacks it.
    read: BTreeSet<Variable>,
    bounded: Bounded,
}

/// What is known of the wanted term. In these linear forms, `x` stands for the coefficient of `x`.
#[derive(Clone, Default)]
struct Constraints {
    /// Each is non-negative.
    certain: Vec<Term>,
    /// In each pair, at least one is non-negative.
    either: Vec<[Term; 2]>,
}

impl<'a, 's> Search<'a, 's> {
    fn new(body: &'a Transition, bounded: Bounded, solver: &'s mut Solver) -> Self {
        Search {
            scope: solver.assuming(body.guard()),
            body,
            read: body
                .symbols()
                .into_iter()
                .filter_map(Symbol::variable)
                .collect(),
            bounded,
        }
    }

    fn fall(&self, term: &Term) -> Term {
        term.clone() - self.body.after(term)
    }

    /// Most loops are ranked by their own condition. That is quick to check and good to read.
    fn among_guards(&mut self) -> Result<Option<Term>> {
        let atoms = self
            .body
            .guard()
            .conjuncts()
            .iter()
            .filter_map(Formula::as_atom);
        let bounds = atoms
            .filter(|atom| *atom.relation() == Relation::NonNegative)
            .map(|atom| atom.term());
        let candidates = bounds
            .filter(|term| !term.symbols().any(Symbol::is_fresh))
            .map(|term| (term, self.fall(term)))
            .filter(|(_, fall)| *fall != Term::default())
            .collect_vec();
        let never_growing = self
            .scope
            .entailed(candidates, |(_, fall)| fall.clone().at_least(0))?;
        let mut best = None;
        for (term, fall) in never_growing {
            if !self.scope.admits(&fall.clone().equals(0))? {
                // From `x - 1 ≥ 0`, the term `x` is the one to show.
                let plain = term.clone() + i32::from(*term.constant() == Integer::NEG_ONE);
                return Ok(Some(plain));
            }
            if best.is_none() && self.scope.admits(&fall.above(0))? {
                best = Some(term.clone());
            }
        }
        Ok(best)
    }

    /// Guesses a term that suits the extreme transitions seen so far, until one suits all.
    fn synthesise(&mut self) -> Result<Option<Term>> {
        let falls = self
            .body
            .changing()
            .filter(|x| self.read.contains(x))
            .map(|x| (Symbol::Current(x), self.fall(&x.current())));
        let falls = falls.collect_vec();
        // A term that falls anywhere without ever growing falls on one of these.
        let samples = spanning_models(&mut self.scope, &falls)?
            .into_iter()
            .map(Extreme::Point);
        let certain = samples.map(|sample| self.fall_at(&sample)).collect_vec();
        let total_fall: Term = certain.iter().cloned().sum();
        let mut constraints = Constraints {
            certain,
            either: Vec::new(),
        };
        while let Some(guess) = constraints.solve(&total_fall, &mut self.scope)? {
            let term = Term::new(
                guess.iter().map(|(x, weight)| (x, weight.clone())),
                Integer::ZERO,
            );
            let fall = self.fall(&term);
            if let Some(growing) = self.scope.model(&fall.clone().below(0))? {
                let worst = extreme(&mut self.scope, self.body.guard(), &growing, &fall)?;
                constraints.certain.push(self.fall_at(&worst));
                continue;
            }
            let region = match self.bounded {
                Bounded::Everywhere => Formula::truth(true),
                Bounded::WhereItFalls => fall.above(0),
            };
            let formula = self.body.guard().clone() & region.clone();
            let least = minimum(&mut self.scope.also(&region), &formula, &term)?;
            match least {
                Minimum::Empty => break,
                Minimum::Value(least) => return Ok(Some(term - least)),
                Minimum::Unbounded { start, ray } => self.exclude(start, ray, &mut constraints),
            }
        }
        Ok(None)
    }

    /// The wanted term may not fall along the ray, unless it need not be bounded there.
    fn exclude(&self, start: Model, ray: Model, constraints: &mut Constraints) {
        let (start, ray) = (Extreme::Point(start), Extreme::Ray(ray));
        let along_ray = self.form(|x| ray.measure(&x.current()));
        constraints.certain.push(self.fall_at(&ray));
        match self.bounded {
            Bounded::Everywhere => constraints.certain.push(along_ray),
            Bounded::WhereItFalls => constraints.either.push([along_ray, -self.fall_at(&start)]),
        }
    }

    /// How much the wanted term falls at a transition.
    fn fall_at(&self, transition: &Extreme) -> Term {
        self.form(|x| transition.measure(&self.fall(&x.current())))
    }

    fn form(&self, value: impl Fn(Variable) -> Integer) -> Term {
        Term::new(
            self.read.iter().map(|&x| (Symbol::Current(x), value(x))),
            Integer::ZERO,
        )
    }
}

impl Constraints {
    /// Coefficients that meet the constraints and make `objective` positive.
    fn solve(&self, objective: &Term, clock: &mut Scope) -> Result<Option<Model>> {
        let mut branches = vec![self.certain.clone()];
        while let Some(chosen) = branches.pop() {
            let Some(guess) = rising_direction(objective, &chosen, clock)? else {
                continue;
            };
            let is_broken =
                |pair: &&[Term; 2]| pair.iter().all(|form| guess.value(form) < Integer::ZERO);
            match self.either.iter().find(is_broken) {
                None => return Ok(Some(guess)),
                Some(pair) => branches.extend(
                    pair.iter()
                        .map(|form| [&chosen[..], std::slice::from_ref(form)].concat()),
                ),
            }
        }
        Ok(None)
    }
}
