//! Tries a property on random cases, and puts a failure into words.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use quickcheck::Arbitrary;
use tearless::laws::paper::{Function, logic};
use tearless::laws::{Cases, Loop, Predicate, Refinement, Stop, Trial, name};
use tearless::logic::{Formula, Syntax};
use tearless::paper::logic::Logic;
use tearless::smt;

/// The error says what fails, and on which shrunk case.
pub type Outcome = Result<(), String>;

/// A random case that can be shown with what an answer `A` makes of it.
pub trait Case<A>: Arbitrary + Debug {
    fn rows(&self, answer: &A, logic: &Logic) -> smt::Result<Vec<(&'static str, Formula)>>;
}

impl<A: Function> Case<A> for Loop {
    fn rows(&self, answer: &A, logic: &Logic) -> smt::Result<Vec<(&'static str, Formula)>> {
        let f = self.formula();
        Ok(vec![("F", f.clone()), ("yours for F", answer(logic, &f)?)])
    }
}

impl<A: Function> Case<A> for Refinement {
    fn rows(&self, answer: &A, logic: &Logic) -> smt::Result<Vec<(&'static str, Formula)>> {
        let (mut rows, g) = (self.fine().rows(answer, logic)?, self.coarse().formula());
        rows.extend([("G", g.clone()), ("yours for G", answer(logic, &g)?)]);
        Ok(rows)
    }
}

impl<A: Fn(&Logic, &Formula, &Formula) -> smt::Result<Formula>> Case<A> for (Loop, Predicate) {
    fn rows(&self, answer: &A, logic: &Logic) -> smt::Result<Vec<(&'static str, Formula)>> {
        let (f, s) = (self.0.formula(), self.1.formula());
        let yours = answer(logic, &f, &s)?;
        Ok(vec![("F", f), ("S", s), ("yours", yours)])
    }
}

/// Tries a property of an answer on so many cases.
pub fn holds<A, C: Case<A>>(count: u64, answer: &A, property: impl Fn(&C) -> Trial) -> Outcome {
    // Shrinking moves only to cases that fail, so the last failure is the smallest.
    let mut smallest = None;
    let noting = |case: &C| {
        property(case).inspect_err(|stop| {
            if let Stop::Refuted(reason) = stop {
                smallest = Some((case.clone(), reason.clone()));
            }
        })
    };
    let Err(panic) = catch_unwind(AssertUnwindSafe(|| Cases::new(count, 0).check(noting))) else {
        return Ok(());
    };
    let described = smallest.and_then(|(case, reason)| describe(&case, answer, &reason).ok());
    Err(described.unwrap_or_else(|| panic.downcast_ref::<String>().cloned().unwrap_or_default()))
}

fn describe<A>(case: &impl Case<A>, answer: &A, reason: &str) -> Result<String, Stop> {
    // The further lines of the reason are the oracle's question, in SMT-LIB.
    let reason = reason
        .lines()
        .next()
        .unwrap_or_default()
        .trim_end_matches(':');
    let mut text = format!("{reason}, in this shrunk case:");
    let logic = logic()?;
    let rows = case.rows(answer, &logic)?;
    let mut solver = logic.into_solver();
    for (label, formula) in rows {
        let formula = solver.simplify(&formula)?;
        let formula = formula.display(Syntax::While, |x| name(x).replace('|', ""));
        text += &format!("\n  {label:12} {formula}");
    }
    Ok(text)
}
