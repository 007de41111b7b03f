//! The search for one infinite run, with no projection of a whole loop.
//!
//! The solver picks a few blocks at a time, looking further ahead on each try, and the run is
//! followed until it is seen to go on for ever. Only its own path is then interpreted.

mod evidence;
mod run;
mod system;
mod unrolling;

use std::collections::BTreeSet;

use evidence::Lasso;
use run::{Outcome, Run};
use system::System;
use unrolling::{Preference, Unrolling};

use super::accelerate::Accelerating;
use super::algebra::Divergence;
use super::recurrent::Recurrence;
use super::semantics::SureSemantics;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::{Interpretation, PathExpressions};

/// The most blocks that the solver picks at a time.
const DEEPEST: usize = 64;
/// A run is given up after so many blocks, or after the solver has been asked to extend it so often.
const MOST_BLOCKS: usize = 4096;
const MOST_PICKS: usize = 48;

/// A search that can be interrupted by its budget, and resumed.
pub struct LassoSearch<'a> {
    program: &'a FlowProgram,
    icfg: &'a Icfg,
    paths: &'a PathExpressions,
    prepared: Option<(SureSemantics, System<'a>)>,
    /// The tries that are left, the next one last.
    tries: Vec<(usize, Preference)>,
}

/// How a try ended.
enum End {
    Lasso(Lasso),
    GivenUp,
    /// No other try can do better.
    Hopeless,
}

impl<'a> LassoSearch<'a> {
    pub fn new(program: &'a FlowProgram, icfg: &'a Icfg, paths: &'a PathExpressions) -> Self {
        let depths =
            std::iter::successors(Some(DEEPEST), |depth| (*depth > 1).then_some(depth / 2));
        let preferences = |depth| match depth {
            ..=2 => &[Preference::Least, Preference::Greatest, Preference::Any][..],
            _ => &[Preference::Any],
        };
        let tries = depths.flat_map(|depth| preferences(depth).iter().map(move |p| (depth, *p)));
        LassoSearch {
            program,
            icfg,
            paths,
            prepared: None,
            tries: tries.collect(),
        }
    }

    /// Goes on until it has an infinite run, or no try is left.
    pub fn resume(&mut self, solver: &mut Solver) -> Result<Option<Divergence>> {
        while let Some(&(depth, preference)) = self.tries.last() {
            let (semantics, system) = match &mut self.prepared {
                Some(prepared) => prepared,
                none => none.insert(prepare(self.program, self.icfg, self.paths, solver)?),
            };
            match follow(system, depth, preference, solver)? {
                End::Lasso(lasso) => {
                    let semantics = semantics.clone();
                    if let Some(divergence) = self.divergence(&lasso, semantics, solver)? {
                        self.tries.clear();
                        return Ok(Some(divergence));
                    }
                }
                End::GivenUp => {}
                End::Hopeless => self.tries.clear(),
            }
            self.tries.pop();
        }
        Ok(None)
    }

    /// Interprets the lasso. It is none if `*` misses iterations that the run skipped.
    fn divergence(
        &self,
        lasso: &Lasso,
        mut semantics: SureSemantics,
        solver: &mut Solver,
    ) -> Result<Option<Divergence>> {
        let (program, icfg, tf) = (self.program, self.icfg, &mut Tf::new(solver));
        tf.set_star(&Accelerating);
        let (mut paths, mut skips) = (self.paths.clone(), Vec::new());
        paths.rewrite_omega(|arena, _| lasso.expression(arena, &mut skips));
        let mut values = Interpretation::default();
        for skip in skips {
            let label = |tf: &mut Tf, edge| semantics.label(program, icfg.origin(edge), tf);
            let star = values.interpret(paths.expressions(), skip.star, tf, label)?;
            let arriving = star.pre_image(&skip.after.into()).formula().clone();
            if !tf.solver().is_satisfiable(&(skip.before & arriving))? {
                return Ok(None);
            }
        }
        let recurrence = Recurrence {
            set: lasso.recurrent.clone(),
            approach: Transition::identity(),
        };
        let loops = paths.loops(icfg.graph()).into_iter();
        let recurrences = loops
            .map(|found| (found.repeated, recurrence.clone()))
            .collect();
        Divergence::reaching(recurrences, program, icfg, paths, values, semantics, tf)
    }
}

fn prepare<'a>(
    program: &FlowProgram,
    icfg: &'a Icfg,
    paths: &PathExpressions,
    solver: &mut Solver,
) -> Result<(SureSemantics, System<'a>)> {
    let (graph, mut semantics) = (icfg.graph(), SureSemantics::of(program));
    let tf = &mut Tf::new(solver);
    tf.set_star(&Accelerating);
    let label = |edge| semantics.label(program, icfg.origin(edge), tf);
    let labels = graph.edges().map(label).collect::<Result<_>>()?;
    let heads: BTreeSet<_> = paths.loops(graph).iter().map(|found| found.head).collect();
    Ok((semantics, System::new(graph, labels, &heads, solver)?))
}

/// Follows one run from the root, `depth` blocks at a time.
fn follow(
    system: &System,
    depth: usize,
    preference: Preference,
    solver: &mut Solver,
) -> Result<End> {
    let (mut run, mut picks) = (Run::new(system), 0);
    while run.pieces.len() < MOST_BLOCKS && picks < MOST_PICKS {
        let is_first = run.pieces.is_empty();
        // The first block only gets to a loop.
        let ahead = Unrolling::new(system, run.end(), depth + usize::from(is_first), solver)?;
        picks += usize::from(!ahead.is_deterministic());
        let Some(blocks) = ahead.run(preference, solver)? else {
            if is_first {
                return Ok(End::Hopeless);
            }
            break;
        };
        for block in blocks {
            match run.extend(block, solver)? {
                Outcome::Going => {}
                Outcome::Skipped => break,
                Outcome::Infinite(cycle) => return Lasso::of(&run, cycle, solver).map(End::Lasso),
            }
        }
    }
    // With no pick to make otherwise, every try would follow the same run.
    Ok(if picks == 0 {
        End::Hopeless
    } else {
        End::GivenUp
    })
}
