//! What was proved of each loop.

use super::reasons::{NEVER_REACHED, NO_PROOF, Words, describe_loop};
use super::unreachable::is_unreachable;
use super::{LoopReport, Names, Place, Repetition};
use crate::additions::analysis::Analysis;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Reason;
use crate::engine::program::FlowProgram;

/// The loops and recursions, by line.
pub(super) fn loops(
    program: &FlowProgram,
    analysis: &Analysis,
    solver: &mut Solver,
) -> Result<Vec<LoopReport>> {
    let (names, whole) = (Names::of(program), &analysis.proof.derivation);
    let mut reports = Vec::new();
    for found in whole.paths.loops(analysis.icfg.graph()) {
        let Some(mortal) = whole.values.omega_value(found.repeated) else {
            continue;
        };
        let (proof, place) = (
            analysis.proof.of_loop(found.repeated),
            Place::of(program, analysis, found.head),
        );
        let invariant = proof.summaries.invariants().get(&place.point);
        let invariant = invariant.cloned().unwrap_or(Formula::truth(true));
        let is_dead = invariant.is_false()
            || matches!(mortal.reason(), Reason::Unrolled(0))
            || !mortal.is_true() && is_unreachable(whole, found.repeated, solver)?;
        let (invariant, condition, reason) = if is_dead {
            (
                Formula::truth(false),
                Formula::truth(true),
                NEVER_REACHED.into(),
            )
        } else {
            let condition = mortal.precondition(solver)?;
            let condition = solver.simplify_given(&condition, &invariant)?;
            let body = proof.derivation.values.value(found.body);
            let reason = match condition.is_false() {
                true => NO_PROOF.into(),
                false => describe_loop(mortal, body, place.words(), names, solver)?,
            };
            (invariant, condition, reason)
        };
        reports.push(LoopReport {
            causes: Vec::new(),
            place,
            invariant: (invariant.as_truth() != Some(true)).then(|| names.condition(&invariant)),
            condition: names.condition(&condition),
            reason,
        });
    }
    reports.sort_by_key(|report| report.place.line);
    Ok(reports)
}

impl Place {
    pub(super) fn words(&self) -> Words<'static> {
        match self.kind {
            Repetition::Loop => Words::LOOP,
            Repetition::Recursion => Words::RECURSION,
        }
    }
}
