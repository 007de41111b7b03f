//! The released items of `laws`.

use super::*;

implements! { Graph<4>: Data + Arbitrary }
fields! { Graph<4> { size: usize, edges: Vec<(usize, usize)>, .. } }
functions! { Graph<4>:
    fn flow_graph(this: &Graph<4>) -> FlowGraph;
}

implements! { laws::Loop: Data + Arbitrary }
fields! { laws::Loop { dimension: usize, body: Predicate, .. } }
functions! { laws::Loop:
    fn transition(this: &laws::Loop) -> Transition;
    fn smt(this: &laws::Loop) -> Smt;
    fn new(dimension: usize, body: Predicate) -> laws::Loop;
    fn restricted(this: &laws::Loop, restriction: Predicate) -> laws::Loop;
    fn framed(this: &laws::Loop) -> Predicate;
    fn random(g: &mut Gen, dimension: usize) -> laws::Loop;
    fn counting(g: &mut Gen, dimension: usize) -> laws::Loop;
    fn edge(g: &mut Gen) -> laws::Loop;
    fn phased(g: &mut Gen) -> laws::Loop;
    fn small_states(this: &laws::Loop) -> Vec<laws::State>;
    fn immortal_states(this: &laws::Loop) -> BTreeSet<laws::State>;
}

implements! { Refinement: Data + Arbitrary }
functions! { Refinement:
    fn fine(this: &Refinement) -> laws::Loop;
    fn coarse(this: &Refinement) -> laws::Loop;
    fn slight(g: &mut Gen, base: laws::Loop) -> Refinement;
    fn around(g: &mut Gen, base: laws::Loop) -> Refinement;
}

implements! { Source: Data + Arbitrary }
functions! { Source:
    fn text(this: &Source) -> String;
    fn coarser_text(this: &Source) -> String;
    fn unmodelled_text(this: &Source) -> String;
    fn random(g: &mut Gen, procedures: usize) -> Source;
    fn confined(this: &Source) -> Source;
    fn has_procedures(this: &Source) -> bool;
    fn small_states() -> Vec<laws::State>;
    fn search(this: &Source, starts: &[laws::State]) -> Runs;
}

implements! { Cases: Data + Copy }
functions! { Cases:
    fn new(count: u64, least_percent: u64) -> Cases;
    fn check[C: Arbitrary + Debug](this: Cases, property: impl FnMut(&C) -> Trial);
}

implements! { Stop: Value + From<smt::Error> + Display }
variants! { Stop, ..: Refuted(String), Undecided, Unfinished }
const _: fn(laws::Trial) -> Result<bool, Stop> = identity;

implements! { Runs: Data }
fields! { Runs { immortal: BTreeSet<laws::State>, mortal: BTreeSet<laws::State>, .. } }

implements! { Linear: Value + Copy + Default + From<i64> + Add<i64, Output = Linear> +
Sub<i64, Output = Linear> + Mul<i64, Output = Linear> + Display }
fields! { Linear { before: laws::State, after: laws::State, constant: i64, .. } }
functions! { Linear:
    fn term(this: &Linear) -> Term;
    fn current(variable: usize) -> Linear;
    fn next(variable: usize) -> Linear;
    fn primed(this: Linear) -> Linear;
    fn random(g: &mut Gen, dimension: usize) -> Linear;
    fn value(this: &Linear, before: &laws::State, after: &laws::State) -> i64;
    fn at_least(this: Linear, other: impl Into<Linear>) -> Predicate;
    fn equals(this: Linear, other: impl Into<Linear>) -> Predicate;
}

implements! { Predicate: Value + Not<Output = Predicate> + BitAnd<Output = Predicate> +
BitOr<Output = Predicate> + Arbitrary }
variants! { Predicate: Atom(Test, Linear), Not(Box<Predicate>), All(Vec<Predicate>),
Any(Vec<Predicate>) }
const _: Predicate = Predicate::TRUE;
functions! { Predicate:
    fn formula(this: &Predicate) -> Formula;
    fn random_literal(g: &mut Gen, term: Linear) -> Predicate;
    fn random(g: &mut Gen, depth: usize, term: &impl Fn(&mut Gen) -> Linear) -> Predicate;
    fn holds(this: &Predicate, before: &laws::State, after: &laws::State) -> bool;
    fn atoms(this: &Predicate) -> Vec<(Test, Linear)>;
    fn replace(this: &Predicate, atom: &mut impl FnMut(Test, Linear) -> Predicate) -> Predicate;
    fn smt(this: &Predicate) -> Smt;
}
const _: fn(laws::State) -> [i64; 3] = identity;

implements! { Test: Value + Copy }
variants! { Test: NonNegative, Zero, Multiple(i64) }
const _: usize = laws::VARIABLES;
const _: [&str; 3] = laws::AFTER;
const _: [&str; 3] = laws::BEFORE;

implements! { Smt: Value + From<&'static Formula> + From<&'static States> +
From<&'static Transition> + Display + Not<Output = Smt> + BitAnd<Output = Smt> +
BitOr<Output = Smt> }
functions! { Smt:
    fn is_satisfiable(this: &Smt) -> Result<bool, Stop>;
    fn is_contingent(this: &Smt) -> Result<bool, Stop>;
    fn entails(this: &Smt, conclusion: &Smt) -> Result<bool, Stop>;
    fn must_entail(this: &Smt, conclusion: &Smt, law: impl Display) -> Result<(), Stop>;
    fn must_equal(this: &Smt, other: &Smt, law: impl Display) -> Result<(), Stop>;
    fn new(text: impl Display) -> Smt;
    fn all(parts: impl IntoIterator<Item = Smt>) -> Smt;
    fn any(parts: impl IntoIterator<Item = Smt>) -> Smt;
    fn identity() -> Smt;
    fn exists(this: &Smt, variables: &[impl Display]) -> Smt;
    fn forall(this: &Smt, variables: &[impl Display]) -> Smt;
    fn with(this: &Smt, variables: &[&str], terms: &[impl Display]) -> Smt;
    fn primed(this: &Smt) -> Smt;
    fn then(this: &Smt, next: &Smt) -> Smt;
    fn wp(this: &Smt, goal: &Smt) -> Smt;
    fn pre(this: &Smt) -> Smt;
    fn post(this: &Smt) -> Smt;
}

functions! { mod laws:
    fn model(before: &laws::State, after: &laws::State) -> Model;
    fn name(symbol: Symbol) -> String;
    fn solver(kind: Option<SolverKind>) -> smt::Result<Solver>;
    fn term_text(term: &Term) -> String;
    fn check_operator(operator: &dyn Operator, cases: Cases);
    fn closed(operator: &dyn Operator, body: &laws::Loop) -> Trial;
    fn ignores_names(operator: &dyn Operator, body: &laws::Loop) -> Trial;
    fn ignores_syntax(operator: &dyn Operator, body: &laws::Loop, split: &Predicate) -> Trial;
    fn monotone(operator: &dyn Operator, pair: &Refinement) -> Trial;
    fn mp(operator: &dyn Operator, body: &laws::Loop) -> Result<Smt, Stop>;
    fn precondition(operator: &dyn Operator, body: &Transition) -> Result<Formula, Stop>;
    fn sound(operator: &dyn Operator, body: &laws::Loop) -> Trial;
    fn omissions[T: Clone](items: &[T]) -> Vec<Vec<T>>;
    fn with_one_shrunk[T: Arbitrary](items: &[T]) -> Vec<Vec<T>>;
    fn ensure(condition: bool, message: impl Display) -> Result<(), Stop>;
    fn immortal[N: Ord + Clone](start: impl IntoIterator<Item = N>,
        successors: impl FnMut(&N) -> Vec<N>) -> BTreeSet<N>;
    fn reachable[N: Ord + Clone](start: impl IntoIterator<Item = N>,
        successors: impl FnMut(&N) -> Vec<N>) -> BTreeSet<N>;
    fn states_in_box(dimension: usize, radius: i64) -> Vec<laws::State>;
}
