//! Definitions that several properties share, in the oracle's terms.

use itertools::Itertools;
use tearless::geometry::convex_hull;
use tearless::laws::{
    AFTER, BEFORE, Linear, Smt, State, Stop, VARIABLES, ensure, model, solver, term_text,
};
use tearless::logic::{Formula, Relation, Symbol, Term, Variable};

/// Refutes the property unless a formula holds in just the `expected` ones of some states.
pub fn must_hold_just_where(
    formula: &Formula,
    states: impl IntoIterator<Item = State>,
    expected: impl Fn(&State) -> bool,
) -> Result<(), Stop> {
    states.into_iter().try_for_each(|state| {
        let agree = model(&state, &state).satisfies(formula) == expected(&state);
        ensure(agree, format_args!("`{formula}` is wrong at {state:?}"))
    })
}

/// Whether a transition formula holds of one transition.
pub fn admits(formula: &Smt, before: &State, after: &State) -> Result<bool, Stop> {
    let [before, after] = [before, after].map(|state| state.map(Linear::from));
    formula
        .with(&BEFORE, &before)
        .with(&AFTER, &after)
        .is_satisfiable()
}

/// A term's text before a transition, and after it.
pub fn before_and_after(term: &Term) -> (String, String) {
    (
        term_text(term),
        Smt::new(term_text(term)).primed().to_string(),
    )
}

/// Says that a transition is ranked by some terms, lexicographically.
pub fn ranked_by(ranking: &[Term]) -> Smt {
    let level = |later, (old, new)| {
        Smt::new(format!(
            "(and (>= {old} 0) (or (< {new} {old}) (and (= {new} {old}) {later})))"
        ))
    };
    (ranking.iter().rev().map(before_and_after)).fold(Smt::new(false), level)
}

/// `exp(F, k)` as it is defined. Only the hull is the analysis's, and that has its own properties.
pub fn exp(f: &Formula) -> Result<Smt, Stop> {
    let variables = (0..VARIABLES).map(Variable::new);
    let differences = variables
        .map(|x| (Symbol::Next(x), x.next() - x.current()))
        .collect_vec();
    let hull = convex_hull(&mut solver(None)?, f, &differences)?;
    let totals = (0..VARIABLES)
        .map(|i| Linear::next(i) - Linear::current(i))
        .collect_vec();
    let recurrences = hull.atoms().map(|atom| {
        let (term, constant) = (atom.term(), atom.term().constant());
        let left = term.clone() - constant.clone() + Term::from(Symbol::Count) * constant;
        let sign = if *atom.relation() == Relation::Zero {
            "="
        } else {
            ">="
        };
        Smt::new(format!("({sign} {} 0)", term_text(&left))).with(&AFTER, &totals)
    });
    let f = Smt::from(f);
    let some = Smt::new("(>= k 1)") & f.pre() & f.post() & Smt::all(recurrences);
    Ok((Smt::new("(= k 0)") & Smt::identity()) | some)
}

/// The dimension of the affine hull of some points, plus one, by Gaussian elimination.
pub fn affine_rank<const N: usize>(points: &[[i64; N]]) -> usize {
    let row = |point: &[i64; N]| {
        point
            .iter()
            .chain(&[1])
            .map(|&n| i128::from(n))
            .collect_vec()
    };
    let mut rows = points.iter().map(row).collect_vec();
    let mut divisor = 1;
    let eliminate = |&column: &usize| {
        let Some(pivot) = rows.iter().find(|row| row[column] != 0).cloned() else {
            return false;
        };
        // Bareiss's exact division keeps the numbers small.
        for row in &mut rows {
            let reduced = |i: usize| (row[i] * pivot[column] - pivot[i] * row[column]) / divisor;
            *row = (0..=N).map(reduced).collect();
        }
        divisor = pivot[column];
        true
    };
    (0..=N).filter(eliminate).count()
}
