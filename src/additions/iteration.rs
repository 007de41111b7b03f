//! The iteration operator that each name stands for.

use super::bounds::KeepingBounds;
use super::divergence::Accelerating;
use super::forgetting::Forgetting;
use super::splitting::Splitting;
use crate::engine::transition::{Base, Iteration, Published, Tf};

impl Tf<'_> {
    /// Uses another `*` from now on.
    pub fn set_iteration(&mut self, iteration: Iteration) {
        let Iteration {
            bounds,
            splitting,
            base,
        } = iteration;
        self.set_star(match (base, bounds, splitting) {
            (Base::Accelerating, ..) => &Accelerating,
            (Base::Forgetting, false, false) => &Forgetting,
            (_, false, false) => &Published,
            (_, true, false) => &KeepingBounds(Published),
            (_, false, true) => &Splitting(&Published),
            (_, true, true) => &Splitting(&KeepingBounds(Published)),
        });
    }
}
