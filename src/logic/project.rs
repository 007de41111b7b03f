//! Model-based projection of one cube, in the style of Cooper's method.

use std::collections::BTreeSet;

use dashu_base::{Abs, ExtendedGcd, RemEuclid};

use super::shadow::{Bound, Bounds};
use super::{Atom, Formula, Model, Relation, Symbol, Term};
use crate::Integer;

/// Eliminates the `bound` symbols from a `cube` that holds in `model`.
///
/// The result is a conjunction that holds in the model and entails `∃ bound. cube`. A cube has only
/// finitely many results over all its models, so their disjunction is that projection exactly.
pub fn project_cube(cube: Vec<Atom>, model: &Model, bound: impl Fn(Symbol) -> bool) -> Formula {
    let mut projection = Projection {
        cube,
        model: model.clone(),
    };
    while let Some(symbol) = projection.easiest(&bound) {
        projection.eliminate(symbol);
    }
    Formula::all(projection.cube.into_iter().map(Formula::from)).reduced()
}

struct Projection {
    cube: Vec<Atom>,
    model: Model,
}

impl Projection {
    /// The symbol to eliminate next: equations and small coefficients split the fewest cases.
    fn easiest(&self, bound: impl Fn(Symbol) -> bool) -> Option<Symbol> {
        let occurrences = || {
            self.cube.iter().flat_map(|atom| {
                let monomials = atom.term().monomials().iter().filter(|(x, _)| bound(*x));
                monomials.map(move |(x, factor)| (atom.relation(), factor.abs(), *x))
            })
        };
        let solved = occurrences()
            .filter(|(relation, ..)| **relation == Relation::Zero)
            .min();
        solved.map(|(.., symbol)| symbol).or_else(|| {
            let awkward: BTreeSet<Symbol> = occurrences()
                .filter(|(relation, factor, _)| relation.modulus().is_some() || !factor.is_one())
                .map(|(.., symbol)| symbol)
                .collect();
            occurrences()
                .map(|(.., symbol)| symbol)
                .min_by_key(|x| (awkward.contains(x), *x))
        })
    }

    fn eliminate(&mut self, symbol: Symbol) {
        loop {
            let atoms: Vec<Atom> = self
                .cube
                .extract_if(.., |atom| atom.term().coefficient(symbol).is_some())
                .collect();
            let equation = (atoms
                .iter()
                .filter(|atom| *atom.relation() == Relation::Zero))
            .min_by_key(|atom| coefficient(atom.term(), symbol).abs());
            if let Some(equation) = equation {
                return self.by_equation(symbol, equation.term(), &atoms);
            }
            match atoms
                .iter()
                .find_map(|atom| Some((atom.term(), atom.relation().modulus()?)))
            {
                Some((term, modulus)) => self.absorb_congruence(symbol, term, modulus, &atoms),
                None => return self.by_bounds(symbol, &atoms),
            }
        }
    }

    fn keep(&mut self, atom: Formula) {
        debug_assert!(self.model.satisfies(&atom));
        self.cube.extend(atom.as_atom().cloned());
    }

    /// Keeps the atoms with `factor · x` replaced by `value`, for a positive factor.
    fn replace(&mut self, x: Symbol, factor: &Integer, value: &Term, atoms: &[Atom]) {
        for atom in atoms {
            let term =
                atom.term().without(x) * factor + value.clone() * &coefficient(atom.term(), x);
            self.keep(Formula::atom(term, atom.relation().scaled(factor)));
        }
    }

    /// `a·x + t = 0` fixes `x`, provided that `a` divides `t`.
    fn by_equation(&mut self, x: Symbol, equation: &Term, atoms: &[Atom]) {
        let factor = coefficient(equation, x);
        let value = equation.without(x) * &-factor.signum();
        self.replace(x, &(&factor).abs(), &value, atoms);
        self.keep(value.multiple_of(factor));
    }

    /// Changes variable so that `term` keeps its residue whatever the new `x` is.
    ///
    /// With `g = gcd(a, m) = a·u + m·v`, the solutions of `m | a·x + t` are `g·x = m·y - u·t`.
    fn absorb_congruence(&mut self, x: Symbol, term: &Term, modulus: &Integer, atoms: &[Atom]) {
        let residue = Integer::from(self.model.value(term).rem_euclid(modulus));
        let rest = term.without(x) - residue;
        let (divisor, inverse, _) = coefficient(term, x).gcd_ext(modulus);
        let divisor = Integer::from(divisor);
        let offset = rest.clone() * &inverse;
        let renamed = (&divisor * self.model.get(x) + self.model.value(&offset)) / modulus;
        self.model.set(x, renamed);
        self.replace(x, &divisor, &(Term::from(x) * modulus - offset), atoms);
        self.keep(rest.multiple_of(divisor));
    }

    /// Some integer lies between the lower and the upper bounds.
    fn by_bounds(&mut self, x: Symbol, atoms: &[Atom]) {
        let mut bounds = Bounds::of(x, atoms);
        if bounds.are_open() {
            return;
        }
        for atom in atoms
            .iter()
            .filter(|atom| *atom.relation() == Relation::NonZero)
        {
            bounds.add(x, &self.model.side(atom.term()));
        }
        let (lower, upper) = (self.tightest(&bounds.lower), self.tightest(&bounds.upper));
        // The side with the smaller factor has fewer residues to tell apart.
        let (tightest, sign, peers, opposites) = match lower.factor <= upper.factor {
            true => (lower, Integer::ONE, &bounds.lower, &bounds.upper),
            false => (upper, Integer::NEG_ONE, &bounds.upper, &bounds.lower),
        };
        let all_pairs = bounds.are_few().then(|| {
            Formula::all(
                bounds
                    .pairs()
                    .map(|(lower, upper)| lower.dark_shadow(upper)),
            )
        });
        let tightest_only = Formula::all(
            (peers.iter().map(|peer| tightest.is_tighter_than(peer))).chain(
                opposites
                    .iter()
                    .map(|opposite| tightest.dark_shadow(opposite)),
            ),
        );
        match all_pairs
            .into_iter()
            .chain([tightest_only])
            .find(|way| self.model.satisfies(way))
        {
            Some(shadow) => self.cube.extend(shadow.atoms().cloned()),
            None => {
                // The gap is narrow, so x takes the first integer past its tightest bound.
                let excess = Integer::from(
                    self.model
                        .value(&tightest.rest)
                        .rem_euclid(&tightest.factor),
                );
                let equation = Term::from(x) * &(sign * &tightest.factor) + &tightest.rest - excess;
                let sides: Vec<Atom> = atoms.iter().filter_map(|atom| self.convex(atom)).collect();
                self.by_equation(x, &equation, &sides);
            }
        }
    }

    /// A disequation becomes the inequality that holds in the model.
    fn convex(&self, atom: &Atom) -> Option<Atom> {
        match atom.relation() {
            Relation::NonZero => self.model.side(atom.term()).at_least(0).as_atom().cloned(),
            _ => Some(atom.clone()),
        }
    }

    /// The bound that is tightest in the model, of one or more on the same side.
    fn tightest(&self, bounds: &[Bound]) -> Bound {
        let tighter = |a, b| {
            if self.model.satisfies(&Bound::is_tighter_than(a, b)) {
                a
            } else {
                b
            }
        };
        bounds[1..].iter().fold(&bounds[0], tighter).clone()
    }
}

fn coefficient(term: &Term, symbol: Symbol) -> Integer {
    term.coefficient(symbol).cloned().unwrap_or_default()
}
