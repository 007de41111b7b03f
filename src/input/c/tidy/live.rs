//! Sets of variables that are cheap to copy and to merge, as each branch does.

use itertools::Itertools;

use crate::input::c::ir::Var;

/// The variables whose values matter at some point, in order.
#[derive(Clone, Default)]
pub struct Live(Vec<Var>);

impl FromIterator<Var> for Live {
    fn from_iter<I: IntoIterator<Item = Var>>(variables: I) -> Self {
        Live(variables.into_iter().sorted_unstable().dedup().collect())
    }
}

impl Live {
    pub fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().copied()
    }

    pub fn contains(&self, variable: Var) -> bool {
        self.0.binary_search(&variable).is_ok()
    }

    pub fn insert(&mut self, variable: Var) {
        if let Err(place) = self.0.binary_search(&variable) {
            self.0.insert(place, variable);
        }
    }

    /// Takes a variable out, and says whether it was there.
    pub fn remove(&mut self, variable: Var) -> bool {
        let place = self.0.binary_search(&variable);
        place.map(|place| self.0.remove(place)).is_ok()
    }

    /// Adds those of `other`, and says whether one is new.
    pub fn absorb(&mut self, other: &Live) -> bool {
        let before = self.0.len();
        if self.0 != other.0 {
            self.0 = self.iter().merge(other.iter()).dedup().collect();
        }
        self.0.len() > before
    }
}
