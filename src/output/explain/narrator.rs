//! What the sections of an explanation are told from.

use itertools::Itertools;

use super::expression::Expression;
use super::flow::Flow;
use super::notation::Notation;
use super::strings::clipped;
use crate::additions::analysis::{Analysis, Proof};
use crate::additions::slice::Slice;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::Mortal;
use crate::engine::transition::{Tf, Transition};

const LONGEST_LIST: usize = 1000;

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
    /// The variables of a proof that was made on a slice.
    pub fn tracked(&self, proof: &Proof) -> Option<String> {
        let Slice::Only(tracked) = proof.summaries.slice() else {
            return None;
        };
        let names = tracked.iter().map(|x| self.flow.program.name(*x));
        let names = clipped(
            &names.pad_using(1, |_| "no variable").join(", "),
            LONGEST_LIST,
        );
        Some(format!("{names}; any other may have any value at any time"))
    }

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
