//! Why the states of a mortal precondition are mortal: the obligations of each [`Reason`].

use std::collections::BTreeMap;

use itertools::Itertools;

use super::elimination::Elimination;
use super::error::Error;
use super::expr::Expr;
use super::links::{Labelling, Links, Target};
use super::measures::Measures;
use super::parts::Parts;
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::arithmetic::smt;
use crate::engine::mortal::{Derivation, Mortal, Reason};
use crate::engine::transition::Exp;
use crate::paper::paths::{Edge, FlowGraph, Vertex};

impl Writer<'_> {
    /// The states on arrival that a precondition leaves open, with the obligations that show it.
    pub fn open<L: Labelling>(
        &mut self,
        links: &mut Links<L>,
        head: Vertex,
        mortal: Option<&Mortal>,
    ) -> Result<Target, Error> {
        let Some(mortal) = mortal.filter(|mortal| !mortal.is_false()) else {
            return Ok(Target::on_arrival(Relation::one()));
        };
        let body = links.body(self, head)?;
        Ok(Target::on_arrival(match mortal.reason() {
            Reason::Unrolled(count) => self.power(&body, *count).pre_image(&Relation::one()),
            _ => match self.mortal(&body, mortal)? {
                claim if claim.is(true) => Relation::zero(),
                claim => Relation::assume(claim.negated()),
            },
        }))
    }

    /// No path of the graph leads from the mortal states to a loop outside its own.
    fn by_parts(
        &mut self,
        body: &Body,
        mortal: &Mortal,
        (graph, edges): (&FlowGraph, BTreeMap<Edge, Expr>),
        derivation: &Derivation,
    ) -> Result<Expr, Error> {
        let loops = derivation.paths.loops(graph).into_iter();
        let mortals: BTreeMap<_, _> = loops
            .filter_map(|found| Some((found.head, derivation.values.omega_value(found.repeated)?)))
            .collect();
        let elimination = Elimination::of(graph, &derivation.paths);
        let parts = Parts {
            whole: body,
            edges,
            stars: &derivation.stars,
        };
        let (mut links, mut targets) = (Links::new(&elimination, parts), Vec::new());
        for head in graph.vertices().filter(|v| elimination.is_head(*v)) {
            targets.push((
                head,
                self.open(&mut links, head, mortals.get(&head).copied())?,
            ));
        }
        let open = links.leading_to(self, targets)?;
        let claim = self.mortal_claim(mortal, &body.place)?;
        let what = format!(
            "{} enters each part in a mortal state of that part",
            body.place
        );
        self.script.require(&what, &open, claim.negated());
        Ok(claim)
    }

    /// So many iterations in a row.
    fn power(&mut self, body: &Body, exponent: usize) -> Relation {
        let steps = std::iter::repeat_n(body.step.clone(), exponent);
        let steps = steps.tree_reduce(|first, second| first.then(&second));
        let what = format!("{exponent} iterations of {}.", body.place);
        (self.script).define("power", &what, steps.unwrap_or_else(Relation::one))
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
                let edges = self.phases(body, phases);
                self.by_parts(body, mortal, (phases.graph(), edges), derivation)?
            }
            Reason::Cases {
                variable,
                values,
                graph,
                derivation,
            } => {
                let edges = self.cases(body, *variable, values, graph);
                self.by_parts(body, mortal, (graph, edges), derivation)?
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
                let steps = self.power(body, *exponent);
                self.mortal(&body.with(steps), mortal)?
            }
            Reason::Later {
                mortal: of_later, ..
            } => {
                let of_later = self.mortal(&body.with(step.post().then(step)), of_later)?;
                let claim = self.mortal_claim(mortal, place)?;
                if !of_later.is(true) {
                    let what = format!("the first iteration of {place} leads to a mortal state");
                    (self.script).require(&what, &step.restrict(claim.clone()), of_later.primed());
                }
                claim
            }
            Reason::Unrolled(_) | Reason::Paths | Reason::Stated(_) => return Err(unexplained),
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
