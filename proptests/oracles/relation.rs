//! Relations on the numbers below 8.

/// Bit `t` of row `s` says whether `s` is related to `t`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Relation(pub [u8; 8]);

impl Relation {
    /// Each number is related to itself.
    pub const IDENTITY: Relation = Relation([1, 2, 4, 8, 16, 32, 64, 128]);

    /// The numbers to which `from` is related.
    pub fn image(self, from: usize) -> impl Iterator<Item = usize> {
        (0..8).filter(move |to| self.0[from] >> to & 1 == 1)
    }

    /// The numbers that are related to a member of a set.
    pub fn preimage(self, set: u8) -> u8 {
        (0..8).map(|s| u8::from(self.0[s] & set != 0) << s).sum()
    }

    /// One relation or the other.
    pub fn union(self, other: Self) -> Self {
        Relation(std::array::from_fn(|s| self.0[s] | other.0[s]))
    }

    /// One relation and then the other.
    pub fn then(self, other: Self) -> Self {
        let row = |s| self.image(s).fold(0, |row, t| row | other.0[t]);
        Relation(std::array::from_fn(row))
    }

    /// The reflexive transitive closure: three squarings cover eight steps.
    pub fn closure(self) -> Self {
        (0..3).fold(self.union(Self::IDENTITY), |steps, _| steps.then(steps))
    }

    /// The numbers from which an infinite chain starts.
    pub fn endless(self) -> u8 {
        (0..8).fold(u8::MAX, |alive, _| self.preimage(alive))
    }
}
