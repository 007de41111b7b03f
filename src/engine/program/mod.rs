//! Programs as labelled flow graphs with procedures (section 5.2, appendix B).

mod flow;
mod icfg;
mod summaries;

pub(crate) use flow::{AUXILIARY, Choosing, continues_name, spelling};
pub use flow::{Call, FlowProgram, Label, Line, Point, Procedure, ProcedureId, Step};
pub use icfg::{Icfg, Origin};
pub(crate) use summaries::Assignment;
