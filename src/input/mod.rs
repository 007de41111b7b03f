//! Reading programs and claims.

pub mod c;
pub mod claim;
pub mod lang;
