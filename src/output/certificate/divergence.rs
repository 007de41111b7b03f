//! Why some run is infinite. Here every relation holds only of what the program can surely do.

use std::collections::BTreeMap;

use super::expr::Expr;
use super::paths::{Paths, Writer};
use super::relation::Relation;
use crate::additions::analysis::Analysis;
use crate::additions::divergence::{Divergence, SureSemantics, Witness};
use crate::arithmetic::logic::{Formula, Model, Symbol, Term};
use crate::arithmetic::smt::Result;
use crate::engine::program::{Call, FlowProgram, Label, Origin, ProcedureId};
use crate::engine::transition::{Acceleration, Tf, Transition};
use crate::paper::paths::{Interpretation, Regular, RegularAlgebra};

impl Writer<'_, Tf<'_>> {
    /// `(1 + F) ∘ (1 + accelerations) ∘ (1 + F)`
    pub fn accelerated_star(&mut self, body: &Paths, steps: &[Acceleration]) -> Result<Relation> {
        let mut many = Relation::one();
        for each in steps {
            many = many.or(&self.accelerated(body, each)?);
        }
        let once = Relation::one().or(&body.relation);
        let what = format!("Some iterations of the loop at line {}.", body.line);
        Ok((self.script).define("iterations", &what, once.then(&many).then(&once)))
    }
}

/// The labels of the edges, under the summaries that have been shown so far.
struct Labels {
    semantics: SureSemantics,
    summaries: BTreeMap<ProcedureId, Transition>,
    claims: BTreeMap<ProcedureId, Relation>,
}

impl Labels {
    /// Shows each summary from the earlier ones, so that none rests on itself.
    fn justify(writer: &mut Writer<Tf>, semantics: &SureSemantics) -> Result<Labels> {
        let mut labels = Labels {
            semantics: semantics.clone(),
            summaries: BTreeMap::new(),
            claims: BTreeMap::new(),
        };
        for found in semantics.history() {
            let (id, summary) = (&found.procedure, &found.summary);
            let effect = writer.effect(*id, |writer, origin| labels.label(writer, origin))?;
            let what = format!("A call of {} can return like this.", writer.name(*id));
            let claim = writer.summary_claim(*id, &what, summary)?;
            let what = format!("{} can do all that its summary says", writer.name(*id));
            writer.require_possible(&what, &claim, &effect)?;
            labels.summaries.insert(*id, summary.clone());
            labels.claims.insert(*id, claim);
        }
        Ok(labels)
    }

    fn label(&mut self, writer: &mut Writer<Tf>, origin: &Origin) -> Result<Paths> {
        let program = writer.program;
        let transition = (self.semantics).label_under(program, origin, &self.summaries);
        let relation = match returning(program, origin) {
            None => writer.edge(origin, &transition),
            Some(call) => self
                .claims
                .get(&call.callee)
                .map_or_else(Relation::zero, |summary| {
                    (writer.call(call, summary)).hiding(|x| !self.semantics.tracked().contains(&x))
                }),
        };
        Ok(Paths {
            relation,
            transition,
            line: writer.line(origin),
        })
    }
}

/// The call that an edge makes and returns from, if any.
fn returning<'p>(program: &'p FlowProgram, origin: &Origin) -> Option<&'p Call> {
    match origin {
        Origin::Within(id, edge) => match program.procedure(*id).label(*edge) {
            Label::Call(call) => Some(call),
            Label::Step(_) => None,
        },
        Origin::Enter(..) => None,
    }
}

/// A loop that can repeat for ever.
struct Recurrence {
    /// The recurrent set.
    set: Expr,
    /// The iterations that may come before it is reached.
    approach: Relation,
}

impl Writer<'_, Tf<'_>> {
    /// The obligations for the witness and for the condition under which a run diverges.
    pub fn divergence(&mut self, analysis: &Analysis, divergence: &Divergence) -> Result<()> {
        self.script.section("Divergence");
        let (icfg, paths) = (&analysis.icfg, &divergence.paths);
        let mut labels = Labels::justify(self, &divergence.semantics)?;
        let mut values = Interpretation::<_>::default();
        let mut value = |writer: &mut Self, part| {
            let label = |writer: &mut Self, edge| labels.label(writer, icfg.origin(edge));
            values.interpret(paths.expressions(), part, writer, label)
        };
        let recorded: BTreeMap<_, _> = divergence.values.omega_values().collect();
        let mut sets = BTreeMap::new();
        for found in paths.loops(icfg.graph()) {
            let mut diverging = Relation::zero();
            if let Some(recorded) = divergence.recurrences.get(&found.repeated) {
                let body = value(self, found.body)?;
                let recurrence = self.recurrence(&body, &recorded.set, &recorded.approach)?;
                if found.body == divergence.witness.body {
                    self.witness(analysis, &divergence.witness, &recurrence, &mut value)?;
                }
                diverging = (recurrence.approach).pre_image(&Relation::assume(recurrence.set));
            }
            sets.insert(found.repeated, diverging);
        }
        let parts = recorded
            .iter()
            .map(|(part, value)| (*part, value.unproved()));
        let diverging = self.leading_to(sets, paths, parts, value)?;
        let what = "The result: from these initial states some run is infinite.";
        let claim = self.script.claim("diverging", what, &analysis.diverging);
        let what = "each diverging state has a path into a recurrent set";
        self.require_possible(what, &Relation::assume(claim), &diverging)
    }

    fn require_possible(&mut self, what: &str, premise: &Relation, goal: &Relation) -> Result<()> {
        (self.script).require_possible(what, premise, goal, self.algebra.solver())
    }

    /// From each state of one set, the `step` can lead into another.
    fn require_step(&mut self, what: &str, from: &Expr, step: &Relation, to: &Expr) -> Result<()> {
        let arriving = step.pre_image(&Relation::assume(to.clone()));
        self.require_possible(what, &Relation::assume(from.clone()), &arriving)
    }

    /// `k` iterations that each add the stride, by induction on `k`.
    fn accelerated(&mut self, body: &Paths, acceleration: &Acceleration) -> Result<Relation> {
        let k = || Term::from(Symbol::Count);
        let stride = || acceleration.stride.iter();
        let moving = |times: Term, condition: [Expr; 2]| {
            let moves = stride()
                .map(|(x, amount)| Expr::Equal(x.next(), x.current() + times.clone() * amount));
            let parts = condition.into_iter().chain(moves);
            Relation::new(Expr::all(parts), stride().map(|(x, _)| *x))
        };
        let what = format!(
            "The loop at line {} can take the same stride ?k times.",
            body.line
        );
        let claim = (self.script).claim("acceleration", &what, &acceleration.condition);
        let first = moving(1.into(), [k().at_least(1).into(), claim.clone()]);
        let continued = body.relation.restrict(claim.shifted(-1).primed());
        let what = format!(
            "the loop at line {} can take the first stride of many",
            body.line
        );
        self.require_possible(&what, &first, &continued)?;
        Ok(moving(k(), [k().at_least(0).into(), claim]).for_some_count())
    }

    /// Each state of the set has a successor in it.
    fn recurrence(
        &mut self,
        body: &Paths,
        set: &Formula,
        approach: &Transition,
    ) -> Result<Recurrence> {
        let (body, place) = (
            self.loop_body(body),
            format!("the loop at line {}", body.line),
        );
        let what = format!("A recurrent set of {place}.");
        let set = self.script.claim("recurrent", &what, set);
        let what = format!("{place} can stay in its recurrent set");
        self.require_step(&what, &set, &body.relation, &set)?;
        let approach = match *approach == Transition::identity() {
            true => Relation::one(),
            false => self.star(&body)?.relation,
        };
        Ok(Recurrence { set, approach })
    }

    /// The first state exists, each hop is possible, and the last state is in the recurrent set.
    fn witness(
        &mut self,
        analysis: &Analysis,
        witness: &Witness,
        recurrence: &Recurrence,
        mut value: impl FnMut(&mut Self, Regular) -> Result<Paths>,
    ) -> Result<()> {
        let mut here = self.state("The witness starts here.", &witness.initial);
        let variables = witness.initial.iter().filter_map(|(x, _)| x.variable());
        let anywhere = Relation::new(Expr::truth(true), variables);
        self.require_step(
            "the witness has a first state",
            &Expr::truth(true),
            &anywhere,
            &here,
        )?;
        for hop in &witness.path {
            let step = match hop.along {
                Some(part) => value(self, part)?.relation,
                None => recurrence.approach.clone(),
            };
            let line = self.line_of(analysis.icfg.point(hop.to));
            let there = self.state(&format!("The witness at line {line}."), &hop.state);
            let what = format!("the witness gets to line {line}");
            self.require_step(&what, &here, &step, &there)?;
            here = there;
        }
        let what = "the witness ends in the recurrent set";
        (self.script).require(what, &Relation::assume(here), recurrence.set.clone());
        Ok(())
    }

    fn state(&mut self, what: &str, state: &Model) -> Expr {
        let values = state
            .iter()
            .map(|(x, value)| Term::from(x).equals(value.clone()));
        self.script.claim("state", what, &Formula::all(values))
    }
}
