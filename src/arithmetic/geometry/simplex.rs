//! The simplex method over the rationals, started from a known solution, with integer rows.

use dashu_base::Abs;

use crate::Integer;
use crate::arithmetic::logic::{Model, Supply, Symbol, Term, gcd, lcm};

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
pub fn maximise(objective: &Term, equations: &[Term], inequalities: &[Term]) -> Optimum {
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
    while let Some((entering, sign)) = dictionary.entering() {
        match dictionary.leaving(entering, &sign) {
            Some(index) => dictionary.pivot(index, entering),
            None => return Optimum::Unbounded(dictionary.direction(entering, &sign)),
        }
    }
    let (numerators, denominator) = dictionary.column(|term| term.constant().clone());
    Optimum::At {
        numerators,
        denominator,
    }
}

/// A direction along which `objective` grows and none of the linear `constraints` falls.
pub(crate) fn rising_direction(objective: &Term, constraints: &[Term]) -> Option<Model> {
    match maximise(objective, &[], constraints) {
        Optimum::Unbounded(direction) => Some(direction),
        Optimum::At { .. } => None,
    }
}

impl Dictionary {
    /// The first symbol that can improve the objective, and which way. Bland's rule never cycles.
    fn entering(&self) -> Option<(Symbol, Integer)> {
        let mut candidates = self.objective.monomials().iter();
        let (symbol, gain) =
            candidates.find(|(x, gain)| *x < self.first_slack || *gain > Integer::ZERO)?;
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
        let value =
            (Term::from(row.basic) * &row.scale - row.term.without(entering)) * &factor.signum();
        let scale = factor.abs();
        let substitute = |term: &mut Term, own_scale: &mut Integer| {
            if let Some(factor) = term.coefficient(entering) {
                let new = term.without(entering) * &scale + value.clone() * factor;
                *own_scale *= &scale;
                let divisor = gcd([&*own_scale, new.constant(), &new.content()]).max(Integer::ONE);
                *own_scale /= &divisor;
                *term = new.map(|number| number / &divisor);
            }
        };
        for row in &mut self.rows {
            substitute(&mut row.term, &mut row.scale);
        }
        substitute(&mut self.objective, &mut Integer::default());
        self.rows[index] = Row {
            basic: entering,
            scale,
            term: value,
        };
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
