//! A sharper `*`: iterate each phase of the loop on its own, in the order of the phase graph.

use super::{PhaseGraph, Tf, Transition};
use crate::arithmetic::smt::Result;
use crate::paper::paths::{Algorithm, Interpretation, PathExpressions};

/// The finite paths through a phase graph, interpreted in TF.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// The phases.
    pub phases: PhaseGraph,
    /// The paths from its root.
    pub paths: PathExpressions,
    /// Their values.
    pub values: Interpretation<Transition>,
    /// The sum of the paths to the last phases. Those include all shorter ones, as `1 ⊨ F*`.
    pub transition: Transition,
}

impl Split {
    /// `tf` iterates the single phases, so it must not split again.
    pub(super) fn along(phases: PhaseGraph, tf: &mut Tf) -> Result<Split> {
        let graph = phases.graph();
        let paths = PathExpressions::solve(graph, Algorithm::Sparse);
        let mut values = Interpretation::default();
        let mut transition = Transition::zero();
        for last in graph
            .vertices()
            .filter(|v| graph.outgoing(*v).all(|edge| graph.target(edge) == *v))
        {
            let label = |_: &mut Tf, edge| Ok(phases.label(edge));
            transition =
                transition.or(&values.interpret(paths.expressions(), paths.to(last), tf, label)?);
        }
        Ok(Split {
            phases,
            paths,
            values,
            transition: transition.tidy(),
        })
    }
}
