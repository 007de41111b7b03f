//! The while-language: its printer against its parser, and its interpreter against the oracle's.

use quickcheck::{Arbitrary, Gen};
use tearless::lang::{self, BinaryOperator, Expr, Name, Seeded};
use tearless::laws::{BEFORE, Cases, Random, Source, ensure};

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

/// An expression with any operators, nested in any way.
#[derive(Clone, Debug)]
struct Expression(Expr);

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

#[test]
fn a_run_that_is_seen_to_diverge_does_not_end() {
    Cases::new(200, 15).check(|source: &Source| {
        if source.text().contains("(*)") || source.text().contains(":= *") {
            return Ok(false);
        }
        let program = lang::parse(&source.text()).unwrap();
        let mut starts = Source::small_states();
        starts.retain(|start| source.is_seen_to_diverge(start));
        for start in starts.iter().step_by(1 + starts.len() / 6) {
            let inputs = (BEFORE
                .map(Name::from)
                .into_iter()
                .zip(start.map(Into::into)))
            .collect();
            let run = lang::run(&program, &inputs, &mut Seeded::default(), 2_000).unwrap();
            ensure(
                !run.outcome.is_finite(),
                format_args!("the run from {start:?} ends"),
            )?;
        }
        Ok(!starts.is_empty())
    });
}
