//! The functions that a script has defined: how to write a formula with them, and what it means.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use itertools::Itertools;

use super::expr::{Application, Expr, Substitution, bound};
use crate::arithmetic::logic::{Connective, Formula, Symbol, Syntax, Term, Variable, hanging};
use crate::engine::program::{FlowProgram, continues_name};
use crate::output::report::Names;

/// A `define-fun`.
pub(super) struct Definition<Body> {
    pub name: String,
    pub parameters: Vec<Symbol>,
    pub body: Body,
}

impl<Body> Definition<Body> {
    /// Gives the parameters the arguments of an application.
    fn binding(&self, application: &Application) -> Substitution {
        let parameters = self.parameters.iter().copied();
        parameters.zip(application.arguments.clone()).collect()
    }
}

/// The names in a script. A definition uses only earlier ones.
pub(super) struct Definitions {
    variables: BTreeMap<Variable, String>,
    /// Says which variable is meant, for each whose name could not be kept.
    pub legend: Vec<String>,
    pub predicates: Vec<Definition<Expr>>,
    pub measures: Vec<Definition<Term>>,
}

impl Definitions {
    /// Globals are named as in the report, and locals after their procedure. One whose name could be
    /// taken for another symbol of the script is numbered instead.
    pub fn new(program: &FlowProgram) -> Definitions {
        let globals = program.globals().map(|x| (x, Names::of(program).smtlib(x)));
        let locals = program.procedure_ids().flat_map(|id| {
            let procedure = program.procedure(id);
            let owner = procedure.name.as_deref().unwrap_or("main");
            let locals = procedure.locals.iter();
            locals.map(move |x| (*x, format!("{owner}.{}", program.name(*x))))
        });
        let (mut taken, mut legend) = (HashSet::new(), Vec::new());
        let distinct = |(x, mut name): (Variable, String)| {
            let is_plain = name.chars().all(|c| continues_name(c) || "$!".contains(c));
            if !is_plain {
                name = format!("v.{}", x.index());
            }
            while !taken.insert(name.clone()) {
                name.push('!');
            }
            legend.extend((!is_plain).then(|| format!("{name} is {}", program.spelling(x))));
            (x, name)
        };
        Definitions {
            variables: globals.chain(locals).map(distinct).collect(),
            legend,
            predicates: Vec::new(),
            measures: Vec::new(),
        }
    }

    /// Writes formulas whose bound variables hold values of the given variables.
    pub fn printer(&self, hidden: &[Option<Variable>]) -> Printer<'_> {
        let named = hidden.iter().enumerate().filter_map(|(index, holds)| {
            let name = &self.variables[holds.as_ref()?];
            Some((bound(index), format!("{name}?{index}")))
        });
        Printer {
            definitions: self,
            hidden: named.collect(),
        }
    }

    /// The formula with every definition unfolded.
    pub fn meaning(&self, expr: &Expr) -> Formula {
        let mut used = BTreeSet::new();
        let mut pending = vec![expr];
        while let Some(next) = pending.pop() {
            for leaf in next.leaves() {
                if let Expr::Holds(predicate) = leaf
                    && used.insert(predicate.function)
                {
                    pending.push(&self.predicates[predicate.function].body);
                }
            }
        }
        let mut known = BTreeMap::new();
        for function in used {
            let meaning = self.unfold(&self.predicates[function].body, &known);
            known.insert(function, meaning);
        }
        self.unfold(expr, &known)
    }

    fn unfold(&self, expr: &Expr, known: &BTreeMap<usize, Formula>) -> Formula {
        let value = |application: &Application| {
            let measure = &self.measures[application.function];
            measure.body.substitute(&measure.binding(application))
        };
        match expr {
            Expr::Plain(formula) => formula.clone(),
            Expr::Equal(left, right) => left.clone().equals(right),
            Expr::Holds(predicate) => known[&predicate.function]
                .substitute(&self.predicates[predicate.function].binding(predicate)),
            Expr::Compare(formula, measures) => {
                let values = measures.iter().map(value);
                formula.substitute(&(0..).map(bound).zip(values).collect())
            }
            Expr::Not(inner) => !self.unfold(inner, known),
            Expr::And(parts) => Formula::all(parts.iter().map(|part| self.unfold(part, known))),
            Expr::Or(parts) => Formula::any(parts.iter().map(|part| self.unfold(part, known))),
        }
    }
}

/// Writes SMT-LIB text.
pub(super) struct Printer<'a> {
    definitions: &'a Definitions,
    hidden: BTreeMap<Symbol, String>,
}

impl Printer<'_> {
    /// No variable has a `?` or a `'` in its name.
    pub fn symbol(&self, symbol: Symbol) -> String {
        match (symbol, self.hidden.get(&symbol)) {
            (_, Some(name)) => name.clone(),
            (Symbol::Current(x), _) => self.definitions.variables[&x].clone(),
            (Symbol::Next(x), _) => format!("|{}'|", self.definitions.variables[&x]),
            (other, _) => format!("?{other}"),
        }
    }

    /// `((x Int) (y Int))`
    pub fn parameters(&self, symbols: &[Symbol]) -> String {
        let sorted = |x: &Symbol| format!("({} Int)", self.symbol(*x));
        format!("({})", symbols.iter().map(sorted).format(" "))
    }

    pub fn term(&self, term: &Term) -> String {
        term.display(Syntax::SmtLib, |x| self.symbol(x)).to_string()
    }

    /// `(name arguments)`, or the name alone.
    pub fn call(&self, name: &str, arguments: &[Term]) -> String {
        match arguments {
            [] => name.into(),
            _ => format!(
                "({name} {})",
                arguments.iter().map(|t| self.term(t)).join(" ")
            ),
        }
    }

    /// A formula. Each part of a junction gets a line.
    pub fn expr(&self, expr: &Expr) -> String {
        let junction = |connective, parts: &[Expr]| {
            let parts = parts.iter().map(|part| self.expr(part));
            Syntax::SmtLib.join(connective, &parts.collect_vec(), 0)
        };
        match expr {
            Expr::Plain(formula) => formula
                .display(Syntax::SmtLib, |x| self.symbol(x))
                .to_string(),
            Expr::Equal(left, right) => format!("(= {} {})", self.term(left), self.term(right)),
            Expr::Holds(predicate) => {
                let name = &self.definitions.predicates[predicate.function].name;
                self.call(name, &predicate.arguments)
            }
            Expr::Compare(formula, measures) => {
                let value = |m: &Application| {
                    self.call(&self.definitions.measures[m.function].name, &m.arguments)
                };
                let values: BTreeMap<_, _> =
                    (0..).map(bound).zip(measures.iter().map(value)).collect();
                formula.display(Syntax::SmtLib, |x| &values[&x]).to_string()
            }
            Expr::Not(inner) => format!("(not {})", hanging(&self.expr(inner), 5)),
            Expr::And(parts) => junction(Connective::And, parts),
            Expr::Or(parts) => junction(Connective::Or, parts),
        }
    }
}
