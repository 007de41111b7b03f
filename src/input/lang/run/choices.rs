//! Where a run gets the values that its program leaves open.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

use crate::Integer;

/// Why a run needs a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Choice {
    /// `*` as a condition: 0 and 1 cover every case.
    Branch,
    /// `*` as an integer.
    Value,
    /// A variable that was given no value, or the result of `return;`.
    Uninitialised,
    /// `?`, or division by zero. No particular value is known to be possible.
    Unmodelled,
}

/// A source of values. A closure from [`Choice`] to [`Integer`] is one.
pub trait Choices {
    /// The next value.
    fn choose(&mut self, choice: Choice) -> Integer;
}

impl<F: FnMut(Choice) -> Integer> Choices for F {
    fn choose(&mut self, choice: Choice) -> Integer {
        self(choice)
    }
}

/// Pseudo-random values, the same for a seed on every platform: fair branches, and integers
/// from -1000 to 1000 that favour the small ones.
#[derive(Clone, Debug)]
pub struct Seeded(ChaCha8Rng);

impl Seeded {
    /// The values of `seed`.
    pub fn new(seed: u64) -> Self {
        Seeded(ChaCha8Rng::seed_from_u64(seed))
    }
}

impl Default for Seeded {
    fn default() -> Self {
        Seeded::new(0)
    }
}

impl Choices for Seeded {
    fn choose(&mut self, choice: Choice) -> Integer {
        let mut below = |bound: u32| self.0.next_u32() % bound;
        if choice == Choice::Branch {
            return below(2).into();
        }
        let radius: u32 = [1, 1, 3, 3, 10, 10, 100, 1000][below(8) as usize];
        Integer::from(below(2 * radius + 1)) - radius
    }
}
