//! What a step does, in the terms of the source.

use super::Choice;
use super::code::{Instruction, Slot};
use super::machine::{Machine, State};
use crate::Integer;
use crate::additions::divergence::{RETURNED, Site};
use crate::input::lang::{Line, Name};

/// Something that happens within a step.
pub(crate) enum Event {
    Chose(Integer),
    Assigned(Name, Integer),
    Called(Name, Vec<Integer>),
    /// With a value that the caller uses.
    Returned(Integer),
}

impl Machine {
    /// The line on which the next step starts.
    pub(crate) fn line(&self, state: &State) -> Line {
        self.0.lines[state.current.next]
    }

    /// What the next step makes a choice for, unless it is for a value that is not modelled.
    pub(crate) fn site(&self, state: &State) -> Option<Site> {
        Some(
            match (self.next_choice(state)?, self.next(&state.current)) {
                (Choice::Unmodelled, _) => return None,
                (_, Instruction::Load(slot)) => Site::Variable(self.name(state, *slot).to_string()),
                (_, Instruction::ArbitraryResult) => Site::Variable(RETURNED.into()),
                _ => Site::Line(self.line(state)),
            },
        )
    }

    /// What the next instruction is about to do, if that is worth telling.
    pub(crate) fn event(&self, state: &State) -> Option<Event> {
        let top = |count: usize| state.operands[state.operands.len() - count..].to_vec();
        Some(match *self.next(&state.current) {
            Instruction::Store(slot) => {
                Event::Assigned(self.name(state, slot).clone(), top(1).pop()?)
            }
            Instruction::Call {
                entry, arguments, ..
            } => {
                let callee = self.0.procedure_at(self.0.address(entry))?;
                Event::Called(callee.name.clone(), top(arguments))
            }
            Instruction::Return if *self.next(state.callers.last()?) != Instruction::Discard => {
                Event::Returned(top(1).pop()?)
            }
            _ => return None,
        })
    }

    fn name(&self, state: &State, slot: Slot) -> &Name {
        match slot {
            Slot::Global(index) => &self.0.globals[index],
            Slot::Local(index) => {
                let procedure = self.0.procedure_at(state.current.next);
                &procedure.expect("only a procedure has locals").variables[index]
            }
        }
    }
}
