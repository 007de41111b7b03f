//! The links of the graph as relations, under one set of invariants, summaries and stars.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::elimination::{Ends, Way};
use super::expr::Expr;
use super::relation::Relation;
use super::writer::{Body, Writer};
use crate::additions::semantics::Summaries;
use crate::arithmetic::smt::Result;
use crate::engine::program::{Call, Point, ProcedureId};
use crate::engine::transition::Stars;
use crate::paper::paths::{Edge, Vertex};

/// The invariant of each point that has one, by name.
pub(super) type Claims = BTreeMap<Point, Expr>;

/// What stands for any number of iterations of a loop.
#[derive(Clone, Copy)]
pub(super) enum Repetition<'a> {
    /// The stars that were recorded for the whole graph.
    Stars(&'a Stars),
    /// Those that were recorded with the summaries.
    OfSummaries,
    /// Any change that leads into the invariant, which is being shown by induction on the run.
    Inductive(&'a Claims),
}

/// The states at a vertex that must not be reached.
#[derive(Default)]
pub(super) struct Target {
    /// On arrival from a later vertex.
    pub before: Vec<Relation>,
    /// After any number of iterations of its loop.
    pub after: Vec<Relation>,
}

/// One interpretation of the graph. A link is written only when an obligation needs it.
pub(super) struct Round<'a> {
    summaries: &'a Summaries,
    /// Earlier obligations have shown these.
    invariants: &'a Claims,
    repetition: Repetition<'a>,
    links: HashMap<Ends, Relation>,
    stars: HashMap<Vertex, Relation>,
    claims: BTreeMap<ProcedureId, Relation>,
    /// The summaries that have been claimed and have no obligation yet.
    unjustified: Vec<ProcedureId>,
}

impl<'a> Round<'a> {
    pub fn new(
        summaries: &'a Summaries,
        invariants: &'a Claims,
        repetition: Repetition<'a>,
    ) -> Self {
        Round {
            summaries,
            invariants,
            repetition,
            links: HashMap::new(),
            stars: HashMap::new(),
            claims: BTreeMap::new(),
            unjustified: Vec::new(),
        }
    }

    /// The initial states from which a path leads to one of the targets. Such a path splits into
    /// links and stars at the last visit to its latest vertex, then at that to the latest after it,
    /// and so on.
    pub fn leading_to(
        &mut self,
        writer: &mut Writer,
        targets: impl IntoIterator<Item = (Vertex, Target)>,
    ) -> Result<Relation> {
        let graph = writer.graph;
        let key = |vertex| (graph.number(vertex), vertex);
        let mut pending: BTreeMap<_, _> = targets.into_iter().map(|(v, t)| (key(v), t)).collect();
        while let Some(((_, vertex), Target { mut before, after })) = pending.pop_first() {
            let after = writer.sum(after);
            if !after.is_zero() {
                before.push(self.star(writer, vertex)?.pre_image(&after));
            }
            let set = writer.sum(before);
            if vertex == graph.icfg.graph().root() {
                return Ok(set);
            }
            for source in graph.elimination.sources(vertex).filter(|_| !set.is_zero()) {
                let earlier = self.link(writer, (source, vertex))?.pre_image(&set);
                pending.entry(key(source)).or_default().after.push(earlier);
            }
        }
        Ok(Relation::zero())
    }

    /// One iteration of the loop at a head.
    pub fn body(&mut self, writer: &mut Writer, head: Vertex) -> Result<Body> {
        let step = self.link(writer, (head, head))?;
        Ok(writer.body(head, step))
    }

    /// Each summary that was used covers its procedure, if those of the callees do.
    pub fn finish(mut self, writer: &mut Writer) -> Result<()> {
        self.repetition = Repetition::OfSummaries;
        self.links.clear();
        self.stars.clear();
        while let Some(id) = self.unjustified.pop() {
            let paths = self.link(writer, writer.graph.ends(id))?;
            let effect = writer.visible_effect(id, &paths);
            let what = format!("the summary of {} is inductive", writer.graph.name(id));
            (writer.script).require_within(&what, &effect, &self.claims[&id]);
        }
        Ok(())
    }

    /// The sum of a link's ways. The links that those are made of are written first.
    fn link(&mut self, writer: &mut Writer, wanted: Ends) -> Result<Relation> {
        let elimination = &writer.graph.elimination;
        let mut pending = vec![wanted];
        while let Some(ends @ (from, to)) = pending.pop() {
            if self.links.contains_key(&ends) {
                continue;
            }
            let parts = elimination.ways(ends).iter().flat_map(|way| match *way {
                Way::Edge(_) => Vec::new(),
                Way::Via(m) => vec![(m, to), (m, m), (from, m)],
            });
            let missing = (parts.filter(|part| !self.links.contains_key(part))).collect_vec();
            if !missing.is_empty() {
                pending.push(ends);
                pending.extend(missing);
                continue;
            }
            let ways = elimination.ways(ends).iter().map(|way| match *way {
                Way::Edge(edge) => self.label(writer, edge),
                Way::Via(m) => {
                    let star = self.star(writer, m)?;
                    Ok((self.links[&(from, m)].then(&star)).then(&self.links[&(m, to)]))
                }
            });
            let ways: Vec<_> = ways.try_collect()?;
            let link =
                (ways.into_iter()).tree_reduce(|left, right| writer.branches(ends, &left, &right));
            self.links
                .insert(ends, writer.kept_small(link.unwrap_or_else(Relation::zero)));
        }
        Ok(self.links[&wanted].clone())
    }

    /// A loop for which nothing was recorded may change all that its body writes.
    fn star(&mut self, writer: &mut Writer, head: Vertex) -> Result<Relation> {
        if writer.graph.elimination.ways((head, head)).is_empty() {
            return Ok(Relation::one());
        }
        if !self.stars.contains_key(&head) {
            let (body, point) = (self.body(writer, head)?, writer.graph.icfg.point(head));
            let (recorded, invariant) = match self.repetition {
                Repetition::Stars(stars) => (stars.get(&head), None),
                Repetition::OfSummaries => (self.summaries.stars.get(&point), None),
                Repetition::Inductive(claims) => (None, claims.get(&point)),
            };
            let mut star = writer.star(&body, recorded.map(|star| &**star));
            star = (invariant.iter()).fold(star, |star, claim| star.restrict(claim.primed()));
            self.stars.insert(head, star);
        }
        Ok(self.stars[&head].clone())
    }

    /// `L_S`, on the tracked variables and under the invariant of the edge's source.
    fn label(&mut self, writer: &mut Writer, edge: Edge) -> Result<Relation> {
        let (graph, slice) = (writer.graph, self.summaries.slice());
        let step = match graph.returning(edge) {
            Some(call) => self.call(writer, call)?.on(slice),
            None => graph.step(edge).on(slice),
        };
        let source = graph.icfg.point(graph.icfg.graph().source(edge));
        Ok(match self.invariants.get(&source) {
            Some(invariant) => Relation::assume(invariant.clone()).then(&step),
            None => step,
        })
    }

    /// A call for which nothing was recorded may change all that any procedure assigns.
    fn call(&mut self, writer: &mut Writer, call: &Call) -> Result<Relation> {
        let id = call.callee;
        let Some(summary) = self.summaries.known().get(&id) else {
            let assigned = writer.graph.assigned.iter().copied().chain(call.target);
            let tracked = assigned.filter(|x| self.summaries.slice().tracks(*x));
            return Ok(Relation::havoc(tracked));
        };
        if let Entry::Vacant(entry) = self.claims.entry(id) {
            let name = writer.graph.name(id);
            let what = format!("Holds across each call of {name} that returns.");
            entry.insert(writer.summary_claim(id, &what, summary)?);
            self.unjustified.push(id);
        }
        Ok(writer.call(call, &self.claims[&id]))
    }
}
