//! A conjunct for `*`: a bound on a variable that every iteration keeps is kept by the loop.

use crate::Integer;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::{Iterate, Iteration, Star, Tf, Transition};

/// Another `*`, with the bounds that each iteration keeps.
pub(super) struct KeepingBounds<I>(pub I);

impl<I: Iterate> Iterate for KeepingBounds<I> {
    fn name(&self) -> Iteration {
        Iteration {
            bounds: true,
            ..self.0.name()
        }
    }

    fn star(&self, body: &Transition, tf: &mut Tf) -> Result<Star> {
        let mut star = self.0.star(body, tf)?;
        if let Star::Whole {
            bounds, transition, ..
        } = &mut star
        {
            *bounds = kept_bounds(&body.with_true_frame(tf.solver())?, tf.solver())?;
            *transition = transition.restrict(bounds);
        }
        Ok(star)
    }
}

/// For each variable `x` and each `c`: if no transition of `body` goes from `x ≥ c` to `x' < c`,
/// then `x ≥ c ⇒ x' ≥ c`; and the same for `≤`. Whether one does may depend on the variables that
/// never change. The result is a reflexive and transitive formula over `x` and `x'`.
fn kept_bounds(body: &Transition, solver: &mut Solver) -> Result<Formula> {
    let relation = body.relation();
    let moving = body
        .changing()
        .flat_map(|x| [Symbol::Current(x), Symbol::Next(x)]);
    let anywhere = Supply::avoiding(relation.symbols()).rename(moving);
    let mut conjuncts = Vec::new();
    for (x, sign) in itertools::iproduct!(body.changing(), [Integer::ONE, Integer::NEG_ONE]) {
        let level = Term::from(Symbol::Count);
        let crosses = (x.current() * &sign).at_least(&level) & (x.next() * &sign).below(&level);
        let some_step_crosses = (relation.clone() & crosses.clone()).substitute(&anywhere);
        let kept = !solver.eliminate(&some_step_crosses, Symbol::is_fresh)?;
        conjuncts.push(!solver.eliminate(&(kept & crosses), |symbol| symbol == Symbol::Count)?);
    }
    Ok(Formula::all(conjuncts))
}
