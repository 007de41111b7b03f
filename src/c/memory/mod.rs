//! Replaces memory by variables.
//!
//! A pointer is an integer address, and each single object gets a constant range of addresses. A
//! points-to analysis says which objects an access may touch. The parts of an object that are
//! worth tracking become variables, and any other part reads as `?`.

mod cells;
mod offset;
mod points_to;
mod rewrite;

use super::ir::{Code, Object, edit_blocks};

/// Rewrites every memory access and every address in `code`.
pub(super) fn replace_by_variables(code: &mut Code, objects: &[Object]) {
    let pointers = points_to::PointsTo::solve(code, objects);
    let layout = cells::Layout::choose(code, objects, &pointers);
    let mut rewriter = rewrite::Rewriter::new(objects, &pointers, &layout);
    for routine in &mut code.routines {
        edit_blocks(&mut routine.body, &mut |block| rewriter.rewrite(block));
    }
}
