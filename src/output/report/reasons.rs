//! The argument for a loop's precondition, in words.

use itertools::Itertools;

use super::Names;
use crate::arithmetic::logic::{Formula, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::{Derivation, Mortal, Reason};
use crate::engine::transition::PhaseGraph;

/// A longer iteration bound is not worth an elimination for each of its cases.
const LARGEST_TO_SHORTEN: usize = 30;

/// Says why the states of a precondition that an operator returned are mortal. Each phase and each
/// further argument gets a line of its own.
pub fn describe(mortal: &Mortal, names: Names, solver: &mut Solver) -> Result<String> {
    let list = |terms: &[Term]| terms.iter().map(|term| names.term(term)).join(", ");
    Ok(match mortal.reason() {
        Reason::Ranking(terms) | Reason::NestedRanking(terms) if terms.len() == 1 => {
            format!("ranking function {}", list(terms))
        }
        Reason::Ranking(terms) if terms.is_empty() => "no iteration is possible".into(),
        Reason::Ranking(terms) => format!("lexicographic ranking function ({})", list(terms)),
        Reason::NestedRanking(terms) => format!("nested ranking function ({})", list(terms)),
        Reason::NoSuccessor => "no ranking function".into(),
        Reason::IterationBound(bound) => {
            let bound = shortest_bound(bound, solver)?;
            match bound.as_truth() {
                Some(false) => "no iteration bound".into(),
                Some(true) => "no iteration is possible".into(),
                None => format!(
                    "iteration bound: any #k >= 0 with {}",
                    names.formula(&bound)
                ),
            }
        }
        Reason::Phases(phases, derivation) => describe_phases(phases, derivation, names, solver)?,
        Reason::Either(first, second) | Reason::Ordered { first, second, .. } => {
            // The stronger argument alone is often enough.
            let covered = second
                .unproved()
                .intersection(&first.precondition(solver)?.into());
            match solver.is_satisfiable(covered.formula())? {
                true => format!(
                    "{}\nor {}",
                    describe(first, names, solver)?,
                    describe(second, names, solver)?
                ),
                false if matches!(mortal.reason(), Reason::Ordered { .. }) => {
                    format!(
                        "{}\nthen {}",
                        describe(first, names, solver)?,
                        describe(second, names, solver)?
                    )
                }
                false => describe(second, names, solver)?,
            }
        }
        Reason::Eventually {
            settling, mortal, ..
        } if settling.is_empty() => describe(mortal, names, solver)?,
        Reason::Eventually { settling, tail, .. } if tail.guard().is_false() => {
            format!(
                "each iteration lowers one of these, which cannot fall for ever: {}",
                list(settling)
            )
        }
        Reason::Eventually {
            settling, mortal, ..
        } => {
            format!(
                "once {} cannot fall further, {}",
                list(settling),
                describe(mortal, names, solver)?
            )
        }
        Reason::Power {
            exponent, mortal, ..
        } => {
            format!(
                "{exponent} iterations at a time, {}",
                describe(mortal, names, solver)?
            )
        }
        Reason::Unrolled(0) => "it is never reached".into(),
        Reason::Unrolled(count) => {
            format!("at most {} iterations, from where it is reached", count - 1)
        }
        Reason::Cases {
            variable,
            values,
            graph,
            derivation,
        } => {
            let name = names.term(&variable.current());
            let mut text = format!("`{name}` takes {} values", values.len());
            let loops = derivation.paths.loops(graph);
            if loops.is_empty() {
                text += ", and never returns to one";
            }
            for found in loops {
                if let Some(mortal) = derivation.values.omega_value(found.repeated) {
                    let reason = describe(mortal, names, solver)?.replace('\n', "\n  ");
                    text += &format!("\n- each time that it is {}: {reason}", values[&found.head]);
                }
            }
            text
        }
        Reason::Paths => "by the loops that follow".into(),
        Reason::Stated(why) => why.clone(),
    })
}

/// Leaves out the cases of an iteration bound that serve only states that the others serve.
fn shortest_bound(bound: &Formula, solver: &mut Solver) -> Result<Formula> {
    let natural = Term::from(Symbol::Count).at_least(0);
    let mut cases = solver.simplify_given(bound, &natural)?.disjuncts().to_vec();
    cases.sort_by_key(Formula::size);
    for index in (0..cases.len())
        .rev()
        .filter(|_| bound.size() <= LARGEST_TO_SHORTEN)
    {
        let case = cases.remove(index);
        let others = natural.clone() & Formula::any(cases.iter().cloned());
        let served = solver.eliminate(&others, |symbol| symbol == Symbol::Count)?;
        if !solver.entails(&(natural.clone() & case.clone()), &served)? {
            cases.insert(index, case);
        }
    }
    Ok(Formula::any(cases))
}

fn describe_phases(
    phases: &PhaseGraph,
    derivation: &Derivation,
    names: Names,
    solver: &mut Solver,
) -> Result<String> {
    let mut text = format!("{} phases", phases.cells().len());
    for (cell, found) in phases
        .cells()
        .iter()
        .zip(derivation.paths.loops(phases.graph()))
    {
        if let Some(mortal) = derivation.values.omega_value(found.repeated) {
            let reason = describe(mortal, names, solver)?.replace('\n', "\n  ");
            text += &format!("\n- while {}: {reason}", names.formula(&cell.literals));
        }
    }
    Ok(text)
}
