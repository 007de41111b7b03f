//! Section 6.2: phase analysis. A loop is cut into phases, which make a small program of their own.

use std::collections::BTreeSet;

use super::algebras::analyze;
use super::logic::Logic;
use super::paths::Algorithm;
use super::system::{Labelled, Operator};
use super::transition::{TransitionFormula, identity, in_sequence};
use crate::arithmetic::logic::{Formula, Variable};
use crate::arithmetic::smt::Result;

/// The direction predicates `x < x'`, `x = x'` and `x > x'`, for each variable.
pub fn directions(logic: &Logic) -> Vec<TransitionFormula> {
    let of = |x: Variable| {
        let (old, new) = (|| x.current(), || x.next());
        [old().below(new()), old().equals(new()), old().above(new())]
    };
    logic.variables().flat_map(of).collect()
}

/// Whether `F ∘ G` is satisfiable.
pub fn can_follow(logic: &Logic, f: &TransitionFormula, g: &TransitionFormula) -> Result<bool> {
    logic.is_satisfiable(&in_sequence(logic, f, g))
}

/// `I(F, P)`: the predicates `p` that, once true of a step, are true of the next. That is,
/// `(F ∧ p) ∘ (F ∧ ¬p)` is inconsistent.
pub fn invariant_predicates(
    logic: &Logic,
    f: &TransitionFormula,
    predicates: &[TransitionFormula],
) -> Result<Vec<TransitionFormula>> {
    let mut invariant = Vec::new();
    for p in predicates {
        if !can_follow(logic, &(f.clone() & p.clone()), &(f.clone() & !p))? {
            invariant.push(p.clone());
        }
    }
    Ok(invariant)
}

/// The cells of `𝒫(F, P)`, sorted by their number of positive literals (Algorithm 3, first half).
///
/// A cell is `F` with each invariant predicate or its negation. No such predicate turns false
/// again, so a run goes through the cells in this order, and an infinite run stays in one at last.
pub fn cells(
    logic: &Logic,
    f: &TransitionFormula,
    predicates: &[TransitionFormula],
) -> Result<Vec<TransitionFormula>> {
    let invariant = invariant_predicates(logic, f, predicates)?;
    let (mut cells, mut uncovered) = (Vec::new(), f.clone());
    while let Some(t) = logic.model(&uncovered)? {
        let literal = |p: &Formula| if t.satisfies(p) { p.clone() } else { !p };
        let literals = Formula::all(invariant.iter().map(literal));
        let positive = invariant.iter().filter(|p| t.satisfies(p)).count();
        uncovered = uncovered & !&literals;
        cells.push((positive, f.clone() & literals));
    }
    cells.sort();
    Ok(cells.into_iter().map(|(_, cell)| cell).collect())
}

/// The reduced phase transition graph (Algorithm 3, second half).
///
/// Each cell labels a self-loop. Edges labelled `1` lead from the root to every cell, and from each
/// cell to those that can follow it, but no edge is added where there is a path already.
pub fn phase_transition_graph(
    logic: &Logic,
    f: &TransitionFormula,
    predicates: &[TransitionFormula],
) -> Result<Labelled> {
    let cells = cells(logic, f, predicates)?;
    let mut graph = Labelled::new();
    let vertices: Vec<_> = cells.iter().map(|_| graph.add_vertex()).collect();
    // `before[i]` has each `j` from which there is a path to `i`.
    let mut before = vec![BTreeSet::new(); cells.len()];
    for i in 0..cells.len() {
        for j in (0..i).rev() {
            if !before[i].contains(&j) && can_follow(logic, &cells[j], &cells[i])? {
                graph.add_edge(vertices[j], identity(logic), vertices[i]);
                before[i] = &before[i] | &before[j];
                before[i].insert(j);
            }
        }
        if before[i].is_empty() {
            graph.add_edge(graph.root(), identity(logic), vertices[i]);
        }
        graph.add_edge(vertices[i], cells[i].clone(), vertices[i]);
    }
    Ok(graph)
}

/// `mp_Phase(P, mp)(F) ≜ T^ω⟦PathExp^ω(s)⟧`: the analysis, with `mp`, of the phase transition graph.
///
/// It is sound (Theorem 6.2). Suppose that `mp` is monotone and that `wp(F*, mp(F)) = mp(F)`, which
/// holds of `mp_LLRF` but not of `mp_exp`. Then it proves all that `mp` proves (Theorem 6.3), and
/// is monotone (Theorem 6.4).
pub fn mp_phase(
    predicates: impl Fn(&Logic) -> Vec<TransitionFormula>,
    mp: impl Operator,
) -> impl Operator {
    move |logic: &Logic, f: &TransitionFormula| {
        let phases = phase_transition_graph(logic, f, &predicates(logic))?;
        analyze(logic, &phases, Algorithm::Sparse, &mp)
    }
}
