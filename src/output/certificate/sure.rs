//! Path expressions as relations that hold only of what the program can surely do.

use std::collections::{BTreeMap, HashMap};

use super::expr::Expr;
use super::graph::edge_number;
use super::relation::Relation;
use super::walks::Words;
use super::writer::{Body, Writer};
use crate::additions::divergence::Divergence;
use crate::arithmetic::logic::{Symbol, Term};
use crate::arithmetic::smt::Result;
use crate::engine::program::{Assignment, Label, ProcedureId};
use crate::engine::transition::{Acceleration, Transition};
use crate::paper::paths::{Edge, Interpretation, Regular, RegularNode};

/// The relations of one arena's expressions, under the summaries that have been shown so far.
pub(super) struct Sure<'a, W> {
    divergence: &'a Divergence,
    words: Words<'a>,
    /// Only says which star was recorded for a body.
    values: &'a Interpretation<Transition, W>,
    summaries: &'a BTreeMap<ProcedureId, Relation>,
    relations: HashMap<Regular, Relation>,
}

impl<'a, W> Sure<'a, W> {
    pub fn new(
        divergence: &'a Divergence,
        words: Words<'a>,
        values: &'a Interpretation<Transition, W>,
        summaries: &'a BTreeMap<ProcedureId, Relation>,
    ) -> Self {
        Sure {
            divergence,
            words,
            values,
            summaries,
            relations: HashMap::new(),
        }
    }

    /// Some of the steps that the words of an expression can make.
    pub fn relation(&mut self, writer: &mut Writer, whole: Regular) -> Result<Relation> {
        let mut pending = vec![whole];
        while let Some(part) = pending.pop() {
            let (node, known) = (self.words.arena.regular(part), &self.relations);
            if known.contains_key(&part) {
                continue;
            }
            if let Some(operand) = node.operands().find(|e| !known.contains_key(e)) {
                pending.extend([part, operand]);
                continue;
            }
            let relation = match node {
                RegularNode::Zero => Relation::zero(),
                RegularNode::One => Relation::one(),
                RegularNode::Letter(letter) => self.label(writer, self.words.edge(letter)),
                RegularNode::Sum(a, b) => known[&a].or(&known[&b]),
                RegularNode::Product(a, b) => known[&a].then(&known[&b]),
                RegularNode::Star(body) => self.star(writer, body)?,
            };
            self.relations.insert(part, writer.kept_small(relation));
        }
        Ok(self.relations[&whole].clone())
    }

    /// One iteration of a loop.
    pub fn body(&mut self, writer: &mut Writer, body: Regular) -> Result<Body> {
        let step = self.relation(writer, body)?;
        let root = writer.graph.icfg.graph().root();
        Ok(writer.body(self.words.start(body).unwrap_or(root), step))
    }

    /// `(1 + F) ∘ (1 + accelerations) ∘ (1 + F)`, where the search iterated at all.
    pub fn star(&mut self, writer: &mut Writer, body: Regular) -> Result<Relation> {
        let value = self.values.value(body);
        let Some(steps) = value.and_then(|value| self.divergence.accelerations(value)) else {
            return Ok(Relation::one());
        };
        let body = self.body(writer, body)?;
        let mut many = Relation::one();
        for each in steps {
            many = many.or(&writer.accelerated(&body, each)?);
        }
        let once = Relation::one().or(&body.step);
        let what = format!("Some iterations of {}.", body.place);
        Ok((writer.script).define("iterations", &what, once.then(&many).then(&once)))
    }

    fn label(&self, writer: &mut Writer, edge: Edge) -> Relation {
        let (graph, semantics) = (writer.graph, &self.divergence.semantics);
        if let Some(call) = graph.returning(edge) {
            let effect = |summary| writer.call(call, summary);
            let effect = (self.summaries.get(&call.callee)).map_or_else(Relation::zero, effect);
            return effect.hiding(|x| !semantics.tracked().contains(&x));
        }
        let origin = graph.icfg.origin(edge);
        let sure = semantics.label_under(graph.program, origin, &Assignment::new());
        match (graph.program.own_label(origin), Relation::of(&sure)) {
            (Some(Label::Step(step)), _) if step.over == sure => graph.step(edge).clone(),
            (_, relation) if relation.expr.is(true) => relation,
            (_, relation) => {
                let what = format!("What edge {} can surely do.", edge_number(edge));
                writer.script.define("sure", &what, relation)
            }
        }
    }
}

impl Writer<'_> {
    /// `k` iterations that each add the stride, by induction on `k`.
    fn accelerated(&mut self, body: &Body, acceleration: &Acceleration) -> Result<Relation> {
        let (k, place) = (|| Term::from(Symbol::Count), &body.place);
        let stride = || acceleration.stride.iter();
        let moving = |times: Term, condition: [Expr; 2]| {
            let moves = stride()
                .map(|(x, amount)| Expr::Equal(x.next(), x.current() + times.clone() * amount));
            let parts = condition.into_iter().chain(moves);
            Relation::new(Expr::all(parts), stride().map(|(x, _)| *x))
        };
        let what = format!("From here {place} can take the same stride ?k times.");
        let claim = (self.script).claim("acceleration", &what, &acceleration.condition);
        let first = moving(1.into(), [k().at_least(1).into(), claim.clone()]);
        let continued = body.step.restrict(claim.shifted(-1).primed());
        let what = format!("{place} can take the first stride of many");
        (self.script).require_possible(&what, &first, &continued, self.solver)?;
        Ok(moving(k(), [k().at_least(0).into(), claim]).for_some_count())
    }
}
