//! The inputs of a translation, and conditions in their terms.

use super::ir::Interval;
use crate::additions::analysis::Analysis;
use crate::arithmetic::logic::{Formula, Symbol};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::FlowProgram;
use crate::input::lang::Name;

/// The integer parameters of the entry, each with the range of its type. Every other variable of a
/// translation is set before it is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs(pub(super) Vec<(Name, Interval)>);

impl Inputs {
    /// The range of a variable, if it is an input.
    fn range(&self, program: &FlowProgram, symbol: Symbol) -> Option<&Interval> {
        let name = program.name(symbol.variable()?);
        let (_, range) = self.0.iter().find(|(own, _)| own.as_str() == name)?;
        Some(range)
    }

    /// The states in which each input has a value of its type.
    pub fn domain(&self, program: &FlowProgram) -> Formula {
        Formula::all(program.globals().flat_map(|x| {
            let Interval { low, high } = self
                .range(program, Symbol::Current(x))
                .cloned()
                .unwrap_or(Interval::ALL);
            let above = low.map(|low| x.current().at_least(low));
            above
                .into_iter()
                .chain(high.map(|high| x.current().at_most(high)))
        }))
    }

    /// `analysis`, with conditions that name only inputs and that take their types for granted.
    pub fn restate(
        &self,
        program: &FlowProgram,
        analysis: &Analysis,
        solver: &mut Solver,
    ) -> Result<Analysis> {
        let (domain, mut restated) = (self.domain(program), analysis.clone());
        let is_other = |symbol| self.range(program, symbol).is_none();
        let unproved = solver.eliminate(&!&analysis.precondition, is_other)?;
        restated.precondition = solver.simplify_given(&!unproved, &domain)?;
        let diverging = solver.eliminate(&analysis.diverging, is_other)?;
        restated.diverging = solver.simplify_given(&diverging, &domain)?;
        Ok(restated)
    }
}
