//! Why the states of a mortal precondition are mortal: the obligations of each [`Reason`].

use std::collections::BTreeMap;

use itertools::Itertools;

use super::error::Error;
use super::expr::{Application, Expr, bound, priming};
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::arithmetic::smt;
use crate::engine::mortal::{Derivation, Mortal, Reason};
use crate::engine::transition::{Exp, PhaseGraph};

impl Writer<'_> {
    /// The states outside a mortal precondition, with the obligations that show it.
    pub fn open(&mut self, body: &Body, mortal: &Mortal) -> Result<Relation, Error> {
        Ok(match self.mortal(body, mortal)? {
            claim if claim.is(true) => Relation::zero(),
            claim => Relation::assume(claim.negated()),
        })
    }

    /// The states from which a phase graph leads to a phase outside its mortal precondition.
    fn open_phases(
        &mut self,
        body: &Body,
        graph: &PhaseGraph,
        derivation: &Derivation,
    ) -> Result<Relation, Error> {
        let loops = derivation.paths.loops(graph.graph()).into_iter();
        let mortals: BTreeMap<_, _> = loops
            .filter_map(|found| Some((found.head, derivation.values.omega_value(found.repeated)?)))
            .collect();
        let mut sets = BTreeMap::<_, Relation>::new();
        for phase in self.phases(body, graph).iter().rev() {
            let mut set = self.sum(phase.next.iter().map(|v| sets[v].clone()).collect());
            if let Some(body) = &phase.body {
                if !set.is_zero() {
                    let recorded = derivation.stars.get(&phase.vertex).map(|star| &**star);
                    set = self.star(body, recorded).pre_image(&set);
                }
                set = match mortals.get(&phase.vertex) {
                    Some(mortal) => self.open(body, mortal)?.or(&set),
                    None => Relation::one(),
                };
            }
            sets.insert(phase.vertex, set);
        }
        Ok(sets[&graph.graph().root()].clone())
    }

    /// States from which `body` has no infinite run, with the obligations that show it.
    fn mortal(&mut self, body: &Body, mortal: &Mortal) -> Result<Expr, Error> {
        let (step, place) = (&body.step, &body.place);
        let unexplained = Error::Unexplained(self.graph.line(body.head));
        Ok(match mortal.reason() {
            Reason::Ranking(terms) => {
                let ranks = Measures::define(self, "rank", "lexicographic ranking", terms, place);
                let what = format!("the ranking function of {place} falls");
                self.script.require(&what, step, ranks.fall());
                Expr::truth(true)
            }
            Reason::NestedRanking(terms) => {
                let ranks = Measures::define(self, "rank", "nested ranking", terms, place);
                let what = format!("the nested ranking function of {place} falls");
                self.script.require(&what, step, ranks.fall_nested());
                Expr::truth(true)
            }
            Reason::NoSuccessor => {
                let claim = self.mortal_claim(mortal, place)?;
                let what = format!("{place} does not start from its mortal states");
                self.script.require(&what, step, claim.negated());
                claim
            }
            Reason::IterationBound(stops) => {
                let exp = mortal.exp.as_ref().ok_or(unexplained)?;
                self.bounded(body, mortal, exp, stops)?
            }
            Reason::Phases(phases, derivation) => {
                let unproved = self.open_phases(body, phases, derivation)?;
                let claim = self.mortal_claim(mortal, place)?;
                let what = format!("{place} enters each phase in a mortal state of that phase");
                self.script.require(&what, &unproved, claim.negated());
                claim
            }
            Reason::Either(first, second) => {
                let either = Expr::any([self.mortal(body, first)?, self.mortal(body, second)?]);
                let claim = self.mortal_claim(mortal, place)?;
                let what = format!("one of two arguments covers each mortal state of {place}");
                self.script
                    .require(&what, &Relation::assume(claim.clone()), either);
                claim
            }
            Reason::Ordered { first, second, .. } => {
                let outside = step.restrict(self.mortal(body, first)?.negated());
                self.mortal(&body.with(outside), second)?
            }
            Reason::Eventually {
                settling,
                mortal: of_tail,
                ..
            } => {
                let tail = body.with(self.settled(step, settling, place));
                let of_tail = self.mortal(&tail, of_tail)?;
                self.staying(step, mortal, of_tail, place)?
            }
            Reason::Power {
                exponent, mortal, ..
            } => {
                let steps = (1..*exponent).fold(step.clone(), |steps, _| steps.then(step));
                let what = format!("{exponent} iterations of {place}.");
                let steps = self.script.define("power", &what, steps);
                self.mortal(&body.with(steps), mortal)?
            }
            _ => return Err(unexplained),
        })
    }

    /// The precondition as a claim, unless it is `true`.
    fn mortal_claim(&mut self, mortal: &Mortal, place: &str) -> smt::Result<Expr> {
        if mortal.is_true() {
            return Ok(Expr::truth(true));
        }
        let precondition = mortal.precondition(self.solver)?;
        let what = format!("Mortal states of {place}, or of the part of it at hand.");
        Ok(self.script.claim("mortal", &what, &precondition))
    }

    /// Each mortal state has a `k` after which no further iteration is possible.
    fn bounded(
        &mut self,
        body: &Body,
        mortal: &Mortal,
        exp: &Exp,
        stops: &Formula,
    ) -> smt::Result<Expr> {
        let place = &body.place;
        let iterations = self.iterations(body, exp, &Formula::truth(true));
        let what = format!("From here {place} makes at most ?k iterations.");
        let stops = self.script.claim("bound", &what, stops);
        let what = format!("{place} does not pass its bound");
        (self.script).require(&what, &iterations.then(&body.step), stops.negated());
        let claim = self.mortal_claim(mortal, place)?;
        let natural = Term::from(Symbol::Count).at_least(0).into();
        let bounded = Relation::assume(Expr::all([natural, stops])).for_some_count();
        let what = format!("each mortal state of {place} has a bound");
        let premise = Relation::assume(claim.clone());
        self.script
            .require_possible(&what, &premise, &bounded, self.solver)?;
        Ok(claim)
    }

    /// The iterations that keep the terms equal. Every other one makes them fall, so an infinite
    /// run has only finitely many of those.
    fn settled(&mut self, step: &Relation, terms: &[Term], place: &str) -> Relation {
        if terms.is_empty() {
            return step.clone();
        }
        let terms = Measures::define(self, "settling", "settling", terms, place);
        let what = format!("the settling function of {place} falls or stays");
        (self.script).require(&what, step, Expr::any([terms.fall(), terms.stay()]));
        step.restrict(terms.stay())
    }

    /// `wp(F*, inner)` needs no `*` to check: it is inside `inner`, and no iteration leaves it.
    fn staying(
        &mut self,
        step: &Relation,
        mortal: &Mortal,
        inner: Expr,
        place: &str,
    ) -> smt::Result<Expr> {
        if inner.is(true) {
            return Ok(inner);
        }
        let claim = self.mortal_claim(mortal, place)?;
        let what = format!("the mortal states of {place} are mortal for its last part");
        (self.script).require(&what, &Relation::assume(claim.clone()), inner);
        let what = format!("{place} stays among its mortal states");
        (self.script).require(&what, &step.restrict(claim.clone()), claim.primed());
        Ok(claim)
    }
}

/// A tuple of terms, each before and after an iteration.
struct Measures(Vec<Application>);

impl Measures {
    fn define(
        writer: &mut Writer,
        kind: &'static str,
        role: &str,
        terms: &[Term],
        place: &str,
    ) -> Measures {
        let both = terms.iter().zip(1..).flat_map(|(term, position)| {
            let what = format!("Term {position} of the {role} function of {place}.");
            let before = writer.script.measure(kind, &what, term);
            let after = before.substitute(&priming(term.symbols()));
            [before, after]
        });
        Measures(both.collect())
    }

    /// The values `fᵢ` and `fᵢ'`, as [`Expr::Compare`] names them.
    fn values(&self) -> Vec<(Term, Term)> {
        let values = (0..self.0.len()).map(|index| Term::from(bound(index)));
        values.tuples().collect()
    }

    fn say(&self, formula: Formula) -> Expr {
        Expr::Compare(formula, self.0.clone())
    }

    /// Every term keeps its value.
    fn stay(&self) -> Expr {
        let equal = self.values().into_iter().map(|(old, new)| old.equals(new));
        self.say(Formula::all(equal))
    }

    /// The first term that changes was not negative, and falls.
    fn fall(&self) -> Expr {
        let lexicographic = |later, (old, new): (Term, Term)| {
            old.clone().at_least(0) & old.clone().above(&new) | old.equals(new) & later
        };
        self.say((self.values().into_iter()).rfold(Formula::truth(false), lexicographic))
    }

    /// `f₁' < f₁`, then `fᵢ' < fᵢ + fᵢ₋₁`, and the last term is not negative.
    fn fall_nested(&self) -> Expr {
        let mut support = Term::default();
        let mut demands = Vec::new();
        for (old, new) in self.values() {
            demands.push((support + &old).above(new));
            support = old;
        }
        self.say(Formula::all(demands) & support.at_least(0))
    }
}
