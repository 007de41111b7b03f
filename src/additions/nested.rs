//! Nested ranking functions (Leike and Heizmann, TACAS 2014), the linear form of multiphase ones.

use std::fmt;
use std::num::NonZeroUsize;

use itertools::Itertools;

use crate::arithmetic::geometry::{Extreme, extreme, rising_direction};
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::{Mortal, Operator, Reason};
use crate::engine::transition::{States, Tf, Topic, Transition};

/// `true` if `F` has a nested ranking function of at most the given depth, else `¬Pre(F)`.
#[derive(Clone, Copy, Debug)]
pub struct Nested(pub NonZeroUsize);

impl Operator for Nested {
    fn apply(&self, body: &Transition, tf: &mut Tf) -> Result<Mortal> {
        for depth in 1..=self.0.get() {
            let search = |tf: &mut Tf| synthesise(body, depth, tf.solver());
            if let Some(ranking) = tf.remembered(Topic::Nested(depth), body, search)? {
                return Ok(Mortal::outside(
                    States::none(),
                    Reason::NestedRanking(ranking),
                ));
            }
        }
        Ok(Mortal::outside(tf.pre(body)?, Reason::NoSuccessor))
    }

    fn is_monotone(&self) -> bool {
        true
    }

    fn is_closed(&self) -> bool {
        true
    }
}

/// The terms that must not be negative, given each function's value before and after a step.
fn requirements(before: &[Term], after: &[Term], margin: &Term) -> Vec<Term> {
    let support = std::iter::once(Term::default()).chain(before.iter().cloned());
    let falls = support
        .zip(before)
        .zip(after)
        .map(|((support, old), new)| support + old - new - margin);
    falls.chain(before.last().cloned()).collect()
}

/// Guesses functions that rank the extreme transitions seen so far, until they rank all.
fn synthesise(body: &Transition, depth: usize, solver: &mut Solver) -> Result<Option<Vec<Term>>> {
    let basis = body
        .variables()
        .into_iter()
        .map(|x| x.current())
        .chain([1.into()])
        .collect_vec();
    let mut unknowns = Supply::default();
    let margin = Term::from(unknowns.fresh());
    let weights = (0..depth)
        .map(|_| basis.iter().map(|_| unknowns.fresh()).collect_vec())
        .collect_vec();
    let functions = |summand: &dyn Fn(Symbol, &Term) -> Term| -> Vec<Term> {
        let function = |weights: &Vec<Symbol>| {
            weights
                .iter()
                .zip(&basis)
                .map(|(w, x)| summand(*w, x))
                .sum()
        };
        weights.iter().map(function).collect()
    };
    let demands = |seen: &Extreme| {
        let before = functions(&|weight, x| Term::from(weight) * &seen.measure(x));
        let after = functions(&|weight, x| Term::from(weight) * &seen.measure(&body.after(x)));
        requirements(
            &before,
            &after,
            &(margin.clone() * &seen.measure(&1.into())),
        )
    };
    let mut constraints = Vec::new();
    let mut scope = solver.assuming(body.guard());
    while let Some(guess) = rising_direction(&margin, &constraints, &mut scope)? {
        let ranking = functions(&|weight, x| x.clone() * &guess.get(weight));
        let after = ranking
            .iter()
            .map(|function| body.after(function))
            .collect_vec();
        let required = requirements(&ranking, &after, &1.into());
        let Some(model) = scope.model(&Formula::any(
            required.iter().map(|term| term.clone().below(0)),
        ))?
        else {
            return Ok(Some(ranking));
        };
        for violated in required
            .iter()
            .filter(|term| model.satisfies(&Term::from(*term).below(0)))
        {
            constraints.extend(demands(&extreme(
                &mut scope,
                body.guard(),
                &model,
                violated,
            )?));
        }
    }
    Ok(None)
}

impl fmt::Display for Nested {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "nested({})", self.0)
    }
}
