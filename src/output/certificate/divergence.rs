//! Why some run is infinite. Here each obligation says that something is possible.

use std::collections::{BTreeMap, BTreeSet};

use super::expr::Expr;
use super::relation::Relation;
use super::sure::Sure;
use super::walks::{Walks, Words};
use super::writer::Writer;
use crate::additions::divergence::{Divergence, Recurrence, Witness};
use crate::arithmetic::logic::{Formula, Model, Symbol, Term};
use crate::arithmetic::smt::Result;
use crate::engine::mortal::Mortal;
use crate::engine::program::ProcedureId;
use crate::engine::transition::Transition;
use crate::paper::paths::{OmegaNode, Regular};

/// A loop that can repeat for ever.
struct Lasting {
    /// The recurrent set.
    set: Expr,
    /// The iterations that may come before it is reached.
    approach: Relation,
}

impl Writer<'_> {
    /// The obligations for the witness and for the `diverging` states.
    pub fn divergence(&mut self, divergence: &Divergence, diverging: &Formula) -> Result<()> {
        self.script.section("Divergence");
        let summaries = self.sure_summaries(divergence)?;
        let (arena, whole) = (divergence.paths.expressions(), divergence.paths.omega());
        let words = Words {
            graph: self.graph,
            arena,
            procedure: None,
        };
        let mut sure = Sure::new(divergence, words, &divergence.values, &summaries);
        let (mut sets, mut loops) = (BTreeMap::<_, Relation>::new(), BTreeMap::new());
        let used = (divergence.values.omega_values()).filter(|(_, value)| !value.is_true());
        for (part, _) in used {
            let set = |part| sets.get(&part).cloned().unwrap_or_else(Relation::zero);
            let set = match (arena.omega(part), divergence.recurrences.get(&part)) {
                (OmegaNode::Repeat(body), Some(recorded)) => {
                    let found = self.lasting(&mut sure, body, recorded)?;
                    let found = loops.entry(body).insert_entry(found).into_mut();
                    (found.approach).pre_image(&Relation::assume(found.set.clone()))
                }
                (OmegaNode::Sum(left, right), _) => set(left).or(&set(right)),
                (OmegaNode::Prefix(stem, rest), _) => {
                    sure.relation(self, stem)?.pre_image(&set(rest))
                }
                _ => Relation::zero(),
            };
            sets.insert(part, self.kept_small(set));
        }
        let mut walks = Walks::along(words);
        walks.infinite(whole, |part| sets.contains_key(&part));
        let witness = &divergence.witness;
        self.witness(witness, &loops[&witness.body], &mut sure, &mut walks)?;
        walks.require("those words are paths of the graph", self.script);
        let what = "The result: from these initial states some run is infinite.";
        let claim = Relation::assume(self.script.claim("diverging", what, diverging));
        let what = "each diverging state has a path into a recurrent set";
        (self.script).require_possible(what, &claim, &sets[&whole], self.solver)
    }

    /// Shows each summary from the earlier ones, so that none rests on itself.
    fn sure_summaries(
        &mut self,
        divergence: &Divergence,
    ) -> Result<BTreeMap<ProcedureId, Relation>> {
        let (graph, mut claims) = (self.graph, BTreeMap::new());
        for unfolding in divergence.semantics.history() {
            let (id, paths) = (unfolding.procedure, &unfolding.solution.paths);
            let (name, whole) = (
                graph.name(id),
                unfolding
                    .solution
                    .expression(graph.program.procedure(id).exit),
            );
            let words = Words {
                graph,
                arena: paths.expressions(),
                procedure: Some(id),
            };
            let mut sure = Sure::new(divergence, words, &unfolding.solution.values, &claims);
            let effect = sure.relation(self, whole)?;
            let effect = self.visible_effect(id, &effect);
            let (mut walks, (entry, exit)) = (Walks::along(words), graph.ends(id));
            walks.finite(whole, entry, exit);
            walks.require(
                &format!("the words of {name} are paths through it"),
                self.script,
            );
            let what = format!("Some of what a call of {name} can do.");
            let claim = self.summary_claim(id, &what, &unfolding.summary)?;
            let what = format!("{name} can do all that its summary says");
            (self.script).require_possible(&what, &claim, &effect, self.solver)?;
            claims.insert(id, claim);
        }
        Ok(claims)
    }

    /// Each state of the recurrent set has a successor in it.
    fn lasting(
        &mut self,
        sure: &mut Sure<Mortal>,
        paths: Regular,
        recorded: &Recurrence,
    ) -> Result<Lasting> {
        let body = sure.body(self, paths)?;
        let what = format!("A recurrent set of {}.", body.place);
        let set = self.script.claim("recurrent", &what, &recorded.set);
        let inside = Relation::assume(set.clone());
        let what = format!("{} can stay in its recurrent set", body.place);
        (self.script).require_possible(
            &what,
            &inside,
            &body.step.pre_image(&inside),
            self.solver,
        )?;
        let approach = match recorded.approach == Transition::identity() {
            true => Relation::one(),
            false => sure.star(self, paths)?,
        };
        Ok(Lasting { set, approach })
    }

    /// Each hop is possible, and the last state is in the recurrent set.
    fn witness(
        &mut self,
        witness: &Witness,
        lasting: &Lasting,
        sure: &mut Sure<Mortal>,
        walks: &mut Walks,
    ) -> Result<()> {
        let (mut here, mut at) = (witness.initial.clone(), self.graph.icfg.graph().root());
        for hop in &witness.path {
            walks.finite(hop.along.unwrap_or(witness.body), at, hop.to);
            let step = match hop.along {
                Some(part) => sure.relation(self, part)?,
                None => lasting.approach.clone(),
            };
            // The other variables keep their values, and the step does not read them.
            let changed = hop.changes.iter().filter(|(x, new)| here.get(*x) != **new);
            let mut writes: BTreeSet<_> = changed.filter_map(|(x, _)| x.variable()).collect();
            writes.extend(&step.writes);
            let mut symbols = step.expr.symbols();
            symbols.extend(
                writes
                    .iter()
                    .flat_map(|x| [Symbol::Current(*x), Symbol::Next(*x)]),
            );
            let before = symbols
                .iter()
                .filter_map(|x| x.variable().map(Symbol::Current));
            let before = before.map(|x| (x, here.get(x))).collect();
            here.update(&hop.changes);
            let moment = Relation::new(values(symbols, &before, &here), writes);
            if !(moment.expr.is(true) && step.expr.is(true)) {
                let what = format!("the witness gets to {}", self.graph.place(hop.to));
                (self.script).require_possible(&what, &moment, &step, self.solver)?;
            }
            at = hop.to;
        }
        walks.cycle(witness.body, at);
        let last = Relation::assume(values(lasting.set.symbols(), &here, &here));
        (self.script).require(
            "the witness ends in the recurrent set",
            &last,
            lasting.set.clone(),
        );
        Ok(())
    }
}

/// Says that each `x` among the symbols has its value `before`, and each `x'` its value `after`.
fn values(symbols: BTreeSet<Symbol>, before: &Model, after: &Model) -> Expr {
    Expr::all(symbols.into_iter().filter_map(|symbol| {
        let state = match symbol {
            Symbol::Current(_) => before,
            _ => after,
        };
        let value = state.get(Symbol::Current(symbol.variable()?));
        Some(Expr::Equal(Term::from(symbol), value.into()))
    }))
}
