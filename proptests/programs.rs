//! Whole programs, with and without procedures (sections 5.1 and 5.2, appendix B).

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::analysis::{Analysis, Strategy, analyze};
use tearless::lang::{self, BinaryOperator, Expr, Name, Outcome, Seeded};
use tearless::laws::{
    BEFORE, Cases, Random, Smt, Source, State, Stop, Trial, ensure, model, solver,
};
use tearless::logic::Formula;
use tearless::paths::{Algorithm, Interpretation, PathExpressions};
use tearless::program::{Invariants, Label, Origin, ProcedureId, Summaries, Summarising};
use tearless::transition::Tf;

use crate::labelled::admits;
use crate::procedures::lowered;

/// A program with so many procedures.
#[derive(Clone, Debug)]
pub struct With<const PROCEDURES: usize>(pub Source);

impl<const PROCEDURES: usize> Arbitrary for With<PROCEDURES> {
    fn arbitrary(g: &mut Gen) -> Self {
        With(Source::random(g, PROCEDURES))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(With))
    }
}

/// Analyses a program as `--operator strategy` does.
pub fn analysis(strategy: &str, text: &str) -> Result<Analysis, Stop> {
    let program = lowered(text);
    Ok(analyze(
        &program,
        &strategy.parse::<Strategy>().unwrap(),
        &mut solver(None)?,
    )?)
}

/// The precondition of a program, for the oracle.
pub fn precondition(strategy: &str, text: &str) -> Result<Smt, Stop> {
    Ok(Smt::from(&analysis(strategy, text)?.precondition))
}

/// The small initial states that satisfy a formula.
pub fn small_models(formula: &Formula) -> Vec<State> {
    let states = Source::small_states().into_iter();
    states
        .filter(|state| model(state, state).satisfies(formula))
        .collect()
}

/// Search finds no infinite run from the precondition. Non-trivial if that is contingent.
pub fn is_sound(strategy: &str, source: &Source) -> Trial {
    let precondition = analysis(strategy, &source.text())?.precondition;
    let claimed = small_models(&precondition);
    let immortal = source.search(&claimed).immortal;
    ensure(
        immortal.is_empty(),
        format_args!("{strategy} calls these mortal: {immortal:?}"),
    )?;
    Ok(!claimed.is_empty() && precondition.as_truth().is_none())
}

/// What is proved of the coarser program is proved of the finer. Non-trivial if they differ, and
/// something is proved of the coarser.
pub fn is_monotone(strategy: &str, source: &Source) -> Trial {
    if source.coarser_text() == source.text() {
        return Ok(false);
    }
    let coarse = precondition(strategy, &source.coarser_text())?;
    coarse.must_entail(
        &precondition(strategy, &source.text())?,
        format_args!("{strategy} is not monotone"),
    )?;
    coarse.is_satisfiable()
}

/// The first and the last state of each of a few runs that reach the end of the program.
fn finished_runs(program: &lang::Program) -> Vec<[State; 2]> {
    let names = BEFORE.map(Name::from);
    let finish = |(start, seed): (State, u64)| {
        let inputs = names
            .clone()
            .into_iter()
            .zip(start.map(Into::into))
            .collect();
        let run = lang::run(program, &inputs, &mut Seeded::new(seed), 500).unwrap();
        let end: Vec<i64> = names
            .iter()
            .map(|x| i64::try_from(&run.globals[x]))
            .try_collect()
            .ok()?;
        Some([start, end.try_into().ok()?]).filter(|_| run.outcome == Outcome::Ended)
    };
    let runs = Source::small_states()
        .into_iter()
        .zip(0..)
        .filter_map(finish)
        .collect_vec();
    runs.iter().copied().step_by(1 + runs.len() / 12).collect()
}

/// With calls replaced by summaries, the paths through the main program hold of its runs.
pub fn summaries_hold_of_runs(how: Summarising, source: &Source) -> Trial {
    let tree = lang::parse(&source.text()).unwrap();
    let (program, mut solver) = (lang::lower(&tree).unwrap(), solver(None)?);
    let (main, tf) = (
        program.procedure(ProcedureId::MAIN),
        &mut Tf::new(&mut solver),
    );
    let mut summaries = Summaries::new(how, Invariants::new());
    let label =
        |tf: &mut Tf, edge| summaries.label(&program, &Origin::Within(ProcedureId::MAIN, edge), tf);
    let paths = PathExpressions::solve(&main.graph, Algorithm::Sparse);
    let whole = Interpretation::<_>::default().interpret(
        paths.expressions(),
        paths.to(main.exit),
        tf,
        label,
    )?;
    let runs = finished_runs(&tree);
    for [start, end] in &runs {
        ensure(
            admits(&Smt::from(&whole), start, end)?,
            format_args!("{start:?} ends in {end:?}"),
        )?;
    }
    Ok(!runs.is_empty())
}

#[test]
fn lowering_holds_of_each_run() {
    Cases::new(40, 40)
        .check(|With::<0>(source)| summaries_hold_of_runs(Summarising::default(), source));
}

#[test]
fn analysis_is_sound() {
    Cases::new(80, 20).check(|With::<0>(source)| is_sound("paper", source));
}

#[test]
fn analysis_is_monotone() {
    Cases::new(50, 20).check(|With::<0>(source)| is_monotone("phase(llrf)", source));
    Cases::new(30, 20).check(|With::<0>(source)| is_monotone("exp", source));
}

#[test]
fn summaries_are_sound() {
    Cases::new(25, 40)
        .check(|With::<1>(source)| summaries_hold_of_runs(Summarising::default(), source));
    Cases::new(25, 40)
        .check(|With::<2>(source)| summaries_hold_of_runs(Summarising::default(), source));
}

#[test]
fn a_call_keeps_the_locals_of_its_caller() {
    Cases::new(20, 30).check(|With::<1>(source)| {
        let program = lowered(&source.text());
        let mut solver = solver(None)?;
        let tf = &mut Tf::new(&mut solver);
        let mut summaries = Summaries::new(Summarising::default(), Invariants::new());
        let id = program.procedure_ids().last().unwrap();
        let (procedure, mut returns) = (program.procedure(id), false);
        for edge in procedure.graph.edges() {
            if let Label::Call(call) = procedure.label(edge) {
                let effect = summaries.label(&program, &Origin::Within(id, edge), tf)?;
                let mut changed = effect.changing().filter(|x| Some(*x) != call.target);
                ensure(
                    changed.all(|x| !procedure.locals.contains(&x)),
                    "a local changes",
                )?;
                returns |= Smt::from(&effect).is_satisfiable()?;
            }
        }
        Ok(returns)
    });
}

#[test]
fn interprocedural_analysis_is_sound() {
    Cases::new(30, 10).check(|With::<1>(source)| is_sound("paper", &source.confined()));
    Cases::new(30, 10).check(|With::<2>(source)| is_sound("paper", source));
}

#[test]
fn interprocedural_analysis_is_monotone() {
    Cases::new(30, 15).check(|With::<2>(source)| is_monotone("then(llrf,exp)", source));
}

/// A syntax tree as text, without its line numbers.
fn shape(program: &lang::Program) -> String {
    let tree = format!("{program:?}");
    tree.split("Line(")
        .map(|part| part.trim_start_matches(char::is_numeric))
        .collect()
}

#[test]
fn printing_then_parsing_gives_the_program_back() {
    Cases::new(100, 50).check(|source: &Source| {
        let program = lang::parse(&source.text()).unwrap();
        let again = lang::parse(&program.to_string()).unwrap();
        ensure(
            shape(&again) == shape(&program),
            format_args!("it is printed as\n{program}"),
        )?;
        Ok(program.main.len() > BEFORE.len() + 1)
    });
}

/// An expression with any operators, nested in any way.
#[derive(Clone, Debug)]
struct Expression(Expr);

/// An expression of at most the given depth.
fn expression(g: &mut Gen, depth: usize) -> Expr {
    use BinaryOperator::*;
    let operators = [
        Add,
        Subtract,
        Multiply,
        Divide,
        Remainder,
        Less,
        LessOrEqual,
        Greater,
        GreaterOrEqual,
        Equal,
        NotEqual,
        And,
        Or,
    ];
    let operand = |g: &mut Gen| expression(g, depth - 1);
    match g.below(if depth == 0 { 3 } else { 12 }) {
        0 => Expr::Integer(g.within(-2..=2).into()),
        1 => Expr::Variable(g.pick(&BEFORE).into()),
        2 => g.pick(&[
            Expr::Choice,
            Expr::Unmodelled,
            Expr::Boolean(true),
            Expr::Boolean(false),
        ]),
        3 | 4 => Expr::Negate(operand(g).into()),
        5 => Expr::Not(operand(g).into()),
        6 => Expr::Call("f".into(), g.several(0..=2, operand)),
        _ => Expr::binary(g.pick(&operators), operand(g), operand(g)),
    }
}

impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        Expression(expression(g, 4))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let operands = match self.0.clone() {
            Expr::Negate(operand) | Expr::Not(operand) => vec![*operand],
            Expr::Binary(_, left, right) => vec![*left, *right],
            Expr::Call(_, arguments) => arguments,
            _ => Vec::new(),
        };
        Box::new(operands.into_iter().map(Expression))
    }
}

#[test]
fn printing_then_parsing_gives_the_expression_back() {
    Cases::new(500, 25).check(|Expression(tree)| {
        let text = tree.to_string();
        ensure(
            lang::parse_expression(&text).is_ok_and(|again| again == *tree),
            &text,
        )?;
        Ok(text.contains('('))
    });
}
