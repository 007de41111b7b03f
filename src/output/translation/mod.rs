//! Programs in the languages of other tools. What a language cannot express is refused.

mod ari;
mod c;

pub use ari::ari;
pub use c::c;
