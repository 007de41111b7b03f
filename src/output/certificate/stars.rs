//! Why `F*` covers every number of iterations.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::phases::later;
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::engine::transition::{Exp, Split, Star};

impl Writer<'_> {
    /// What the script has for `body*`, with the obligations for it. Where nothing was recorded,
    /// the loop may change all that its body writes.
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
        let (graph, cells) = (split.phases.graph(), self.phases(body, &split.phases));
        let mut onward = BTreeMap::<_, Relation>::new();
        for vertex in graph.vertices().sorted().rev() {
            let next = later(graph, vertex).map(|next| onward[&next].clone());
            let mut paths = match next.collect_vec() {
                none if none.is_empty() => Relation::one(),
                next => self.sum(next),
            };
            if let Some(cell) = graph.outgoing(vertex).find_map(|edge| cells.get(&edge)) {
                let recorded = split.stars.get(&vertex).map(|star| &**star);
                let phase = body.with(body.step.restrict(cell.clone()));
                paths = self.star(&phase, recorded).then(&paths);
            }
            onward.insert(vertex, paths);
        }
        onward[&graph.root()].clone()
    }
}
