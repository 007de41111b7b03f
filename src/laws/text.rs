//! The paper's definitions as SMT-LIB text, quantifiers and all.

use std::fmt::{self, Display};
use std::ops::{BitAnd, BitOr, Not};

use itertools::Itertools;

use super::syntax::{Linear, Predicate, Test, VARIABLES};

/// The names of `Var`.
pub const BEFORE: [&str; VARIABLES] = ["x", "y", "z"];
/// The names of `Var'`.
pub const AFTER: [&str; VARIABLES] = ["|x'|", "|y'|", "|z'|"];
/// The names of `Var''`, which are always bound.
const BETWEEN: [&str; VARIABLES] = ["|x''|", "|y''|", "|z''|"];

/// A formula whose free variables are among [`BEFORE`], [`AFTER`] and `k`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Smt(String);

impl Smt {
    /// The formula with this text.
    pub fn new(text: impl Display) -> Self {
        Smt(text.to_string())
    }

    /// The conjunction of any number of formulas.
    pub fn all(parts: impl IntoIterator<Item = Smt>) -> Self {
        Smt(apply("and", "true", parts))
    }

    /// The disjunction of any number of formulas.
    pub fn any(parts: impl IntoIterator<Item = Smt>) -> Self {
        Smt(apply("or", "false", parts))
    }

    /// `⋀ x' = x`
    pub fn identity() -> Self {
        Smt::all((0..VARIABLES).map(|i| Smt(format!("(= {} {})", AFTER[i], BEFORE[i]))))
    }

    /// `∃ variables. self`
    pub fn exists(&self, variables: &[impl Display]) -> Self {
        self.bind(
            "exists",
            variables.iter().map(|name| format!("({name} Int)")),
        )
    }

    /// `∀ variables. self`
    pub fn forall(&self, variables: &[impl Display]) -> Self {
        self.bind(
            "forall",
            variables.iter().map(|name| format!("({name} Int)")),
        )
    }

    /// `self[variables ↦ terms]`
    pub fn with(&self, variables: &[&str], terms: &[impl Display]) -> Self {
        let pairs = variables.iter().zip_eq(terms);
        self.bind("let", pairs.map(|(name, term)| format!("({name} {term})")))
    }

    /// `self[Var ↦ Var']`
    pub fn primed(&self) -> Self {
        self.with(&BEFORE, &AFTER)
    }

    /// `self ∘ next`
    pub fn then(&self, next: &Smt) -> Self {
        (self.with(&AFTER, &BETWEEN) & next.with(&BEFORE, &BETWEEN)).exists(&BETWEEN)
    }

    /// `wp(self, goal)`
    pub fn wp(&self, goal: &Smt) -> Self {
        (!self.clone() | goal.primed()).forall(&AFTER)
    }

    /// `Pre(self)`
    pub fn pre(&self) -> Self {
        self.exists(&AFTER)
    }

    /// `Post(self)`, over `Var'`.
    pub fn post(&self) -> Self {
        self.exists(&BEFORE)
    }

    /// The formula under a binder, unless there is nothing to bind.
    fn bind(&self, binder: &str, mut bindings: impl Iterator<Item = String>) -> Self {
        match bindings.join(" ") {
            none if none.is_empty() => self.clone(),
            bindings => Smt(format!("({binder} ({bindings}) {self})")),
        }
    }
}

/// An associative operator on any number of operands.
fn apply(operator: &str, unit: &str, operands: impl IntoIterator<Item = impl Display>) -> String {
    match &operands.into_iter().collect_vec()[..] {
        [] => unit.to_string(),
        [only] => only.to_string(),
        many => format!("({operator} {})", many.iter().format(" ")),
    }
}

/// The sum of `coefficient · name` over some pairs, and of a constant.
pub(super) fn sum<N: Display>(monomials: impl Iterator<Item = (N, String)>, constant: N) -> String {
    let numeral = |number: N| match number.to_string().strip_prefix('-') {
        Some(magnitude) => format!("(- {magnitude})"),
        None => number.to_string(),
    };
    let products = monomials.filter_map(|(factor, name)| match numeral(factor).as_str() {
        "0" => None,
        "1" => Some(name),
        factor => Some(format!("(* {factor} {name})")),
    });
    apply(
        "+",
        "0",
        products.chain(Some(numeral(constant)).filter(|text| text != "0")),
    )
}

impl Display for Linear {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = BEFORE.into_iter().chain(AFTER).map(String::from);
        let factors = self.before.into_iter().chain(self.after);
        out.write_str(&sum(factors.zip(names), self.constant))
    }
}

impl Predicate {
    /// The formula as text.
    pub fn smt(&self) -> Smt {
        match self {
            Predicate::Atom(Test::NonNegative, term) => Smt(format!("(>= {term} 0)")),
            Predicate::Atom(Test::Zero, term) => Smt(format!("(= {term} 0)")),
            Predicate::Atom(Test::Multiple(m), term) => Smt(format!("(= (mod {term} {m}) 0)")),
            Predicate::Not(inner) => !inner.smt(),
            Predicate::All(parts) => Smt::all(parts.iter().map(Predicate::smt)),
            Predicate::Any(parts) => Smt::any(parts.iter().map(Predicate::smt)),
        }
    }
}

impl Display for Smt {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl Not for Smt {
    type Output = Smt;

    fn not(self) -> Smt {
        Smt(format!("(not {self})"))
    }
}

impl BitAnd for Smt {
    type Output = Smt;

    fn bitand(self, other: Smt) -> Smt {
        Smt::all([self, other])
    }
}

impl BitOr for Smt {
    type Output = Smt;

    fn bitor(self, other: Smt) -> Smt {
        Smt::any([self, other])
    }
}
