//! Runs [`paper`] on a [`FlowProgram`]: what `--engine textbook` does.

use std::collections::BTreeMap;

use itertools::Itertools;
use pest::Parser;
use pest::iterators::Pair;

use super::parse::grammar::{Grammar, Rule};
use super::{Addition, Strategy};
use crate::arithmetic::logic::{Formula, Symbol, Term, Variable};
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::program::{Call, FlowProgram, Label, Point, ProcedureId};
use crate::engine::transition::Transition;
use crate::paper::logic::Logic;
use crate::paper::paths::{Algorithm, Vertex};
use crate::paper::procedures::{Command, Procedure, Program};
use crate::paper::system::{Labelled, Operator};
use crate::paper::transition::unchanged;
use crate::paper::{algebras, for_free, llrf, phases, products, summaries};

/// A strategy that has only the paper's operators, as the executable paper runs it.
pub struct Textbook {
    /// The operator.
    pub operator: Box<dyn Operator>,
    algorithm: Algorithm,
}

impl Textbook {
    /// None if the strategy has an operator or an addition that the paper does not.
    pub fn of(strategy: &Strategy) -> Option<Textbook> {
        if (Addition::NAMED.iter()).any(|(_, addition)| strategy.has(*addition)) {
            return None;
        }
        let name = strategy.operator().to_string();
        Some(Textbook {
            operator: operator(Grammar::parse(Rule::operator, &name).ok()?.next()?)?,
            algorithm: strategy.algorithm(),
        })
    }

    /// Initial states, over the globals, from which every run is finite.
    pub fn precondition(&self, program: &FlowProgram, solver: Solver) -> Result<Formula> {
        let encoded = Encoded::of(program, solver)?;
        let logic = &encoded.logic;
        let summaries = summaries::summaries(logic, &encoded.program)?;
        let icfg = encoded.program.icfg(logic, &summaries, encoded.main.entry);
        let mortal = algebras::analyze(logic, &icfg, self.algorithm, &self.operator)?;
        let hidden = logic.variables().filter(|x| !program.is_global(*x));
        let mortal = logic.forall(&hidden.map(Symbol::Current).collect_vec(), &mortal)?;
        encoded.logic.into_solver().simplify(&mortal)
    }
}

fn operator(pair: Pair<Rule>) -> Option<Box<dyn Operator>> {
    let mut parts = pair.into_inner();
    let name = parts.next()?.as_str();
    let mut operand = || operator(parts.next()?);
    Some(match name {
        "llrf" => Box::new(llrf::mp_llrf),
        "exp" => Box::new(for_free::mp_exp),
        "phase" => Box::new(phases::mp_phase(phases::directions, operand()?)),
        "or" => Box::new(products::product(operand()?, operand()?)),
        "then" => Box::new(products::ordered_product(operand()?, operand()?)),
        _ => return None,
    })
}

/// A program in the paper's form, where arguments and results pass through globals.
///
/// These *registers* are numbered after the program's own variables. Each edge forgets those that it
/// does not set, so that they tell the analysis nothing more than the call does.
pub struct Encoded {
    /// The variables and the registers.
    pub logic: Logic,
    /// The graph of all procedures.
    pub program: Program,
    /// The ends of the main program, which nothing calls.
    pub main: Procedure,
}

impl Encoded {
    /// The solver eliminates the bound variables of the steps, and then goes into the `logic`.
    pub fn of(source: &FlowProgram, solver: Solver) -> Result<Encoded> {
        let procedures = || source.procedure_ids().map(|id| source.procedure(id));
        let locals = procedures().flat_map(|p| p.locals.clone()).collect_vec();
        let own = source.globals().chain(locals.clone()).collect_vec();
        let registers = (procedures().skip(1).map(|p| p.parameters.len().max(1))).max();
        let variables = (0..own.len() + registers.unwrap_or(0)).map(Variable::new);
        let mut encoder = Encoder {
            source,
            own,
            graph: Labelled::new(),
            vertices: BTreeMap::new(),
            ends: BTreeMap::new(),
            solver,
        };
        source.procedure_ids().for_each(|id| encoder.add_ends(id));
        (source.procedure_ids()).try_for_each(|id| encoder.add_body(id))?;
        let main = encoder.ends[&ProcedureId::MAIN];
        Ok(Encoded {
            logic: Logic::new(variables, encoder.solver),
            program: Program {
                graph: encoder.graph,
                procedures: encoder.ends.into_values().filter(|p| *p != main).collect(),
                locals,
            },
            main,
        })
    }
}

struct Encoder<'a> {
    source: &'a FlowProgram,
    /// The variables that are not registers.
    own: Vec<Variable>,
    graph: Labelled<Command>,
    vertices: BTreeMap<Point, Vertex>,
    ends: BTreeMap<ProcedureId, Procedure>,
    solver: Solver,
}

impl Encoder<'_> {
    fn vertex(&mut self, procedure: ProcedureId, vertex: Vertex) -> Vertex {
        let copy = self.vertices.entry(Point { procedure, vertex });
        *copy.or_insert_with(|| self.graph.add_vertex())
    }

    /// A procedure starts by loading its parameters, and ends by storing its result.
    fn add_ends(&mut self, id: ProcedureId) {
        let procedure = self.source.procedure(id);
        let [first, last] = [procedure.graph.root(), procedure.exit].map(|v| self.vertex(id, v));
        let (mut entry, mut exit) = (first, last);
        if id != ProcedureId::MAIN {
            (entry, exit) = (self.graph.add_vertex(), self.graph.add_vertex());
            self.load(entry, &procedure.parameters, first);
            self.store(last, &[procedure.result.current()], exit);
        }
        self.ends.insert(id, Procedure { entry, exit });
    }

    fn add_body(&mut self, id: ProcedureId) -> Result<()> {
        let procedure = self.source.procedure(id);
        for edge in procedure.graph.edges() {
            let u = self.vertex(id, procedure.graph.source(edge));
            let v = self.vertex(id, procedure.graph.target(edge));
            match procedure.label(edge) {
                Label::Step(step) => self.add_step(u, &step.over, v)?,
                Label::Call(call) => self.add_call(u, call, v),
            }
        }
        Ok(())
    }

    fn add_step(&mut self, u: Vertex, step: &Transition, v: Vertex) -> Result<()> {
        let relation = self.solver.eliminate(&step.relation(), Symbol::is_fresh)?;
        self.add(u, relation, &step.changing().collect_vec(), v);
        Ok(())
    }

    fn add_call(&mut self, u: Vertex, call: &Call, v: Vertex) {
        let (before, after) = (self.graph.add_vertex(), self.graph.add_vertex());
        self.store(u, &call.arguments, before);
        (self.graph).add_edge(before, Command::Call(self.ends[&call.callee]), after);
        self.load(after, call.target.as_slice(), v);
    }

    /// An edge that gives the variables the values of the registers.
    fn load(&mut self, u: Vertex, variables: &[Variable], v: Vertex) {
        let pairs = variables.iter().zip(self.registers());
        let loads = pairs.map(|(x, register)| x.next().equals(register.current()));
        self.add(u, Formula::all(loads), variables, v);
    }

    /// An edge that gives the registers the values of the terms.
    fn store(&mut self, u: Vertex, terms: &[Term], v: Vertex) {
        let pairs = terms.iter().zip(self.registers());
        let stores = pairs.map(|(term, register)| register.next().equals(term));
        self.add(u, Formula::all(stores), &[], v);
    }

    fn registers(&self) -> impl Iterator<Item = Variable> + use<> {
        (self.own.len()..).map(Variable::new)
    }

    fn add(&mut self, u: Vertex, relation: Formula, changing: &[Variable], v: Vertex) {
        let frame = unchanged(self.own.iter().copied().filter(|x| !changing.contains(x)));
        self.graph.add_edge(u, Command::Step(relation & frame), v);
    }
}
