//! What `analyze` gives when it is stopped, or asked only for the verdict.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Sandbox, TEARLESS};

/// The projections of this loop have a case for each of 2⁴⁰ remainders.
const HARD: &str = "while (y > x) { z := z - 2; x := x - 1; y := (y - 2) % 1099511627776; }";

fn stopped(program: &str, status: i32) -> serde_json::Value {
    let sandbox = Sandbox::with(&[("a.while", program)]);
    let ran = sandbox.run(&["analyze", "a.while", "--format=json", "--timeout=4"]);
    let report = ran.exits(status).json();
    assert!(report["reason"].as_str().unwrap().contains("time limit"));
    report
}

#[test]
fn the_time_limit_keeps_the_precondition_and_the_settled_loops() {
    let program = format!("while (i > 0) i := i - 1;\nif (m > 0) {{\n{HARD}\n}}");
    let report = stopped(&program, 3);
    assert_eq!(report["verdict"], "unknown");
    assert!(
        report["precondition"]["text"]
            .as_str()
            .unwrap()
            .contains("m <= 0")
    );
    assert_eq!(report["loops"].as_array().unwrap().len(), 1);
    assert_eq!(report["loops"][0]["line"], 1);
    assert_eq!(report["loops"][0]["condition"]["text"], "true");
    assert_eq!(report["working_on"]["line"], 3);
}

#[test]
fn a_verdict_that_is_proved_in_time_keeps_its_status() {
    let program = format!("while (a == 7) skip;\n{HARD}");
    let report = stopped(&program, 1);
    assert_eq!(report["verdict"], "nonterminating");
    assert_eq!(report["witness"]["initial"]["a"], "7");
    let sandbox = Sandbox::with(&[("a.while", &program)]);
    let ran = sandbox.run(&["analyze", "a.while", "--format=json", "--verdict-only"]);
    let report = ran.exits(1).json();
    assert_eq!(report["verdict"], "nonterminating");
    assert!(report.get("reason").is_none());
}

#[test]
fn ctrl_c_is_answered_like_the_time_limit() {
    let sandbox = Sandbox::with(&[("a.while", &format!("while (i > 0) i := i - 1;\n{HARD}"))]);
    let mut command = sandbox.command(TEARLESS);
    command.args(["analyze", "a.while", "--smt-log=log", "--timeout=120"]);
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // The first loop takes a few questions.
    let asked = || {
        std::fs::read_to_string(sandbox.path("log"))
            .map_or(0, |log| log.matches("check-sat").count())
    };
    while asked() < 100 {
        std::thread::sleep(Duration::from_millis(20));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(
        text.contains("reason: it was interrupted") && text.contains("line 1: always ends"),
        "{text}"
    );
}
