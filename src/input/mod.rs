//! Reading programs and claims.

pub mod c;
pub mod claim;
pub mod its;
pub mod lang;
mod terms;
