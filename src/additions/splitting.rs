//! A sharper `*`: iterate each phase of the loop on its own, in the order of the phase graph.

use crate::arithmetic::smt::Result;
use crate::engine::transition::{
    Iterate, Iteration, PhaseGraph, Predicates, Solution, Split, Star, Tf, Transition,
};

/// The finite paths through a loop's phase graph, with another `*` for the single phases.
pub(super) struct Splitting(pub &'static dyn Iterate);

impl Iterate for Splitting {
    fn name(&self) -> Iteration {
        Iteration {
            splitting: true,
            ..self.0.name()
        }
    }

    fn star(&self, body: &Transition, tf: &mut Tf) -> Result<Star> {
        let phases = tf.phases(body, Predicates::Directions)?;
        tf.with_star(self.0, |tf| match phases.cells().len() {
            0 | 1 => Ok(Star::clone(&*tf.iterate(body)?)),
            _ => Ok(Star::Split(along(phases, tf)?.into())),
        })
    }

    fn transitive_part(&self) -> Option<&'static dyn Iterate> {
        Some(self.0)
    }
}

fn along(phases: PhaseGraph, tf: &mut Tf) -> Result<Split> {
    let graph = phases.graph();
    let mut solution = Solution::of(graph);
    let mut transition = Transition::zero();
    let is_last = |v: &_| graph.outgoing(*v).all(|edge| graph.target(edge) == *v);
    for last in graph.vertices().filter(is_last) {
        transition = transition.or(&solution.to(last, tf, |_, edge| Ok(phases.label(edge)))?);
    }
    Ok(Split {
        stars: solution.stars(graph, tf),
        phases,
        paths: solution.paths,
        values: solution.values,
        transition: transition.tidy(),
    })
}
