//! Labels for the edges that allow only what the program can surely do.

use std::collections::{BTreeMap, BTreeSet};

use super::Under;
use crate::arithmetic::logic::{Symbol, Term, Variable};
use crate::arithmetic::smt::Result;
use crate::engine::program::{FlowProgram, Label, Origin, ProcedureId};
use crate::engine::transition::{States, Transition};
use crate::paper::paths::{Algorithm, Edge, Interpretation, PathExpressions};

/// How deep the calls of a recursive procedure that return may be nested.
const RECURSION_DEPTH: usize = 3;

/// The under-approximate semantic function.
///
/// It tracks only the variables that can influence a condition, so a value that is not modelled
/// does no harm unless it matters.
#[derive(Clone, Debug)]
pub struct SureSemantics {
    tracked: BTreeSet<Variable>,
    summaries: BTreeMap<ProcedureId, Transition>,
    history: Vec<(ProcedureId, Transition)>,
}

impl SureSemantics {
    /// The semantics of a program.
    pub fn of(program: &FlowProgram) -> SureSemantics {
        SureSemantics {
            tracked: influential(program),
            summaries: BTreeMap::new(),
            history: Vec::new(),
        }
    }

    /// The variables that can influence a condition.
    pub fn tracked(&self) -> &BTreeSet<Variable> {
        &self.tracked
    }

    /// The summaries in the order found. Each follows from the latest earlier ones, or from `false`.
    pub fn history(&self) -> &[(ProcedureId, Transition)] {
        &self.history
    }

    /// The label of an edge of the inter-procedural graph.
    pub fn label(
        &mut self,
        program: &FlowProgram,
        origin: &Origin,
        under: &mut Under,
    ) -> Result<Transition> {
        match origin {
            Origin::Enter(caller, call) => Ok(self.tracked_part(&program.enter(*caller, call))),
            Origin::Within(id, edge) => {
                if let Label::Call(call) = program.procedure(*id).label(*edge) {
                    for group in
                        program.groups_below(call.callee, |id| self.summaries.contains_key(&id))
                    {
                        self.summarise(program, group, under)?;
                    }
                }
                Ok(self.label_under(program, *id, *edge, &self.summaries))
            }
        }
    }

    /// The label of an edge under the given summaries; a missing one is `false`.
    pub fn label_under(
        &self,
        program: &FlowProgram,
        id: ProcedureId,
        edge: Edge,
        summaries: &BTreeMap<ProcedureId, Transition>,
    ) -> Transition {
        match program.procedure(id).label(edge) {
            // An assignment never blocks, so one that does not matter can be left out.
            Label::Step(step)
                if !step.over.is_idle()
                    && step.over.changing().all(|x| !self.tracked.contains(&x)) =>
            {
                Transition::identity()
            }
            Label::Step(step) => self.tracked_part(&step.under),
            Label::Call(call) => summaries
                .get(&call.callee)
                .map_or_else(Transition::zero, |summary| {
                    self.tracked_part(&program.call_effect(call, summary))
                }),
        }
    }

    /// Unfolds a group of procedures a few times.
    fn summarise(
        &mut self,
        program: &FlowProgram,
        group: &[ProcedureId],
        under: &mut Under,
    ) -> Result<()> {
        let rounds = if program.is_recursive(group[0]) {
            RECURSION_DEPTH
        } else {
            1
        };
        for &id in std::iter::repeat_n(group, rounds).flatten() {
            let procedure = program.procedure(id);
            let paths = PathExpressions::solve(&procedure.graph, Algorithm::Sparse);
            let label =
                |_: &mut Under, edge| Ok(self.label_under(program, id, edge, &self.summaries));
            let body = Interpretation::<_>::default().interpret(
                paths.expressions(),
                paths.to(procedure.exit),
                under,
                label,
            )?;
            let summary = program
                .visible_effect(id, &body)
                .without_constants(under.solver())?;
            self.summaries.insert(id, summary.clone());
            self.history.push((id, summary));
        }
        Ok(())
    }

    /// The states that agree with one of the given ones on the tracked variables.
    pub(super) fn tracked_states(&self, states: &States) -> States {
        let read = states
            .formula()
            .symbols()
            .into_iter()
            .filter_map(Symbol::variable);
        Transition::havoc(read.filter(|x| !self.tracked.contains(x))).pre_image(states)
    }

    fn tracked_part(&self, transition: &Transition) -> Transition {
        let tracked = transition.changing().filter(|x| self.tracked.contains(x));
        transition.reassign(tracked.map(|x| (x, transition.next(x))))
    }
}

/// The variables that conditions read, and those whose values flow into them.
fn influential(program: &FlowProgram) -> BTreeSet<Variable> {
    let read = |term: &Term| {
        term.symbols()
            .filter_map(Symbol::variable)
            .collect::<Vec<_>>()
    };
    let mut pending = Vec::new();
    let mut sources: BTreeMap<Variable, Vec<Variable>> = BTreeMap::new();
    for label in program
        .procedure_ids()
        .flat_map(|id| &program.procedure(id).labels)
    {
        match label {
            Label::Step(step) if step.over.is_idle() => {
                pending.extend(step.over.variables().union(&step.under.variables()))
            }
            Label::Step(step) => {
                for x in step.under.changing() {
                    let guards = step
                        .under
                        .guard()
                        .symbols()
                        .into_iter()
                        .filter_map(Symbol::variable);
                    sources
                        .entry(x)
                        .or_default()
                        .extend(guards.chain(read(&step.under.next(x))));
                }
            }
            Label::Call(call) => {
                let callee = program.procedure(call.callee);
                for (parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
                    sources
                        .entry(*parameter)
                        .or_default()
                        .extend(read(argument));
                }
                call.target
                    .iter()
                    .for_each(|target| sources.entry(*target).or_default().push(callee.result));
            }
        }
    }
    let mut found = BTreeSet::new();
    while let Some(x) = pending.pop() {
        found.insert(x);
        pending.extend(sources.remove(&x).unwrap_or_default());
    }
    found
}
