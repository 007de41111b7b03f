//! Why the precondition holds: invariants and summaries, then the loops, then the way to the root.

use itertools::Itertools;

use super::error::Error;
use super::expr::Expr;
use super::links::Target;
use super::relation::Relation;
use super::round::{Claims, Repetition, Round};
use super::writer::Writer;
use crate::additions::analysis::{Analysis, Proof};
use crate::additions::semantics::{Grounds, Summaries};
use crate::additions::slice::Slice;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt;
use crate::paper::paths::{Loop, Vertex};

impl Writer<'_> {
    /// The obligations for the precondition.
    pub fn termination(&mut self, analysis: &Analysis) -> Result<(), Error> {
        let open = match analysis.precondition.is_false() {
            true => Relation::one(),
            false => self.proof(&analysis.proof)?,
        };
        let what = "The result: from these initial states every run is finite.";
        let claim = (self.script).claim("precondition", what, &analysis.precondition);
        let what = "the precondition leads to each loop only in its mortal states";
        self.script.require(what, &open, claim.negated());
        Ok(())
    }

    /// The initial states that a proof leaves open. Each loop is in the share of one attempt.
    fn proof(&mut self, proof: &Proof) -> Result<Relation, Error> {
        let mut loops = proof.derivation.paths.loops(self.graph.icfg.graph());
        loops.sort_by_key(|found| found.body);
        let share = |lemma| {
            let is_own = |found: &&Loop| proof.borrowed.get(&found.repeated).copied() == lemma;
            loops.iter().filter(is_own).copied().collect_vec()
        };
        for (index, lemma) in proof.lemmas.iter().enumerate() {
            let open = self.attempt(lemma, &share(Some(index)))?;
            if !open.is_zero() {
                let what = "no run enters one of those loops and makes so many iterations";
                self.script.require(what, &open, Expr::truth(false));
            }
        }
        self.attempt(proof, &share(None))
    }

    /// The initial states from which an attempt does not rule out that one of the loops is the
    /// latest to repeat for ever.
    fn attempt(&mut self, proof: &Proof, loops: &[Loop]) -> Result<Relation, Error> {
        let (summaries, derivation) = (&proof.summaries, &proof.derivation);
        let invariants = self.invariants(summaries)?;
        self.script.section(&match summaries.slice() {
            Slice::Whole => "Termination".into(),
            Slice::Only(tracked) => {
                let names = tracked.iter().map(|x| self.graph.program.name(*x));
                format!("Termination, tracking only [{}]", names.format(", "))
            }
        });
        let stars = Repetition::Stars(&derivation.stars);
        Round::run(self, summaries, &invariants, stars, |writer, links| {
            let mut targets = Vec::new();
            for found in loops {
                let mortal = derivation.values.omega_value(found.repeated);
                targets.push((found.head, writer.open(links, found.head, mortal)?));
            }
            Ok(links.leading_to(writer, targets)?)
        })
    }

    /// Shows the invariants that some summaries assume, after those that they rest on.
    fn invariants(&mut self, summaries: &Summaries) -> smt::Result<Claims> {
        let (icfg, wanted) = (self.graph.icfg, summaries.invariants());
        let is_trivial = |invariant: &Formula| invariant.as_truth() == Some(true);
        let grounds = summaries.grounds.as_deref();
        let Some(grounds) = grounds.filter(|_| !wanted.values().all(is_trivial)) else {
            return Ok(Claims::new());
        };
        let (Grounds::Inductive(earlier) | Grounds::AllPaths(earlier, _)) = grounds;
        let known = self.invariants(earlier)?;
        if earlier.invariants() == wanted {
            return Ok(known);
        }
        self.script.section("Invariants");
        let (mut claims, mut new) = (Claims::new(), Vec::new());
        for head in icfg.graph().vertices() {
            let point = icfg.point(head);
            if let Some(invariant) = wanted.get(&point).filter(|i| !is_trivial(i)) {
                claims.insert(point, self.invariant_claim(head, invariant));
                new.extend((known.get(&point) != claims.get(&point)).then_some((head, point)));
            }
        }
        let (repetition, what) = match grounds {
            Grounds::Inductive(_) => (
                Repetition::Inductive(&claims),
                "the invariants are inductive",
            ),
            Grounds::AllPaths(_, stars) => (
                Repetition::Stars(stars),
                "each path to a head meets its invariant",
            ),
        };
        Round::run(self, earlier, &known, repetition, |writer, links| {
            let mut targets = Vec::new();
            for (head, point) in new {
                let holds = known.get(&point).cloned();
                let broken = Expr::all(holds.into_iter().chain([claims[&point].negated()]));
                let broken = Relation::assume(broken);
                let (before, after) = match grounds {
                    Grounds::Inductive(_) => {
                        let breaking = links.body(writer, head)?.step.pre_image(&broken);
                        (vec![broken], vec![breaking])
                    }
                    Grounds::AllPaths(..) => (Vec::new(), vec![broken]),
                };
                targets.push((head, Target { before, after }));
            }
            let breaking = links.leading_to(writer, targets)?;
            writer.script.require(what, &breaking, Expr::truth(false));
            smt::Result::Ok(())
        })?;
        Ok(claims)
    }

    fn invariant_claim(&mut self, head: Vertex, invariant: &Formula) -> Expr {
        let place = self.graph.place(head);
        let what = format!("Holds whenever a run is at the head at {place}.");
        self.script.claim("invariant", &what, invariant)
    }
}
