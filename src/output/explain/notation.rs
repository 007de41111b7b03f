//! Formulas as the paper writes them, at a bounded cost and length. Only their form changes.

use std::collections::BTreeSet;

use dashu_base::Abs;
use itertools::Itertools;

use super::document::{clipped, columns};
use crate::Integer;
use crate::arithmetic::logic::{Atom, Formula, Node, Relation, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Mortal;
use crate::engine::program::FlowProgram;
use crate::engine::transition::Transition;
use crate::output::report::Names;

/// A transition or a precondition with more atoms is not simplified.
const LARGEST_TRANSITION: usize = 80;
const LARGEST_PRECONDITION: usize = 400;

/// A transition with more atoms only loses the redundant ones: a normal form would be dear.
const LARGEST_TO_REWRITE: usize = 24;

/// Projection splits into cases by bound variable and by residue, so it is cheap only below these.
const MOST_BOUND_VARIABLES: usize = 6;
const LARGEST_FACTOR: u8 = 16;

/// Of a formula with more atoms, only their number is shown.
const LARGEST_TO_SHOW: usize = 150;
const LONGEST_TEXT: usize = 4000;
const WIDTH: usize = 70;

/// Writes formulas over the variables of one program.
#[derive(Clone, Copy)]
pub(super) struct Notation<'a>(pub &'a FlowProgram);

impl Notation<'_> {
    /// A mortal precondition, simplified where `context` holds.
    pub fn precondition(
        self,
        mortal: &Mortal,
        context: &Formula,
        solver: &mut Solver,
    ) -> Result<String> {
        let size = mortal.unproved().formula().size();
        if size > LARGEST_PRECONDITION {
            return Ok(too_large(size));
        }
        let precondition = mortal.precondition(solver)?;
        Ok(
            self.formula(&match precondition.size() > LARGEST_PRECONDITION {
                true => precondition,
                false => solver.simplify_given(&precondition, context)?,
            }),
        )
    }

    /// A transition as a formula over `x` and `x'`.
    pub fn transition(self, transition: &Transition, solver: &mut Solver) -> Result<String> {
        let mut relation = transition.relation();
        if is_cheap_to_project(&relation) {
            let projected = solver.eliminate(&relation, Symbol::is_fresh)?;
            if projected.size() <= LARGEST_TRANSITION {
                relation = projected;
            }
        }
        self.relation(&relation, transition.changing(), solver)
    }

    /// A formula over `x`, `x'` and bound variables, in which the given variables may change.
    pub fn relation(
        self,
        relation: &Formula,
        changing: impl Iterator<Item = Variable>,
        solver: &mut Solver,
    ) -> Result<String> {
        let relation = match relation.size() {
            size if size > LARGEST_TRANSITION => relation.clone(),
            size if size > LARGEST_TO_REWRITE => solver.prune(relation)?,
            _ => solver.simplify(relation)?,
        };
        let symbols = relation.symbols();
        let is_free =
            |x: &Variable| !symbols.contains(&Symbol::Next(*x)) && !self.0.is_auxiliary(*x);
        Ok(self.quantified(&relation, &changing.filter(is_free).collect_vec()))
    }

    /// A formula as it stands, on several lines if it is long.
    pub fn formula(self, formula: &Formula) -> String {
        match formula.size() {
            size if size > LARGEST_TO_SHOW => too_large(size),
            _ => clipped(&self.broken(formula, WIDTH), LONGEST_TEXT),
        }
    }

    /// A formula after its quantifier, with `x' == *` for the variables that take any value.
    fn quantified(self, formula: &Formula, free: &[Variable]) -> String {
        let mut text = self.formula(formula);
        if formula.size() > LARGEST_TO_SHOW || formula.is_false() {
            return text;
        }
        if !free.is_empty() {
            let havoc = free
                .iter()
                .map(|x| format!("{}' == *", self.0.name(*x)))
                .join(" && ");
            text = match formula.node() {
                _ if formula.as_truth().is_some() => havoc,
                Node::Or(_) => joined(&[format!("({})", hanging(&text, 1)), havoc], "&&", WIDTH),
                _ => joined(&[text, havoc], "&&", WIDTH),
            };
        }
        let bound = formula
            .symbols()
            .into_iter()
            .filter(|symbol| symbol.variable().is_none());
        let bound = bound
            .map(|symbol| Names::of(self.0).symbol(symbol))
            .join(", ");
        let text = match columns(&bound) {
            0 => text,
            length if length < 12 => format!("∃ {bound}. {}", hanging(&text, length + 4)),
            _ => format!("∃ {bound}.\n  {}", hanging(&text, 2)),
        };
        clipped(&text, LONGEST_TEXT)
    }

    /// A formula in lines of about the given width, with what it says of `x` before `x'`.
    fn broken(self, formula: &Formula, width: usize) -> String {
        let (parts, operator) = match formula.node() {
            _ if formula.as_truth().is_some() => return formula.to_string(),
            Node::Atom(atom) => return self.atom(atom),
            Node::And(parts) => (parts, "&&"),
            Node::Or(parts) => (parts, "||"),
        };
        let order = |part: &&Formula| (part.as_atom().is_none(), primed(part));
        let part = |part: &Formula| match part.as_atom() {
            Some(atom) => self.atom(atom),
            None => format!(
                "({})",
                hanging(&self.broken(part, width.saturating_sub(4)), 1)
            ),
        };
        let parts = parts.iter().sorted_by_cached_key(order).map(part);
        joined(&parts.collect_vec(), operator, width)
    }

    /// An atom, solved for a primed variable if it has one: `m' == m + 1`.
    fn atom(self, atom: &Atom) -> String {
        let names = Names::of(self.0);
        let is_subject = |(symbol, factor): &&(Symbol, Integer)| {
            matches!(symbol, Symbol::Next(_)) && (factor.is_one() || (-factor).is_one())
        };
        let Some((subject, factor)) = atom.term().monomials().iter().find(is_subject) else {
            return names.formula(&atom.clone().into());
        };
        // The term is `factor * (subject - rest)`.
        let rest = Term::from(*subject) - atom.term().clone() * factor;
        let (operator, rest) = match (atom.relation(), factor.is_one()) {
            (Relation::Zero, _) => ("==", rest),
            (Relation::NonZero, _) => ("!=", rest),
            (Relation::NonNegative, up) if rest.constant() == factor => {
                (if up { ">" } else { "<" }, rest.linear_part())
            }
            (Relation::NonNegative, up) => (if up { ">=" } else { "<=" }, rest),
            _ => return names.formula(&atom.clone().into()),
        };
        format!(
            "{} {operator} {}",
            names.symbol(*subject),
            names.term(&rest)
        )
    }
}

/// The primed variables of a formula.
fn primed(formula: &Formula) -> BTreeSet<Symbol> {
    let mut symbols = formula.symbols();
    symbols.retain(|symbol| matches!(symbol, Symbol::Next(_)));
    symbols
}

/// What stands for a formula that is not shown.
fn too_large(size: usize) -> String {
    format!("(a formula of {size} atoms)")
}

/// Whether a formula is small, in its atoms, its bound variables, its factors and its moduli.
pub(super) fn is_cheap_to_project(formula: &Formula) -> bool {
    let largest = Integer::from(LARGEST_FACTOR);
    let is_small = |atom: &Atom| match atom.relation() {
        Relation::Multiple(modulus) | Relation::NonMultiple(modulus) => *modulus <= largest,
        _ => atom
            .term()
            .monomials()
            .iter()
            .all(|(_, factor)| factor.abs() <= largest),
    };
    formula.size() <= LARGEST_TRANSITION
        && formula.constants().count() <= MOST_BOUND_VARIABLES
        && formula.atoms().all(is_small)
}

/// The parts with an operator between them. A line ends where the next part would not fit.
fn joined(parts: &[String], operator: &str, width: usize) -> String {
    let mut text = parts[0].clone();
    for (last, part) in parts.iter().tuple_windows() {
        let taken = columns(text.rsplit('\n').next().unwrap_or_default());
        let fits =
            taken + columns(part) + 4 <= width && !last.contains('\n') && !part.contains('\n');
        text += &format!(
            "{}{operator} {}",
            if fits { " " } else { "\n" },
            hanging(part, 3)
        );
    }
    text
}

/// The text with all lines but the first indented.
pub(super) fn hanging(text: &str, indent: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(indent)))
}
