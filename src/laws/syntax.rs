//! Small formulas over three variables, which share no code with [`logic`](crate::arithmetic::logic).

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Mul, Not, Sub};

use quickcheck::{Arbitrary, Gen};

use super::random::{Random, omissions, with_one_shrunk};

/// The number of program variables: `x`, `y` and `z`, numbered from 0.
pub const VARIABLES: usize = 3;

/// A value for each variable.
pub type State = [i64; VARIABLES];

/// `before·(x, y, z) + after·(x', y', z') + constant`
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Linear {
    /// The coefficients of the unprimed variables.
    pub before: State,
    /// The coefficients of the primed variables.
    pub after: State,
    /// The constant.
    pub constant: i64,
}

impl Linear {
    /// An unprimed variable.
    pub fn current(variable: usize) -> Self {
        let mut term = Linear::default();
        term.before[variable] = 1;
        term
    }

    /// A primed variable.
    pub fn next(variable: usize) -> Self {
        Linear::current(variable).primed()
    }

    /// A term over unprimed variables, with each of them primed.
    pub fn primed(self) -> Self {
        Linear {
            before: State::default(),
            after: self.before,
            ..self
        }
    }

    /// A term in one or two of the first `dimension` unprimed variables, with small numbers.
    pub fn random(g: &mut Gen, dimension: usize) -> Self {
        let monomial = |g: &mut Gen| Linear::current(g.below(dimension)) * g.pick(&FACTORS);
        let first = monomial(g) + g.within(-3..=3);
        if g.one_in(3) {
            first + monomial(g)
        } else {
            first
        }
    }

    /// Its value on a transition.
    pub fn value(&self, before: &State, after: &State) -> i64 {
        let monomials =
            (0..VARIABLES).map(|i| self.before[i] * before[i] + self.after[i] * after[i]);
        monomials.sum::<i64>() + self.constant
    }

    /// `self ≥ other`
    pub fn at_least(self, other: impl Into<Linear>) -> Predicate {
        Predicate::Atom(Test::NonNegative, self - other)
    }

    /// `self = other`
    pub fn equals(self, other: impl Into<Linear>) -> Predicate {
        Predicate::Atom(Test::Zero, self - other)
    }

    /// Each term in which one number is nearer to 0.
    fn simpler(self) -> Vec<Linear> {
        let units = (0..VARIABLES).flat_map(|i| {
            [
                Linear::current(i) * self.before[i].signum(),
                Linear::next(i) * self.after[i].signum(),
            ]
        });
        let steps = units.chain([self.constant.signum().into()]);
        steps
            .map(|step| self - step)
            .filter(|term| *term != self)
            .collect()
    }
}

/// The coefficients that generators draw from.
const FACTORS: [i64; 10] = [1, 1, 1, 1, -1, -1, -1, 2, -2, 3];

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Linear {
            constant,
            ..Linear::default()
        }
    }
}

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Linear;

    fn add(self, other: T) -> Linear {
        let other = other.into();
        Linear {
            before: std::array::from_fn(|i| self.before[i] + other.before[i]),
            after: std::array::from_fn(|i| self.after[i] + other.after[i]),
            constant: self.constant + other.constant,
        }
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Linear;

    fn sub(self, other: T) -> Linear {
        self.add(other.into() * -1)
    }
}

impl Mul<i64> for Linear {
    type Output = Linear;

    fn mul(self, factor: i64) -> Linear {
        Linear {
            before: self.before.map(|a| a * factor),
            after: self.after.map(|a| a * factor),
            constant: self.constant * factor,
        }
    }
}

/// What an atom says of its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// It is at least 0.
    NonNegative,
    /// It is 0.
    Zero,
    /// It is a multiple of this positive number.
    Multiple(i64),
}

impl Test {
    /// Whether a number passes it.
    pub(super) fn holds(self, value: i64) -> bool {
        match self {
            Test::NonNegative => value >= 0,
            Test::Zero => value == 0,
            Test::Multiple(m) => value % m == 0,
        }
    }
}

/// A number that does not fit in 8, 16 or 32 bits, as the bounds and moduli of C programs do not.
pub(super) fn large_number(g: &mut Gen) -> i64 {
    g.pick(&[256, 1_000, 1 << 16, 100_000, (1 << 31) - 1, 1 << 32])
}

/// A quantifier-free formula. As an [`Arbitrary`] it is a state formula over all three variables.
#[derive(Clone, PartialEq, Eq)]
pub enum Predicate {
    /// A test of a term.
    Atom(Test, Linear),
    /// A negation.
    Not(Box<Predicate>),
    /// A conjunction.
    All(Vec<Predicate>),
    /// A disjunction.
    Any(Vec<Predicate>),
}

impl Predicate {
    /// `true`
    pub const TRUE: Predicate = Predicate::All(Vec::new());

    /// An atom or its negation, mostly an inequality, on the given term.
    pub fn random_literal(g: &mut Gen, term: Linear) -> Self {
        match g.below(14) {
            0 => Predicate::Atom(Test::Multiple(g.within(2..=4)), term),
            1 => !Predicate::Atom(Test::Multiple(g.within(2..=3)), term),
            2 => term.equals(0),
            3 | 4 => !term.equals(0),
            _ => term.at_least(0),
        }
    }

    /// A formula with connectives nested at most `depth` deep, on terms from a generator.
    pub fn random(g: &mut Gen, depth: usize, term: &impl Fn(&mut Gen) -> Linear) -> Self {
        if depth == 0 || g.one_in(6) {
            let term = term(g);
            return Predicate::random_literal(g, term);
        }
        let parts = g.several(2..=3, |g| Predicate::random(g, depth - 1, term));
        match g.below(8) {
            0 => !Predicate::Any(parts),
            1 | 2 => Predicate::Any(parts),
            _ => Predicate::All(parts),
        }
    }

    /// Whether a transition satisfies it.
    pub fn holds(&self, before: &State, after: &State) -> bool {
        match self {
            Predicate::Atom(test, term) => test.holds(term.value(before, after)),
            Predicate::Not(inner) => !inner.holds(before, after),
            Predicate::All(parts) => parts.iter().all(|part| part.holds(before, after)),
            Predicate::Any(parts) => parts.iter().any(|part| part.holds(before, after)),
        }
    }

    /// The test and the term of each atom.
    pub fn atoms(&self) -> Vec<(Test, Linear)> {
        match self {
            Predicate::Atom(test, term) => vec![(*test, *term)],
            Predicate::Not(inner) => inner.atoms(),
            Predicate::All(parts) | Predicate::Any(parts) => {
                parts.iter().flat_map(Self::atoms).collect()
            }
        }
    }

    /// Whether some atom is about divisibility.
    pub(super) fn has_divisibility(&self) -> bool {
        self.atoms()
            .iter()
            .any(|(test, _)| matches!(test, Test::Multiple(_)))
    }

    /// The formula with each atom replaced.
    pub fn replace(&self, atom: &mut impl FnMut(Test, Linear) -> Predicate) -> Predicate {
        match self {
            Predicate::Atom(test, term) => atom(*test, *term),
            Predicate::Not(inner) => !inner.replace(atom),
            Predicate::All(parts) => {
                Predicate::All(parts.iter().map(|p| p.replace(atom)).collect())
            }
            Predicate::Any(parts) => {
                Predicate::Any(parts.iter().map(|p| p.replace(atom)).collect())
            }
        }
    }
}

impl Not for Predicate {
    type Output = Predicate;

    fn not(self) -> Predicate {
        Predicate::Not(Box::new(self))
    }
}

impl BitAnd for Predicate {
    type Output = Predicate;

    fn bitand(self, other: Predicate) -> Predicate {
        Predicate::All(vec![self, other])
    }
}

impl BitOr for Predicate {
    type Output = Predicate;

    fn bitor(self, other: Predicate) -> Predicate {
        Predicate::Any(vec![self, other])
    }
}

/// A failing case is shown as SMT-LIB, ready for a solver.
impl fmt::Debug for Predicate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.smt())
    }
}

impl Arbitrary for Predicate {
    fn arbitrary(g: &mut Gen) -> Self {
        let depth = g.pick(&[1, 1, 2]);
        Predicate::random(g, depth, &|g| Linear::random(g, VARIABLES))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let junction = |parts: &[Self], join: fn(Vec<Self>) -> Self| {
            let lists = omissions(parts).into_iter().chain(with_one_shrunk(parts));
            parts.iter().cloned().chain(lists.map(join)).collect()
        };
        let smaller: Vec<Self> = match self {
            Predicate::Atom(test, term) => term
                .simpler()
                .into_iter()
                .map(|term| Predicate::Atom(*test, term))
                .collect(),
            Predicate::Not(inner) => inner.as_ref().shrink().map(Not::not).collect(),
            Predicate::All(parts) => junction(parts, Predicate::All),
            Predicate::Any(parts) => junction(parts, Predicate::Any),
        };
        Box::new(smaller.into_iter())
    }
}
