//! Formulas as the paper writes them, at a bounded cost and length. Only their form changes.

use dashu_base::Abs;
use itertools::Itertools;

use super::strings::{clipped, columns};
use crate::Integer;
use crate::arithmetic::logic::{
    Atom, Connective, Formula, Node, Relation, Symbol, Syntax, Variable, hanging,
};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Mortal;
use crate::engine::program::FlowProgram;
use crate::engine::transition::Transition;
use crate::output::report::Names;

/// A transition or a precondition with more atoms is not simplified.
const LARGEST_TRANSITION: usize = 80;
const LARGEST_PRECONDITION: usize = 400;

/// A transition with more atoms only loses the redundant ones: a normal form would be costly.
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
            _ => {
                let text = formula.typeset(WIDTH, &|symbol| Names::of(self.0).symbol(symbol));
                clipped(&text, LONGEST_TEXT)
            }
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
            let and = |parts: &[String]| Syntax::While.join(Connective::And, parts, WIDTH);
            text = match formula.node() {
                _ if formula.as_truth().is_some() => havoc,
                Node::Or(_) => and(&[format!("({})", hanging(&text, 1)), havoc]),
                _ => and(&[text, havoc]),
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
        && formula.bound_variables().count() <= MOST_BOUND_VARIABLES
        && formula.atoms().all(is_small)
}
