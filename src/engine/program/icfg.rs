//! The inter-procedural control flow graph (section 5.2).

use std::collections::BTreeMap;

use super::{Call, FlowProgram, Label, Point, ProcedureId};
use crate::paper::paths::{Edge, FlowGraph, Vertex};

/// The graphs of all procedures, and an edge from each call to the entry of its callee. Every
/// infinite run, by loops or by recursion, follows an infinite path from the main program's entry.
#[derive(Clone, Debug)]
pub struct Icfg {
    graph: FlowGraph,
    points: Vec<Point>,
    origins: Vec<Origin>,
}

/// Where an edge of the inter-procedural graph comes from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// An edge of a procedure's own graph. If it is a call, the call returns.
    Within(ProcedureId, Edge),
    /// The start of a call that the given procedure makes.
    Enter(ProcedureId, Call),
}

impl Icfg {
    /// The graph of a program.
    pub fn of(program: &FlowProgram) -> Icfg {
        let mut graph = FlowGraph::new();
        let mut points = Vec::new();
        let mut vertices = BTreeMap::new();
        for procedure in program.procedure_ids() {
            for vertex in program.procedure(procedure).graph.vertices() {
                let point = Point { procedure, vertex };
                vertices.insert(
                    point,
                    if points.is_empty() {
                        graph.root()
                    } else {
                        graph.add_vertex()
                    },
                );
                points.push(point);
            }
        }
        let copy = |procedure, vertex| vertices[&Point { procedure, vertex }];
        let mut origins = Vec::new();
        for id in program.procedure_ids() {
            let own = &program.procedure(id).graph;
            for edge in own.edges() {
                let source = copy(id, own.source(edge));
                graph.add_edge(source, copy(id, own.target(edge)));
                origins.push(Origin::Within(id, edge));
                if let Label::Call(call) = program.procedure(id).label(edge) {
                    graph.add_edge(
                        source,
                        copy(call.callee, program.procedure(call.callee).graph.root()),
                    );
                    origins.push(Origin::Enter(id, call.clone()));
                }
            }
        }
        Icfg {
            graph,
            points,
            origins,
        }
    }

    /// The graph.
    pub fn graph(&self) -> &FlowGraph {
        &self.graph
    }

    /// The place in the program of a vertex.
    pub fn point(&self, vertex: Vertex) -> Point {
        self.points[vertex.index()]
    }

    /// What an edge stands for.
    pub fn origin(&self, edge: Edge) -> &Origin {
        &self.origins[edge.index()]
    }
}
