//! What the sections of an explanation are told from.

use super::expression::Expression;
use super::flow::Flow;
use super::notation::Notation;
use crate::additions::analysis::Analysis;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::Mortal;
use crate::engine::transition::{Tf, Transition};

/// Turns an analysis into blocks.
pub(super) struct Narrator<'a, 's> {
    pub analysis: &'a Analysis,
    pub flow: &'a Flow<'a>,
    pub expression: &'a Expression<'a>,
    pub notation: Notation<'a>,
    /// Asks the solver, and iterates the bodies.
    pub tf: Tf<'s>,
}

impl Narrator<'_, '_> {
    /// A transition formula.
    pub fn transition(&mut self, transition: &Transition) -> Result<String> {
        self.notation
            .transition(&transition.tidy(), self.tf.solver())
    }

    /// A mortal precondition.
    pub fn precondition(&mut self, mortal: &Mortal) -> Result<String> {
        self.notation
            .precondition(mortal, &Formula::truth(true), self.tf.solver())
    }
}
