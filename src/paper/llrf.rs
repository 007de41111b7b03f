//! Example 3.2: linear lexicographic ranking functions.
//!
//! The paper needs some complete method of synthesis, and cites one. This one reads the terms off
//! two convex hulls by Farkas' lemma.

use super::logic::{Logic, auxiliary_symbols};
use super::transition::{StateFormula, TransitionFormula, pre};
use crate::arithmetic::logic::{Formula, Relation, Symbol, Term, Variable};
use crate::arithmetic::smt::Result;

/// `mp_LLRF(F) ≜ true` if there is an LLRF for `F`, and `¬Pre(F)` otherwise.
pub fn mp_llrf(logic: &Logic, f: &TransitionFormula) -> Result<StateFormula> {
    Ok(match llrf(logic, f)? {
        Some(_) => Formula::truth(true),
        None => !pre(logic, f)?,
    })
}

/// An LLRF for `F`, if there is one: terms `r₁ … rₙ` such that each transition has an `i` for which
/// `r₁ … rᵢ` are non-negative, `r₁ … rᵢ₋₁` keep their values, and `rᵢ` falls.
///
/// Any choice of `r₁` will do, since an LLRF for `F` also ranks the transitions that keep `r₁`.
/// Those lie in a space of lower dimension, so the loop ends.
pub fn llrf(logic: &Logic, f: &TransitionFormula) -> Result<Option<Vec<Term>>> {
    let primed = logic.variables().map(|x| (Symbol::Current(x), x.next()));
    let primed = primed.collect();
    let (mut ranking, mut unranked) = (Vec::new(), f.clone());
    while logic.is_satisfiable(&unranked)? {
        let Some(r) = quasi_ranking_function(logic, &unranked)? else {
            return Ok(None);
        };
        unranked = unranked & r.substitute(&primed).equals(&r);
        ranking.push(r);
    }
    Ok(Some(ranking))
}

/// A term `r` with `F ⊨ r ≥ 0 ∧ r − r' ≥ 0` that falls on some transition, if there is one.
fn quasi_ranking_function(logic: &Logic, f: &TransitionFormula) -> Result<Option<Term>> {
    let hull_of = |value: fn(Variable) -> Term| {
        let axes = logic.variables().map(|x| (Symbol::Current(x), value(x)));
        logic.conv(f, &axes.collect::<Vec<_>>())
    };
    let unknowns = &mut auxiliary_symbols();
    let r = Farkas::over(&hull_of(|x| x.current())?, unknowns);
    let fall = Farkas::over(&hull_of(|x| x.current() - x.next())?, unknowns);
    // `r − r'` has the coefficients of `r`, and no constant.
    let alike = |x: Symbol| r.coefficient(x).equals(fall.coefficient(x));
    let wanted = Formula::all(logic.var().into_iter().map(alike)) & fall.constant().equals(0);
    let allowed = r.is_non_negative() & fall.is_non_negative() & fall.is_somewhere_positive();
    Ok(logic.model(&(wanted & allowed))?.map(|weights| {
        let monomial = |x| (x, weights.value(&r.coefficient(x)));
        let constant = weights.value(&r.constant());
        Term::new(logic.var().into_iter().map(monomial), constant)
    }))
}

/// `Σ λᵢ·tᵢ` with unknown weights `λᵢ`, where `tᵢ ≥ 0` or `tᵢ = 0` are the constraints of a
/// polyhedron, `1 ≥ 0` among them.
///
/// Farkas' lemma: the terms that are non-negative on the polyhedron are just these sums, if no
/// inequality has a negative weight.
struct Farkas(Vec<(Symbol, Term, Relation)>);

impl Farkas {
    fn over(polyhedron: &Formula, unknowns: &mut impl Iterator<Item = Symbol>) -> Farkas {
        let rows = (polyhedron
            .atoms()
            .map(|row| (row.term().clone(), row.relation().clone())))
        .chain([(1.into(), Relation::NonNegative)]);
        Farkas(
            rows.zip(unknowns)
                .map(|((t, relation), weight)| (weight, t, relation))
                .collect(),
        )
    }

    /// The coefficient of `x` in the sum, as a term over the weights.
    fn coefficient(&self, x: Symbol) -> Term {
        let part =
            |(weight, t, _): &(Symbol, Term, _)| Some(Term::from(*weight) * t.coefficient(x)?);
        self.0.iter().filter_map(part).sum()
    }

    /// The constant of the sum, as a term over the weights.
    fn constant(&self) -> Term {
        let part = |(weight, t, _): &(Symbol, Term, _)| Term::from(*weight) * t.constant();
        self.0.iter().map(part).sum()
    }

    fn is_non_negative(&self) -> Formula {
        Formula::all(self.inequality_weights().map(|weight| weight.at_least(0)))
    }

    /// Each inequality is strict at some point of the polyhedron, so it is enough to use one.
    fn is_somewhere_positive(&self) -> Formula {
        self.inequality_weights().sum::<Term>().above(0)
    }

    fn inequality_weights(&self) -> impl Iterator<Item = Term> {
        let inequalities = self.0.iter().filter(|row| row.2 == Relation::NonNegative);
        inequalities.map(|(weight, ..)| Term::from(*weight))
    }
}
