//! Programs as labelled flow graphs with procedures (section 5.2, appendix B).

mod flow;
mod icfg;
mod invariants;
mod summaries;

pub(crate) use flow::AUXILIARY;
pub use flow::{Call, FlowProgram, Label, Line, Point, Procedure, ProcedureId, Step};
pub use icfg::{Icfg, Origin};
pub(crate) use invariants::{Cut, CutEdge, heads, inductive_predicates};
pub use invariants::{Invariants, infer_invariants};
pub use summaries::{Summaries, Summarising};
