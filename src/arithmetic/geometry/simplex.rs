//! The simplex method over the rationals, started from a known solution, with integer rows.

use dashu_base::{Abs, BitTest};

use crate::Integer;
use crate::arithmetic::logic::{Model, Supply, Symbol, Term, gcd, lcm};
use crate::arithmetic::smt::{Result, Scope};

/// Rewriting so many words of coefficients counts as building an atom. That is less than it costs,
/// since a search that its budget interrupts loses all its pivots.
const WORDS_PER_ATOM: usize = 32;

/// The outcome of maximising a term over a polyhedron that holds the origin.
pub enum Optimum {
    /// A direction in the polyhedron along which the term grows.
    Unbounded(Model),
    /// The best point.
    At {
        /// Its coordinates, times the denominator.
        numerators: Model,
        /// A positive number.
        denominator: Integer,
    },
}

/// `scale · basic = term`, over the symbols that are not basic; the scale is positive.
struct Row {
    basic: Symbol,
    scale: Integer,
    term: Term,
}

struct Dictionary {
    rows: Vec<Row>,
    /// A positive multiple of the objective, over the symbols that are not basic.
    objective: Term,
    /// This symbol and all later ones are slacks, which may not be negative.
    first_slack: Symbol,
}

/// Maximises `objective` subject to `equations = 0` and `inequalities ≥ 0`, which the origin meets.
pub fn maximise(
    objective: &Term,
    equations: &[Term],
    inequalities: &[Term],
    clock: &mut Scope,
) -> Result<Optimum> {
    let terms = equations.iter().chain(inequalities).chain([objective]);
    let mut slacks = Supply::avoiding(terms.flat_map(Term::symbols));
    let first_slack = slacks.fresh();
    let mut row = |term: &Term| Row {
        basic: slacks.fresh(),
        scale: Integer::ONE,
        term: term.clone(),
    };
    let rows = equations.iter().chain(inequalities).map(&mut row).collect();
    let mut dictionary = Dictionary {
        rows,
        objective: objective.clone(),
        first_slack,
    };
    for index in 0..equations.len() {
        // The slack of an equation stays zero, so it leaves the problem for good.
        dictionary.rows[index].scale = Integer::ZERO;
        let solvable = dictionary.rows[index].term.symbols().next();
        match solvable {
            Some(symbol) => dictionary.pivot(index, symbol),
            None => dictionary.rows[index].scale = Integer::ONE,
        }
    }
    if let Some(direction) = dictionary.climb(clock)? {
        return Ok(Optimum::Unbounded(direction));
    }
    let (numerators, denominator) = dictionary.column(|term| term.constant().clone());
    Ok(Optimum::At {
        numerators,
        denominator,
    })
}

/// A direction along which `objective` grows and none of the linear `constraints` falls.
pub(crate) fn rising_direction(
    objective: &Term,
    constraints: &[Term],
    clock: &mut Scope,
) -> Result<Option<Model>> {
    // Moving the constraints apart changes no direction, and saves the pivots that get nowhere.
    let apart = (constraints.iter().zip(1..)).map(|(form, distance)| form.clone() + distance);
    Ok(
        match maximise(objective, &[], &Vec::from_iter(apart), clock)? {
            Optimum::Unbounded(direction) => Some(direction),
            Optimum::At { .. } => None,
        },
    )
}

/// Rewrites `scale · … = term` without the basic symbol of a row.
fn substitute(term: &mut Term, scale: &mut Integer, row: &Row) {
    if let Some(factor) = term.coefficient(row.basic) {
        let new = term.without(row.basic) * &row.scale + row.term.clone() * factor;
        *scale *= &row.scale;
        let divisor = gcd([&*scale, new.constant(), &new.content()]).max(Integer::ONE);
        *scale /= &divisor;
        *term = new.map(|number| number / &divisor);
    }
}

impl Dictionary {
    /// Pivots up to the best vertex, or gives a direction along which the objective grows.
    fn climb(&mut self, clock: &mut Scope) -> Result<Option<Model>> {
        while let Some((entering, sign)) = self.entering() {
            let words = |row: &Row| row.term.monomials().len() * (1 + row.scale.bit_len() / 64);
            clock.spend(self.rows.iter().map(words).sum::<usize>() / WORDS_PER_ATOM)?;
            match self.leaving(entering, &sign) {
                Some(index) => self.pivot(index, entering),
                None => return Ok(Some(self.direction(entering, &sign))),
            }
        }
        Ok(None)
    }

    /// A symbol that can improve the objective, and which way. Of slacks it is the one with the
    /// greatest gain, unless that cannot move: then it is the first, as Bland's rule never cycles.
    fn entering(&self) -> Option<(Symbol, Integer)> {
        let candidates = (self.objective.monomials().iter())
            .filter(|(x, gain)| *x < self.first_slack || *gain > Integer::ZERO);
        let first = candidates.clone().next()?;
        let can_move = |(slack, _): &&(Symbol, Integer)| {
            let blocking = self.leaving(*slack, &Integer::ONE);
            blocking.is_none_or(|index| !self.rows[index].term.constant().is_zero())
        };
        let (symbol, gain) = match first.0 < self.first_slack {
            true => first,
            false => (candidates.max_by_key(|(_, gain)| gain).filter(can_move)).unwrap_or(first),
        };
        Some((*symbol, gain.signum()))
    }

    /// The row whose slack reaches zero first as the entering symbol moves.
    fn leaving(&self, entering: Symbol, sign: &Integer) -> Option<usize> {
        let slack_rows = self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.basic >= self.first_slack);
        let falling = slack_rows.filter_map(|(index, row)| {
            let fall = -(row.term.coefficient(entering)? * sign);
            (fall > Integer::ZERO).then_some((index, row, fall))
        });
        let first = falling.min_by(|(_, a, a_fall), (_, b, b_fall)| {
            (a.term.constant() * b_fall, a.basic).cmp(&(b.term.constant() * a_fall, b.basic))
        });
        first.map(|(index, ..)| index)
    }

    /// Solves a row for the entering symbol, and substitutes it everywhere.
    fn pivot(&mut self, index: usize, entering: Symbol) {
        let row = &self.rows[index];
        let factor = row.term.coefficient(entering).cloned().unwrap_or_default();
        let solved = Row {
            basic: entering,
            scale: (&factor).abs(),
            term: (Term::from(row.basic) * &row.scale - row.term.without(entering))
                * &factor.signum(),
        };
        for row in &mut self.rows {
            substitute(&mut row.term, &mut row.scale, &solved);
        }
        substitute(&mut self.objective, &mut Integer::default(), &solved);
        self.rows[index] = solved;
    }

    /// How the problem's own symbols move with the entering one, in least integers.
    fn direction(&self, entering: Symbol, sign: &Integer) -> Model {
        let (mut direction, step) = self.column(|term| {
            term.coefficient(entering)
                .map_or(Integer::ZERO, |factor| factor * sign)
        });
        if entering < self.first_slack {
            direction.set(entering, step * sign);
        }
        let divisor = gcd(direction.iter().map(|(_, value)| value));
        direction
            .iter()
            .map(|(symbol, value)| (symbol, value / &divisor))
            .collect()
    }

    /// One column for the problem's own basic symbols, over a common denominator.
    fn column(&self, entry: impl Fn(&Term) -> Integer) -> (Model, Integer) {
        let rows = || self.rows.iter().filter(|row| row.basic < self.first_slack);
        let denominator = lcm(rows().map(|row| &row.scale));
        let numerators =
            rows().map(|row| (row.basic, entry(&row.term) * &denominator / &row.scale));
        (numerators.collect(), denominator)
    }
}
