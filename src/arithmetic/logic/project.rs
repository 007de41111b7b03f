//! Model-based projection of one cube, in the style of Cooper's method.

use std::collections::BTreeMap;

use dashu_base::{Abs, ExtendedGcd, RemEuclid};

use itertools::Itertools;

use super::shadow::{Bound, Bounds};
use super::{Atom, Formula, Model, Relation, Symbol, Term};
use crate::Integer;

/// Eliminates the `bound` symbols from a `cube` that holds in `model`.
///
/// The result is a conjunction that holds in the model and entails `∃ bound. cube`. A cube has only
/// finitely many results over all its models, so their disjunction is that projection exactly.
pub fn project_cube(cube: Vec<Atom>, model: &Model, bound: impl Fn(Symbol) -> bool) -> Formula {
    Projection::new(cube, model, Shadow::AsInModel).finish(&bound)
}

/// As [`project_cube`], but the result may miss the model: it takes the dark shadow even of
/// bounds that the model has too close for it. That needs no case for each residue.
pub(crate) fn project_by_dark_shadows(
    cube: Vec<Atom>,
    model: &Model,
    bound: impl Fn(Symbol) -> bool,
) -> Formula {
    Projection::new(cube, model, Shadow::Dark).finish(&bound)
}

/// What to make of two bounds that the model has too close for their dark shadow.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shadow {
    AsInModel,
    Dark,
}

/// Each step leaves a cube that entails the projection, whatever the model. That only picks the case.
struct Projection {
    cube: Formula,
    model: Model,
    shadow: Shadow,
}

impl Projection {
    fn new(cube: Vec<Atom>, model: &Model, shadow: Shadow) -> Projection {
        Projection {
            cube: Formula::all(cube.into_iter().map(Formula::from)).reduced(),
            model: model.clone(),
            shadow,
        }
    }

    fn finish(mut self, bound: &dyn Fn(Symbol) -> bool) -> Formula {
        while let Some(symbol) = self.easiest(bound) {
            self.eliminate(symbol);
            self.cube = self.cube.reduced();
        }
        self.cube
    }

    /// The symbol to eliminate next: equations and small coefficients split the fewest cases.
    fn easiest(&self, bound: &dyn Fn(Symbol) -> bool) -> Option<Symbol> {
        let occurrences = self.cube.atoms().flat_map(|atom| {
            let monomials = atom.term().monomials().iter().filter(|(x, _)| bound(*x));
            monomials.map(move |(x, factor)| (*x, factor, atom))
        });
        let occurrences = occurrences.collect_vec();
        let solved = (occurrences.iter())
            .filter(|(.., atom)| *atom.relation() == Relation::Zero)
            .min_by_key(|(x, factor, atom)| (factor.abs(), atom.term().monomials().len(), *x));
        if let Some((symbol, ..)) = solved {
            return Some(*symbol);
        }
        let mut uses: BTreeMap<Symbol, Vec<&Atom>> = BTreeMap::new();
        for (symbol, _, atom) in occurrences {
            uses.entry(symbol).or_default().push(atom);
        }
        let difficulty = |(x, atoms): &(Symbol, Vec<&Atom>)| {
            let congruences = atoms.iter().filter_map(|atom| atom.relation().modulus());
            let bounds = Bounds::of(*x, atoms.iter().copied());
            let inexact = bounds
                .pairs()
                .filter(|(lower, upper)| !lower.is_exact_with(upper));
            match bounds.are_open() {
                true => (0, 0),
                false => (
                    congruences.count() + inexact.count(),
                    bounds.pairs().count(),
                ),
            }
        };
        uses.into_iter().min_by_key(difficulty).map(|(x, _)| x)
    }

    fn eliminate(&mut self, symbol: Symbol) {
        loop {
            let atoms = self.take_atoms_with(symbol);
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

    fn take_atoms_with(&mut self, symbol: Symbol) -> Vec<Atom> {
        let has_symbol = |part: &Formula| {
            part.atoms()
                .any(|atom| atom.term().coefficient(symbol).is_some())
        };
        let (taken, left): (Vec<_>, Vec<_>) =
            self.cube.conjuncts().iter().cloned().partition(has_symbol);
        self.cube = Formula::all(left);
        taken.iter().flat_map(Formula::atoms).cloned().collect()
    }

    fn keep(&mut self, atoms: Formula) {
        self.cube = self.cube.clone() & atoms;
    }

    /// Keeps the atoms with `factor · x` replaced by `value`, for a positive factor.
    fn replace(&mut self, x: Symbol, factor: &Integer, value: &Term, atoms: &[Atom]) {
        self.keep(Formula::all(atoms.iter().map(|atom| {
            let term =
                atom.term().without(x) * factor + value.clone() * &coefficient(atom.term(), x);
            Formula::atom(term, atom.relation().scaled(factor))
        })));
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
        let ways = all_pairs.into_iter().chain([tightest_only]).collect_vec();
        let is_possible = |way: &&Formula| self.shadow == Shadow::Dark && !way.is_false();
        let in_model = ways.iter().find(|way| self.model.satisfies(way));
        match in_model.or_else(|| ways.iter().find(is_possible)) {
            Some(shadow) => self.keep(shadow.clone()),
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
