//! Calls that return, in terms of summaries.

use super::expr::Substitution;
use super::relation::Relation;
use super::writer::Writer;
use crate::arithmetic::logic::{Symbol, Variable};
use crate::arithmetic::smt::Result;
use crate::engine::program::{Call, ProcedureId};
use crate::engine::transition::Transition;

impl Writer<'_> {
    /// A summary as a claim over the globals, the parameters and the result.
    pub fn summary_claim(
        &mut self,
        id: ProcedureId,
        what: &str,
        summary: &Transition,
    ) -> Result<Relation> {
        let parameters = &self.graph.program.procedure(id).parameters;
        let is_private = |symbol| match symbol {
            Symbol::Current(x) => !self.graph.program.is_global(x) && !parameters.contains(&x),
            other => other.is_fresh(),
        };
        let formula = self.solver.eliminate(&summary.relation(), is_private)?;
        let claim = self.script.claim("summary", what, &formula);
        Ok(Relation::new(claim, summary.changing()))
    }

    /// What callers see of the paths from a procedure's entry to its exit.
    pub fn visible_effect(&self, id: ProcedureId, paths: &Relation) -> Relation {
        let program = self.graph.program;
        paths.hiding(|x| !program.is_global(x) && x != program.procedure(id).result)
    }

    /// A call that returns: the callee's summary, of the arguments and the target.
    pub fn call(&self, call: &Call, summary: &Relation) -> Relation {
        let callee = self.graph.program.procedure(call.callee);
        let is_lost = |x: Variable| match call.target {
            Some(target) => x == target && x != callee.result,
            None => x == callee.result,
        };
        let mut effect = summary.hiding(is_lost);
        let parameters = callee.parameters.iter().map(|x| Symbol::Current(*x));
        let mut binding: Substitution = parameters.zip(call.arguments.clone()).collect();
        if let Some(target) = call.target {
            binding.insert(Symbol::Next(callee.result), target.next());
            effect.writes.remove(&callee.result);
            effect.writes.insert(target);
        }
        effect.expr = effect.expr.substitute(&binding);
        effect
    }
}
