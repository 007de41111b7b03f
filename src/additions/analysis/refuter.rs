//! The searches for infinite runs, and the best that they have found.

use std::sync::Arc;

use super::attempt::Subject;
use super::progress::Progress;
use super::result::Proof;
use crate::additions::divergence::{Divergence, Effort, LassoSearch, Side, refute};
use crate::arithmetic::logic::{Formula, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::coverage::reached;
use crate::engine::transition::Tf;

/// If projecting the diverging states takes more questions, only the witness's own is given.
const QUESTIONS_TO_PROJECT: usize = 50_000;

pub(super) struct Refuter<'a> {
    subject: Subject<'a>,
    progress: &'a Progress,
    lassos: LassoSearch<'a>,
    /// The search among the runs that only an approximation has, if any step is approximated.
    spurious: Option<LassoSearch<'a>>,
    /// The initial states of the infinite run that it has found.
    unprovable: Formula,
}

impl<'a> Refuter<'a> {
    pub fn new(subject: Subject<'a>, progress: &'a Progress) -> Refuter<'a> {
        let Subject {
            program,
            icfg,
            paths,
        } = subject;
        let search = |side| LassoSearch::new(program, icfg, paths, side);
        Refuter {
            subject,
            progress,
            lassos: search(Side::Under),
            spurious: program.is_approximate().then(|| search(Side::Over)),
            unprovable: Formula::truth(false),
        }
    }

    /// Searches the states that a proof leaves open for recurrent sets.
    pub fn recurrences(&self, proof: &Proof, effort: Effort, tf: &mut Tf) -> Result<()> {
        let Subject { program, icfg, .. } = self.subject;
        let found = refute(program, icfg, &proof.derivation, effort, tf)?;
        self.take(found, tf.solver())
    }

    /// Goes on searching for a lasso, unless an infinite run is known.
    pub fn lasso(&mut self, questions: usize, solver: &mut Solver) -> Result<()> {
        if self.progress.lock().divergence.is_some() {
            return Ok(());
        }
        let found = self.lassos.resume(questions, solver)?;
        self.take(found, solver)
    }

    /// Whether each state outside the precondition has an infinite run under the labels that proofs
    /// use. No proof can then do better, though the program itself may end.
    pub fn is_unprovable(&mut self, questions: usize, solver: &mut Solver) -> Result<bool> {
        let Some(search) = &mut self.spurious else {
            return Ok(false);
        };
        if self.unprovable.is_false()
            && let Some(found) = search.resume(questions, solver)?
        {
            self.unprovable = initial_states(&found, solver)?;
        }
        let known = self.progress.lock().clone();
        let is_covered = solver.entails(
            &!known.precondition,
            &(known.diverging | self.unprovable.clone()),
        )?;
        if is_covered {
            reached("unprovable");
        }
        Ok(is_covered)
    }

    /// Takes a new set of diverging states, unless it lacks a state of the old one.
    fn take(&self, found: Option<Divergence>, solver: &mut Solver) -> Result<()> {
        let Some(found) = found else {
            return Ok(());
        };
        let (new, old) = (
            initial_states(&found, solver)?,
            self.progress.lock().clone(),
        );
        let exact = solver.entails(&!old.precondition, &new)?;
        if exact || solver.entails(&old.diverging, &new)? {
            let mut partial = self.progress.lock();
            (partial.diverging, partial.exact) = (new, exact);
            partial.divergence = Some(Arc::new(found));
        }
        Ok(())
    }
}

fn initial_states(found: &Divergence, solver: &mut Solver) -> Result<Formula> {
    let all = solver.within(QUESTIONS_TO_PROJECT, |solver| {
        found.states.quantifier_free(solver)
    })?;
    let start =
        (found.witness.initial.iter()).map(|(x, value)| Term::from(x).equals(value.clone()));
    Ok(all.unwrap_or_else(|| Formula::all(start)))
}
