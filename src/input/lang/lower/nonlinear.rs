//! Linear facts about `*`, `/` and `%` of two unknowns. A zero divisor allows any result.

use itertools::iproduct;

use crate::Integer;
use crate::arithmetic::logic::{Formula, Term};

/// States a fact for each pair of signs. It is given both operands made non-negative, and their signs.
fn for_all_signs(
    left: &Term,
    right: &Term,
    fact: impl Fn(Term, Term, &Integer, &Integer) -> Formula,
) -> Formula {
    let signs = [Integer::ONE, Integer::NEG_ONE];
    Formula::all(
        iproduct!(&signs, &signs).map(|(s, t)| fact(left.clone() * s, right.clone() * t, s, t)),
    )
}

/// `(a - 1)(b - 1) ≥ 0` for positive `a` and `b`.
pub(crate) fn product(left: &Term, right: &Term, product: &Term) -> Formula {
    let by_zero = left.clone().equals(0) | right.clone().equals(0);
    by_zero.implies(product.clone().equals(0))
        & for_all_signs(left, right, |a, b, s, t| {
            (a.clone().above(0) & b.clone().above(0))
                .implies((product.clone() * s * t).at_least(a + b - 1))
        })
}

/// `0 ≤ a / b ≤ a`, and `a / b ≤ a / 2` when `b ≥ 2`.
pub(super) fn quotient(dividend: &Term, divisor: &Term, quotient: &Term) -> Formula {
    for_all_signs(dividend, divisor, |a, b, s, t| {
        let q = quotient.clone() * s * t;
        let halves = b.clone().at_least(2).implies((q.clone() + &q).at_most(&a));
        (a.clone().at_least(0) & b.above(0)).implies(q.clone().at_least(0) & q.at_most(a) & halves)
    })
}

/// `0 ≤ a % b ≤ a`, and `a % b < b`.
pub(super) fn remainder(dividend: &Term, divisor: &Term, remainder: &Term) -> Formula {
    for_all_signs(dividend, divisor, |a, b, s, _| {
        let r = remainder.clone() * s;
        let bounded = r.clone().at_least(0) & r.clone().at_most(&a) & r.below(&b);
        (a.at_least(0) & b.above(0)).implies(bounded)
    })
}
