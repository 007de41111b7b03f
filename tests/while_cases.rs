//! Every `// expect OPERATOR: FORMULA` in `tests/cases/while` holds with each solver, and the
//! output for the paper's examples stays as reviewed.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tearless::analysis::{Strategy, analyze};
use tearless::lang;
use tearless::paths::{Algorithm, FlowGraph, PathExpressions};
use tearless::report::Report;
use tearless::smt::{Solver, SolverKind, SolverOptions, SolverProgram};

fn cases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/while")
}

fn report(source: &str, strategy: &Strategy, solver: &SolverProgram) -> Report {
    let program = lang::lower(&lang::parse(source).unwrap()).unwrap();
    let mut solver = Solver::start(solver, SolverOptions::default()).unwrap();
    let analysis = analyze(&program, strategy, &mut solver).unwrap();
    Report::new(&program, &analysis, &mut solver).unwrap()
}

/// Asks z3 directly, so that the crate is not the judge of its own output.
fn is_equivalent(report: &Report, expected: &str) -> bool {
    let mut z3 = Command::new("z3")
        .arg("-in")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut script = z3.stdin.take().unwrap();
    for symbol in report.variables.values() {
        writeln!(script, "(declare-const {symbol} Int)").unwrap();
    }
    writeln!(
        script,
        "(assert (distinct {} {expected})) (check-sat)",
        report.precondition.smtlib
    )
    .unwrap();
    drop(script);
    z3.wait_with_output().unwrap().stdout == b"unsat\n"
}

fn expectations_hold(kind: SolverKind, algorithm: Algorithm) {
    let solver = SolverProgram::find(Some(kind)).unwrap();
    let mut checked = 0;
    for file in cases().read_dir().unwrap() {
        let path = file.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        for expectation in source
            .lines()
            .filter_map(|line| line.strip_prefix("// expect "))
        {
            let (operator, expected) = expectation.split_once(": ").unwrap();
            let strategy = operator
                .parse::<Strategy>()
                .unwrap()
                .with_algorithm(algorithm);
            let report = report(&source, &strategy, &solver);
            assert!(
                is_equivalent(&report, expected),
                "{}: {expectation}, but\n{report}",
                path.display()
            );
            checked += 1;
        }
    }
    assert!(checked >= 30, "only {checked} expectations were found");
}

#[test]
fn with_yices() {
    expectations_hold(SolverKind::Yices, Algorithm::Sparse);
}

#[test]
fn with_z3() {
    expectations_hold(SolverKind::Z3, Algorithm::Sparse);
}

/// No cvc5 executable can be fetched without root, so only CI insists on it.
#[test]
fn with_cvc5_where_installed() {
    if std::env::var_os("CI").is_none() && SolverProgram::find(Some(SolverKind::Cvc5)).is_err() {
        return eprintln!("skipped: cvc5 is not installed");
    }
    expectations_hold(SolverKind::Cvc5, Algorithm::Sparse);
}

#[test]
fn with_the_dense_algorithm() {
    expectations_hold(SolverKind::Yices, Algorithm::Dense);
}

#[test]
fn the_papers_examples() {
    let solver = SolverProgram::find(Some(SolverKind::Yices)).unwrap();
    let examples = [
        ("overview", "paper"),
        ("overview_open", "paper"),
        ("fibonacci", "llrf"),
        ("even_countdown", "exp"),
        ("phases", "phase(llrf)"),
        ("nested_counters", "paper"),
    ];
    for (name, operator) in examples {
        let source = std::fs::read_to_string(cases().join(name).with_extension("while")).unwrap();
        insta::assert_snapshot!(name, report(&source, &operator.parse().unwrap(), &solver));
    }
}

#[test]
fn the_papers_figure_2() {
    let mut graph = FlowGraph::new();
    let v1 = graph.root();
    let [v2, v3, v4, v5] = [(); 4].map(|()| graph.add_vertex());
    for (source, target) in [
        (v1, v2),
        (v1, v4),
        (v2, v2),
        (v2, v3),
        (v4, v3),
        (v3, v5),
        (v5, v4),
    ] {
        graph.add_edge(source, target);
    }
    let paths = PathExpressions::solve(&graph, Algorithm::Sparse);
    let printer = paths
        .expressions()
        .printer(|edge| "abcdefg"[edge.index()..][..1].into());
    insta::assert_snapshot!("figure_2", printer.omega(paths.omega()));
}

fn default_report(source: &str) -> Report {
    report(
        source,
        &Strategy::default(),
        &SolverProgram::find(None).unwrap(),
    )
}

#[test]
fn a_local_that_hides_a_global_has_a_name_of_its_own() {
    let source = "proc g() { return x; } proc f(x) { while (g() < 0 && x > 0) { skip; } } f(5);";
    let recurrent = default_report(source).witness.unwrap().recurrent_set;
    assert_eq!(recurrent.text, "x < 0 && f.x > 0");
}

#[test]
fn an_unmodelled_value_that_no_condition_reads_does_not_stop_a_refutation() {
    let source = "proc f(a) { return a; } proc h(a) { return a; }
                  u := 1 + h(?);
                  while (1 + f(x) > 0) { skip; }";
    assert_eq!(default_report(source).divergence.unwrap().text, "x >= 0");
}
