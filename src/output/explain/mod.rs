//! The derivation of a verdict, told as in section 2 of the paper, and its graphs.
//!
//! ```
//! use tearless::analysis::{Strategy, analyze};
//! use tearless::explain::{Diagram, Explanation};
//! use tearless::{lang, smt::Solver};
//!
//! let source = "while (x > 0) { x := x - 1; }";
//! let program = lang::lower(&lang::parse(source)?)?;
//! let mut solver = Solver::new()?;
//! let analysis = analyze(&program, &Strategy::default(), &mut solver)?;
//!
//! let explanation = Explanation::new("countdown", source, &program, &analysis, &mut solver)?;
//! assert!(explanation.to_string().contains("x > 0 && x' == x - 1"));
//! assert!(explanation.html().contains("<svg"));
//! assert!(Diagram::flow(&program).to_string().contains("x := x - 1"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ascent;
mod diagram;
mod document;
mod expression;
mod flow;
mod html;
mod layout;
mod loops;
mod notation;
mod phases;
mod svg;
mod text;

use std::collections::BTreeMap;

use itertools::Itertools;

pub use diagram::Diagram;

use crate::additions::analysis::{Analysis, Verdict};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Mortal;
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{PhaseGraph, Predicates, Tf, Transition};
use crate::output::report::{Place, WitnessReport};
use crate::paper::paths::{Algorithm, PathExpressions};
use document::{Block, MOST_ENTRIES, omission, prose, row};
use expression::Expression;
use flow::Flow;
use notation::Notation;

/// How an analysis reached its verdict. `Display` gives the text.
#[derive(Clone, Debug)]
pub struct Explanation {
    title: String,
    verdict: Verdict,
    source: String,
    /// The names of the vertices on each line of the source.
    vertices: BTreeMap<usize, String>,
    blocks: Vec<Block>,
}

impl Explanation {
    /// Explains the analysis of a program whose lines are those of `source`.
    pub fn new(
        title: &str,
        source: &str,
        program: &FlowProgram,
        analysis: &Analysis,
        solver: &mut Solver,
    ) -> Result<Explanation> {
        let flow = Flow::of(program, &analysis.icfg);
        let expression = Expression::of(&flow, &analysis.proof.derivation.paths);
        let (notation, tf) = (Notation(program), Tf::new(solver));
        let mut narrator = Narrator {
            analysis,
            flow: &flow,
            expression: &expression,
            notation,
            tf,
        };
        Ok(Explanation {
            title: title.into(),
            verdict: analysis.verdict(),
            source: source.into(),
            vertices: flow.vertices_by_line(&expression.loops),
            blocks: narrator.story()?,
        })
    }

    /// Adds what a translation of the source assumed or approximated, one note a line.
    pub fn with_notes(mut self, notes: &[String]) -> Explanation {
        if !notes.is_empty() {
            let mut blocks = vec![Block::Code(notes.iter().take(MOST_ENTRIES).join("\n"))];
            blocks.extend(omission(notes.len(), MOST_ENTRIES, "notes"));
            self.blocks
                .push(Block::Section("Notes on the translation".into(), blocks));
        }
        self
    }
}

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
        let (derivation, mut diagram) = (&analysis.proof.derivation, Diagram::new("phase graphs"));
        for found in derivation.paths.loops(analysis.icfg.graph()) {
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

/// Turns an analysis into blocks.
struct Narrator<'a, 's> {
    analysis: &'a Analysis,
    flow: &'a Flow<'a>,
    expression: &'a Expression<'a>,
    notation: Notation<'a>,
    /// Asks the solver, and iterates the bodies.
    tf: Tf<'s>,
}

impl Narrator<'_, '_> {
    /// The result, and the sections that have something to say.
    fn story(&mut self) -> Result<Vec<Block>> {
        let mut sections = vec![
            ("Flow graph", self.graph()),
            ("ω-path expression", self.paths()),
        ];
        if !self.expression.loops.is_empty() {
            sections.extend([
                ("Procedure summaries", self.summaries()?),
                ("Loops", self.loops()?),
                ("Back to the root", self.ascent()?),
                ("An infinite run", self.witness()),
            ]);
        }
        let sections = sections
            .into_iter()
            .filter(|(_, blocks)| !blocks.is_empty())
            .zip(1..);
        let section =
            |((heading, blocks), number)| Block::Section(format!("{number}. {heading}"), blocks);
        Ok(self
            .result()
            .into_iter()
            .chain(sections.map(section))
            .collect())
    }

    /// The conditions on the initial state.
    fn result(&self) -> Vec<Block> {
        let analysis = self.analysis;
        let mut rows = vec![row(
            "precondition",
            self.notation.formula(&analysis.precondition),
        )];
        let mut exact = None;
        if analysis.divergence.is_some() {
            rows.push(row(
                "can diverge if",
                self.notation.formula(&analysis.diverging),
            ));
            exact = analysis
                .exact
                .then(|| prose("The two cover every state, so the precondition is exact."));
        }
        [Block::Facts(rows)].into_iter().chain(exact).collect()
    }

    /// The flow graph.
    fn graph(&self) -> Vec<Block> {
        let mut text =
            "Runs start at `r`. An edge `[c]` can be taken only where `c` holds.".to_owned();
        if self.flow.program.procedure_ids().nth(1).is_some() {
            text += " A call has two edges: one for when it returns, and one to `enter` the callee \
                     for good. Names with `$` are temporaries.";
        }
        let diagram = self.flow.diagram(&self.expression.loops);
        vec![prose(text), Block::Program(diagram, self.flow.listing())]
    }

    /// The ω-path expression.
    fn paths(&self) -> Vec<Block> {
        if self.expression.loops.is_empty() {
            return vec![prose(
                "No cycle can be reached from `r`. The expression is `0`, and every run ends.",
            )];
        }
        let mut blocks = vec![prose(
            "This expression recognises the infinite paths from `r`. `+` is a choice, `*` repeats \
             finitely often and `ω` for ever. A loop's body is named after its line.",
        )];
        blocks.extend(self.expression.listing());
        blocks.push(Block::Figure(self.expression.diagram()));
        blocks
    }

    /// The summaries that the proof used, if any.
    fn summaries(&mut self) -> Result<Vec<Block>> {
        let (program, known) = (self.flow.program, self.analysis.proof.summaries.known());
        if known.is_empty() {
            return Ok(Vec::new());
        }
        let mut rows = Vec::new();
        for (id, summary) in known.iter().take(MOST_ENTRIES) {
            let procedure = program.procedure(*id);
            let parameters = procedure
                .parameters
                .iter()
                .map(|x| program.name(*x))
                .join(", ");
            let name = procedure.name.as_deref().unwrap_or_default();
            rows.push(row(
                format!("{name}({parameters})"),
                self.transition(summary)?,
            ));
        }
        let text = "A call that returns is replaced by its callee's summary. That relates the \
                    parameters and globals at the start to the primed globals and `$result'` at the end. \
                    If it does not mention `$result'`, any result is possible.";
        let rest = omission(known.len(), MOST_ENTRIES, "summaries");
        Ok([prose(text), Block::Definitions(rows)]
            .into_iter()
            .chain(rest)
            .collect())
    }

    /// The run that refutes termination, if there is one.
    fn witness(&self) -> Vec<Block> {
        let Some(divergence) = &self.analysis.divergence else {
            return Vec::new();
        };
        let run =
            WitnessReport::new(self.flow.program, self.analysis, &divergence.witness).to_string();
        let moments = run
            .lines()
            .skip(1)
            .map(|line| document::clipped(line.trim(), 1000))
            .collect_vec();
        let last = &moments[moments.len().saturating_sub(MOST_ENTRIES).max(1)..];
        let mut blocks = vec![
            prose(
                "The same expression is interpreted again, with only the transitions that surely \
                 exist. The run below reaches a recurrent set: from each of its states, one \
                 iteration can lead to one of them again.",
            ),
            Block::Code([&moments[..1], last].concat().join("\n")),
        ];
        blocks.extend(omission(moments.len(), last.len() + 1, "moments"));
        blocks
    }

    /// A transition formula.
    fn transition(&mut self, transition: &Transition) -> Result<String> {
        self.notation
            .transition(&transition.tidy(), self.tf.solver())
    }

    /// A mortal precondition.
    fn precondition(&mut self, mortal: &Mortal) -> Result<String> {
        self.notation
            .precondition(mortal, &Formula::truth(true), self.tf.solver())
    }
}
