use itertools::iproduct;

use super::*;
use crate::arithmetic::smt::Solver;
use crate::input::lang::{MAX_NESTING, STACK_BYTES, Seeded};

/// Reads a claim about `x` and `y`.
fn claim(text: &str) -> Result<Claim, SourceError> {
    Claim::parse(text, |_, name| {
        ["x", "y"]
            .iter()
            .position(|known| *known == name)
            .map(Variable::new)
    })
}

/// What the interpreter makes of a while-expression.
fn evaluate(expression: &str, x: i32, y: i32) -> bool {
    let program = lang::parse(&format!("x := {x}; y := {y}; assume({expression});")).unwrap();
    lang::run(&program, &[].into(), &mut Seeded::default(), 10)
        .unwrap()
        .outcome
        == lang::Outcome::Ended
}

#[test]
fn both_syntaxes_agree_with_the_interpreter() {
    let mut solver = Solver::new().unwrap();
    for (smtlib, expression) in [
        ("(< (- 2) x y)", "-2 < x && x < y"),
        (
            "(assert (>= (- x y 1) (* 2 y -1))) ; why",
            "x - y - 1 >= y * -2",
        ),
        (
            "(=> (> x 0) (> y 0) (<= |x| y))",
            "!(x > 0) || y <= 0 || x <= y",
        ),
        ("(distinct x y 0)", "x != y && x && y"),
        ("(= (mod x 3) 2)", "x % 3 == 2 || x % -3 == -1"),
        ("(= (div x 2) y)", "(x - (x < 0)) / 2 == y"),
        ("(= (div x (- 2)) y)", "(x - (x < 0)) / -2 == y"),
        ("(not ((_ divisible 2) (+ x y)))", "(x + y) % 2"),
        ("(xor (> x 0) (> y 0) true)", "(x > 0) == (y > 0)"),
        ("(= (> x 0) (> y 0))", "(x > 0) + !(y > 0) == true"),
        (
            "(= (abs x) (ite (> y 0) y 1))",
            "y > 0 && (x == y || -x == y) || y <= 0 && (x == 1 || x == -1)",
        ),
        ("(ite (> x 0) (> y 0) false)", "x > 0 && y > 0"),
        (
            "(and (let ((x y) (y x) (p (or (> x 1) (< x 0)))) (and p (< x y))) (< x 3))",
            "(x > 1 || x < 0) && y < x && x < 3",
        ),
    ] {
        for (text, x, y) in iproduct!([smtlib, expression], -3..=3, -2..=2) {
            let state = Variable::new(0).current().equals(x) & Variable::new(1).current().equals(y);
            let claim = claim(text).unwrap();
            let found = [claim.holds(), claim.fails()]
                .map(|side| solver.is_satisfiable(&(side & state.clone())).unwrap());
            let truth = evaluate(expression, x, y);
            assert_eq!(found, [truth, !truth], "{text} at {x}, {y}");
        }
    }
}

#[test]
fn faults_are_named_in_the_syntax_that_was_meant() {
    for (text, cause) in [
        ("(x > 0", "column 1: this `(` is never closed"),
        ("(x = 0)", "to compare, write `==`"),
        ("z > 0", "`z` is not a global"),
        ("x * y > 0", "not linear"),
        ("x % y == 0", "divisor must be a constant"),
        ("x > *", "no choices or calls"),
        ("(> z 0)", "column 4: `z` is not a global"),
        ("(> x 0))", "column 8: this `)` closes no `(`"),
        ("(> x 0) (> y 0)", "column 9: expected one SMT-LIB term"),
        ("(> x 1.5)", "column 6: this is neither an integer"),
        ("(+ x 1)", "expected a condition"),
        ("(and x true)", "in `and`: expected a condition"),
        ("(= x true)", "expected an integer"),
        ("(> x)", "too few"),
        ("(not true true)", "too many"),
        ("(implies true true)", "unknown function `implies`"),
        ("(exists ((z Int)) (> z x))", "no quantifiers"),
        ("(= (mod x 0) 0)", "other than 0"),
        ("((_ divisible 0) x)", "positive"),
        ("(let ((a 1) (a 2)) true)", "twice"),
    ] {
        let error = claim(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn nothing_explodes_and_the_limits_hold() {
    let nest = |open: &str, core: &str, n| format!("{}{core}{}", open.repeat(n), ")".repeat(n));
    let test = move || {
        let doubling = nest("(let ((p (and (or p (> x 1)) (or p (> y 1))))) ", "p", 100);
        assert!(
            claim(&format!("(let ((p (> x y))) {doubling})"))
                .unwrap()
                .holds()
                .atoms()
                .count()
                < 2000
        );
        let squaring = format!(
            "(let ((a 3)) {})",
            nest("(let ((a (* a a))) ", "(> a 0)", 100)
        );
        assert!(claim(&squaring).unwrap_err().message().contains("bits"));
        assert!(claim(&nest("(not ", "true", MAX_NESTING)).is_ok());
        assert!(claim(&nest("(let ((a 1)) ", "", 100)).is_err());
        assert!(
            claim(&nest("(not ", "true", MAX_NESTING + 1))
                .unwrap_err()
                .message()
                .contains("nesting")
        );
        assert!(
            claim(&" ".repeat(MAX_CLAIM_BYTES + 1))
                .unwrap_err()
                .message()
                .contains("1 MiB")
        );
    };
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}
