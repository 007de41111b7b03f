//! The geometry of a formula's integer models (section 3.2), in exact arithmetic.

mod cone;
mod extreme;
mod hull;
mod simplex;

pub(crate) use extreme::{Extreme, Minimum, extreme, minimum};
pub(crate) use hull::spanning_models;
pub use hull::{affine_hull, convex_hull};
pub(crate) use simplex::rising_direction;

/// The optimisation beneath the hulls, which the property tests check. Not a stable interface.
#[cfg(feature = "laws")]
#[doc(hidden)]
pub mod internals {
    pub use super::extreme::{Extreme, Minimum, extreme, minimum};
    pub use super::simplex::{Optimum, maximise};
}
