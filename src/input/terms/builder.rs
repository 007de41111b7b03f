//! The operations that linear terms lack, by way of bound variables and their definitions.

use dashu_base::{Abs, BitTest};

use crate::Integer;
use crate::arithmetic::logic::{Formula, Node, Supply, Symbol, Term};

/// The width of the largest coefficient. A few nested `let`s that square one would fill any memory.
pub const MAX_BITS: usize = 1 << 16;

/// A result, or why there is none.
pub type Result<T> = std::result::Result<T, String>;

/// Which remainder a division leaves.
#[derive(Clone, Copy, PartialEq)]
pub enum Rounding {
    /// Never negative, as in SMT-LIB.
    Euclidean,
    /// Of the dividend's sign, as in C.
    TowardZero,
}

/// `value = left · right`
#[derive(Clone, Debug)]
pub struct Product {
    pub value: Term,
    pub left: Term,
    pub right: Term,
}

/// What a linear formula leaves out.
#[derive(Clone, Debug, Default)]
pub struct Nonlinear {
    pub products: Vec<Product>,
    /// Each is a construct, and the condition under which the formula gives it its true value.
    pub unmodelled: Vec<(&'static str, Formula)>,
}

/// Collects definitions. Each can be met in every state, so it may stand outside a negation.
pub struct Builder {
    supply: Supply,
    definitions: Vec<Formula>,
    /// None if what is not linear is refused.
    nonlinear: Option<Nonlinear>,
}

impl Builder {
    /// A builder that refuses what is not linear.
    pub fn linear() -> Builder {
        Builder {
            supply: Supply::default(),
            definitions: Vec::new(),
            nonlinear: None,
        }
    }

    /// A builder that records what is not linear, and takes its variables from `supply`.
    pub fn nonlinear(supply: Supply) -> Builder {
        Builder {
            supply,
            definitions: Vec::new(),
            nonlinear: Some(Nonlinear::default()),
        }
    }

    /// All the definitions, and what they leave out.
    pub fn finish(self) -> (Formula, Nonlinear) {
        (
            Formula::all(self.definitions),
            self.nonlinear.unwrap_or_default(),
        )
    }

    /// Whether it refuses what is not linear.
    pub fn is_linear(&self) -> bool {
        self.nonlinear.is_none()
    }

    /// A new variable, which is greater than all before it.
    pub fn fresh(&mut self) -> Symbol {
        self.supply.fresh()
    }

    /// A builder for the scope of a quantifier. Until it is closed, this one must rest.
    pub fn open_scope(&self) -> Builder {
        Builder::nonlinear(self.supply.clone())
    }

    /// The definitions of a scope, if they leave nothing out.
    pub fn close_scope(&mut self, scope: Builder) -> Option<Formula> {
        self.supply = scope.supply.clone();
        let (definitions, rest) = scope.finish();
        (rest.products.is_empty() && rest.unmodelled.is_empty()).then_some(definitions)
    }

    /// The value of a construct that has no model.
    pub fn unmodelled(&mut self, construct: &'static str) -> Result<Term> {
        let nonlinear = self.nonlinear.as_mut();
        let nonlinear = nonlinear.ok_or_else(|| format!("{construct} is not linear"))?;
        nonlinear
            .unmodelled
            .push((construct, Formula::truth(false)));
        Ok(self.fresh().into())
    }

    /// `if condition then first else second`
    pub fn choose(&mut self, condition: Formula, first: Term, second: Term) -> Term {
        if let Some(truth) = condition.as_truth() {
            return if truth { first } else { second };
        }
        let value = Term::from(self.fresh());
        let otherwise = !&condition & value.clone().equals(second);
        self.definitions
            .push((condition & value.clone().equals(first)) | otherwise);
        value
    }

    /// 1 if `condition` holds, and 0 if not.
    pub fn indicator(&mut self, condition: Formula) -> Term {
        self.choose(condition, 1.into(), 0.into())
    }

    /// An atom for `condition`, which can be used many times over without the formula exploding.
    pub fn shared(&mut self, condition: Formula) -> Formula {
        match condition.node() {
            Node::Atom(_) => condition,
            _ => self.indicator(condition).above(0),
        }
    }

    /// `|term|`
    pub fn magnitude(&mut self, term: Term) -> Term {
        self.choose(term.clone().below(0), -term.clone(), term)
    }

    /// `left · right`
    pub fn multiply(&mut self, left: Term, right: Term) -> Result<Term> {
        let product = match (left.as_constant(), right.as_constant(), &mut self.nonlinear) {
            (Some(factor), ..) => right * factor,
            (_, Some(factor), _) => left * factor,
            (.., None) => return Err("a product of variables is not linear".to_owned()),
            (.., Some(nonlinear)) => {
                let value = Term::from(self.supply.fresh());
                nonlinear.products.push(Product {
                    value: value.clone(),
                    left,
                    right,
                });
                value
            }
        };
        let factors = product.monomials().iter().map(|(_, factor)| factor);
        if factors
            .chain([product.constant()])
            .any(|number| number.bit_len() > MAX_BITS)
        {
            return Err(format!("a product passes the limit of {MAX_BITS} bits"));
        }
        Ok(product)
    }

    /// `base` to the power of `exponent`, by squaring.
    pub fn power(&mut self, base: Term, exponent: &Term) -> Result<Term> {
        let Some(exponent) = exponent.as_constant().and_then(|n| u16::try_from(n).ok()) else {
            return self.unmodelled("a power whose exponent is not a small natural number");
        };
        let mut power = Term::from(1);
        for bit in (0..u16::BITS).rev() {
            power = self.multiply(power.clone(), power)?;
            if exponent >> bit & 1 == 1 {
                power = self.multiply(power, base.clone())?;
            }
        }
        Ok(power)
    }

    /// The quotient and the remainder. Nothing is known of them where the divisor is 0.
    pub fn divide(
        &mut self,
        dividend: Term,
        divisor: &Term,
        rounding: Rounding,
    ) -> Result<(Term, Term)> {
        let quotient = Term::from(self.fresh());
        let constant = divisor.as_constant().filter(|divisor| !divisor.is_zero());
        let is_defined = !divisor.clone().equals(0);
        let size = match (constant, &mut self.nonlinear) {
            (Some(divisor), _) => divisor.clone().abs().into(),
            (None, None) => return Err("a divisor must be a constant other than 0".into()),
            (None, Some(nonlinear)) => {
                nonlinear
                    .unmodelled
                    .push(("a division by what may be 0", is_defined.clone()));
                self.magnitude(divisor.clone())
            }
        };
        let rest = dividend.clone() - self.multiply(quotient.clone(), divisor.clone())?;
        let small = |term: Term| term.clone().at_least(0) & term.below(&size);
        let in_range = match rounding {
            Rounding::Euclidean => small(rest.clone()),
            Rounding::TowardZero => {
                (dividend.clone().at_least(0) & small(rest.clone()))
                    | (dividend.below(0) & small(-rest.clone()))
            }
        };
        let remainder = constant.map_or_else(|| self.fresh().into(), |_| rest.clone());
        self.definitions
            .push(is_defined.implies(in_range & rest.equals(&remainder)));
        Ok((quotient, remainder))
    }
}

/// The sum of any number of terms, without the quadratic cost of adding them one by one.
pub fn sum(terms: &[Term]) -> Term {
    let monomials = terms.iter().flat_map(Term::monomials).cloned();
    Term::new(monomials, terms.iter().map(Term::constant).sum::<Integer>())
}
