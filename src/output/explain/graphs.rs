//! The graphs of a program, each on its own.

use super::diagram::Diagram;
use super::expression::Expression;
use super::flow::Flow;
use super::notation::Notation;
use super::phases;
use crate::additions::analysis::Analysis;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{PhaseGraph, Predicates};
use crate::output::report::Place;
use crate::paper::paths::{Algorithm, PathExpressions};

impl Diagram {
    /// The inter-procedural flow graph, as far as its root reaches and with its jumps contracted.
    pub fn flow(program: &FlowProgram) -> Diagram {
        let icfg = Icfg::of(program);
        let paths = PathExpressions::solve(icfg.graph(), Algorithm::default());
        Flow::of(program, &icfg).diagram(&paths.loops(icfg.graph()))
    }

    /// The dominator tree of that graph.
    pub fn dominators(program: &FlowProgram) -> Diagram {
        Flow::of(program, &Icfg::of(program)).dominators()
    }

    /// The DAG of that graph's ω-path expression.
    pub fn expression(program: &FlowProgram, algorithm: Algorithm) -> Diagram {
        let icfg = Icfg::of(program);
        let paths = PathExpressions::solve(icfg.graph(), algorithm);
        Expression::of(&Flow::of(program, &icfg), &paths).diagram()
    }

    /// The phase graph of each loop: the one that the analysis built, or else the paper's.
    pub fn phases(
        program: &FlowProgram,
        analysis: &Analysis,
        solver: &mut Solver,
    ) -> Result<Diagram> {
        let mut diagram = Diagram::new("phase graphs");
        for found in (analysis.proof.derivation.paths).loops(analysis.icfg.graph()) {
            let derivation = &analysis.proof.of_loop(found.repeated).derivation;
            let used = derivation
                .values
                .omega_value(found.repeated)
                .and_then(phases::used_by);
            let graph = match (used, derivation.values.value(found.body)) {
                (Some(graph), _) => graph.clone(),
                (None, Some(body)) => PhaseGraph::of(&body.tidy(), Predicates::Directions, solver)?,
                (None, None) => continue,
            };
            let root = Place::of(program, analysis, found.head).to_string();
            phases::draw(&graph, &root, Notation(program), &mut diagram);
        }
        Ok(diagram)
    }
}
