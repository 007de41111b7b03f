//! Formulas, projection and hulls (section 3.2), on which both implementations rest.

mod geometry;
mod logic;
mod optimisation;
mod reduction;
mod terms;
