//! `exp(F, k)`, which over-approximates `k` iterations of `F` (section 3.3).

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Transition;
use crate::arithmetic::geometry::convex_hull;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};

/// `(k = 0 ∧ x' = x) ∨ (k ≥ 1 ∧ Pre(F) ∧ Post(F) ∧ A·x' ≥ A·x + k·b)`
#[derive(Clone, Debug)]
pub struct Exp {
    relation: Formula,
    changing: Vec<Variable>,
}

impl Exp {
    /// `exp(body, k)`
    pub fn of(body: &Transition, solver: &mut Solver) -> Result<Exp> {
        let changing = body.changing().collect_vec();
        let k = || Term::from(Symbol::Count);
        let unchanged = Formula::all(changing.iter().map(|x| x.next().equals(x.current())));
        let stay = k().equals(0) & unchanged;
        // In the hull, `x'` names the difference `x' - x` that one iteration makes.
        let differences = changing
            .iter()
            .map(|x| (Symbol::Next(*x), body.next(*x) - x.current()));
        let hull = convex_hull(solver, body.guard(), &differences.collect_vec())?;
        if hull.is_false() {
            return Ok(Exp {
                relation: stay,
                changing,
            });
        }
        let primed = changing
            .iter()
            .map(|x| (Symbol::Current(*x), x.next()))
            .collect();
        let pre = body.pre().quantifier_free(solver)?;
        let post = body.post().quantifier_free(solver)?.substitute(&primed);
        let totals = changing
            .iter()
            .map(|x| (Symbol::Next(*x), x.next() - x.current()))
            .collect();
        // This also holds at `k = 0`. Outside the disjunction, its equations can be solved.
        let recurrence = Formula::all(hull.atoms().map(|atom| {
            let term = atom.term().linear_part().substitute(&totals) + k() * atom.term().constant();
            Formula::atom(term, atom.relation().clone())
        }));
        let relation = recurrence & k().at_least(0) & (stay | k().at_least(1) & pre & post);
        Ok(Exp {
            relation: relation.reduced(),
            changing,
        })
    }

    /// What is known of any number of iterations without asking: which variables keep their values.
    pub(crate) fn frame_of(body: &Transition) -> Exp {
        Exp {
            relation: Term::from(Symbol::Count).at_least(0),
            changing: body.changing().collect(),
        }
    }

    /// The formula over `x`, `x'` and [`Symbol::Count`]. The variables that the body does not
    /// change keep their values, and occur only unprimed.
    pub fn relation(&self) -> &Formula {
        &self.relation
    }

    /// The variables that the body may change.
    pub(crate) fn changing(&self) -> impl Iterator<Item = Variable> + '_ {
        self.changing.iter().copied()
    }

    /// `exp(F, k)` as a transition in which [`Symbol::Count`] is free.
    pub fn counted(&self) -> Transition {
        Transition::from_relation(&self.relation, self.changing.iter().copied())
    }

    /// `F* = ∃k ≥ 0. exp(F, k)`
    pub fn star(&self) -> Transition {
        let bound: BTreeMap<_, _> = Supply::default().rename([Symbol::Count]);
        Transition::from_relation(
            &self.relation.substitute(&bound),
            self.changing.iter().copied(),
        )
    }
}
