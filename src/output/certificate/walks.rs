//! Why the words of an expression are paths of the graph, as a proof of divergence needs.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::graph::{Graph, all, edge_number};
use super::script::Script;
use crate::engine::program::ProcedureId;
use crate::paper::paths::{Edge, Expressions, Omega, OmegaNode, Regular, RegularNode, Vertex};

/// Expressions over the edges of the graph, or over those of one procedure's own graph.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub graph: &'a Graph<'a>,
    pub arena: &'a Expressions,
    pub procedure: Option<ProcedureId>,
}

impl Words<'_> {
    /// The edge of the graph that a letter stands for.
    pub fn edge(self, letter: Edge) -> Edge {
        (self.procedure).map_or(letter, |id| self.graph.copy(id, letter))
    }

    /// Where some word of an expression starts.
    pub fn start(self, part: Regular) -> Option<Vertex> {
        let edge = self.edge(self.arena.first_edge(part)?);
        Some(self.graph.icfg.graph().source(edge))
    }

    fn omega_start(self, mut part: Omega) -> Option<Vertex> {
        loop {
            match self.arena.omega(part) {
                OmegaNode::Zero => return None,
                OmegaNode::Sum(left, _) => part = left,
                OmegaNode::Prefix(first, _) | OmegaNode::Repeat(first) => return self.start(first),
            }
        }
    }

    fn has_empty_word(self, whole: Regular) -> bool {
        let (mut pending, mut parts) = (vec![whole], BTreeSet::new());
        while let Some(part) = pending.pop() {
            if parts.insert(part) {
                pending.extend(self.arena.regular(part).operands());
            }
        }
        let mut empty = BTreeMap::new();
        for part in parts {
            let has = match self.arena.regular(part) {
                RegularNode::Zero | RegularNode::Letter(_) => false,
                RegularNode::One | RegularNode::Star(_) => true,
                RegularNode::Sum(a, b) => empty[&a] || empty[&b],
                RegularNode::Product(a, b) => empty[&a] && empty[&b],
            };
            empty.insert(part, has);
        }
        empty[&whole]
    }
}

/// The place of a letter in an expression says which vertices its edge must join. These are
/// those demands, for the solver to look up in the graph.
pub(super) struct Walks<'a> {
    words: Words<'a>,
    seen: HashSet<(Regular, Vertex, Vertex)>,
    demands: BTreeSet<String>,
}

impl<'a> Walks<'a> {
    pub fn along(words: Words<'a>) -> Walks<'a> {
        Walks {
            words,
            seen: HashSet::new(),
            demands: BTreeSet::new(),
        }
    }

    /// Each word of the expression leads from one vertex to the other.
    pub fn finite(&mut self, whole: Regular, from: Vertex, to: Vertex) {
        let mut pending = vec![(whole, from, to)];
        while let Some(next @ (part, from, to)) = pending.pop() {
            let [a, b] = [from, to].map(|end| self.words.graph.number(end));
            match self.words.arena.regular(part) {
                _ if !self.seen.insert(next) => {}
                RegularNode::Zero => {}
                RegularNode::Letter(letter) => {
                    let edge = edge_number(self.words.edge(letter));
                    self.demands.insert(format!("(edges-{a} {edge} {b})"));
                }
                RegularNode::Product(first, second) => {
                    let middle = self.words.start(second).unwrap_or(to);
                    pending.extend([(first, from, middle), (second, middle, to)]);
                }
                node => {
                    if !matches!(node, RegularNode::Sum(..)) && from != to {
                        self.demands.insert(format!("(= {a} {b})"));
                    }
                    pending.extend(node.operands().map(|operand| (operand, from, to)));
                }
            }
        }
    }

    /// The word of each iteration leads from the head back to it, and is not empty.
    pub fn cycle(&mut self, body: Regular, head: Vertex) {
        self.finite(body, head, head);
        if self.words.has_empty_word(body) {
            self.demands.insert("false".into());
        }
    }

    /// Each word of the parts that are used is an infinite path from the root.
    pub fn infinite(&mut self, whole: Omega, is_used: impl Fn(Omega) -> bool) {
        let mut pending = vec![(whole, self.words.graph.icfg.graph().root())];
        let mut seen = HashSet::new();
        while let Some(next @ (part, from)) = pending.pop() {
            match self.words.arena.omega(part) {
                _ if !is_used(part) || !seen.insert(next) => {}
                OmegaNode::Zero => {}
                OmegaNode::Repeat(body) => self.cycle(body, from),
                OmegaNode::Sum(left, right) => pending.extend([(left, from), (right, from)]),
                OmegaNode::Prefix(stem, rest) => {
                    let middle = self.words.omega_start(rest).unwrap_or(from);
                    self.finite(stem, from, middle);
                    pending.push((rest, middle));
                }
            }
        }
    }

    /// The obligation that all the demands are met.
    pub fn require(self, what: &str, script: &mut Script) {
        script.require_valid(what, &[], &all(self.demands));
    }
}
