//! The released items of `analysis`, `program`, `mortal`, `paths` and `transition`.

use super::*;

implements! { StrategyError: Value + std::error::Error + Display }

implements! { Addition: Key + Copy }
variants! { Addition, ..: Invariants, Bounds, Splitting, Summaries, Refute, Signs, Nested, Power,
Settle }

implements! { Strategy: Send + Sync + Unpin + FromStr<Err = StrategyError> + Clone + Default +
Debug }
functions! { Strategy:
    fn new(operator: impl Operator + Send + Sync + 'static) -> Strategy;
    fn with(this: Strategy, addition: Addition, on: bool) -> Strategy;
    fn with_algorithm(this: Strategy, algorithm: Algorithm) -> Strategy;
    fn has(this: &Strategy, addition: Addition) -> bool;
    fn operator(this: &Strategy) -> &dyn Operator;
    fn algorithm(this: &Strategy) -> Algorithm;
}

implements! { Verdict: Value + Copy + Hash + Serialize + DeserializeOwned + Display }
variants! { Verdict: Terminates, Nonterminating, Unknown }

implements! { Analysis: Data }
fields! { Analysis { precondition: Formula, diverging: Formula, exact: bool, icfg: Icfg,
proof: Proof, .. } }
functions! { Analysis:
    fn diverging_states(this: &Analysis) -> Option<&States>;
    fn verdict(this: &Analysis) -> Verdict;
}

implements! { Proof: Data }
fields! { Proof { derivation: Derivation, iteration: Iteration, summaries: Summaries, .. } }

functions! { mod analysis:
    fn analyze(program: &FlowProgram, strategy: &Strategy,
        solver: &mut Solver) -> smt::Result<Analysis>;
}

implements! { Line: Key + Copy + Default + Serialize + Display }
const _: fn(usize) -> Line = Line;

implements! { Call: Data }
fields! { Call { callee: ProcedureId, arguments: Vec<Term>, target: Option<Variable>, .. } }

implements! { FlowProgram: Data }
functions! { FlowProgram:
    fn globals(this: &FlowProgram) -> impl Iterator<Item = Variable> + use<>;
    fn is_global(this: &FlowProgram, variable: Variable) -> bool;
    fn visible(this: &FlowProgram, id: ProcedureId) -> Vec<Variable>;
    fn is_auxiliary(this: &FlowProgram, variable: Variable) -> bool;
    fn name(this: &FlowProgram, variable: Variable) -> &str;
    fn procedure_ids(this: &FlowProgram) -> impl Iterator<Item = ProcedureId> + use<>;
    fn procedure(this: &FlowProgram, id: ProcedureId) -> &program::Procedure;
    fn group(this: &FlowProgram, id: ProcedureId) -> &[ProcedureId];
    fn is_recursive(this: &FlowProgram, id: ProcedureId) -> bool;
    fn enter(this: &FlowProgram, caller: ProcedureId, call: &Call) -> Transition;
    fn call_effect(this: &FlowProgram, call: &Call, summary: &Transition) -> Transition;
}

implements! { Label: Data }
variants! { Label: Step(program::Step), Call(Call) }

implements! { Point: Key + Copy }
fields! { Point { procedure: ProcedureId, vertex: Vertex } }

implements! { program::Procedure: Data }
fields! { program::Procedure { name: Option<String>, graph: FlowGraph, exit: Vertex,
parameters: Vec<Variable>, result: Variable, locals: BTreeSet<Variable>, .. } }
functions! { program::Procedure:
    fn label(this: &program::Procedure, edge: Edge) -> &Label;
    fn line(this: &program::Procedure, vertex: Vertex) -> Line;
    fn callees(this: &program::Procedure) -> impl Iterator<Item = ProcedureId>;
}

implements! { ProcedureId: Key + Copy }
const _: ProcedureId = ProcedureId::MAIN;

implements! { program::Step: Data }
fields! { program::Step { over: Transition, under: Transition, .. } }

implements! { Icfg: Data }
functions! { Icfg:
    fn of(program: &FlowProgram) -> Icfg;
    fn graph(this: &Icfg) -> &FlowGraph;
    fn point(this: &Icfg, vertex: Vertex) -> Point;
    fn origin(this: &Icfg, edge: Edge) -> &Origin;
}

implements! { Origin: Data }
variants! { Origin: Within(ProcedureId, Edge), Enter(ProcedureId, Call) }
const _: fn(program::Invariants) -> BTreeMap<Point, Formula> = identity;

implements! { Summaries: Data }
functions! { Summaries:
    fn new(how: Summarising, invariants: Invariants) -> Summaries;
    fn invariants(this: &Summaries) -> &Invariants;
    fn known(this: &Summaries) -> &BTreeMap<ProcedureId, Transition>;
    fn label(this: &mut Summaries, program: &FlowProgram, origin: &Origin,
        tf: &mut Tf<'_>) -> smt::Result<Transition>;
    fn summary['r](this: &'r mut Summaries, program: &FlowProgram, id: ProcedureId,
        tf: &mut Tf<'_>) -> smt::Result<&'r Transition>;
}

implements! { Summarising: Value + Copy + Default }
fields! { Summarising { closure: Closure, only_if_recursive: bool, .. } }

functions! { mod program:
    fn infer_invariants(program: &FlowProgram, icfg: &Icfg, how: Summarising,
        tf: &mut Tf<'_>) -> smt::Result<Invariants>;
}

implements! { Derivation: Data }
fields! { Derivation { paths: PathExpressions, values: Interpretation<Transition, Mortal>,
mortal: Mortal, .. } }

implements! { Mp<'static, 'static>: Unpin + OmegaAlgebra<OmegaValue = Mortal> +
RegularAlgebra<Value = Transition, Error = smt::Error> }
functions! { Mp<'_, '_>:
    fn new['a, 's](tf: &'a mut Tf<'s>, operator: &'a dyn Operator) -> Mp<'a, 's>;
    fn analyze(this: &mut Mp<'_, '_>, graph: &FlowGraph, algorithm: Algorithm,
        label: impl FnMut(&mut Tf<'_>, Edge) -> smt::Result<Transition>) -> smt::Result<Derivation>;
}

implements! { Closed<Mine>: Data + Copy + Operator + Display }
const _: fn(Mine) -> Closed<Mine> = Closed;

implements! { MpExp: Data + Copy + Operator + Display }
const _: MpExp = MpExp;

implements! { Llrf: Data + Copy + Operator + Display }
const _: Llrf = Llrf;

implements! { Nested: Data + Copy + Operator + Display }
const _: fn(NonZeroUsize) -> Nested = Nested;

implements! { Mortal: Data }
functions! { Mortal:
    fn new(precondition: &Formula, why: impl Into<String>) -> Mortal;
    fn unproved(this: &Mortal) -> &States;
    fn precondition(this: &Mortal, solver: &mut Solver) -> smt::Result<Formula>;
    fn reason(this: &Mortal) -> &Reason;
    fn is_true(this: &Mortal) -> bool;
}

implements! { Reason: Data }
variants! { Reason, ..: Ranking(Vec<Term>), NestedRanking(Vec<Term>), NoSuccessor,
IterationBound(Formula), Phases(PhaseGraph, Derivation), Either(Mortal, Mortal),
Ordered { first: Mortal, rest: Transition, second: Mortal },
Eventually { settling: Vec<Term>, tail: Transition, mortal: Mortal, star: Transition },
Power { exponent: usize, power: Transition, mortal: Mortal }, Paths, Stated(String) }

implements! { Or<Mine, Mine>: Data + Copy + Operator + Display }
const _: fn(Mine, Mine) -> Or<Mine, Mine> = Or;

implements! { Phase<Mine>: Data + Copy + Operator + Display }
const _: fn(Predicates, Mine) -> Phase<Mine> = Phase;

implements! { Power<Mine>: Data + Copy + Operator + Display }
const _: fn(NonZeroUsize, Mine) -> Power<Mine> = Power;

implements! { Settle<Mine>: Data + Copy + Operator + Display }
const _: fn(Mine) -> Settle<Mine> = Settle;

implements! { Then<Mine, Mine>: Data + Copy + Operator + Display }
const _: fn(Mine, Mine) -> Then<Mine, Mine> = Then;

implements! { DominatorTree: Data }
functions! { DominatorTree:
    fn of(graph: &FlowGraph) -> DominatorTree;
    fn parent(this: &DominatorTree, vertex: Vertex) -> Option<Vertex>;
    fn children(this: &DominatorTree, vertex: Vertex) -> impl Iterator<Item = Vertex> + Clone;
    fn top_down(this: &DominatorTree) -> impl DoubleEndedIterator<Item = Vertex> + Clone;
    fn contains(this: &DominatorTree, vertex: Vertex) -> bool;
}

implements! { Expressions: Data + Default }
functions! { Expressions:
    fn regular(this: &Expressions, expression: Regular) -> RegularNode;
    fn omega(this: &Expressions, expression: Omega) -> OmegaNode;
    fn size(this: &Expressions) -> usize;
    fn letter(this: &mut Expressions, edge: Edge) -> Regular;
    fn sum(this: &mut Expressions, left: Regular, right: Regular) -> Regular;
    fn product(this: &mut Expressions, left: Regular, right: Regular) -> Regular;
    fn star(this: &mut Expressions, body: Regular) -> Regular;
    fn repeat(this: &mut Expressions, body: Regular) -> Omega;
    fn prefix(this: &mut Expressions, stem: Regular, rest: Omega) -> Omega;
    fn omega_sum(this: &mut Expressions, left: Omega, right: Omega) -> Omega;
    fn first_edge(this: &Expressions, expression: Regular) -> Option<Edge>;
    fn last_edge(this: &Expressions, expression: Regular) -> Option<Edge>;
    fn printer['a](this: &'a Expressions, edge_name: impl Fn(Edge) -> String + 'a) -> Printer<'a>;
}

implements! { Omega: Key + Copy }
const _: Omega = Omega::ZERO;
functions! { Omega:
    fn index(this: Omega) -> usize;
}

implements! { OmegaNode: Value + Copy + Hash }
variants! { OmegaNode: Zero, Repeat(Regular), Prefix(Regular, Omega), Sum(Omega, Omega) }

implements! { Regular: Key + Copy }
const _: Regular = Regular::ZERO;
const _: Regular = Regular::ONE;
functions! { Regular:
    fn index(this: Regular) -> usize;
}

implements! { RegularNode: Value + Copy + Hash }
variants! { RegularNode: Zero, One, Letter(Edge), Sum(Regular, Regular), Product(Regular, Regular),
Star(Regular) }

implements! { Edge: Key + Copy }
functions! { Edge:
    fn index(this: Edge) -> usize;
}

implements! { FlowGraph: Data + Default }
functions! { FlowGraph:
    fn new() -> FlowGraph;
    fn root(this: &FlowGraph) -> Vertex;
    fn add_vertex(this: &mut FlowGraph) -> Vertex;
    fn add_edge(this: &mut FlowGraph, source: Vertex, target: Vertex) -> Edge;
    fn vertices(this: &FlowGraph) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<>;
    fn edges(this: &FlowGraph) -> impl ExactSizeIterator<Item = Edge> + Clone + use<>;
    fn source(this: &FlowGraph, edge: Edge) -> Vertex;
    fn target(this: &FlowGraph, edge: Edge) -> Vertex;
    fn outgoing(this: &FlowGraph, vertex: Vertex) -> impl ExactSizeIterator<Item = Edge> + Clone;
    fn incoming(this: &FlowGraph, vertex: Vertex) -> impl ExactSizeIterator<Item = Edge> + Clone;
}

implements! { Vertex: Key + Copy }
functions! { Vertex:
    fn index(this: Vertex) -> usize;
}

implements! { Interpretation<u8, u16>: Data + Default }
functions! { Interpretation<u8, u16>:
    fn value(this: &Interpretation<u8, u16>, expression: Regular) -> Option<&u8>;
    fn omega_value(this: &Interpretation<u8, u16>, expression: Omega) -> Option<&u16>;
    fn values(this: &Interpretation<u8, u16>) -> impl DoubleEndedIterator<Item = (Regular, &u8)>;
    fn omega_values(
        this: &Interpretation<u8, u16>) -> impl DoubleEndedIterator<Item = (Omega, &u16)>;
    fn interpret[A: RegularAlgebra<Value = u8>](this: &mut Interpretation<u8, u16>,
        expressions: &Expressions, expression: Regular, algebra: &mut A,
        label: impl FnMut(&mut A, Edge) -> Result<u8, A::Error>) -> Result<u8, A::Error>;
    fn interpret_omega[A: OmegaAlgebra<Value = u8, OmegaValue = u16>](
        this: &mut Interpretation<u8, u16>, expressions: &Expressions, expression: Omega,
        algebra: &mut A,
        label: impl FnMut(&mut A, Edge) -> Result<u8, A::Error>) -> Result<u16, A::Error>;
}

implements! { paths::Loop: Value + Copy }
fields! { paths::Loop { repeated: Omega, body: Regular, head: Vertex, .. } }

implements! { Printer<'static>: Unpin }
functions! { Printer<'_>:
    fn abbreviate(this: &mut Printer<'_>, expression: Regular, name: String);
    fn regular(this: &Printer<'_>, expression: Regular) -> String;
    fn omega(this: &Printer<'_>, expression: Omega) -> String;
}

implements! { Algorithm: Value + Copy + Default + Hash }
variants! { Algorithm: Dense, Sparse }

implements! { PathExpressions: Data }
functions! { PathExpressions:
    fn loops(this: &PathExpressions, graph: &FlowGraph) -> Vec<paths::Loop>;
    fn solve(graph: &FlowGraph, algorithm: Algorithm) -> PathExpressions;
    fn expressions(this: &PathExpressions) -> &Expressions;
    fn omega(this: &PathExpressions) -> Omega;
    fn to(this: &PathExpressions, vertex: Vertex) -> Regular;
}

implements! { Iteration: Value + Copy + Default + Hash }
fields! { Iteration { bounds: bool, splitting: bool, .. } }

implements! { Star: Data }
variants! { Star, ..: Whole { exp: Arc<Exp>, bounds: Formula, transition: Transition },
Split(Box<Split>) }
functions! { Star:
    fn transition(this: &Star) -> &Transition;
}

implements! { Tf<'static>: Send + Sync + Unpin +
RegularAlgebra<Value = Transition, Error = smt::Error> }
functions! { Tf<'_>:
    fn new['s](solver: &'s mut Solver) -> Tf<'s>;
    fn solver['r](this: &'r mut Tf<'_>) -> &'r mut Solver;
    fn iteration(this: &Tf<'_>) -> Iteration;
    fn set_iteration(this: &mut Tf<'_>, iteration: Iteration);
    fn unsplit[T](this: &mut Tf<'_>, work: impl FnOnce(&mut Tf<'_>) -> T) -> T;
    fn exp(this: &mut Tf<'_>, body: &Transition) -> smt::Result<Arc<Exp>>;
    fn iterate(this: &mut Tf<'_>, body: &Transition) -> smt::Result<Arc<Star>>;
}

implements! { Closure: Value + Copy + Hash }
variants! { Closure, ..: Published, BySign }
functions! { Closure:
    fn apply(this: Closure, transition: &Transition,
        solver: &mut Solver) -> smt::Result<Transition>;
}

implements! { Exp: Data }
functions! { Exp:
    fn of(body: &Transition, solver: &mut Solver) -> smt::Result<Exp>;
    fn relation(this: &Exp) -> &Formula;
    fn counted(this: &Exp) -> Transition;
    fn star(this: &Exp) -> Transition;
}

implements! { Transition: Value + Hash }
implements! { Smt: From<&'static Transition> }
functions! { Transition:
    fn new(guard: Formula, assignment: impl IntoIterator<Item = (Variable, Term)>) -> Transition;
    fn zero() -> Transition;
    fn identity() -> Transition;
    fn assume(condition: Formula) -> Transition;
    fn havoc(variables: impl IntoIterator<Item = Variable>) -> Transition;
    fn from_relation(relation: &Formula,
        changing: impl IntoIterator<Item = Variable>) -> Transition;
    fn guard(this: &Transition) -> &Formula;
    fn changing(this: &Transition) -> impl Iterator<Item = Variable> + '_;
    fn variables(this: &Transition) -> BTreeSet<Variable>;
    fn next(this: &Transition, x: Variable) -> Term;
    fn after(this: &Transition, term: &Term) -> Term;
    fn afterwards(this: &Transition, formula: &Formula) -> Formula;
    fn bind(this: &Transition, relation: &Formula) -> Formula;
    fn relation(this: &Transition) -> Formula;
    fn restrict(this: &Transition, relation: &Formula) -> Transition;
    fn then(this: &Transition, second: &Transition) -> Transition;
    fn or(this: &Transition, other: &Transition) -> Transition;
    fn pre_image(this: &Transition, target: &States) -> States;
    fn pre(this: &Transition) -> States;
    fn post(this: &Transition) -> States;
    fn entails(this: &Transition, other: &Transition, solver: &mut Solver) -> smt::Result<bool>;
}

implements! { Cell: Data }
fields! { Cell { vertex: Vertex, literals: Formula, transition: Transition, .. } }

implements! { PhaseGraph: Data }
functions! { PhaseGraph:
    fn of(body: &Transition, predicates: Predicates,
        solver: &mut Solver) -> smt::Result<PhaseGraph>;
    fn graph(this: &PhaseGraph) -> &FlowGraph;
    fn predicates(this: &PhaseGraph) -> &[Formula];
    fn cells(this: &PhaseGraph) -> &[Cell];
    fn label(this: &PhaseGraph, edge: Edge) -> Transition;
}

implements! { Predicates: Value + Copy + Hash }
variants! { Predicates, ..: Directions, Signs }
functions! { Predicates:
    fn invariant(this: Predicates, body: &Transition,
        solver: &mut Solver) -> smt::Result<Vec<Formula>>;
}

implements! { Split: Data }
fields! { Split { phases: PhaseGraph, paths: PathExpressions, values: Interpretation<Transition>,
transition: Transition, .. } }

implements! { States: Value + Hash + From<Formula> }
implements! { Smt: From<&'static States> }
functions! { States:
    fn none() -> States;
    fn formula(this: &States) -> &Formula;
    fn union(this: &States, other: &States) -> States;
    fn intersection(this: &States, other: &States) -> States;
    fn quantifier_free(this: &States, solver: &mut Solver) -> smt::Result<Formula>;
}
