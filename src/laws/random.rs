//! Small choices for writing generators.

use std::ops::RangeInclusive;

use quickcheck::{Arbitrary, Gen};

/// Uniform choices. quickcheck's own numbers favour extremes, which suits no generator here.
pub trait Random {
    /// One of some options, of which there must be at least one.
    fn pick<T: Clone>(&mut self, options: &[T]) -> T;

    /// A number from 0 to `bound - 1`.
    fn below(&mut self, bound: usize) -> usize {
        self.pick(&Vec::from_iter(0..bound))
    }

    /// A number in a short range.
    fn within(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.pick(&Vec::from_iter(range))
    }

    /// True once in `times`.
    fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    /// A list whose length is in a short range.
    fn several<T>(
        &mut self,
        lengths: RangeInclusive<usize>,
        mut item: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        let length = self.pick(&Vec::from_iter(lengths));
        (0..length).map(|_| item(self)).collect()
    }
}

impl Random for Gen {
    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        self.choose(options).expect("there is an option").clone()
    }
}

/// Each list that lacks one of the items.
pub fn omissions<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let without = |index| [&items[..index], &items[index + 1..]].concat();
    (0..items.len()).map(without).collect()
}

/// Each list in which one of the items is shrunk.
pub fn with_one_shrunk<T: Arbitrary>(items: &[T]) -> Vec<Vec<T>> {
    let variants = items.iter().enumerate().flat_map(|(index, item)| {
        let with = move |smaller| [&items[..index], &[smaller], &items[index + 1..]].concat();
        item.shrink().map(with)
    });
    variants.collect()
}
