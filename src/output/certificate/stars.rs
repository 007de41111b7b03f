//! Why `F*` covers every number of iterations.

use std::collections::BTreeMap;

use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::engine::transition::{Exp, Split, Star};

impl Writer<'_> {
    /// What the script has for `body*`, with the obligations for it.
    pub fn star(&mut self, body: &Body, recorded: Option<&Star>) -> Relation {
        match recorded {
            Some(Star::Whole { exp, bounds, .. }) => {
                self.iterations(body, exp, bounds).for_some_count()
            }
            Some(Star::Split(split)) => self.split_star(body, split),
            Some(Star::Accelerated { .. }) | None => Relation::havoc(body.step.writes.clone()),
        }
    }

    /// A relation that covers `k` iterations, by induction on `k`.
    pub fn iterations(&mut self, body: &Body, exp: &Exp, bounds: &Formula) -> Relation {
        let place = &body.place;
        let what = format!("Holds across ?k iterations of {place}.");
        let formula = exp.relation().clone() & bounds.clone();
        let claim = Relation::new(self.script.claim("exp", &what, &formula), exp.changing());
        let none = Relation::assume(Term::from(Symbol::Count).equals(0).into());
        let what = format!("the summary of {place} covers no iteration");
        self.script.require_within(&what, &none, &claim);
        let what = format!("the summary of {place} covers one iteration more");
        let more = claim.saying(claim.expr.shifted(1));
        (self.script).require_within(&what, &claim.then(&body.step), &more);
        claim
    }

    /// The paths through the phase graph to its last phases.
    fn split_star(&mut self, body: &Body, split: &Split) -> Relation {
        let phases = self.phases(body, &split.phases);
        let mut onward = BTreeMap::<_, Relation>::new();
        for phase in phases.iter().rev() {
            let mut paths = match &phase.next[..] {
                [] => Relation::one(),
                next => self.sum(next.iter().map(|v| onward[v].clone()).collect()),
            };
            if let Some(body) = &phase.body {
                let recorded = split.stars.get(&phase.vertex).map(|star| &**star);
                paths = self.star(body, recorded).then(&paths);
            }
            onward.insert(phase.vertex, paths);
        }
        onward[&split.phases.graph().root()].clone()
    }
}
