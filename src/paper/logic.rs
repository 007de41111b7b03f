//! Section 3.2: linear integer arithmetic.
//!
//! A [`Formula`] has no quantifier. [`Logic::exists`] and [`Logic::forall`] eliminate theirs at
//! once, and return an equivalent formula over the other symbols.

use std::cell::RefCell;

use crate::arithmetic::geometry::{affine_hull, convex_hull};
use crate::arithmetic::logic::{BoundVariable, Formula, Model, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};

/// A finite set `Var` of variables, and a solver for formulas over it.
pub struct Logic {
    variables: Vec<Variable>,
    solver: RefCell<Solver>,
}

impl Logic {
    /// Fixes `Var`.
    pub fn new(variables: impl IntoIterator<Item = Variable>, solver: Solver) -> Logic {
        Logic {
            variables: variables.into_iter().collect(),
            solver: RefCell::new(solver),
        }
    }

    /// Gives the solver back.
    pub fn into_solver(self) -> Solver {
        self.solver.into_inner()
    }

    /// Each variable. For a variable `x`, the terms `x` and `x'` are `x.current()` and `x.next()`.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + Clone {
        self.variables.iter().copied()
    }

    /// `Var`
    pub fn var(&self) -> Vec<Symbol> {
        self.variables().map(Symbol::Current).collect()
    }

    /// `Var'`
    pub fn primed(&self) -> Vec<Symbol> {
        self.variables().map(Symbol::Next).collect()
    }

    /// `Var''`
    pub fn doubly_primed(&self) -> Vec<Symbol> {
        auxiliary_symbols().take(self.variables.len()).collect()
    }

    /// `∃X. F`
    pub fn exists(&self, xs: &[Symbol], f: &Formula) -> Result<Formula> {
        self.solver.borrow_mut().eliminate(f, |x| xs.contains(&x))
    }

    /// `∀X. F`, which is `¬∃X. ¬F`
    pub fn forall(&self, xs: &[Symbol], f: &Formula) -> Result<Formula> {
        Ok(!self.exists(xs, &!f)?)
    }

    /// Some valuation `v` with `v ⊨ F`, if there is one.
    pub fn model(&self, f: &Formula) -> Result<Option<Model>> {
        self.solver.borrow_mut().model(f)
    }

    /// Whether some valuation satisfies `F`.
    pub fn is_satisfiable(&self, f: &Formula) -> Result<bool> {
        self.solver.borrow_mut().is_satisfiable(f)
    }

    /// `F ⊨ G`
    pub fn entails(&self, f: &Formula, g: &Formula) -> Result<bool> {
        self.solver.borrow_mut().entails(f, g)
    }

    /// `F ≡ G`
    pub fn equivalent(&self, f: &Formula, g: &Formula) -> Result<bool> {
        Ok(self.entails(f, g)? && self.entails(g, f)?)
    }

    /// `conv(∃…. F ∧ ⋀ y = t)` for the given pairs `(y, t)`, where `∃` binds the symbols of `F`.
    ///
    /// It is the strongest formula `A·y ≥ b` that the values of the terms satisfy. Each atom is an
    /// equation or a facet.
    pub fn conv(&self, f: &Formula, axes: &[(Symbol, Term)]) -> Result<Formula> {
        convex_hull(&mut self.solver.borrow_mut(), f, axes)
    }

    /// The affine hull: as [`Logic::conv`], for the form `A·y = b`.
    pub fn aff(&self, f: &Formula, axes: &[(Symbol, Term)]) -> Result<Formula> {
        affine_hull(&mut self.solver.borrow_mut(), f, axes)
    }
}

/// `F[X ↦ Y]`
pub fn rename(f: &Formula, xs: &[Symbol], ys: &[Symbol]) -> Formula {
    f.substitute(&xs.iter().zip(ys).map(|(x, y)| (*x, (*y).into())).collect())
}

/// An endless list of symbols that are in neither `Var` nor `Var'`.
pub(super) fn auxiliary_symbols() -> impl Iterator<Item = Symbol> {
    (0..).map(|index| Symbol::Fresh(BoundVariable::new(index)))
}
