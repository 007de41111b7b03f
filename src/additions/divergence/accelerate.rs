//! The exact effect of repeating a step that adds a constant to each variable.

use std::collections::BTreeMap;

use crate::Integer;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::Transition;

/// How many different steps of one loop are accelerated.
const MOST_STEPS: usize = 4;

/// `k ≥ 0` iterations of a loop that each add the same `stride`.
#[derive(Clone, Debug)]
pub struct Acceleration {
    /// What one iteration adds to each variable.
    pub stride: BTreeMap<Variable, Integer>,
    /// Over the variables and [`Symbol::Count`]: the loop can take that step `k` times in a row.
    pub condition: Formula,
}

impl Acceleration {
    /// Accelerations of steps that `body` can take twice in a row, the simplest steps first.
    pub(super) fn of(body: &Transition, solver: &mut Solver) -> Result<Vec<Acceleration>> {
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
    pub fn transition(&self) -> Transition {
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
