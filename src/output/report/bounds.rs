//! An iteration bound `B(k, x)` as a term: "at most `x / 2` iterations".

use dashu_base::Abs;
use itertools::Itertools;

use super::names::Names;
use crate::Integer;
use crate::arithmetic::logic::{Formula, Relation, Symbol, Term};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::transition::States;

const MOST_CANDIDATES: usize = 16;
const MOST_CASES: usize = 4;

/// At most `dividend / divisor` iterations start from a state, and none if that is negative.
pub(super) struct Bound {
    dividend: Term,
    divisor: Integer,
    /// The states for which that is so.
    pub holds: Formula,
}

impl Bound {
    pub fn count(&self, names: Names) -> String {
        let text = names.term(&self.dividend);
        match self.divisor.is_one() {
            true => text,
            false if text.contains(' ') => format!("({text}) / {}", self.divisor),
            false => format!("{text} / {}", self.divisor),
        }
    }
}

/// A few bounds that serve all the `wanted` states between them, if there are such.
pub(super) fn bounds(
    stops: &Formula,
    wanted: &States,
    solver: &mut Solver,
) -> Result<Option<Vec<Bound>>> {
    let k = || Term::from(Symbol::Count);
    let serve = |bounds: &[Bound], solver: &mut Solver| {
        let any = Formula::any(bounds.iter().map(|bound| bound.holds.clone()));
        solver.entails(wanted.formula(), &any)
    };
    let mut bounds = Vec::new();
    for (dividend, divisor) in candidates(stops).take(MOST_CANDIDATES) {
        let within = k().equals(0) | k().above(0) & (k() * &divisor).at_most(&dividend);
        let holds =
            solver.eliminate(&(within & stops.clone()), |symbol| symbol == Symbol::Count)?;
        let bound = [Bound {
            dividend,
            divisor,
            holds,
        }];
        if serve(&bound, solver)? {
            return Ok(Some(bound.into()));
        }
        bounds.extend(bound);
    }
    if !serve(&bounds, solver)? {
        return Ok(None);
    }
    for index in (0..bounds.len()).rev() {
        let bound = bounds.remove(index);
        if !serve(&bounds, solver)? {
            let holds = solver.simplify(&bound.holds)?;
            bounds.insert(index, Bound { holds, ..bound });
        }
    }
    Ok((bounds.len() <= MOST_CASES).then_some(bounds))
}

/// The least `k` that each atom allows, the simplest first.
fn candidates(stops: &Formula) -> impl Iterator<Item = (Term, Integer)> {
    let least = stops.atoms().filter_map(|atom| {
        let factor = atom.term().coefficient(Symbol::Count)?;
        // The atom compares `size * k` with `rest`.
        let (size, rest) = (
            factor.abs(),
            atom.term().without(Symbol::Count) * &-factor.signum(),
        );
        match atom.relation() {
            Relation::Zero => Some((rest, size)),
            Relation::NonNegative if *factor > Integer::ZERO => Some((rest + (&size - 1), size)),
            _ => None,
        }
    });
    let few = (0..=2).map(|count| (Term::from(count), Integer::ONE));
    let simplicity = |(term, _): &(Term, Integer)| (term.monomials().len(), term.constant().abs());
    few.chain(least).unique().sorted_by_key(simplicity)
}
