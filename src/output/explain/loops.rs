//! Each loop: its body, its summary, and the argument for its mortal precondition.

use itertools::Itertools;

use super::diagram::Diagram;
use super::document::{Block, omission, prose, row};
use super::narrator::Narrator;
use super::notation::is_cheap_to_project;
use super::phases::{self, cell_name};
use super::strings::clipped;
use crate::additions::analysis::Proof;
use crate::arithmetic::logic::{Formula, Symbol};
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Derivation, Mortal, Reason};
use crate::engine::transition::{Base, PhaseGraph, Star, Transition};
use crate::output::report::{Names, Place, describe};
use crate::paper::paths::Loop;

const MOST_LOOPS: usize = 40;
const MOST_PHASES: usize = 16;
const LONGEST_REASON: usize = 1000;

/// A hull can be exponential in the number of variables that change.
const MOST_TO_ITERATE: usize = 5;

impl Narrator<'_, '_> {
    /// A section for each loop, inner ones first.
    pub fn loops(&mut self) -> Result<Vec<Block>> {
        let mut blocks = vec![prose(
            "Bottom up, finite paths become transition formulas: `x'` is the new value of `x`, and a \
             variable that is not primed keeps its value. `F*` over-approximates any number of \
             iterations of a body `F`. `F^ω` becomes a mortal precondition: states from which `F` \
             cannot repeat for ever.",
        )];
        let loops = &self.expression.loops;
        for found in loops.iter().take(MOST_LOOPS) {
            blocks.extend(self.one_loop(found)?);
        }
        blocks.extend(omission(loops.len(), MOST_LOOPS, "loops"));
        Ok(blocks)
    }

    /// The section of one loop, if the analysis looked at it.
    fn one_loop(&mut self, found: &Loop) -> Result<Option<Block>> {
        let (analysis, name) = (self.analysis, self.expression.name(found));
        let proof = analysis.proof.of_loop(found.repeated);
        let values = &proof.derivation.values;
        let (Some(body), Some(mortal)) =
            (values.value(found.body), values.omega_value(found.repeated))
        else {
            return Ok(None);
        };
        let mut rows = vec![row("paths", self.expression.body(found))];
        rows.extend(self.tracked(proof).map(|names| row("tracks only", names)));
        let invariant = proof
            .summaries
            .invariants()
            .get(&analysis.icfg.point(found.head));
        let invariant = invariant.cloned().unwrap_or(Formula::truth(true));
        if invariant.as_truth() != Some(true) {
            rows.push(row("invariant", self.notation.formula(&invariant)));
        }
        let precondition = self
            .notation
            .precondition(mortal, &invariant, self.tf.solver())?;
        rows.extend([
            row("body F", self.transition(body)?),
            row("summary F*", self.summary(proof, found, body)?),
            row("precondition F^ω", precondition),
        ]);
        let mut blocks = self.argument(mortal)?;
        if let Some(Block::Facts(reason)) = blocks.first_mut() {
            reason.splice(..0, rows);
        }
        let place = Place::of(self.flow.program, analysis, found.head);
        let heading = format!(
            "{name}: the {place}, from vertex {}",
            self.flow.name(found.head)
        );
        Ok(Some(Block::Section(heading, blocks)))
    }

    /// The proof's `F*`. Where the proof did without, it is the paper's, if that is cheap.
    fn summary(&mut self, proof: &Proof, found: &Loop, body: &Transition) -> Result<String> {
        let body = body.tidy();
        let recorded = proof.derivation.stars.get(&found.head);
        let star = match (body.changing().count(), recorded) {
            (0, _) => return Ok("true".into()),
            (_, Some(star)) if proof.iteration.base != Base::Forgetting => star.clone(),
            (..=MOST_TO_ITERATE, _) if is_cheap_to_project(&body.relation()) => {
                self.tf.iterate(&body)?
            }
            _ => return Ok("(the proof does not need it)".into()),
        };
        match &*star {
            Star::Whole { exp, bounds, .. } => {
                // No temporary is read before it is written, so their last values do not matter.
                let is_temporary =
                    |x| matches!(x, Symbol::Next(x) if self.flow.program.is_auxiliary(x));
                let relation = (exp.relation().clone() & bounds.clone()).shrink(&is_temporary);
                self.notation
                    .relation(&relation, body.changing(), self.tf.solver())
            }
            split => self.transition(split.transition()),
        }
    }

    /// Why a precondition holds: facts that start with the reason, and then what they rest on.
    fn argument(&mut self, mortal: &Mortal) -> Result<Vec<Block>> {
        let reason = |text: &str| row("reason", text);
        let (facts, grounds) = match mortal.reason() {
            Reason::Phases(phases, derivation) => {
                let reason = reason(&format!(
                    "phase analysis, with {} phases",
                    phases.cells().len()
                ));
                (vec![reason], self.phases(phases, derivation)?)
            }
            Reason::Either(first, second) => {
                for part in [first, second] {
                    if self.covers(part, mortal)? {
                        return self.argument(part);
                    }
                }
                let parts = vec![self.part("Either", first)?, self.part("Or", second)?];
                (vec![reason("either of two preconditions is enough")], parts)
            }
            Reason::Ordered {
                first,
                rest,
                second,
            } => {
                let reason =
                    reason("a first precondition, then one for the transitions outside it");
                let parts = vec![
                    self.part("First", first)?,
                    self.part("Then, for the rest", second)?,
                ];
                (vec![reason, row("the rest", self.transition(rest)?)], parts)
            }
            Reason::Eventually {
                settling,
                tail,
                mortal: inner,
                ..
            } if !settling.is_empty() => {
                let terms = settling
                    .iter()
                    .map(|term| Names::of(self.flow.program).term(term));
                let reason = reason(&format!(
                    "{} can fall only finitely often",
                    terms.format(", ")
                ));
                let parts = vec![self.part("From then on", inner)?];
                (
                    vec![reason, row("what remains", self.transition(tail)?)],
                    parts,
                )
            }
            Reason::Power {
                exponent,
                power,
                mortal: inner,
            } => {
                let reason = reason(&format!("{exponent} iterations at a time"));
                let parts = vec![self.part("For those iterations", inner)?];
                (
                    vec![reason, row("together", self.transition(power)?)],
                    parts,
                )
            }
            Reason::Later {
                later,
                mortal: inner,
            } => {
                let reason = reason("each iteration but the first starts where another has ended");
                let parts = vec![self.part("For those iterations", inner)?];
                (
                    vec![reason, row("one of them", self.transition(later)?)],
                    parts,
                )
            }
            _ => (vec![reason(&self.reason(mortal)?)], Vec::new()),
        };
        Ok([Block::Facts(facts)].into_iter().chain(grounds).collect())
    }

    /// Whether `part` proves every state that `whole` does.
    fn covers(&mut self, part: &Mortal, whole: &Mortal) -> Result<bool> {
        let solver = self.tf.solver();
        let lost = part
            .unproved()
            .intersection(&whole.precondition(solver)?.into());
        Ok(!solver.is_satisfiable(lost.formula())?)
    }

    /// A precondition that another rests on, with its own argument.
    fn part(&mut self, heading: &str, mortal: &Mortal) -> Result<Block> {
        let mut blocks = self.argument(mortal)?;
        if let Some(Block::Facts(reason)) = blocks.first_mut() {
            reason.insert(0, row("precondition", self.precondition(mortal)?));
        }
        Ok(Block::Section(heading.into(), blocks))
    }

    /// The reason for a precondition as `analyze` gives it, with what that leaves out.
    fn reason(&mut self, mortal: &Mortal) -> Result<String> {
        let names = Names::of(self.flow.program);
        let text = match mortal.reason() {
            Reason::NoSuccessor => {
                "no ranking function: only states with no successor are proved".into()
            }
            Reason::IterationBound(stops) if !mortal.is_false() => format!(
                "{}\nIteration #k + 1 is impossible where {}",
                describe(mortal, names, self.tf.solver())?,
                self.notation.formula(&self.tf.solver().prune(stops)?)
            ),
            _ => describe(mortal, names, self.tf.solver())?,
        };
        Ok(clipped(&text, LONGEST_REASON))
    }

    /// The phase graph, its ω-path expression, and each phase as a loop of its own.
    fn phases(&mut self, phases: &PhaseGraph, derivation: &Derivation) -> Result<Vec<Block>> {
        let mut diagram = Diagram::new("phase graph");
        phases::draw(phases, "s", self.notation, &mut diagram);
        let predicates = phases
            .predicates()
            .iter()
            .map(|p| self.notation.formula(p))
            .pad_using(1, |_| "none".into())
            .join(", ");
        let mut rows = vec![row("predicates", clipped(&predicates, LONGEST_REASON))];
        if phases.cells().len() <= MOST_PHASES {
            let paths = phases::expression(phases, &derivation.paths);
            rows.push(row("infinite paths", clipped(&paths, LONGEST_REASON)));
        }
        let mut blocks = vec![
            prose(
                "A predicate below that is true of one iteration is true of all later ones. So they \
                 split the body into phases, and an infinite run must end up in one. The phase \
                 graph is analysed as a program of its own.",
            ),
            Block::Facts(rows),
            Block::Figure(diagram),
        ];
        let graph = phases.graph();
        for found in derivation.paths.loops(graph).iter().take(MOST_PHASES) {
            let cell = phases.cells().iter().find(|cell| cell.vertex == found.head);
            let Some((cell, mortal)) = cell.zip(derivation.values.omega_value(found.repeated))
            else {
                continue;
            };
            let next = graph.outgoing(cell.vertex).map(|edge| graph.target(edge));
            let next = next
                .filter(|next| *next != cell.vertex)
                .map(cell_name)
                .join(", ");
            let mut rows = vec![
                row("where", self.notation.formula(&cell.literals)),
                row("body", self.transition(&cell.transition)?),
                row("precondition", self.precondition(mortal)?),
                row("reason", self.reason(mortal)?),
            ];
            rows.extend((!next.is_empty()).then(|| row("leads to", next)));
            let heading = format!("Phase {}", cell_name(cell.vertex));
            blocks.push(Block::Section(heading, vec![Block::Facts(rows)]));
        }
        blocks.extend(omission(phases.cells().len(), MOST_PHASES, "phases"));
        Ok(blocks)
    }
}
