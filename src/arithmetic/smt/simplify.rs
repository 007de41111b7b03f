//! Rewriting a formula as a person would write it. Only the form changes, never the meaning.

use itertools::Itertools;

use super::cover::widen;
use super::{Result, Scope, Solver};
use crate::Integer;
use crate::arithmetic::logic::{Formula, Model, Node, Relation, components};

/// A normal form costs a question per atom and cube, so larger formulas are only pruned.
const LARGEST_TO_NORMALISE: usize = 80;

/// The largest modulus that is tried in place of a multiple of it.
const LARGEST_DIVISOR: u8 = 16;

impl Solver {
    /// An equivalent formula from which no atom can be dropped, and often a much shorter one.
    pub fn simplify(&mut self, formula: &Formula) -> Result<Formula> {
        let formula = formula.reduced();
        let parts = match formula.node() {
            Node::Atom(_) => return Ok(formula),
            Node::And(parts) | Node::Or(parts) => parts.clone(),
        };
        let join = |parts: Vec<Formula>| match formula.node() {
            Node::Or(_) => Formula::any(parts),
            _ => Formula::all(parts),
        };
        let independent = components(parts, Formula::symbols).into_iter().map(join);
        Ok(join(
            independent
                .map(|part| self.shortest_form(&part))
                .try_collect()?,
        ))
    }

    /// As [`Solver::simplify`], but equivalent only where `context` holds.
    pub fn simplify_given(&mut self, formula: &Formula, context: &Formula) -> Result<Formula> {
        if context.as_truth() == Some(true) {
            return self.simplify(formula);
        }
        let pruned = prune_within(&formula.reduced(), &mut self.assuming(context))?;
        self.simplify(&pruned)
    }

    /// The shortest of the formula and its two normal forms, each pruned.
    fn shortest_form(&mut self, formula: &Formula) -> Result<Formula> {
        let mut best = self.prune(formula)?;
        if (2..=LARGEST_TO_NORMALISE).contains(&best.size()) {
            let disjunctive = self.prime_cover(&best)?;
            let conjunctive = self.prime_cover(&!&best)?.map(|cover| !cover);
            for form in [disjunctive, conjunctive].into_iter().flatten() {
                let form = self.prune(&form)?;
                if form.size() < best.size() {
                    best = form;
                }
            }
        }
        Ok(best)
    }

    /// Drops atoms until none is redundant.
    pub(crate) fn prune(&mut self, formula: &Formula) -> Result<Formula> {
        let mut formula = formula.reduced();
        while formula.size() > 1 {
            let pruned =
                prune_within(&formula, &mut self.assuming(&Formula::truth(true)))?.reduced();
            if pruned.size() == formula.size() {
                break;
            }
            formula = pruned;
        }
        Ok(formula)
    }

    /// The formula as a disjunction of prime implicants, unless that is far longer.
    fn prime_cover(&mut self, formula: &Formula) -> Result<Option<Formula>> {
        let mut cover = Formula::truth(false);
        while let Some(model) = self.model(&(formula.clone() & !&cover))? {
            let mut outside = self.assuming(&!formula);
            cover = cover | widen(literals(formula, &model), |cube| outside.admits(cube))?;
            if cover.size() > 2 * formula.size() {
                return Ok(None);
            }
        }
        Ok(Some(cover))
    }
}

/// What the model says of each atom of the formula, the most wanted first. Equations become
/// inequalities, so that half of one can be dropped, and a weak bound is preferred to a tight one.
fn literals(formula: &Formula, model: &Model) -> Vec<Formula> {
    let atoms = formula.atoms().flat_map(|atom| match atom.relation() {
        Relation::Zero | Relation::NonZero => {
            vec![
                atom.term().clone().at_least(0),
                atom.term().clone().at_most(0),
            ]
        }
        Relation::NonNegative => vec![atom.clone().into()],
        Relation::Multiple(modulus) | Relation::NonMultiple(modulus) => {
            // Several residues may make up one residue of a smaller modulus. Outside the residue,
            // the atom itself says least.
            let is_in_class = (model.value(atom.term()) % modulus).is_zero();
            let divisors = (2..=LARGEST_DIVISOR)
                .map(Integer::from)
                .filter(|d| is_in_class && (modulus % d).is_zero());
            let offset = atom.term().linear_part() - model.slope(atom.term());
            let coarser = divisors.map(|divisor| offset.clone().multiple_of(divisor));
            coarser.chain([atom.clone().into()]).collect()
        }
    });
    let cost = |literal: &Formula| {
        let atom = literal.as_atom()?;
        let modulus = atom.relation().modulus().cloned();
        Some((
            atom.term().monomials().len(),
            modulus,
            -model.value(atom.term()),
        ))
    };
    let true_side = |atom: Formula| if model.satisfies(&atom) { atom } else { !atom };
    atoms
        .map(true_side)
        .unique()
        .sorted_by_cached_key(cost)
        .collect()
}

/// Replaces each atom that its context decides (Dillig, Dillig and Aiken, SAS 2010).
fn prune_within(formula: &Formula, context: &mut Scope) -> Result<Formula> {
    let (mut parts, conjunction) = match formula.node() {
        Node::Atom(_) if !context.admits(formula)? => return Ok(Formula::truth(false)),
        Node::Atom(_) if !context.admits(&!formula)? => return Ok(Formula::truth(true)),
        Node::Atom(_) => return Ok(formula.clone()),
        Node::And(parts) => (parts.clone(), true),
        Node::Or(parts) => (parts.clone(), false),
    };
    for index in (0..parts.len()).rev() {
        let part = parts.remove(index);
        let others = parts.iter().cloned();
        let matters = if conjunction {
            Formula::all(others)
        } else {
            !Formula::any(others)
        };
        parts.insert(index, prune_within(&part, &mut context.also(&matters))?);
    }
    Ok(if conjunction {
        Formula::all(parts)
    } else {
        Formula::any(parts)
    })
}
