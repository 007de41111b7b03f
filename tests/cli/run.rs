//! `tearless run`

use crate::sandbox::{Sandbox, TO_ZERO};

#[test]
fn shows_the_first_and_the_last_state() {
    let sandbox = Sandbox::with(&[("a.while", "while (x > 0) { x--; y += 2; }")]);
    let ran = sandbox
        .run(&["run", "a.while", "x=3", "y=-99999999999999999999"])
        .exits(0);
    insta::assert_snapshot!(ran.stdout, @r"
    ended after 10 steps
    initial: x=3 y=-99999999999999999999
    final:   x=0 y=-99999999999999999993
    ");
}

#[test]
fn stops_at_the_step_limit() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO)]);
    let ran = sandbox.shell("tearless run a.while x=-1 --steps 10");
    ran.exits(1)
        .prints("still running after 10 steps initial: x=-1 final: x=-6");
}

#[test]
fn the_seed_decides_what_is_not_given() {
    let sandbox = Sandbox::with(&[("a.while", "a := *; b := *; c := d;")]);
    let with = |seed| sandbox.run(&["run", "a.while", "--seed", seed]).exits(0);
    assert_eq!(with("1"), with("1"));
    assert_ne!(with("1"), with("2"));
}

#[test]
fn runs_c() {
    let sandbox = Sandbox::with(&[(
        "a.c",
        "int sum; int main(void) { for (int i = 0; i < 5; i++) sum += i; }",
    )]);
    sandbox.shell("tearless run a.c | tail -1").prints("sum=10");
}

#[test]
fn refuses_bad_values() {
    let sandbox = Sandbox::with(&[("a.while", TO_ZERO)]);
    sandbox
        .shell("tearless run a.while y=1")
        .refuses("no global `y`; it has [x]");
    sandbox
        .shell("tearless run a.while x=1.5")
        .refuses("`1.5` is not an integer");
    sandbox
        .shell("tearless run a.while x=1,x=2")
        .refuses("two values");
    sandbox
        .shell("tearless run a.while 5")
        .refuses("expected NAME=VALUE");
}
