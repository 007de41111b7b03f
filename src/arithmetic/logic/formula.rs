//! Quantifier-free formulas in negation normal form.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use super::{Atom, Relation, Symbol, Term, Variable};

/// A quantifier-free formula, cheap to clone. Built from terms with `&`, `|` and `!`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(Arc<Node>);

/// The outermost form of a formula.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// An atom.
    Atom(Atom),
    /// A conjunction; `true` when empty.
    And(Vec<Formula>),
    /// A disjunction; `false` when empty.
    Or(Vec<Formula>),
}

impl Formula {
    /// `true` or `false`.
    pub fn truth(value: bool) -> Formula {
        Formula(Arc::new(if value {
            Node::And(Vec::new())
        } else {
            Node::Or(Vec::new())
        }))
    }

    /// The formula that says that `term` has the `relation`.
    pub fn atom(term: Term, relation: Relation) -> Formula {
        Atom::new(term, relation).map_or_else(Formula::truth, Formula::from)
    }

    /// The conjunction of any number of formulas.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(parts, Formula::conjuncts, false, Node::And)
    }

    /// The disjunction of any number of formulas.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(parts, Formula::disjuncts, true, Node::Or)
    }

    fn junction(
        parts: impl IntoIterator<Item = Formula>,
        flatten: fn(&Formula) -> &[Formula],
        absorbing: bool,
        node: fn(Vec<Formula>) -> Node,
    ) -> Formula {
        let mut flat = Vec::new();
        for part in parts {
            if part.as_truth() == Some(absorbing) {
                return part;
            }
            flat.extend_from_slice(flatten(&part));
        }
        if flat.len() == 1 {
            flat.remove(0)
        } else {
            Formula(Arc::new(node(flat)))
        }
    }

    /// `self ∨ other`, with the conjuncts that they share written once.
    pub(crate) fn factored_or(&self, other: &Formula) -> Formula {
        let split = |mine: &Formula, theirs: &Formula| -> (Vec<_>, Vec<_>) {
            let theirs: BTreeSet<&Formula> = theirs.conjuncts().iter().collect();
            mine.conjuncts()
                .iter()
                .cloned()
                .partition(|part| theirs.contains(part))
        };
        let ((shared, left), (_, right)) = (split(self, other), split(other, self));
        Formula::all(shared) & (Formula::all(left) | Formula::all(right))
    }

    /// `self ⇒ conclusion`
    pub fn implies(self, conclusion: Formula) -> Formula {
        !self | conclusion
    }

    /// The outermost form.
    pub fn node(&self) -> &Node {
        &self.0
    }

    /// The value of a formula that is literally `true` or `false`.
    pub fn as_truth(&self) -> Option<bool> {
        match self.node() {
            Node::And(parts) if parts.is_empty() => Some(true),
            Node::Or(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    pub(crate) fn is_false(&self) -> bool {
        self.as_truth() == Some(false)
    }

    pub(crate) fn as_atom(&self) -> Option<&Atom> {
        match self.node() {
            Node::Atom(atom) => Some(atom),
            _ => None,
        }
    }

    /// The formula as a conjunction, of itself alone if need be.
    pub fn conjuncts(&self) -> &[Formula] {
        match self.node() {
            Node::And(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The formula as a disjunction, of itself alone if need be.
    pub fn disjuncts(&self) -> &[Formula] {
        match self.node() {
            Node::Or(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Every occurrence of an atom, from left to right.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()?.node() {
                    Node::Atom(atom) => return Some(atom),
                    Node::And(parts) | Node::Or(parts) => pending.extend(parts.iter().rev()),
                }
            }
        })
    }

    /// The number of occurrences of atoms.
    pub(crate) fn size(&self) -> usize {
        self.atoms().count()
    }

    /// The symbols that occur.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        self.atoms()
            .flat_map(|atom| atom.term().symbols())
            .collect()
    }

    /// The program variables that occur, primed or not.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        self.symbols().into_iter().filter_map(Symbol::variable)
    }

    /// The bound variables.
    pub(crate) fn bound_variables(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.symbols()
            .into_iter()
            .filter(|symbol| symbol.is_fresh())
    }

    /// The formula with each atom replaced.
    pub(crate) fn map_atoms(&self, replace: &dyn Fn(&Atom) -> Formula) -> Formula {
        match self.node() {
            Node::Atom(atom) => replace(atom),
            Node::And(parts) => Formula::all(parts.iter().map(|part| part.map_atoms(replace))),
            Node::Or(parts) => Formula::any(parts.iter().map(|part| part.map_atoms(replace))),
        }
    }

    /// `self[x ↦ t]`, for all the pairs at once.
    pub fn substitute(&self, substitution: &BTreeMap<Symbol, Term>) -> Formula {
        let each = |part: &Formula| part.substitute(substitution);
        match self.node() {
            _ if substitution.is_empty() => self.clone(),
            Node::Atom(atom) if atom.term().symbols().any(|x| substitution.contains_key(&x)) => {
                Formula::atom(
                    atom.term().substitute(substitution),
                    atom.relation().clone(),
                )
            }
            Node::Atom(_) => self.clone(),
            Node::And(parts) => Formula::all(parts.iter().map(each)),
            Node::Or(parts) => Formula::any(parts.iter().map(each)),
        }
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Formula {
        Formula(Arc::new(Node::Atom(atom)))
    }
}

impl Not for &Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        match self.node() {
            Node::Atom(atom) => atom.negated().into(),
            Node::And(parts) => Formula::any(parts.iter().map(Not::not)),
            Node::Or(parts) => Formula::all(parts.iter().map(Not::not)),
        }
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        !&self
    }
}

impl BitAnd for Formula {
    type Output = Formula;

    fn bitand(self, other: Formula) -> Formula {
        Formula::all([self, other])
    }
}

impl BitOr for Formula {
    type Output = Formula;

    fn bitor(self, other: Formula) -> Formula {
        Formula::any([self, other])
    }
}
