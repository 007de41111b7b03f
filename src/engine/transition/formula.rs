//! Transition formulas, kept as a guard and a parallel assignment so that composition is
//! substitution and an untouched variable costs nothing.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::States;
use crate::arithmetic::logic::{Formula, Supply, Symbol, Term, Variable, factors};
use crate::arithmetic::smt::{Result, Solver};

/// `∃ bound. guard ∧ ⋀ x' = term`, where a variable without a term keeps its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    guard: Formula,
    assignment: BTreeMap<Variable, Term>,
    /// Bound variables that do not occur.
    unused: Supply,
}

impl Transition {
    /// The guard and the terms are over unprimed variables and bound variables.
    pub fn new(
        guard: Formula,
        assignment: impl IntoIterator<Item = (Variable, Term)>,
    ) -> Transition {
        let mut transition = Transition::build(guard, assignment, Supply::default());
        transition.unused = Supply::avoiding(transition.symbols());
        transition
    }

    fn build(
        guard: Formula,
        terms: impl IntoIterator<Item = (Variable, Term)>,
        unused: Supply,
    ) -> Transition {
        let mut assignment: BTreeMap<Variable, Term> = terms.into_iter().collect();
        assignment.retain(|x, term| !guard.is_false() && !term.is_just(Symbol::Current(*x)));
        Transition {
            guard,
            assignment,
            unused,
        }
    }

    /// `0`: no transition.
    pub fn zero() -> Transition {
        Transition::assume(Formula::truth(false))
    }

    /// `1`: every variable keeps its value.
    pub fn identity() -> Transition {
        Transition::assume(Formula::truth(true))
    }

    /// `condition ∧ 1`
    pub fn assume(condition: Formula) -> Transition {
        Transition::new(condition, [])
    }

    /// The variables take any values.
    pub fn havoc(variables: impl IntoIterator<Item = Variable>) -> Transition {
        Transition::from_relation(&Formula::truth(true), variables)
    }

    /// A formula as the paper writes it, over `x` and `x'`. Only the `changing` variables may change.
    pub fn from_relation(
        relation: &Formula,
        changing: impl IntoIterator<Item = Variable>,
    ) -> Transition {
        let mut supply = Supply::avoiding(relation.symbols());
        let assignment: Vec<_> = changing
            .into_iter()
            .map(|x| (x, supply.fresh().into()))
            .collect();
        Transition::new(Formula::truth(true), assignment)
            .restrict_sharing(relation)
            .tidy()
    }

    /// The guard.
    pub fn guard(&self) -> &Formula {
        &self.guard
    }

    /// The variables that may change.
    pub fn changing(&self) -> impl Iterator<Item = Variable> + '_ {
        self.assignment.keys().copied()
    }

    /// The number of its atoms and terms.
    pub(crate) fn size(&self) -> usize {
        self.guard.size() + self.assignment.len()
    }

    /// Whether it is a test: no variable has a new term.
    pub(crate) fn is_idle(&self) -> bool {
        self.assignment.is_empty()
    }

    /// The variables that are read or may change.
    pub fn variables(&self) -> BTreeSet<Variable> {
        self.symbols()
            .into_iter()
            .filter_map(Symbol::variable)
            .chain(self.changing())
            .collect()
    }

    /// The value of `x'`, over the guard's symbols.
    pub fn next(&self, x: Variable) -> Term {
        self.assignment
            .get(&x)
            .cloned()
            .unwrap_or_else(|| x.current())
    }

    /// The value that a term over unprimed variables has afterwards, over the guard's symbols.
    pub fn after(&self, term: &Term) -> Term {
        let next =
            |symbol: Symbol| Some((symbol, self.assignment.get(&symbol.variable()?)?.clone()));
        term.substitute(&term.symbols().filter_map(next).collect())
    }

    /// Says that a formula over unprimed variables holds afterwards, over the guard's symbols.
    pub fn afterwards(&self, formula: &Formula) -> Formula {
        formula.substitute(&self.continuation(formula.symbols(), &mut self.unused.clone()))
    }

    /// A formula over `x` and `x'`, rewritten over the guard's symbols.
    pub fn bind(&self, relation: &Formula) -> Formula {
        let primed = relation
            .symbols()
            .into_iter()
            .filter_map(|symbol| match symbol {
                Symbol::Next(x) => Some((symbol, self.next(x))),
                _ => None,
            });
        relation.substitute(&primed.collect())
    }

    /// The formula as the paper writes it, with `x' = x` left out for the variables that do not change.
    pub fn relation(&self) -> Formula {
        let equations = self
            .assignment
            .iter()
            .map(|(x, term)| x.next().equals(term));
        (self.guard.clone() & Formula::all(equations)).shrink(&Symbol::is_fresh)
    }

    /// `self ∧ relation`, for a formula over `x`, `x'` and bound variables of its own.
    pub fn restrict(&self, relation: &Formula) -> Transition {
        self.restrict_sharing(
            &relation.substitute(&self.unused.clone().rename(relation.bound_variables())),
        )
    }

    fn restrict_sharing(&self, relation: &Formula) -> Transition {
        Transition::new(
            self.guard.clone() & self.bind(relation),
            self.assignment.clone(),
        )
    }

    /// `self ∘ second`: first `self`, then `second`.
    pub fn then(&self, second: &Transition) -> Transition {
        let mut unused = self.unused.clone();
        let substitution = self.continuation(second.symbols(), &mut unused);
        let mut assignment = self.assignment.clone();
        assignment.extend(
            second
                .assignment
                .iter()
                .map(|(x, term)| (*x, term.substitute(&substitution))),
        );
        Transition::build(
            self.guard.clone() & second.guard.substitute(&substitution),
            assignment,
            unused,
        )
    }

    /// Rewrites the symbols of something that comes next over the guard's symbols and new bound variables.
    fn continuation(
        &self,
        symbols: BTreeSet<Symbol>,
        unused: &mut Supply,
    ) -> BTreeMap<Symbol, Term> {
        let mut value = |symbol| match symbol {
            Symbol::Fresh(_) => Some(unused.fresh().into()),
            _ => self.assignment.get(&symbol.variable()?).cloned(),
        };
        symbols
            .into_iter()
            .filter_map(|symbol| Some((symbol, value(symbol)?)))
            .collect()
    }

    /// `self ∨ other`. The two may share bound variables, as `∃` distributes over `∨`.
    pub fn or(&self, other: &Transition) -> Transition {
        if self.guard.is_false() || other.guard.is_false() {
            return if self.guard.is_false() {
                other.clone()
            } else {
                self.clone()
            };
        }
        let (mut left, mut right) = (vec![self.guard.clone()], vec![other.guard.clone()]);
        let mut unused = self.unused.clone().max(other.unused.clone());
        let mut assignment = BTreeMap::new();
        let mut reused = HashSet::new();
        for x in self
            .changing()
            .chain(other.changing())
            .collect::<BTreeSet<_>>()
        {
            let (mine, theirs) = (self.next(x), other.next(x));
            // A bound variable that only one side uses can carry the other side's value too.
            let merged = if mine == theirs || other.unused.has(&mine) && reused.insert(mine.clone())
            {
                mine.clone()
            } else if self.unused.has(&theirs) && reused.insert(theirs.clone()) {
                theirs.clone()
            } else {
                unused.fresh().into()
            };
            left.push(mine.equals(&merged));
            right.push(theirs.equals(&merged));
            assignment.insert(x, merged);
        }
        let guard = Formula::all(left).factored_or(&Formula::all(right));
        Transition::build(guard, assignment, unused)
    }

    /// The states from which a transition leads into `target`: the complement of `wp(self, ¬target)`.
    pub fn pre_image(&self, target: &States) -> States {
        let plain = self.plain_pre_image(target);
        plain.formula().shrink(&Symbol::is_fresh).into()
    }

    /// [`Transition::pre_image`] with all its bound variables, for a set that is asked about only once.
    pub(crate) fn plain_pre_image(&self, target: &States) -> States {
        (self.guard.clone() & self.afterwards(target.formula())).into()
    }

    /// `Pre(F) = ∃ Var'. F`
    pub fn pre(&self) -> States {
        self.pre_image(&Formula::truth(true).into())
    }

    /// `Post(F) = ∃ Var. F`, written over unprimed variables.
    pub fn post(&self) -> States {
        let old = self
            .unused
            .clone()
            .rename(self.changing().map(Symbol::Current));
        let equations = self
            .assignment
            .iter()
            .map(|(x, term)| x.current().equals(term.substitute(&old)));
        (self.guard.substitute(&old) & Formula::all(equations))
            .shrink(&Symbol::is_fresh)
            .into()
    }

    /// The parts that share no symbol and may change something. With a guard over the other
    /// symbols, their conjunction is the whole.
    pub(crate) fn factors(&self) -> Vec<Transition> {
        let terms = self.assignment.iter().map(|(x, term)| (*x, term.clone()));
        let symbols =
            |(x, term): &(Variable, Term)| term.symbols().chain([Symbol::Current(*x)]).collect();
        let parts = factors(&self.guard, terms, symbols).into_iter();
        parts
            .map(|(guard, terms)| Transition::new(guard, terms))
            .collect()
    }

    /// The same transition with another assignment over the guard's symbols. Later terms win.
    pub(crate) fn reassign(
        &self,
        assignment: impl IntoIterator<Item = (Variable, Term)>,
    ) -> Transition {
        Transition::build(self.guard.clone(), assignment, self.unused.clone())
    }

    /// The same transition, but that only the chosen variables get their new values.
    pub(crate) fn only_changing(&self, is_chosen: impl Fn(Variable) -> bool) -> Transition {
        let chosen = self.assignment.iter().filter(|(x, _)| is_chosen(**x));
        self.reassign(chosen.map(|(x, term)| (*x, term.clone())))
    }

    /// An equivalent transition with fewer bound variables, numbered from 0.
    pub(crate) fn tidy(&self) -> Transition {
        let mut guard = self.guard.reduced();
        let mut terms = self.assignment.clone();
        let apply = |substitution: &BTreeMap<Symbol, Term>,
                     guard: &mut Formula,
                     terms: &mut BTreeMap<_, Term>| {
            *guard = guard.substitute(substitution);
            terms
                .values_mut()
                .for_each(|term| *term = term.substitute(substitution));
        };
        while let Some(definitions) = guard.definitions(&Symbol::is_fresh) {
            apply(&definitions, &mut guard, &mut terms);
        }
        let assigned: BTreeSet<Symbol> = terms
            .values()
            .flat_map(Term::symbols)
            .filter(|x| x.is_fresh())
            .collect();
        guard = guard.shrink(&|symbol| symbol.is_fresh() && !assigned.contains(&symbol));
        let mut unused = Supply::default();
        let renaming = unused.rename(
            guard
                .bound_variables()
                .chain(assigned)
                .collect::<BTreeSet<_>>(),
        );
        apply(&renaming, &mut guard, &mut terms);
        Transition::build(guard, terms, unused)
    }

    /// An equivalent transition in which each changing variable really can change.
    pub(crate) fn with_true_frame(&self, solver: &mut Solver) -> Result<Transition> {
        let keeps_value = |x: &Variable| self.next(*x).equals(x.current());
        let frozen = solver
            .assuming(&self.guard)
            .entailed(self.changing().collect(), keeps_value)?;
        Ok(self.only_changing(|x| !frozen.contains(&x)).tidy())
    }

    /// An equivalent transition whose only bound variables are the new values of variables.
    pub(crate) fn projected(&self, solver: &mut Solver) -> Result<Transition> {
        let relation = solver.eliminate(&self.relation(), Symbol::is_fresh)?;
        Ok(Transition::from_relation(&relation, self.changing()))
    }

    /// `self ⊨ other`
    pub fn entails(&self, other: &Transition, solver: &mut Solver) -> Result<bool> {
        let kept = self
            .changing()
            .filter(|x| !other.assignment.contains_key(x));
        let frame = Formula::all(kept.map(|x| x.next().equals(x.current())));
        let relation = solver.eliminate(&other.relation(), Symbol::is_fresh)?;
        solver.entails(&self.guard, &self.bind(&(relation & frame)))
    }

    /// The symbols of the guard and of the terms.
    pub(crate) fn symbols(&self) -> BTreeSet<Symbol> {
        let mut symbols = self.guard.symbols();
        symbols.extend(self.assignment.values().flat_map(Term::symbols));
        symbols
    }
}
