//! The exact effect of repeating a step that adds a constant to each variable.

use std::collections::BTreeMap;

use crate::Integer;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::coverage::reached;
use crate::engine::transition::{Acceleration, Base, Iterate, Iteration, Star, Tf, Transition};

/// How many different steps of one loop are accelerated.
const MOST_STEPS: usize = 4;

/// A larger body is not iterated, or nested loops would double the formula at each level.
const LARGEST_TO_ITERATE: usize = 250;

/// A `*` that under-approximates: `(1 + F) ∘ (1 + accelerations) ∘ (1 + F)`. The outer steps serve
/// for variables that are reset, and for a last iteration that differs.
pub(crate) struct Accelerating;

impl Iterate for Accelerating {
    fn name(&self) -> Iteration {
        Base::Accelerating.into()
    }

    fn star(&self, body: &Transition, tf: &mut Tf) -> Result<Star> {
        let (mut accelerations, mut transition) = (Vec::new(), Transition::identity());
        if body.guard().size() <= LARGEST_TO_ITERATE {
            accelerations = Acceleration::of(body, tf.solver())?;
            let is_stride = |x| (body.next(x) - x.current()).as_constant().is_some();
            let many = (accelerations.iter()).fold(transition, |sum, a| sum.or(&a.transition()));
            let once = Transition::identity().or(body);
            transition = match &accelerations[..] {
                // A loop that has only the one stride needs no other step.
                [only] if body.changing().all(is_stride) => {
                    reached("one stride");
                    only.transition().tidy()
                }
                _ => once.then(&many).then(&once).tidy(),
            };
        }
        Ok(Star::Accelerated {
            accelerations,
            transition,
        })
    }
}

impl Acceleration {
    /// Accelerations of steps that `body` can take twice in a row, the simplest steps first.
    pub(crate) fn of(body: &Transition, solver: &mut Solver) -> Result<Vec<Acceleration>> {
        strides(body, solver)?
            .into_iter()
            .map(|stride| Acceleration::by(body, stride, solver))
            .collect()
    }

    /// `∀j. 0 ≤ j < k ⇒ F(x + j·d, x + j·d + d)`
    fn by(
        body: &Transition,
        stride: BTreeMap<Variable, Integer>,
        solver: &mut Solver,
    ) -> Result<Acceleration> {
        let adds = Formula::all(
            stride
                .iter()
                .map(|(x, amount)| x.next().equals(x.current() + amount.clone())),
        );
        let enabled = body.restrict(&adds).pre().quantifier_free(solver)?;
        let (j, k) = (
            Term::from(Supply::default().fresh()),
            Term::from(Symbol::Count),
        );
        let moved = stride
            .iter()
            .map(|(x, amount)| (Symbol::Current(*x), x.current() + j.clone() * amount));
        let interrupted =
            !enabled.substitute(&moved.collect()) & j.clone().at_least(0) & j.below(&k);
        let condition = k.at_least(0) & !solver.eliminate(&interrupted, Symbol::is_fresh)?;
        Ok(Acceleration { stride, condition })
    }

    /// `∃k. condition ∧ x' = x + k·stride`
    pub(crate) fn transition(&self) -> Transition {
        let bound = Supply::default().rename([Symbol::Count]);
        let moved = |(x, amount): (&Variable, _)| {
            (*x, x.current() + bound[&Symbol::Count].clone() * amount)
        };
        Transition::new(
            self.condition.substitute(&bound),
            self.stride.iter().map(moved),
        )
    }
}

/// Steps other than standing still, no two of which move all variables in the same directions.
fn strides(body: &Transition, solver: &mut Solver) -> Result<Vec<BTreeMap<Variable, Integer>>> {
    let twice = body.then(body);
    let change = |x: Variable| body.next(x) - x.current();
    let steady = Formula::all(
        body.changing()
            .map(|x| change(x).equals(twice.next(x) - body.next(x))),
    );
    let moves = Formula::any(body.changing().map(|x| !change(x).equals(0)));
    let mut scope = solver.assuming(&(twice.guard().clone() & steady & moves));
    let mut found = Vec::new();
    while found.len() < MOST_STEPS {
        let Some(mut model) = scope.model(&Formula::truth(true))? else {
            break;
        };
        let mut chosen = Formula::truth(true);
        for x in body.changing() {
            for amount in [0, 1, -1] {
                if let Some(simpler) = scope.model(&(chosen.clone() & change(x).equals(amount)))? {
                    (model, chosen) = (simpler, chosen & change(x).equals(amount));
                    break;
                }
            }
        }
        let signs = body.changing().flat_map(|x| change(x).signs());
        scope.assume(&!Formula::all(signs.filter(|sign| model.satisfies(sign))));
        found.push(
            body.changing()
                .map(|x| (x, model.value(&change(x))))
                .collect(),
        );
    }
    Ok(found)
}
