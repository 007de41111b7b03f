//! Linear integer arithmetic (section 3.2): terms, quantifier-free formulas and their models.
//!
//! Nothing here talks to a solver. A quantifier is never written: a [`Symbol::Fresh`]
//! stands for an existentially bound variable.

mod atom;
mod bounds;
mod components;
mod formula;
mod model;
mod print;
mod project;
mod residues;
mod shadow;
mod shrink;
mod symbol;
mod term;

pub use atom::{Atom, Relation};
pub(crate) use components::{components, factors};
pub use formula::{Formula, Node};
pub use model::Model;
pub use print::Syntax;
pub(crate) use print::{Connective, hanging};
pub(crate) use project::project_by_dark_shadows;
pub use project::project_cube;
pub(crate) use symbol::Supply;
pub use symbol::{BoundVariable, Constant, Symbol, Variable};
pub use term::Term;
pub(crate) use term::{gcd, lcm};
