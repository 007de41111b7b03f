//! The released items of `c`, `certificate`, `claim`, `explain`, `lang` and `report`.

use super::*;

implements! { Note: Value + PartialOrd + Ord + Serialize }
fields! { Note { line: Line, kind: NoteKind, text: String, .. } }

implements! { NoteKind: Value + Copy + PartialOrd + Ord + Serialize }
variants! { NoteKind, ..: Assumed, Approximated, Unsupported }

implements! { DataModel: Value + Copy + Default }
variants! { DataModel, ..: Ilp32, Lp64 }

implements! { Options: Data + Default }
functions! { Options:
    fn include(this: Options, folder: impl Into<PathBuf>) -> Options;
    fn define(this: Options, definition: impl Into<String>) -> Options;
    fn entry(this: Options, function: impl Into<String>) -> Options;
    fn data_model(this: Options, model: DataModel) -> Options;
    fn keep_globals(this: Options) -> Options;
}

implements! { Translation: Data }
fields! { Translation { program: Program, notes: Vec<Note>, .. } }

implements! { c::Error: Send + Sync + Unpin + Debug + std::error::Error + Display +
From<SourceError> + From<std::io::Error> }
variants! { c::Error, ..: Source(SourceError), Preprocessor(std::io::Error) }

functions! { mod c:
    fn translate(source: &str, path: Option<&Path>,
        options: &Options) -> Result<Translation, c::Error>;
}

implements! { certificate::Error: Data + std::error::Error + Display + From<smt::Error> }
variants! { certificate::Error, ..: Solver(smt::Error), Unexplained(Line) }

functions! { mod certificate:
    fn certify(program: &FlowProgram, analysis: &Analysis,
        solver: &mut Solver) -> Result<String, certificate::Error>;
}

implements! { Claim: Data }
functions! { Claim:
    fn parse(text: &str,
        variable: impl Fn(Syntax, &str) -> Option<Variable>) -> Result<Claim, SourceError>;
    fn holds(this: &Claim) -> Formula;
    fn fails(this: &Claim) -> Formula;
}

implements! { Diagram: Data + Display }
functions! { Diagram:
    fn flow(program: &FlowProgram) -> Diagram;
    fn dominators(program: &FlowProgram) -> Diagram;
    fn expression(program: &FlowProgram, algorithm: Algorithm) -> Diagram;
    fn phases(program: &FlowProgram, analysis: &Analysis,
        solver: &mut Solver) -> smt::Result<Diagram>;
}

implements! { Explanation: Data + Display }
functions! { Explanation:
    fn html(this: &Explanation) -> String;
    fn new(title: &str, source: &str, program: &FlowProgram, analysis: &Analysis,
        solver: &mut Solver) -> smt::Result<Explanation>;
    fn with_notes(this: Explanation, notes: &[String]) -> Explanation;
}

implements! { SourceError: Value + Display + std::error::Error }
implements! { c::Error: From<SourceError> }
functions! { SourceError:
    fn in_file(this: SourceError, file: impl Display) -> SourceError;
    fn message(this: &SourceError) -> &str;
    fn line(this: &SourceError) -> Option<Line>;
    fn column(this: &SourceError) -> Option<usize>;
}
const _: usize = lang::MAX_NESTING;
const _: usize = lang::MAX_SOURCE_BYTES;
const _: usize = lang::MAX_WORD_LENGTH;
const _: usize = lang::STACK_BYTES;

implements! { Choice: Value + Copy + Hash }
variants! { Choice, ..: Branch, Value, Uninitialised, Unmodelled }

implements! { Machine: Data }
functions! { Machine:
    fn new(program: &Program) -> Result<Machine, SourceError>;
    fn start(this: &Machine, value: impl FnMut(&Name) -> Integer) -> lang::State;
    fn globals(this: &Machine, state: &lang::State) -> BTreeMap<Name, Integer>;
    fn next_choice(this: &Machine, state: &lang::State) -> Option<Choice>;
    fn step(this: &Machine, state: lang::State, choices: &mut impl Choices) -> lang::Step;
}

implements! { Outcome: Value + Copy + Hash }
variants! { Outcome, ..: Ended, Halted, Blocked, OutOfSteps, TooLarge }
functions! { Outcome:
    fn is_finite(this: Outcome) -> bool;
}

implements! { Run: Value }
fields! { Run { outcome: Outcome, initial: BTreeMap<Name, Integer>,
globals: BTreeMap<Name, Integer>, steps: u64, .. } }

implements! { Seeded: Data + Default + Choices }
functions! { Seeded:
    fn new(seed: u64) -> Seeded;
}

implements! { lang::State: Value + Hash }
functions! { lang::State:
    fn depth(this: &lang::State) -> usize;
    fn values(this: &lang::State) -> impl Iterator<Item = &Integer>;
}

implements! { lang::Step: Value }
variants! { lang::Step: Next(lang::State), Over(Outcome, BTreeMap<Name, Integer>) }

implements! { Name: Key + From<&'static str> + Display }
functions! { Name:
    fn as_str(this: &Name) -> &str;
}

implements! { Program: Value + Default + Display }
fields! { Program { procedures: Vec<lang::Procedure>, main: Vec<Statement> } }
functions! { Program:
    fn globals(this: &Program) -> BTreeSet<Name>;
}

implements! { lang::Procedure: Value + Display }
fields! { lang::Procedure { name: Name, parameters: Vec<Name>, locals: Vec<Name>,
body: Vec<Statement>, line: Line } }

implements! { Statement: Value }
fields! { Statement { kind: StatementKind, line: Line } }

implements! { StatementKind: Value }
variants! { StatementKind, ..: Assign(Name, Expr), Call(Name, Vec<Expr>), Assume(Expr), Skip, Halt,
If(Expr, Vec<Statement>, Vec<Statement>), While(Expr, Vec<Statement>),
For { start: Vec<Statement>, condition: Expr, step: Vec<Statement>, body: Vec<Statement> },
Break, Continue, Label(Name), Goto(Name), Return(Option<Expr>) }

implements! { Expr: Value + Display }
variants! { Expr, ..: Integer(Integer), Boolean(bool), Variable(Name), Choice, Unmodelled,
Negate(Box<Expr>), Not(Box<Expr>), Binary(BinaryOperator, Box<Expr>, Box<Expr>),
Call(Name, Vec<Expr>) }
functions! { Expr:
    fn binary(operator: BinaryOperator, left: Expr, right: Expr) -> Expr;
}

implements! { BinaryOperator: Value + Copy + Hash + Display }
variants! { BinaryOperator, ..: Add, Subtract, Multiply, Divide, Remainder, Less, LessOrEqual,
Greater, GreaterOrEqual, Equal, NotEqual, And, Or }

functions! { mod lang:
    fn check(program: &Program) -> Result<(), SourceError>;
    fn decode(bytes: &[u8]) -> Result<String, SourceError>;
    fn lower(program: &Program) -> Result<FlowProgram, SourceError>;
    fn is_keyword(word: &str) -> bool;
    fn parse(source: &str) -> Result<Program, SourceError>;
    fn parse_expression(source: &str) -> Result<Expr, SourceError>;
    fn run(program: &Program, inputs: &BTreeMap<Name, Integer>, choices: &mut impl Choices,
        max_steps: u64) -> Result<Run, SourceError>;
}

implements! { Condition: Value + Serialize }
fields! { Condition { text: String, smtlib: String, .. } }

implements! { Names<'static>: Auto + Clone + Copy }
functions! { Names<'_>:
    fn of['a](program: &'a FlowProgram) -> Names<'a>;
    fn smtlib(this: Names<'_>, variable: Variable) -> String;
    fn symbol(this: Names<'_>, symbol: Symbol) -> String;
    fn term(this: Names<'_>, term: &Term) -> String;
    fn formula(this: Names<'_>, formula: &Formula) -> String;
    fn condition(this: Names<'_>, formula: &Formula) -> Condition;
}

implements! { Report: Data + Display + Serialize }
fields! { Report { version: u32, verdict: Verdict, precondition: Condition,
variables: BTreeMap<String, String>, exact: bool, reason: Option<String>,
loops: Vec<LoopReport>, divergence: Option<Condition>, witness: Option<WitnessReport>, .. } }
functions! { Report:
    fn new(program: &FlowProgram, analysis: &Analysis, solver: &mut Solver) -> smt::Result<Report>;
    fn unfinished(program: &FlowProgram, reason: impl ToString) -> Report;
}

implements! { LoopReport: Data + Display + Serialize }
fields! { LoopReport { place: Place, invariant: Option<Condition>, condition: Condition,
reason: String, .. } }

implements! { Place: Data + Display + Serialize }
fields! { Place { line: Line, kind: Repetition, procedure: Option<String>, .. } }
functions! { Place:
    fn of(program: &FlowProgram, analysis: &Analysis, head: Vertex) -> Place;
}

implements! { Repetition: Value + Copy + Serialize }
variants! { Repetition, ..: Loop, Recursion }
const _: fn(report::Values) -> BTreeMap<String, String> = identity;

implements! { WitnessReport: Data + Display + Serialize }
fields! { WitnessReport { initial: Values, path: Vec<Visit>, place: Place, recurrent_set: Condition,
.. } }

implements! { Visit: Data + Serialize }
fields! { Visit { line: Line, iterated: bool, changes: Values, .. } }

functions! { mod report:
    fn describe(mortal: &Mortal, names: Names<'_>, solver: &mut Solver) -> smt::Result<String>;
}
