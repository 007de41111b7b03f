//! `tearless graph`

use crate::explain::{FIBONACCI, OVERVIEW, PHASES, folder};

/// The DOT that the flags ask for.
fn dot(source: &str, flags: &str) -> String {
    folder(source)
        .shell(&format!("tearless graph a.while {flags}"))
        .exits(0)
        .stdout
}

#[test]
fn flow() {
    insta::assert_snapshot!(dot(FIBONACCI, ""));
}

#[test]
fn dominators() {
    insta::assert_snapshot!(dot(
        include_str!("../cases/while/irreducible.while"),
        "--kind dominators"
    ));
}

#[test]
fn expression() {
    insta::assert_snapshot!(dot(OVERVIEW, "--kind expression"));
}

#[test]
fn phases() {
    let used = dot(PHASES, "--kind phases --operator paper");
    assert_eq!(used, dot(PHASES, "--kind phases --operator llrf"));
    insta::assert_snapshot!(used);
}

#[test]
fn only_phases_need_a_solver() {
    let sandbox = folder(OVERVIEW);
    sandbox.script("z3", "exit 1");
    for (kind, status) in [
        ("flow", 0),
        ("dominators", 0),
        ("expression", 0),
        ("phases", 3),
    ] {
        sandbox
            .shell(&format!(
                "tearless graph a.while --solver-path ./z3 --kind {kind}"
            ))
            .exits(status);
    }
}
