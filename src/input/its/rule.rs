//! One rule, without the variables that only carry a value from one side to the other.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use dashu_base::BitTest;

use crate::arithmetic::logic::{Formula, Relation, Symbol, Term, Variable};
use crate::input::lang::Line;
use crate::input::terms::{MAX_BITS, Nonlinear, Product};

/// A location of a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocationId(pub usize);

/// A step between two locations. Its bound variables are free choices.
#[derive(Clone, Debug)]
pub struct Rule {
    pub line: Line,
    pub source: LocationId,
    pub target: LocationId,
    pub guard: Formula,
    /// A variable that is not here keeps its value.
    pub updates: BTreeMap<Variable, Term>,
    /// More conditions on the step.
    pub nonlinear: Nonlinear,
}

impl Rule {
    /// The rule in which variable `i` stands for the argument at position `i`, on either side.
    pub fn new(
        line: Line,
        (source, target): (LocationId, LocationId),
        guard: Formula,
        arguments: Vec<Term>,
        nonlinear: Nonlinear,
    ) -> Rule {
        let updates = (0..).map(Variable::new).zip(arguments).collect();
        let mut rule = Rule {
            line,
            source,
            target,
            guard,
            updates,
            nonlinear,
        };
        rule.simplify();
        rule.updates
            .retain(|x, term| !term.is_just(Symbol::Current(*x)));
        rule
    }

    /// Replaces the choices that the guard determines. That may make a product linear, and so on.
    pub fn simplify(&mut self) {
        let linear = |Product { value, left, right }: &Product| {
            let (factor, other) = (left.as_constant().map(|factor| (factor, right)))
                .or(right.as_constant().map(|factor| (factor, left)))?;
            (factor.bit_len() <= MAX_BITS).then(|| value.clone().equals(other.clone() * factor))
        };
        loop {
            self.substitute(&definitions(&self.guard));
            let mut equations = Vec::new();
            self.nonlinear.products.retain(|product| {
                linear(product)
                    .map(|equation| equations.push(equation))
                    .is_none()
            });
            if equations.is_empty() {
                return;
            }
            self.guard = self.guard.clone() & Formula::all(equations);
        }
    }

    /// Every symbol that it reads.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        let Nonlinear {
            products,
            unmodelled,
        } = &self.nonlinear;
        let terms = products
            .iter()
            .flat_map(|product| [&product.value, &product.left, &product.right]);
        let formulas = unmodelled.iter().map(|(_, condition)| condition);
        (formulas.chain([&self.guard]).flat_map(Formula::symbols))
            .chain(terms.chain(self.updates.values()).flat_map(Term::symbols))
            .collect()
    }

    /// Replaces symbols wherever it reads them.
    pub fn substitute(&mut self, substitution: &BTreeMap<Symbol, Term>) {
        let Nonlinear {
            products,
            unmodelled,
        } = &mut self.nonlinear;
        let terms = products
            .iter_mut()
            .flat_map(|product| [&mut product.value, &mut product.left, &mut product.right]);
        for term in terms.chain(self.updates.values_mut()) {
            *term = term.substitute(substitution);
        }
        for formula in unmodelled
            .iter_mut()
            .map(|(_, condition)| condition)
            .chain([&mut self.guard])
        {
            *formula = formula.substitute(substitution);
        }
    }
}

/// The values that the equations of `guard` give its bound variables. No value mentions a variable
/// that has one.
///
/// Most conjuncts of real systems are such equations, so they are solved in one pass. As in
/// union-find, each is solved for the variable on which the fewest values depend.
fn definitions(guard: &Formula) -> BTreeMap<Symbol, Term> {
    let mut values = BTreeMap::new();
    let mut dependents: HashMap<Symbol, BTreeSet<Symbol>> = HashMap::new();
    let atoms = guard.conjuncts().iter().filter_map(Formula::as_atom);
    for equation in atoms.filter(|atom| *atom.relation() == Relation::Zero) {
        let zero = equation.term().substitute(&values);
        let solvable = (zero.monomials().iter().rev())
            .filter(|(x, factor)| x.is_fresh() && matches!(i8::try_from(factor), Ok(1 | -1)));
        let cheapest = solvable
            .map(|(x, _)| *x)
            .min_by_key(|x| dependents.get(x).map_or(0, BTreeSet::len));
        let Some((solved, value)) = cheapest.and_then(|x| Some((x, zero.solve_for(x)?))) else {
            continue;
        };
        let step = BTreeMap::from([(solved, value.clone())]);
        let mut changed = dependents.remove(&solved).unwrap_or_default();
        changed.insert(solved);
        for x in &changed {
            let entry = values.entry(*x).or_insert_with(|| solved.into());
            *entry = entry.substitute(&step);
        }
        for symbol in value.symbols().filter(|symbol| symbol.is_fresh()) {
            dependents.entry(symbol).or_default().extend(&changed);
        }
    }
    values
}
