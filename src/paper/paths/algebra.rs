//! The structures in which expressions are interpreted (section 5).

/// A regular algebra `⟨A, 0, 1, +, ·, *⟩`.
///
/// The implementing type holds what the operations need, such as a solver; an operation may fail.
pub trait RegularAlgebra {
    /// The universe `A`. Values are cloned freely, so that should be cheap.
    type Value: Clone;
    /// Why an operation failed.
    type Error;

    /// `0`: no path.
    fn zero(&mut self) -> Self::Value;

    /// `1`: the empty path.
    fn one(&mut self) -> Self::Value;

    /// `left + right`: choice.
    fn sum(&mut self, left: &Self::Value, right: &Self::Value) -> Result<Self::Value, Self::Error>;

    /// `left · right`: one and then the other.
    fn product(
        &mut self,
        left: &Self::Value,
        right: &Self::Value,
    ) -> Result<Self::Value, Self::Error>;

    /// `body*`: any finite number of repetitions.
    fn star(&mut self, body: &Self::Value) -> Result<Self::Value, Self::Error>;
}

/// An ω-regular algebra `⟨B, 0, +, ·, ω⟩` over a regular algebra.
pub trait OmegaAlgebra: RegularAlgebra {
    /// The universe `B`.
    type OmegaValue: Clone;

    /// `0`: no infinite path.
    fn omega_zero(&mut self) -> Self::OmegaValue;

    /// `left + right`: choice.
    fn omega_sum(
        &mut self,
        left: &Self::OmegaValue,
        right: &Self::OmegaValue,
    ) -> Result<Self::OmegaValue, Self::Error>;

    /// `stem · rest`: a finite path and then an infinite one.
    fn prefix(
        &mut self,
        stem: &Self::Value,
        rest: &Self::OmegaValue,
    ) -> Result<Self::OmegaValue, Self::Error>;

    /// `body^ω`: infinite repetition.
    fn repeat(&mut self, body: &Self::Value) -> Result<Self::OmegaValue, Self::Error>;

    /// Promises that `stem · rest = rest` for every stem, so that no stem need be evaluated.
    fn absorbs(&self, _rest: &Self::OmegaValue) -> bool {
        false
    }
}
