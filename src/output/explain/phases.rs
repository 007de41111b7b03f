//! Phase graphs as diagrams (section 6.2).

use itertools::Itertools;

use super::diagram::{Diagram, Look};
use super::notation::Notation;
use crate::engine::mortal::{Mortal, Reason};
use crate::engine::transition::PhaseGraph;
use crate::paper::paths::{PathExpressions, Vertex};

/// `F1`, `F2` and so on: the name of the cell at a vertex.
pub(super) fn cell_name(vertex: Vertex) -> String {
    format!("F{}", vertex.index())
}

/// Adds a phase graph to a diagram. A node shows the literals of its cell.
pub(super) fn draw(phases: &PhaseGraph, root: &str, notation: Notation, diagram: &mut Diagram) {
    let (graph, first) = (phases.graph(), diagram.node(root, Look::Shaded));
    for cell in phases.cells() {
        let literals = cell
            .literals
            .conjuncts()
            .iter()
            .map(|literal| notation.formula(literal));
        let literals = literals.pad_using(1, |_| "true".into()).join("\n");
        diagram.node(literals, Look::Boxed);
    }
    for (from, to) in graph
        .edges()
        .map(|edge| (graph.source(edge), graph.target(edge)))
    {
        let label = if from == to {
            cell_name(from)
        } else {
            String::new()
        };
        diagram.arrow(first + from.index(), label, first + to.index());
    }
}

/// The ω-path expression of a phase graph, without the edges that are labelled `1`. Nothing in it
/// is named, so the graph must be small.
pub(super) fn expression(phases: &PhaseGraph, paths: &PathExpressions) -> String {
    let graph = phases.graph();
    let letter = |edge| match graph.source(edge) == graph.target(edge) {
        true => cell_name(graph.source(edge)),
        false => "ε".into(),
    };
    let text = paths.expressions().printer(letter).omega(paths.omega());
    text.replace("ε ", "").replace(" ε", "")
}

/// The last phase graph that an operator built on its way to a precondition.
pub(super) fn used_by(mortal: &Mortal) -> Option<&PhaseGraph> {
    match mortal.reason() {
        Reason::Phases(phases, _) => Some(phases),
        Reason::Either(first, second) | Reason::Ordered { first, second, .. } => {
            used_by(second).or_else(|| used_by(first))
        }
        Reason::Eventually { mortal, .. } => used_by(mortal),
        _ => None,
    }
}
