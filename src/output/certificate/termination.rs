//! Why the precondition holds: invariants and summaries, then the loops, then the way to the root.

use std::collections::BTreeMap;

use super::Error;
use super::expr::Expr;
use super::paths::{Paths, Writer};
use super::relation::Relation;
use crate::additions::analysis::Analysis;
use crate::additions::invariants::{Cut, CutEdge, heads, inductive_predicates};
use crate::additions::semantics::{Grounds, Invariants, Summaries};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::program::{Icfg, Label, Origin, Point, ProcedureId};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::{Algorithm, Edge, Interpretation, PathExpressions};

/// The invariant of each point that has one, by name.
type Claims = BTreeMap<Point, Expr>;

/// The labels of the edges, under invariants that earlier obligations have shown.
struct Labels {
    summaries: Summaries,
    invariants: Claims,
    claims: BTreeMap<ProcedureId, Relation>,
    /// The summaries that have been claimed and have no obligation yet.
    unjustified: Vec<ProcedureId>,
}

impl Labels {
    fn new(summaries: Summaries, invariants: Claims) -> Labels {
        Labels {
            summaries,
            invariants,
            claims: BTreeMap::new(),
            unjustified: Vec::new(),
        }
    }

    /// `L_S`
    fn label(&mut self, writer: &mut Writer<Tf>, origin: &Origin) -> Result<Paths> {
        let program = writer.program;
        let transition = self.summaries.label(program, origin, &mut writer.algebra)?;
        let mut relation = match origin {
            Origin::Enter(caller, call) => writer.edge(origin, &program.enter(*caller, call)),
            Origin::Within(id, edge) => match program.procedure(*id).label(*edge) {
                Label::Step(step) => writer.edge(origin, &step.over),
                Label::Call(call) => {
                    let summary = self.summary(writer, call.callee)?;
                    writer.call(call, summary)
                }
            },
        };
        if let Origin::Within(procedure, edge) = *origin {
            let vertex = program.procedure(procedure).graph.source(edge);
            if let Some(invariant) = self.invariants.get(&Point { procedure, vertex }) {
                relation = Relation::assume(invariant.clone()).then(&relation);
            }
        }
        Ok(Paths {
            relation,
            transition,
            line: writer.line(origin),
        })
    }

    fn summary(&mut self, writer: &mut Writer<Tf>, id: ProcedureId) -> Result<&Relation> {
        if !self.claims.contains_key(&id) {
            let summary = (self.summaries).summary(writer.program, id, &mut writer.algebra)?;
            let what = format!(
                "Holds across each call of {} that returns.",
                writer.name(id)
            );
            let claim = writer.summary_claim(id, &what, summary)?;
            self.claims.insert(id, claim);
            self.unjustified.push(id);
        }
        Ok(&self.claims[&id])
    }

    /// Each summary that was used covers its procedure, if those of the callees do.
    fn justify(mut self, writer: &mut Writer<Tf>) -> Result<()> {
        while let Some(id) = self.unjustified.pop() {
            let effect = writer.effect(id, |writer, origin| self.label(writer, origin))?;
            let what = format!("the summary of {} is inductive", writer.name(id));
            (writer.script).require_within(&what, &effect, &self.claims[&id]);
        }
        Ok(())
    }
}

impl Writer<'_, Tf<'_>> {
    /// The obligations for the precondition.
    pub fn termination(&mut self, analysis: &Analysis) -> std::result::Result<(), Error> {
        let (icfg, proof) = (&analysis.icfg, &analysis.proof);
        self.algebra.set_iteration(proof.iteration);
        let invariants = self.invariants(icfg, &proof.summaries)?;
        self.script.section("Termination");
        let mut labels = Labels::new(proof.summaries.clone(), invariants);
        let label = |writer: &mut Self, edge| labels.label(writer, icfg.origin(edge));
        let unproved = self.unproved(icfg.graph(), &proof.derivation, label)?;
        labels.justify(self)?;
        let what = "The result: from these initial states every run is finite.";
        let claim = (self.script).claim("precondition", what, &analysis.precondition);
        let what = "the precondition leads to each loop only in its mortal states";
        self.script.require(what, &unproved, claim.negated());
        Ok(())
    }

    /// Shows the invariants that the summaries assume. They need not be inductive: as in the
    /// analysis, a part that is comes first, and the rest follows from all paths to each head.
    fn invariants(&mut self, icfg: &Icfg, summaries: &Summaries) -> Result<Claims> {
        let wanted = summaries.invariants();
        if wanted.values().all(|claim| claim.as_truth() == Some(true)) {
            return Ok(Claims::new());
        }
        self.script.section("Invariants that are inductive");
        let plain = summaries.assuming(Invariants::new(), Grounds::Inductive(summaries.clone()));
        let paths = PathExpressions::solve(icfg.graph(), Algorithm::Sparse);
        let heads = heads(icfg, &paths);
        let inductive = inductive_predicates(
            self.program,
            icfg,
            &heads,
            &mut plain.clone(),
            &mut self.algebra,
        )?;
        let mut claims = self.inductive(icfg, &inductive, plain.clone())?;
        self.script.section("Invariants that follow from all paths");
        let mut labels = Labels::new(
            plain.assuming(inductive.clone(), Grounds::Inductive(plain.clone())),
            claims.clone(),
        );
        let mut values = Interpretation::<_>::default();
        for head in icfg.graph().vertices() {
            let point = icfg.point(head);
            let (Some(known), Some(wanted)) = (inductive.get(&point), wanted.get(&point)) else {
                continue;
            };
            if self.algebra.solver().entails(known, wanted)? {
                continue;
            }
            let label = |writer: &mut Self, edge| labels.label(writer, icfg.origin(edge));
            let arrival = values.interpret(paths.expressions(), paths.to(head), self, label)?;
            let arrival = arrival.relation.restrict(claims[&point].primed());
            claims.insert(point, self.invariant_claim(point, wanted));
            let what = format!(
                "each path to line {} meets its invariant",
                self.line_of(point)
            );
            self.script
                .require(&what, &arrival, claims[&point].primed());
        }
        labels.justify(self)?;
        Ok(claims)
    }

    /// Each path from the root, or from a head at its invariant, meets that of the next head.
    fn inductive(
        &mut self,
        icfg: &Icfg,
        invariants: &Invariants,
        summaries: Summaries,
    ) -> Result<Claims> {
        let named = |(point, formula): (&Point, _)| (*point, self.invariant_claim(*point, formula));
        let claims: Claims = invariants.iter().map(named).collect();
        let heads = icfg.graph().vertices();
        let cut = Cut::at(
            icfg.graph(),
            heads.filter(|v| claims.contains_key(&icfg.point(*v))),
        );
        let paths = PathExpressions::solve(&cut.graph, Algorithm::Sparse);
        let mut labels = Labels::new(summaries, Claims::new());
        let mut values = Interpretation::<_>::default();
        for (head, arrival) in &cut.arrivals {
            let point = icfg.point(*head);
            if claims[&point].is(true) {
                continue;
            }
            let label = |writer: &mut Self, edge: Edge| match cut.origins[edge.index()] {
                CutEdge::Original(edge) => labels.label(writer, icfg.origin(edge)),
                CutEdge::Resume(head) => Ok(Paths {
                    relation: Relation::assume(claims[&icfg.point(head)].clone()),
                    transition: Transition::assume(invariants[&icfg.point(head)].clone()),
                    line: writer.line_of(icfg.point(head)),
                }),
            };
            let arrival = values.interpret(paths.expressions(), paths.to(*arrival), self, label)?;
            let what = format!("the invariant at line {} is inductive", self.line_of(point));
            (self.script).require(&what, &arrival.relation, claims[&point].primed());
        }
        labels.justify(self)?;
        Ok(claims)
    }

    fn invariant_claim(&mut self, point: Point, invariant: &Formula) -> Expr {
        if invariant.as_truth() == Some(true) {
            return Expr::truth(true);
        }
        let what = format!(
            "Holds whenever a run is at the head on line {}.",
            self.line_of(point)
        );
        self.script.claim("invariant", &what, invariant)
    }
}
