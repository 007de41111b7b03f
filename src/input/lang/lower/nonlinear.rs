//! Linear facts about `*`, `/` and `%` of two unknowns. A zero divisor allows any result.
//!
//! Each function gives a formula that the true result meets, and one that only the true result meets.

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

/// `(a - 1)(b - 1) ≥ 0` for positive `a` and `b`. It is known where a factor is -1, 0 or 1.
pub(crate) fn product(left: &Term, right: &Term, product: &Term) -> [Formula; 2] {
    let by_zero = left.clone().equals(0) | right.clone().equals(0);
    let possible = by_zero.implies(product.clone().equals(0))
        & for_all_signs(left, right, |a, b, s, t| {
            (a.clone().above(0) & b.clone().above(0))
                .implies((product.clone() * s * t).at_least(a + b - 1))
        });
    let known = iproduct!([(left, right), (right, left)], -1..=1).map(|((one, other), factor)| {
        one.clone().equals(factor) & product.clone().equals(other.clone() * &factor.into())
    });
    [possible, Formula::any(known)]
}

/// `0 ≤ a / b ≤ a`, and `a / b ≤ a / 2` when `b ≥ 2`.
pub(super) fn quotient(dividend: &Term, divisor: &Term, quotient: &Term) -> [Formula; 2] {
    let possible = for_all_signs(dividend, divisor, |a, b, s, t| {
        let q = quotient.clone() * s * t;
        let halves = b.clone().at_least(2).implies((q.clone() + &q).at_most(&a));
        (a.clone().at_least(0) & b.above(0)).implies(q.clone().at_least(0) & q.at_most(a) & halves)
    });
    let known = easy_divisions(dividend, divisor).map(|(case, q, _)| case & q.equals(quotient));
    [possible, Formula::any(known)]
}

/// `0 ≤ a % b ≤ a`, and `a % b < b`.
pub(super) fn remainder(dividend: &Term, divisor: &Term, remainder: &Term) -> [Formula; 2] {
    let possible = for_all_signs(dividend, divisor, |a, b, s, _| {
        let r = remainder.clone() * s;
        let bounded = r.clone().at_least(0) & r.clone().at_most(&a) & r.below(&b);
        (a.at_least(0) & b.above(0)).implies(bounded)
    });
    let known = easy_divisions(dividend, divisor).map(|(case, _, r)| case & r.equals(remainder));
    [possible, Formula::any(known)]
}

/// The cases `b = 1` and `0 ≤ a < b` of `a / b`, each with its quotient and its remainder.
fn easy_divisions(a: &Term, b: &Term) -> [(Formula, Term, Term); 2] {
    [
        (b.clone().equals(1), a.clone(), 0.into()),
        (
            a.clone().at_least(0) & a.clone().below(b),
            0.into(),
            a.clone(),
        ),
    ]
}
