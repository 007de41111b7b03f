//! The answers that the solver has given. Stages and interrupted attempts ask much the same.

use std::collections::HashMap;

use crate::arithmetic::logic::{Formula, Model};

/// All is forgotten once so many atoms and values are kept, which bounds the memory.
const CAPACITY: usize = 1 << 17;

/// A sequence of assertions, by a number that no other has. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Assertions(usize);

/// Whether some assertions have a model.
#[derive(Clone)]
pub(super) enum Answer {
    Unsatisfiable,
    /// With the model, if that was asked for.
    Satisfiable(Option<Model>),
}

#[derive(Default)]
pub(super) struct Answers {
    extensions: HashMap<(Assertions, Formula), Assertions>,
    known: HashMap<Assertions, Answer>,
    last: Assertions,
    size: usize,
}

impl Answers {
    /// The `earlier` assertions, and then one more.
    pub fn extend(&mut self, earlier: Assertions, formula: &Formula) -> Assertions {
        let new = Assertions(self.last.0 + 1);
        let found = *(self.extensions.entry((earlier, formula.clone()))).or_insert(new);
        if found == new {
            self.last = new;
            self.grow(formula.size());
        }
        found
    }

    pub fn get(&self, assertions: Assertions) -> Option<&Answer> {
        self.known.get(&assertions)
    }

    pub fn insert(&mut self, assertions: Assertions, answer: Answer) {
        if let Answer::Satisfiable(Some(model)) = &answer {
            self.grow(model.iter().count());
        }
        self.known.insert(assertions, answer);
    }

    fn grow(&mut self, size: usize) {
        self.size += size;
        if self.size > CAPACITY {
            *self = Answers {
                last: self.last,
                ..Answers::default()
            };
        }
    }
}
