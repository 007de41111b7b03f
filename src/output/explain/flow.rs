//! The flow graph as a reader sees it: only what the root reaches, without its jumps, and with
//! names as in the paper's Figure 1.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::diagram::{Arrow, Diagram, Look, NodeId};
use super::document::{Block, definitions, row};
use super::strings::clipped;
use crate::arithmetic::logic::Symbol;
use crate::engine::program::{Call, FlowProgram, Icfg, Label, Line, Origin, Step};
use crate::output::report::Names;
use crate::paper::paths::{DominatorTree, Edge, FlowGraph, Loop, Vertex};

/// The names of the vertices, but for those that variables have. In a larger graph they are numbered.
const LETTERS: &str = "rabcdefghijklmnopqstuvwxyzABCDEGHIJKLMNOPQRSTUVWXYZ";
const LONGEST_LABEL: usize = 300;

/// The inter-procedural graph with its jumps contracted.
pub(super) struct Flow<'a> {
    pub program: &'a FlowProgram,
    pub icfg: &'a Icfg,
    /// The vertices that remain, the root's first.
    shown: Vec<Vertex>,
    /// For each vertex that the root reaches, the one in `shown` that stands for it.
    node: BTreeMap<Vertex, NodeId>,
    /// The edges that remain, with their names.
    letters: BTreeMap<Edge, String>,
    /// The `LETTERS` that name no variable.
    alphabet: Vec<char>,
}

impl<'a> Flow<'a> {
    /// Contracts each edge that does nothing and is the only way on, unless it closes a cycle.
    pub fn of(program: &'a FlowProgram, icfg: &'a Icfg) -> Flow<'a> {
        let (graph, reached) = (icfg.graph(), DominatorTree::of(icfg.graph()));
        let mut merged = UnionFind::new(graph.vertices().len());
        let is_jump =
            |edge| graph.outgoing(graph.source(edge)).len() == 1 && is_silent(program, icfg, edge);
        let (jumps, edges): (Vec<Edge>, Vec<Edge>) = (graph.edges())
            .filter(|edge| reached.contains(graph.source(*edge)))
            .partition(|&e| {
                is_jump(e) && merged.union(graph.source(e).index(), graph.target(e).index())
            });
        let gone: BTreeSet<Vertex> = jumps.iter().map(|edge| graph.source(*edge)).collect();
        let class = |vertex: Vertex| merged.find(vertex.index());
        let locals = program
            .procedure_ids()
            .flat_map(|id| &program.procedure(id).locals);
        let variables = program.globals().chain(locals.copied());
        let taken: BTreeSet<_> = variables.map(|x| program.name(x)).collect();
        let is_free = |letter: &char| !taken.contains(letter.to_string().as_str());
        let mut flow = Flow {
            program,
            icfg,
            shown: Vec::new(),
            node: BTreeMap::new(),
            letters: BTreeMap::new(),
            alphabet: LETTERS.chars().filter(is_free).collect(),
        };
        let place = |vertex: &Vertex| {
            let is_root = class(*vertex) == class(graph.root());
            (
                !is_root,
                icfg.point(*vertex).procedure,
                flow.is_exit(*vertex),
                flow.line(*vertex),
            )
        };
        flow.shown = reached
            .top_down()
            .filter(|v| !gone.contains(v))
            .sorted_by_key(place)
            .collect();
        let node: BTreeMap<_, _> = flow.shown.iter().map(|v| class(*v)).zip(0..).collect();
        flow.node = reached.top_down().map(|v| (v, node[&class(v)])).collect();
        flow.name_edges(edges);
        flow
    }

    /// Calls an edge `⟨a,b⟩`, and a second one with the same ends `⟨a,b,2⟩`.
    fn name_edges(&mut self, edges: Vec<Edge>) {
        for (ends, parallel) in edges.into_iter().into_group_map_by(|edge| self.ends(*edge)) {
            for (edge, number) in parallel.into_iter().zip(1..) {
                let [from, to] = ends.map(|node| self.node_name(node));
                let number = if number == 1 {
                    String::new()
                } else {
                    format!(",{number}")
                };
                self.letters.insert(edge, format!("⟨{from},{to}{number}⟩"));
            }
        }
    }

    /// The name of an edge, unless it was contracted.
    pub fn letter(&self, edge: Edge) -> Option<&str> {
        self.letters.get(&edge).map(String::as_str)
    }

    /// The name of a vertex that the root reaches.
    pub fn name(&self, vertex: Vertex) -> String {
        self.node_name(self.node[&vertex])
    }

    /// The name of the root.
    pub fn root(&self) -> String {
        self.node_name(0)
    }

    /// The name and the source line of each edge.
    pub fn lines_of_edges(&self) -> impl Iterator<Item = (&str, Line)> {
        let line = |edge| self.line(self.icfg.graph().source(edge));
        self.edges()
            .map(move |edge| (&*self.letters[&edge], line(edge)))
    }

    /// The source line of a vertex.
    pub fn line(&self, vertex: Vertex) -> Line {
        let point = self.icfg.point(vertex);
        self.program.procedure(point.procedure).line(point.vertex)
    }

    /// The name of the procedure that starts at a vertex, if one does.
    pub fn entered(&self, vertex: Vertex) -> Option<&str> {
        let point = self.icfg.point(vertex);
        let procedure = self.program.procedure(point.procedure);
        procedure
            .name
            .as_deref()
            .filter(|_| point.vertex == procedure.graph.root())
    }

    /// The names of the vertices on each source line. A head counts as on the line of its loop.
    pub fn vertices_by_line(&self, loops: &[Loop]) -> BTreeMap<usize, Vec<String>> {
        let vertices = loops
            .iter()
            .map(|found| found.head)
            .chain(self.shown.iter().copied());
        let placed = vertices
            .filter(|vertex| !self.is_exit(*vertex))
            .unique_by(|vertex| self.node[vertex]);
        let lines = placed
            .map(|vertex| (self.line(vertex).0, self.name(vertex)))
            .into_group_map();
        lines.into_iter().collect()
    }

    /// The edges, with their lines and what they do.
    pub fn listing(&self) -> Vec<Block> {
        let entry = |edge: Edge| {
            let line = self.line(self.icfg.graph().source(edge));
            row(
                &self.letters[&edge],
                format!("line {line}: {}", self.command(edge)),
            )
        };
        definitions(self.edges().map(entry), "edges")
    }

    /// The graph, with the heads of the given loops shaded.
    pub fn diagram(&self, loops: &[Loop]) -> Diagram {
        let mut diagram = self.nodes("flow graph");
        for found in loops {
            diagram.nodes[self.node[&found.head]].1 = Look::Shaded;
        }
        diagram.arrows.extend(self.edges().map(|edge| {
            let ([from, to], label) = (self.ends(edge), self.command(edge));
            Arrow {
                from,
                to,
                label,
                name: self.letters[&edge].clone(),
                dashed: matches!(self.icfg.origin(edge), Origin::Enter(..)),
            }
        }));
        diagram
    }

    /// The graph's dominator tree.
    pub fn dominators(&self) -> Diagram {
        let mut graph = FlowGraph::new();
        self.shown[1..].iter().for_each(|_| _ = graph.add_vertex());
        let vertices = graph.vertices().collect_vec();
        for [from, to] in self.edges().map(|edge| self.ends(edge)) {
            graph.add_edge(vertices[from], vertices[to]);
        }
        let (tree, mut diagram) = (DominatorTree::of(&graph), self.nodes("dominator tree"));
        for (parent, child) in vertices.iter().filter_map(|v| Some((tree.parent(*v)?, v))) {
            diagram.arrow(parent.index(), "", child.index());
        }
        diagram
    }

    /// A diagram of the vertices alone. Each carries its location, or the procedure that it starts.
    fn nodes(&self, title: &'static str) -> Diagram {
        let mut diagram = Diagram::new(title);
        (0..self.shown.len()).for_each(|node| _ = diagram.node(self.node_name(node), Look::Round));
        for (vertex, (label, _)) in self.shown.iter().zip(&mut diagram.nodes) {
            let location = self.program.location(self.icfg.point(*vertex));
            label.extend(location.map(|location| format!(": {location}")));
        }
        for (vertex, node) in &self.node {
            if let Some(procedure) = self.entered(*vertex) {
                diagram.nodes[*node].0 += &format!(": {procedure}");
            }
        }
        diagram
    }

    /// The edges that remain, by their ends.
    fn edges(&self) -> impl ExactSizeIterator<Item = Edge> {
        self.letters
            .keys()
            .copied()
            .sorted_by_key(|edge| self.ends(*edge))
    }

    /// The nodes that an edge joins.
    fn ends(&self, edge: Edge) -> [NodeId; 2] {
        let graph = self.icfg.graph();
        [graph.source(edge), graph.target(edge)].map(|end| self.node[&end])
    }

    /// A letter for the root, and a letter or a number for the others.
    fn node_name(&self, node: NodeId) -> String {
        let is_lettered = node == 0 || self.shown.len() <= self.alphabet.len();
        let letter = self.alphabet.get(node).filter(|_| is_lettered);
        letter.map_or_else(|| node.to_string(), char::to_string)
    }

    /// Whether a procedure returns at this vertex.
    fn is_exit(&self, vertex: Vertex) -> bool {
        let point = self.icfg.point(vertex);
        self.program.procedure(point.procedure).exit == point.vertex
    }

    /// What an edge does, as a command.
    fn command(&self, edge: Edge) -> String {
        let text = match self.icfg.origin(edge) {
            Origin::Enter(_, call) => format!("enter {}", self.call(call)),
            Origin::Within(id, edge) => match self.program.procedure(*id).label(*edge) {
                Label::Step(step) => self.step(step),
                Label::Call(call) => match call.target {
                    Some(x) => format!("{} := {}", self.program.name(x), self.call(call)),
                    None => self.call(call),
                },
            },
        };
        clipped(&text, LONGEST_LABEL)
    }

    /// `callee(arguments)`
    fn call(&self, call: &Call) -> String {
        let callee = self.program.procedure(call.callee).name.as_deref();
        let arguments = call
            .arguments
            .iter()
            .map(|term| Names::of(self.program).term(term));
        format!("{}({})", callee.unwrap_or_default(), arguments.format(", "))
    }

    /// The source's own words, except that a plain test reads better as `[m >= n]` than `[!(m < n)]`.
    fn step(&self, step: &Step) -> String {
        let guard = step.over.guard();
        let is_plain =
            guard.as_truth().is_none() && !guard.symbols().into_iter().any(Symbol::is_fresh);
        let named = step
            .over
            .changing()
            .filter(|x| !self.program.is_auxiliary(*x));
        match named.map(|x| self.program.name(x)).join(", ") {
            _ if step.text.starts_with("[!(") && is_plain => {
                format!("[{}]", Names::of(self.program).formula(guard))
            }
            _ if step.text == "[!(*)]" => "[*]".into(),
            _ if !step.text.is_empty() => step.text.clone(),
            locals if locals.is_empty() => "skip".into(),
            locals => format!("{locals} := *"),
        }
    }
}

/// Whether an edge does nothing, or only makes room for a procedure's temporaries.
fn is_silent(program: &FlowProgram, icfg: &Icfg, edge: Edge) -> bool {
    let Origin::Within(id, edge) = icfg.origin(edge) else {
        return false;
    };
    matches!(program.procedure(*id).label(*edge), Label::Step(step)
        if step.over.guard().as_truth() == Some(true)
            && step.over.changing().all(|x| step.text.is_empty() && program.is_auxiliary(x)))
}
