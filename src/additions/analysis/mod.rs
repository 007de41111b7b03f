//! The pipeline: from a program to its verdict.

mod default;
mod parse;
mod strategy;
pub(crate) mod textbook;

use serde::{Deserialize, Serialize};

pub use parse::StrategyError;
pub use strategy::{Addition, Strategy};

use crate::additions::divergence::{Divergence, Effort, refute};
use crate::additions::invariants::with_invariants;
use crate::additions::semantics::{Invariants, Summaries};
use crate::additions::summaries::Summarising;
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::{Derivation, Mp, Operator};
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{Iteration, States, Tf};
use crate::paper::paths::Algorithm;

/// What was proved of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every run from every initial state is finite.
    Terminates,
    /// Some run is infinite.
    Nonterminating,
    /// Neither was proved.
    Unknown,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match self {
            Verdict::Terminates => "terminates",
            Verdict::Nonterminating => "nonterminating",
            Verdict::Unknown => "unknown",
        })
    }
}

/// The outcome of an analysis, with all that its proofs rest on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Initial states, over the globals, from which every run is finite.
    pub precondition: Formula,
    /// Initial states, over the globals, from which some run is infinite. The verdict is
    /// `nonterminating` unless this is `false`.
    pub diverging: Formula,
    /// Every state meets one of the two conditions, so each is the weakest there is.
    pub exact: bool,
    /// The graph that was analysed.
    pub icfg: Icfg,
    /// Why the precondition holds.
    pub proof: Proof,
    /// Why the diverging states diverge.
    pub(crate) divergence: Option<Divergence>,
}

/// One interpretation of a program's ω-path expression in TF and MP.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The expression and its values.
    pub derivation: Derivation,
    /// The `*` that was used.
    pub iteration: Iteration,
    /// The procedure summaries and the invariants that the labels were built from.
    pub summaries: Summaries,
}

impl Analysis {
    /// The diverging states as the search found them, before their bound variables were eliminated.
    pub fn diverging_states(&self) -> Option<&States> {
        self.divergence
            .as_ref()
            .map(|divergence| &divergence.states)
    }

    /// What was proved.
    pub fn verdict(&self) -> Verdict {
        match (&self.divergence, self.precondition.as_truth()) {
            (Some(_), _) => Verdict::Nonterminating,
            (None, Some(true)) => Verdict::Terminates,
            (None, _) => Verdict::Unknown,
        }
    }
}

/// One attempt to prove termination.
struct Stage<'a> {
    operator: &'a dyn Operator,
    iteration: Iteration,
    summarising: Summarising,
    invariants: bool,
}

impl Stage<'_> {
    fn prove(
        &self,
        program: &FlowProgram,
        icfg: &Icfg,
        algorithm: Algorithm,
        tf: &mut Tf,
    ) -> Result<Proof> {
        tf.set_iteration(self.iteration);
        let mut summaries = Summaries::new(self.summarising, Invariants::new());
        if self.invariants {
            summaries = with_invariants(program, icfg, &summaries, tf)?;
        }
        let label = |tf: &mut Tf, edge| summaries.label(program, icfg.origin(edge), tf);
        let derivation = Mp::new(tf, self.operator).analyze(icfg.graph(), algorithm, label)?;
        Ok(Proof {
            derivation,
            iteration: self.iteration,
            summaries,
        })
    }
}

/// The best result of the search for infinite runs so far.
struct Refutation {
    diverging: Formula,
    divergence: Option<Divergence>,
}

impl Refutation {
    fn none() -> Refutation {
        Refutation {
            diverging: Formula::truth(false),
            divergence: None,
        }
    }

    /// Takes a new result if it includes the old one.
    fn improve(&mut self, divergence: Option<Divergence>, solver: &mut Solver) -> Result<()> {
        if let Some(found) = &divergence {
            let diverging = found.states.quantifier_free(solver)?;
            if solver.entails(&self.diverging, &diverging)? {
                *self = Refutation {
                    diverging,
                    divergence,
                };
            }
        }
        Ok(())
    }

    /// Whether every state that the proof leaves open can diverge.
    fn covers(&self, proof: &Proof, solver: &mut Solver) -> Result<bool> {
        solver.entails(
            proof.derivation.mortal.unproved().formula(),
            &self.diverging,
        )
    }
}

/// Analyses a program.
///
/// A strategy may have several stages, each proving at least what the one before does. The later
/// ones are skipped once the precondition is known to be the weakest, which leaves the result the same.
pub fn analyze(
    program: &FlowProgram,
    strategy: &Strategy,
    solver: &mut Solver,
) -> Result<Analysis> {
    let icfg = Icfg::of(program);
    let mut tf = Tf::new(solver);
    let prove = |stage: &Stage, tf: &mut Tf| stage.prove(program, &icfg, strategy.algorithm(), tf);
    let search = |effort, proof: &Proof, refutation: &mut Refutation, tf: &mut Tf| {
        if !strategy.has(Addition::Refute) || refutation.covers(proof, tf.solver())? {
            return Ok(());
        }
        let found = refute(program, &icfg, &proof.derivation, effort, tf)?;
        refutation.improve(found, tf.solver())
    };
    let (first, later) = strategy.stages();
    let glance = strategy
        .glance()
        .and_then(|stage| Some((stage, program.blurred()?)))
        .map(|(stage, blurred)| stage.prove(&blurred, &icfg, strategy.algorithm(), &mut tf))
        .transpose()?;
    let mut proof = match glance.filter(|proof| proof.derivation.mortal.is_true()) {
        Some(proof) => proof,
        None => prove(&first, &mut tf)?,
    };
    let mut refutation = Refutation::none();
    search(Effort::Quick, &proof, &mut refutation, &mut tf)?;
    for stage in &later {
        if !refutation.covers(&proof, tf.solver())? {
            proof = prove(stage, &mut tf)?;
        }
    }
    search(Effort::Thorough, &proof, &mut refutation, &mut tf)?;
    let exact = refutation.covers(&proof, solver)?;
    let Refutation {
        diverging,
        divergence,
    } = refutation;
    let precondition = proof.derivation.mortal.precondition(solver)?;
    let precondition = solver.simplify(&precondition)?;
    let diverging = if exact {
        !&precondition
    } else {
        solver.simplify(&diverging)?
    };
    Ok(Analysis {
        precondition,
        diverging,
        exact,
        icfg,
        proof,
        divergence,
    })
}
