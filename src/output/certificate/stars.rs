//! Why `F*` covers every number of iterations.

use super::paths::{Iterates, Paths, Writer};
use super::relation::Relation;
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{Base, Exp, Split, Star, Tf};
use crate::paper::paths::Interpretation;

impl Iterates for Tf<'_> {
    fn solver(&mut self) -> &mut Solver {
        Tf::solver(self)
    }

    fn justify_star(writer: &mut Writer<Self>, body: &Paths) -> Result<Relation> {
        if body.transition.is_idle() && writer.algebra.iteration().base == Base::Accelerating {
            return Ok(Relation::one());
        }
        if body.transition.is_idle() {
            let what = format!("the loop at line {} changes nothing", body.line);
            let nothing = Relation::one();
            writer
                .script
                .require_within(&what, &body.relation, &nothing);
            return Ok(nothing);
        }
        match &*writer.algebra.iterate(&body.transition)? {
            Star::Whole { exp, bounds, .. } => {
                Ok(writer.iterations(body, exp, bounds).for_some_count())
            }
            Star::Split(split) => writer.unsplit(|writer| writer.split_star(body, split)),
            Star::Accelerated { transition, .. }
                if transition.is_idle() && transition.guard().as_truth() == Some(true) =>
            {
                Ok(Relation::one())
            }
            Star::Accelerated { accelerations, .. } => writer.accelerated_star(body, accelerations),
        }
    }
}

impl Writer<'_, Tf<'_>> {
    /// A relation that covers `k` iterations, by induction on `k`.
    pub fn iterations(&mut self, body: &Paths, exp: &Exp, bounds: &Formula) -> Relation {
        let place = format!("the loop at line {}", body.line);
        let what = format!("Holds across ?k iterations of {place}.");
        let formula = exp.relation().clone() & bounds.clone();
        let claim = Relation::new(self.script.claim("exp", &what, &formula), exp.changing());
        let none = Relation::assume(Term::from(Symbol::Count).equals(0).into());
        let what = format!("the summary of {place} covers no iteration");
        self.script.require_within(&what, &none, &claim);
        let what = format!("the summary of {place} covers one iteration more");
        let more = claim.saying(claim.expr.shifted(1));
        (self.script).require_within(&what, &claim.then(&body.relation), &more);
        claim
    }

    /// The paths through the phase graph to its last phases.
    fn split_star(&mut self, body: &Paths, split: &Split) -> Result<Relation> {
        let labels = self.phases(body, &split.phases);
        let graph = split.phases.graph();
        let mut values = Interpretation::<_>::default();
        let mut sum = Relation::zero();
        for last in graph.vertices() {
            if graph.outgoing(last).all(|edge| graph.target(edge) == last) {
                let (expressions, paths) = (split.paths.expressions(), split.paths.to(last));
                let label = |_: &mut Self, edge| Ok(labels[&edge].clone());
                let paths = values.interpret(expressions, paths, self, label)?;
                sum = self.kept_small(sum.or(&paths.relation));
            }
        }
        Ok(sum)
    }

    /// Runs `work` with the `*` that single phases get.
    pub fn unsplit<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.algebra.iteration();
        let inner = self.algebra.unsplit(|tf| tf.iteration());
        self.algebra.set_iteration(inner);
        let result = work(self);
        self.algebra.set_iteration(outer);
        result
    }
}
