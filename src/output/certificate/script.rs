//! The text of a certificate: definitions, and obligations over them.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use itertools::Itertools;

use super::definitions::{Definition, Definitions, Printer};
use super::expr::{self, Application, Expr, Substitution};
use super::relation::Relation;
use super::skolem::{Auxiliary, Skolem};
use crate::arithmetic::logic::{Formula, Symbol, Term, hanging};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::FlowProgram;

/// A script under construction.
pub(super) struct Script {
    text: String,
    definitions: Definitions,
    /// How many definitions there are of each kind.
    counts: HashMap<&'static str, usize>,
    /// What has been written once is not written again.
    defined: HashMap<(String, Expr), Expr>,
    required: HashSet<String>,
}

impl Script {
    pub fn new(program: &FlowProgram) -> Script {
        let definitions = Definitions::new(program);
        Script {
            text: definitions
                .legend
                .iter()
                .map(|line| comment(line))
                .collect(),
            definitions,
            counts: HashMap::new(),
            defined: HashMap::new(),
            required: HashSet::new(),
        }
    }

    /// The whole script, below some lines of comment.
    pub fn finish(self, preface: &str) -> String {
        let count = self.required.len();
        let preface = comment(&format!("{preface}\nobligations: {count}"));
        // Under QF_LIA, z3 4.8 does not finish on some small obligations with `mod`.
        format!("{preface}(set-logic LIA)\n{}", self.text)
    }

    /// Starts a part of the script.
    pub fn section(&mut self, title: &str) {
        self.text += &format!("\n{}", comment(&format!("===== {title} =====")));
    }

    /// Adds a comment.
    pub fn remark(&mut self, text: &str) {
        self.text += &comment(text);
    }

    /// Defines a predicate, and gives the same relation under that name.
    pub fn define(&mut self, kind: &'static str, what: &str, relation: Relation) -> Relation {
        let key = (what.to_string(), relation.expr.clone());
        if let Some(expr) = self.defined.get(&key).cloned() {
            return Relation { expr, ..relation };
        }
        let name = self.name(kind);
        self.text.push('\n');
        let named = self.define_as(name, what, relation);
        self.defined.insert(key, named.expr.clone());
        named
    }

    /// As [`Script::define`], under a name that is new.
    pub fn define_as(&mut self, name: String, what: &str, relation: Relation) -> Relation {
        let parameters = relation.expr.symbols().into_iter().collect_vec();
        let expr = Expr::Holds(identity(self.definitions.predicates.len(), &parameters));
        let printer = self.definitions.printer(&relation.hidden);
        let body = printer.expr(&relation.expr);
        self.text += &comment(what);
        self.text += &define_fun(&name, &printer.parameters(&parameters), "Bool", &body);
        self.definitions.predicates.push(Definition {
            name,
            parameters,
            body: relation.expr,
        });
        Relation { expr, ..relation }
    }

    /// Defines a predicate on the numbers of vertices and edges.
    pub fn table(&mut self, what: &str, name: &str, columns: &[&str], body: &str) {
        let parameters = columns.iter().map(|column| format!("({column} Int)"));
        let command = define_fun(name, &format!("({})", parameters.format(" ")), "Bool", body);
        let title = if what.is_empty() {
            String::new()
        } else {
            comment(what)
        };
        self.text += &format!("\n{title}{command}");
    }

    /// Defines a formula that the obligations have to justify.
    pub fn claim(&mut self, kind: &'static str, what: &str, formula: &Formula) -> Expr {
        let relation = Relation {
            expr: formula.clone().into(),
            ..Relation::one()
        };
        self.define(kind, what, relation).expr
    }

    /// Defines an integer function of the state.
    pub fn measure(&mut self, kind: &'static str, what: &str, term: &Term) -> Application {
        let (name, parameters) = (self.name(kind), term.symbols().collect_vec());
        let application = identity(self.definitions.measures.len(), &parameters);
        let printer = self.definitions.printer(&[]);
        let command = define_fun(
            &name,
            &printer.parameters(&parameters),
            "Int",
            &printer.term(term),
        );
        self.text += &format!("\n{}{command}", comment(what));
        self.definitions.measures.push(Definition {
            name,
            parameters,
            body: term.clone(),
        });
        application
    }

    /// No variable has a `-` in its name.
    fn name(&mut self, kind: &'static str) -> String {
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        format!("{kind}-{count}")
    }

    /// The obligation that the `premise` entails a formula over `x` and `x'`.
    pub fn require(&mut self, what: &str, premise: &Relation, conclusion: Expr) {
        let conclusion = premise.saying(conclusion).expr;
        let printer = self.definitions.printer(&premise.hidden);
        let mut commands = assumption(&printer, &premise.expr, &conclusion, &[]);
        if !conclusion.is(false) {
            commands += &assert(&printer.expr(&conclusion.negated()));
        }
        self.check(what, commands);
    }

    /// The obligation that a formula over the tables holds for all values of the unknowns.
    pub fn require_valid(&mut self, what: &str, unknowns: &[&str], formula: &str) {
        let denial = format!("(not\n  {})", hanging(formula, 2));
        self.check(
            what,
            declare(unknowns.iter()) + &format!("(assert {denial})\n"),
        );
    }

    /// The obligation `premise ⊨ claim`, for a claim without bound variables.
    pub fn require_within(&mut self, what: &str, premise: &Relation, claim: &Relation) {
        let conclusion = claim.framed(&premise.writes).expr;
        self.require(what, &premise.framed(&claim.writes), conclusion);
    }

    /// The obligation `premise ⊨ goal`, for a premise without bound variables. It offers the checker
    /// terms for the bound variables of the goal, and keeps the quantifier only if there are too many.
    pub fn require_possible(
        &mut self,
        what: &str,
        premise: &Relation,
        goal: &Relation,
        solver: &mut Solver,
    ) -> Result<()> {
        if goal.hidden.is_empty() {
            self.require_within(what, premise, goal);
            return Ok(());
        }
        let (premise, goal) = (premise.framed(&goal.writes), goal.framed(&premise.writes));
        let bound = goal.expr.symbols().into_iter().filter(|x| x.is_fresh());
        let bound = bound.collect_vec();
        let [given, wanted] = [&premise, &goal].map(|side| self.definitions.meaning(&side.expr));
        let choices = Skolem::find(&given, &wanted, expr::bound(goal.hidden.len()), solver)?;
        let printer = self.definitions.printer(&goal.hidden);
        let mut commands = assumption(&printer, &premise.expr, &goal.expr, &bound);
        let body = printer.expr(&goal.expr);
        commands += &define_fun("?goal", &printer.parameters(&bound), "Bool", &body);
        commands += &match &choices {
            Some(choices) => instances(&printer, choices, &bound),
            None => for_all(&printer, &bound),
        };
        self.check(what, commands);
        Ok(())
    }

    fn check(&mut self, what: &str, commands: String) {
        if self.required.insert(commands.clone()) {
            let title = comment(&format!("obligation {}: {what}", self.required.len()));
            self.text += &format!("\n{title}(push 1)\n{commands}(check-sat)\n(pop 1)\n");
        }
    }
}

/// A function applied to its own parameters.
fn identity(function: usize, parameters: &[Symbol]) -> Application {
    Application {
        function,
        arguments: parameters.iter().copied().map(Term::from).collect(),
    }
}

fn comment(text: &str) -> String {
    let line = |line| format!("; {line}").trim_end().to_string() + "\n";
    text.split(['\n', '\r']).map(line).collect()
}

fn define_fun(name: &str, parameters: &str, sort: &str, body: &str) -> String {
    format!(
        "(define-fun {name} {parameters} {sort}\n  {})\n",
        hanging(body, 2)
    )
}

fn declare(names: impl Iterator<Item = impl Display>) -> String {
    let lines = (names.map(|name| format!("(declare-const {name} Int)"))).chunks(3);
    lines.into_iter().map(|mut l| l.join(" ") + "\n").collect()
}

fn assert(formula: &str) -> String {
    format!("(assert {})\n", hanging(formula, 8))
}

/// Declares the symbols of an obligation that are not `bound`, and asserts its premise.
fn assumption(printer: &Printer, premise: &Expr, conclusion: &Expr, bound: &[Symbol]) -> String {
    let mut free = &premise.symbols() | &conclusion.symbols();
    bound.iter().for_each(|symbol| _ = free.remove(symbol));
    declare(free.iter().map(|x| printer.symbol(*x))) + &assert(&printer.expr(premise))
}

/// Asserts that the goal fails in each of the cases.
fn instances(printer: &Printer, skolem: &Skolem, bound: &[Symbol]) -> String {
    let call = |name: &str, parameters: &[Symbol], case: &Substitution| {
        let arguments = parameters
            .iter()
            .map(|y| case.get(y).cloned().unwrap_or_default());
        printer.call(name, &arguments.collect_vec())
    };
    let define =
        |x: &Symbol, value: String| format!("(define-fun {} () Int {value})\n", printer.symbol(*x));
    let auxiliaries = skolem.auxiliaries.iter().map(|auxiliary| match auxiliary {
        Auxiliary::Quotient(q) => define(
            &q.symbol,
            format!("(div {} {})", printer.term(&q.dividend), q.divisor),
        ),
        Auxiliary::Selector {
            symbol,
            part,
            parameters,
            cases,
        } => {
            let (name, body) = (format!("?part{symbol}"), printer.expr(&part.clone().into()));
            let tests = (cases.iter().enumerate())
                .map(|(at, case)| (call(&name, parameters, case), at.to_string()));
            define_fun(&name, &printer.parameters(parameters), "Bool", &body)
                + &define(symbol, first_of(tests))
        }
        Auxiliary::Selected {
            symbol,
            selector,
            terms,
        } => {
            let is = |at| format!("(= {} {at})", printer.symbol(*selector));
            define(
                symbol,
                first_of(
                    terms
                        .iter()
                        .enumerate()
                        .map(|(at, term)| (is(at), printer.term(term))),
                ),
            )
        }
    });
    let cases =
        (skolem.cases.iter()).map(|case| assert(&format!("(not {})", call("?goal", bound, case))));
    auxiliaries.chain(cases).collect()
}

/// The value that goes with the first test that holds, or else the last value.
fn first_of(options: impl Iterator<Item = (String, String)>) -> String {
    let mut options = options.collect_vec();
    let (_, last) = options.pop().unwrap_or_default();
    let tests = options
        .iter()
        .map(|(test, value)| format!("(ite {test} {value} "));
    format!("{}{last}{}", tests.format(""), ")".repeat(options.len()))
}

/// Asserts that the goal fails whatever is chosen.
fn for_all(printer: &Printer, bound: &[Symbol]) -> String {
    let goal = printer.call("?goal", &identity(0, bound).arguments);
    format!(
        "(assert (forall {} (not {goal})))\n",
        printer.parameters(bound)
    )
}
