//! The program in the script: its steps, and its calls in terms of summaries.

use super::expr::Substitution;
use super::paths::{Iterates, Paths, Writer};
use super::relation::Relation;
use crate::arithmetic::logic::{Symbol, Variable};
use crate::arithmetic::smt::Result;
use crate::engine::program::{Call, Line, Origin, Point, ProcedureId};
use crate::engine::transition::Transition;
use crate::paper::paths::{Algorithm, Interpretation, PathExpressions};

impl<A: Iterates> Writer<'_, A> {
    /// The source line of a point.
    pub fn line_of(&self, point: Point) -> Line {
        self.program.procedure(point.procedure).line(point.vertex)
    }

    /// The line on which an edge starts, or that of the procedure which it enters.
    pub fn line(&self, origin: &Origin) -> Line {
        let graph = |id| &self.program.procedure(id).graph;
        let (procedure, vertex) = match origin {
            Origin::Within(id, edge) => (*id, graph(*id).source(*edge)),
            Origin::Enter(_, call) => (call.callee, graph(call.callee).root()),
        };
        self.line_of(Point { procedure, vertex })
    }

    /// An edge of the program, which the checker takes on trust. A jump needs no definition.
    pub fn edge(&mut self, origin: &Origin, step: &Transition) -> Relation {
        if *step == Transition::identity() {
            return Relation::one();
        }
        let line = self.line(origin);
        let what = match origin {
            Origin::Within(..) => format!("A step at line {line}."),
            Origin::Enter(caller, call) => {
                let [caller, callee] = [*caller, call.callee].map(|id| self.name(id));
                format!("The start of a call from {caller} to {callee}, at line {line}.")
            }
        };
        self.script.define("edge", &what, Relation::of(step))
    }

    /// What to call a procedure in a comment.
    pub fn name(&self, id: ProcedureId) -> String {
        let name = self.program.procedure(id).name.as_ref();
        name.map_or("the main program".into(), |name| format!("`{name}`"))
    }

    /// A summary as a claim over the globals, the parameters and the result.
    pub fn summary_claim(
        &mut self,
        id: ProcedureId,
        what: &str,
        summary: &Transition,
    ) -> Result<Relation> {
        let parameters = &self.program.procedure(id).parameters;
        let is_private = |symbol| match symbol {
            Symbol::Current(x) => !self.program.is_global(x) && !parameters.contains(&x),
            other => other.is_fresh(),
        };
        let formula = self
            .algebra
            .solver()
            .eliminate(&summary.relation(), is_private)?;
        let claim = self.script.claim("summary", what, &formula);
        Ok(Relation::new(claim, summary.changing()))
    }

    /// What callers see of the paths from a procedure's entry to its exit.
    pub fn effect(
        &mut self,
        id: ProcedureId,
        mut label: impl FnMut(&mut Self, &Origin) -> Result<Paths>,
    ) -> Result<Relation> {
        let procedure = self.program.procedure(id);
        let paths = PathExpressions::solve(&procedure.graph, Algorithm::Sparse);
        let label = |writer: &mut Self, edge| label(writer, &Origin::Within(id, edge));
        let whole = paths.to(procedure.exit);
        let body =
            Interpretation::<_>::default().interpret(paths.expressions(), whole, self, label)?;
        Ok((body.relation).hiding(|x| !self.program.is_global(x) && x != procedure.result))
    }

    /// A call that returns: the callee's summary, of the arguments and the target.
    pub fn call(&self, call: &Call, summary: &Relation) -> Relation {
        let callee = self.program.procedure(call.callee);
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
