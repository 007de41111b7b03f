//! The released items of `geometry`, `logic` and `smt`.

use super::*;

functions! { mod geometry:
    fn affine_hull(solver: &mut Solver, formula: &Formula,
        axes: &[(Symbol, Term)]) -> smt::Result<Formula>;
    fn convex_hull(solver: &mut Solver, formula: &Formula,
        axes: &[(Symbol, Term)]) -> smt::Result<Formula>;
}

implements! { Atom: Key }
implements! { Formula: From<Atom> }
functions! { Atom:
    fn term(this: &Atom) -> &Term;
    fn relation(this: &Atom) -> &Relation;
    fn negated(this: &Atom) -> Atom;
}

implements! { Relation: Key }
variants! { Relation: NonNegative, Zero, NonZero, Multiple(Integer), NonMultiple(Integer) }

implements! { Formula: Key + From<Atom> + Not<Output = Formula> + BitAnd<Output = Formula> +
BitOr<Output = Formula> + Display }
implements! { Smt: From<&'static Formula> }
implements! { &'static Formula: Not<Output = Formula> }
implements! { States: From<Formula> }
functions! { Formula:
    fn truth(value: bool) -> Formula;
    fn atom(term: Term, relation: Relation) -> Formula;
    fn all(parts: impl IntoIterator<Item = Formula>) -> Formula;
    fn any(parts: impl IntoIterator<Item = Formula>) -> Formula;
    fn implies(this: Formula, conclusion: Formula) -> Formula;
    fn node(this: &Formula) -> &Node;
    fn as_truth(this: &Formula) -> Option<bool>;
    fn conjuncts(this: &Formula) -> &[Formula];
    fn disjuncts(this: &Formula) -> &[Formula];
    fn atoms(this: &Formula) -> impl Iterator<Item = &Atom>;
    fn symbols(this: &Formula) -> BTreeSet<Symbol>;
    fn substitute(this: &Formula, substitution: &BTreeMap<Symbol, Term>) -> Formula;
    fn display[N: Display](this: &Formula, syntax: Syntax,
        name: impl Fn(Symbol) -> N) -> impl Display;
}

implements! { Node: Auto + Debug + PartialEq + Eq + PartialOrd + Ord + Hash }
variants! { Node: Atom(Atom), And(Vec<Formula>), Or(Vec<Formula>) }

implements! { Model: Value + Default + FromIterator<(Symbol, Integer)> }
functions! { Model:
    fn get(this: &Model, symbol: Symbol) -> Integer;
    fn set(this: &mut Model, symbol: Symbol, value: Integer);
    fn iter(this: &Model) -> impl Iterator<Item = (Symbol, &Integer)>;
    fn value(this: &Model, term: &Term) -> Integer;
    fn satisfies(this: &Model, formula: &Formula) -> bool;
    fn cube(this: &Model, formula: &Formula) -> Vec<Atom>;
}

implements! { Syntax: Value + Copy }
variants! { Syntax, ..: While, SmtLib }

implements! { Constant: Key + Copy }
functions! { Constant:
    fn new(index: usize) -> Constant;
}

implements! { Symbol: Key + Copy + Display }
implements! { Term: From<Symbol> }
variants! { Symbol, ..: Current(Variable), Next(Variable), Count, Fresh(Constant) }
functions! { Symbol:
    fn is_fresh(this: Symbol) -> bool;
    fn variable(this: Symbol) -> Option<Variable>;
}

implements! { Variable: Key + Copy }
functions! { Variable:
    fn new(index: usize) -> Variable;
    fn index(this: Variable) -> usize;
    fn current(this: Variable) -> Term;
    fn next(this: Variable) -> Term;
}

implements! { Term: Key + Display + Default + From<Symbol> + From<Integer> + From<i32> +
From<&'static Term> + Add<i32, Output = Term> + Sub<i32, Output = Term> + Neg<Output = Term> +
Mul<&'static Integer, Output = Term> + Sum }
functions! { Term:
    fn display[N: Display](this: &Term, syntax: Syntax, name: impl Fn(Symbol) -> N) -> impl Display;
    fn new(monomials: impl IntoIterator<Item = (Symbol, Integer)>, constant: Integer) -> Term;
    fn monomials(this: &Term) -> &[(Symbol, Integer)];
    fn constant(this: &Term) -> &Integer;
    fn as_constant(this: &Term) -> Option<&Integer>;
    fn symbols(this: &Term) -> impl Iterator<Item = Symbol> + '_;
    fn coefficient(this: &Term, symbol: Symbol) -> Option<&Integer>;
    fn substitute(this: &Term, substitution: &BTreeMap<Symbol, Term>) -> Term;
    fn at_least(this: Term, other: impl Into<Term>) -> Formula;
    fn at_most(this: Term, other: impl Into<Term>) -> Formula;
    fn above(this: Term, other: impl Into<Term>) -> Formula;
    fn below(this: Term, other: impl Into<Term>) -> Formula;
    fn equals(this: Term, other: impl Into<Term>) -> Formula;
    fn multiple_of(this: Term, modulus: impl Into<Integer>) -> Formula;
}

functions! { mod logic:
    fn project_cube(cube: Vec<Atom>, model: &Model, bound: impl Fn(Symbol) -> bool) -> Formula;
}

implements! { SolverKind: Value + Copy + Hash + Display + FromStr<Err = String> }
variants! { SolverKind, ..: Yices, Z3, Cvc5 }
const _: &[SolverKind] = SolverKind::ALL;

implements! { SolverProgram: Value }
functions! { SolverProgram:
    fn find(wanted: Option<SolverKind>) -> smt::Result<SolverProgram>;
    fn at(path: &Path, kind: Option<SolverKind>) -> smt::Result<SolverProgram>;
    fn kind(this: &SolverProgram) -> SolverKind;
    fn path(this: &SolverProgram) -> &Path;
}

implements! { Scope<'static>: Send + Sync + Unpin }
functions! { Scope<'_>:
    fn assume(this: &mut Scope<'_>, formula: &Formula);
    fn admits(this: &mut Scope<'_>, formula: &Formula) -> smt::Result<bool>;
    fn model(this: &mut Scope<'_>, formula: &Formula) -> smt::Result<Option<Model>>;
    fn entailed[T](this: &mut Scope<'_>, candidates: Vec<T>,
        formula: impl Fn(&T) -> Formula) -> smt::Result<Vec<T>>;
    fn check_time(this: &Scope<'_>) -> smt::Result<()>;
}

implements! { Solver: Send + Sync + Unpin }
functions! { Solver:
    fn eliminate(this: &mut Solver, formula: &Formula,
        bound: impl Fn(Symbol) -> bool) -> smt::Result<Formula>;
    fn simplify(this: &mut Solver, formula: &Formula) -> smt::Result<Formula>;
    fn simplify_given(this: &mut Solver, formula: &Formula,
        context: &Formula) -> smt::Result<Formula>;
    fn new() -> smt::Result<Solver>;
    fn start(program: &SolverProgram, options: SolverOptions) -> smt::Result<Solver>;
    fn kind(this: &Solver) -> SolverKind;
    fn check_time(this: &Solver) -> smt::Result<()>;
    fn assuming['r](this: &'r mut Solver, formula: &Formula) -> Scope<'r>;
    fn is_satisfiable(this: &mut Solver, formula: &Formula) -> smt::Result<bool>;
    fn model(this: &mut Solver, formula: &Formula) -> smt::Result<Option<Model>>;
    fn entails(this: &mut Solver, premise: &Formula, conclusion: &Formula) -> smt::Result<bool>;
    fn equivalent(this: &mut Solver, left: &Formula, right: &Formula) -> smt::Result<bool>;
}

implements! { SolverOptions: Auto + Debug + Default }
fields! { SolverOptions { time_limit: Option<Duration>, log: Option<File>, .. } }

implements! { smt::Error: Data + std::error::Error + Display }
implements! { certificate::Error: From<smt::Error> }
implements! { Stop: From<smt::Error> }
variants! { smt::Error, ..: Missing(Option<SolverKind>), NotExecutable(PathBuf),
Unrecognised(PathBuf), TimeLimit(Duration), Exhausted, Unknown, Failed(String), Log(String) }
const _: fn(smt::Result<u8>) -> Result<u8, smt::Error> = identity;

// These are `const fn`.
const _: (Constant, usize) = (Constant::new(0), Variable::new(0).index());
