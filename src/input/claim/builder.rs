//! The operations that both syntaxes need and that terms lack, by way of defined constants.

use dashu_base::{Abs, BitTest};

use super::Lookup;
use crate::Integer;
use crate::arithmetic::logic::{Formula, Node, Supply, Syntax, Term};

/// The width of the largest coefficient. A few nested `let`s that square one would fill any memory.
const MAX_BITS: usize = 1 << 16;

/// A result, or why the claim has none.
pub(super) type Result<T> = std::result::Result<T, String>;

/// Which remainder a division leaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounding {
    /// Never negative, as in SMT-LIB.
    Euclidean,
    /// Of the dividend's sign, as in C.
    TowardZero,
}

/// Collects the definitions of one claim.
pub(super) struct Builder<'a> {
    lookup: Lookup<'a>,
    supply: Supply,
    definitions: Vec<Formula>,
}

impl<'a> Builder<'a> {
    /// No definitions yet.
    pub fn new(lookup: Lookup<'a>) -> Self {
        Builder {
            lookup,
            supply: Supply::default(),
            definitions: Vec::new(),
        }
    }

    /// All the definitions.
    pub fn definitions(self) -> Formula {
        Formula::all(self.definitions)
    }

    /// The value of the program variable called `name`.
    pub fn variable(&self, syntax: Syntax, name: &str) -> Result<Term> {
        let variable = (self.lookup)(syntax, name);
        Ok(variable
            .ok_or_else(|| format!("`{}` is not a global of the program", name.escape_debug()))?
            .current())
    }

    /// `if condition then first else second`
    pub fn choose(&mut self, condition: Formula, first: Term, second: Term) -> Term {
        if let Some(truth) = condition.as_truth() {
            return if truth { first } else { second };
        }
        let value = Term::from(self.supply.fresh());
        let otherwise = !&condition & value.clone().equals(second);
        self.definitions
            .push((condition & value.clone().equals(first)) | otherwise);
        value
    }

    /// 1 if `condition` holds, and 0 if not.
    pub fn indicator(&mut self, condition: Formula) -> Term {
        self.choose(condition, 1.into(), 0.into())
    }

    /// An atom for `condition`, which can be used many times over without the claim exploding.
    pub fn shared(&mut self, condition: Formula) -> Formula {
        match condition.node() {
            Node::Atom(_) => condition,
            _ => self.indicator(condition).above(0),
        }
    }

    /// The quotient and the remainder.
    pub fn divide(
        &mut self,
        dividend: Term,
        divisor: &Term,
        rounding: Rounding,
    ) -> Result<(Term, Term)> {
        let divisor = divisor.as_constant().filter(|divisor| !divisor.is_zero());
        let divisor = divisor.ok_or("a divisor must be a constant other than 0")?;
        let quotient = Term::from(self.supply.fresh());
        let remainder = dividend.clone() - quotient.clone() * divisor;
        let small = |term: Term| term.clone().at_least(0) & term.below(divisor.clone().abs());
        self.definitions.push(match rounding {
            Rounding::Euclidean => small(remainder.clone()),
            Rounding::TowardZero => {
                let upward = dividend.clone().below(0) & small(-remainder.clone());
                (dividend.at_least(0) & small(remainder.clone())) | upward
            }
        });
        Ok((quotient, remainder))
    }
}

/// `left · right`, one of which is a constant.
pub(super) fn multiply(left: Term, right: Term) -> Result<Term> {
    let product = match (left.as_constant(), right.as_constant()) {
        (Some(factor), _) => right * factor,
        (_, Some(factor)) => left * factor,
        _ => return Err("a product of variables is not linear".to_owned()),
    };
    let too_large = |number: &Integer| number.bit_len() > MAX_BITS;
    if too_large(product.constant())
        || product
            .monomials()
            .iter()
            .any(|(_, factor)| too_large(factor))
    {
        return Err(format!("a product passes the limit of {MAX_BITS} bits"));
    }
    Ok(product)
}
