//! The search for lassos, alone.

use tearless::laws::internals::lasso;
use tearless::laws::{Cases, Random, Smt, Source, ensure, solver};

use crate::cases::Seed;
use crate::oracles::programs::small_models;
use crate::run::lowered;

const QUESTIONS: usize = 2_000;

#[test]
fn the_states_of_a_lasso_have_infinite_runs() {
    (Cases::new(50, 25).reaching(&[("a state repeats", 10), ("a box", 4)])).check(
        |source: &Source| {
            let found = lasso(&lowered(&source.text()), QUESTIONS, &mut solver(None)?)?;
            let runs = source.search(&small_models(&found));
            ensure(
                runs.mortal.is_empty(),
                format_args!("these are said to diverge: {:?}", runs.mortal),
            )?;
            Ok(!runs.immortal.is_empty())
        },
    );
}

/// Checks a family of programs, each given with its diverging states in SMT-LIB: the search finds
/// some of those, and no other. A program is made from a small positive number and a toss.
#[track_caller]
fn family(paths: &'static [(&str, u64)], program: fn(i64, bool) -> (String, String)) {
    Cases::new(6, 15).reaching(paths).check(|seed: &Seed| {
        let g = &mut seed.generator();
        let (text, diverging) = program(g.within(1..=3), g.one_in(2));
        let (text, diverging) = (
            format!("x := x; y := y; z := z; {text}"),
            Smt::new(diverging),
        );
        let found = Smt::from(&lasso(&lowered(&text), QUESTIONS, &mut solver(None)?)?);
        found.must_entail(&diverging, &text)?;
        ensure(
            found.is_satisfiable()? == diverging.is_satisfiable()?,
            format_args!("no lasso in {text}"),
        )?;
        found.is_satisfiable()
    });
}

#[test]
fn each_kind_of_lasso_is_found() {
    family(&[("a state repeats", 100)], |n, _| {
        (
            format!("while (x > {n} && y > -5) {{ y := -y; }}"),
            format!("(and (> x {n}) (< (- 5) y 5))"),
        )
    });
    family(&[("a box", 100)], |n, _| {
        (
            format!("while (x > {n}) {{ x := 2 * x; }}"),
            format!("(> x {n})"),
        )
    });
    family(&[("a narrowed guard", 100)], |n, _| {
        (
            format!("while (x > {n}) {{ x := x / 2 + x; }}"),
            format!("(> x {n})"),
        )
    });
    family(&[("a ray", 100)], |n, _| {
        (
            format!("z := 0; while (x > y) {{ x += {n} + 1; y++; z := 1 - z; if (z > 0) x++; }}"),
            "(> x y)".into(),
        )
    });
}

#[test]
fn each_way_to_a_lasso_is_taken() {
    family(&[("a skip", 100)], |n, hits| {
        let exit = (100_000 + n - 1) / n * n + if hits { 0 } else { n };
        (
            format!("x := 0; while (x < 100000) {{ x += {n}; }} while (x == {exit}) {{ skip; }}"),
            hits.to_string(),
        )
    });
    family(&[("a pick is taken back", 50)], |n, hits| {
        let choosing = "y := 0; z := 0; while (z < 3) { z++; if (*) { y++; } }";
        let goal = if hits { n } else { n + 3 };
        (
            format!("{choosing} while (y == {goal}) {{ skip; }}"),
            hits.to_string(),
        )
    });
    family(&[("extreme values", 15)], |n, is_greatest| {
        let (most, sum) = (n << 16, if is_greatest { "y + z" } else { "0 - y - z" });
        let ranges = format!("assume(-{most} <= y && y <= {most} && -{most} <= z && z <= {most});");
        let wrapping = format!("if (x < 2 * {most}) {{ x++; }} else {{ x := 0; }}");
        let end = if is_greatest {
            most.to_string()
        } else {
            format!("(- {most})")
        };
        (
            format!("{ranges} x := 0; while (x <= {sum}) {{ {wrapping} }}"),
            format!("(= y z {end})"),
        )
    });
}
