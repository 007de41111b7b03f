//! How the whole analysis scales: `scripts/with-solvers any cargo bench --bench programs`.

use std::time::{Duration, Instant};

use tearless::analysis::{Strategy, Verdict, analyze};
use tearless::lang;
use tearless::report::Report;
use tearless::smt::Solver;

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

/// Loops one after another, each ranked.
fn sequence(count: usize) -> String {
    repeat(count, |i| {
        format!("while (x{i} > 0) {{ x{i} := x{i} - 1; }}\n")
    })
}

/// Loops one after another, each of which ends only because of its context.
fn sequence_in_context(count: usize) -> String {
    repeat(count, |i| {
        format!("x{i} := 10; while (x{i} != 0) {{ x{i} := x{i} - 1; }}\n")
    })
}

fn nest(depth: usize) -> String {
    let heads = repeat(depth, |i| {
        format!("for (i{i} := 0; i{i} < n{i}; i{i} := i{i} + 1) {{\n")
    });
    format!("{heads}s := s + 1;{}", "}".repeat(depth))
}

/// `2^count` paths through one body.
fn branches_in_turn(count: usize) -> String {
    let body = repeat(count, |i| {
        format!("if (a{i} > i) {{ a{i} := a{i} - 1; }} else {{ b := b + {i}; }}\n")
    });
    format!("while (i < n) {{\n{body}i := i + 1; }}")
}

/// One `else if` chain.
fn branches_side_by_side(count: usize) -> String {
    let chain = repeat(count, |i| {
        format!("if (y == {i}) {{ x := x - {i} - 1; z{i} := z{i} + 1; }} else ")
    });
    format!("while (x > 0) {{ {chain}{{ x := x - 1; }} }}")
}

/// From the text to the report, the solver's start included. The best of three runs.
fn measure(source: &str, strategy: &Strategy) -> Duration {
    let once = |_| {
        let started = Instant::now();
        let program = lang::lower(&lang::parse(source).unwrap()).unwrap();
        let mut solver = Solver::new().unwrap();
        let analysis = analyze(&program, strategy, &mut solver).unwrap();
        let report = Report::new(&program, &analysis, &mut solver).unwrap();
        assert_eq!(report.verdict, Verdict::Terminates);
        started.elapsed()
    };
    (0..3).map(once).min().unwrap()
}

fn run() {
    let programs = [
        ("100 loops in sequence", sequence(100)),
        ("1,000 loops in sequence", sequence(1000)),
        (
            "100 loops that need their context",
            sequence_in_context(100),
        ),
        (
            "1,000 loops that need their context",
            sequence_in_context(1000),
        ),
        ("a nest 20 deep", nest(20)),
        ("200 branches in turn", branches_in_turn(200)),
        ("200 branches side by side", branches_side_by_side(200)),
    ];
    println!("| program | `paper` | `default` |\n|---|--:|--:|");
    for (name, source) in programs {
        let [paper, default] =
            ["paper", "default"].map(|text| measure(&source, &text.parse().unwrap()).as_millis());
        println!("| {name} | {paper} ms | {default} ms |");
    }
}

fn main() {
    let worker = std::thread::Builder::new().stack_size(lang::STACK_BYTES);
    worker.spawn(run).unwrap().join().unwrap();
}
