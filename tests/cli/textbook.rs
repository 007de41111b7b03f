//! `tearless analyze --engine textbook`

use std::path::Path;

use crate::sandbox::{COUNTDOWN, Sandbox, TO_ZERO};

const TEXTBOOK: [&str; 3] = ["analyze", "--engine", "textbook"];

#[test]
fn it_runs_the_published_default_unless_told_otherwise() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO), ("b.while", COUNTDOWN)]);
    let run = |more: &[&str]| sandbox.run(&[&TEXTBOOK, more].concat());
    run(&["a.while"])
        .exits(1)
        .prints("verdict: unknown precondition: x >= 0");
    run(&["a.while", "--operator", "llrf"]).prints("precondition: x == 0");
    run(&["a.while", "--operator", "or(llrf,exp)", "--paths", "dense"])
        .prints("precondition: x >= 0");
    run(&["b.while"])
        .exits(0)
        .prints("verdict: terminates precondition: true");
}

#[test]
fn it_refuses_what_the_paper_does_not_have() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO)]);
    let run = |flag, value| sandbox.run(&[&TEXTBOOK[..], &["a.while", flag, value]].concat());
    for operator in [
        "default",
        "paper+refute",
        "or(llrf,closed(exp))",
        "signs(llrf)",
    ] {
        run("--operator", operator).refuses("only the published operators");
    }
    run("--certificate", "proof.smt2").refuses("writes no certificate");
}

#[test]
fn it_agrees_with_the_fast_engine_on_each_case() {
    let sandbox = Sandbox::with(&[]);
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/while");
    for file in cases.read_dir().unwrap() {
        let path = file.unwrap().path();
        let path = path.to_str().unwrap();
        let report = sandbox
            .run(&[&TEXTBOOK[..], &[path, "--format", "json"]].concat())
            .json();
        assert!(report["reason"].is_null(), "{path}: {report}");
        assert_eq!(report["exact"], report["verdict"] == "terminates");
        let claim = report["precondition"]["smtlib"].as_str().unwrap();
        sandbox
            .run(&["compare", path, "--operator", "paper", "--claim", claim])
            .exits(0);
    }
}
