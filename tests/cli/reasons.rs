//! The words in which `analyze` gives its reasons.

use crate::explain::{OVERVIEW, PHASES, folder};

fn says(source: &str, operator: &str, words: &str) {
    let ran = folder(source).shell(&format!("tearless analyze a.while --operator '{operator}'"));
    let text = ran.prints(words).stdout;
    assert!(!text.contains(['#', '$', '\'']), "{text}");
}

#[test]
fn an_iteration_bound_is_a_number() {
    for (source, words) in [
        (
            "while (count > 0) { skip; }",
            "ends if count <= 0 reason: the loop is never entered",
        ),
        ("while (n != 0) { n--; }", "reason: at most n iterations"),
        (
            "while (n != 0) { n -= 2; }",
            "reason: at most n / 2 iterations",
        ),
        (
            "while (i < n) { i += 3; }",
            "reason: at most (n - i + 2) / 3 iterations",
        ),
        ("while (x > 0) { x := 0; }", "reason: at most 1 iteration"),
        (
            "proc f(n) { if (n != 0) { f(n - 1); } } f(x);",
            "reason: at most n nested calls",
        ),
        (
            "proc f(n) { if (n > 0) { f(n); } } f(x);",
            "reason: no recursive call is made",
        ),
        (
            "while (x != 0 && y != 0) { x--; y--; }",
            "reason: at most x iterations if",
        ),
        (
            "while (true) { skip; }",
            "not proved to end reason: no proof was found",
        ),
    ] {
        says(source, "exp", words);
    }
}

#[test]
fn only_what_contributes_is_given() {
    says(
        "while (n != 0) { n--; }",
        "or(llrf,exp)",
        "ends if n >= 0 reason: at most n iterations",
    );
    let ran = folder(PHASES).shell("tearless analyze a.while --operator 'phase(llrf)'");
    let text = ran.prints("keeps it from staying in 1 of them").stdout;
    assert_eq!(text.matches("ranking function").count(), 2, "{text}");
}

#[test]
fn phases_are_told_in_words() {
    says(
        PHASES,
        "paper",
        "- while f rises, x falls and y rises: ranking function x",
    );
    says(
        OVERVIEW,
        "paper",
        "- while m changes and n falls: ranking function n",
    );
}

#[test]
fn many_loops_share_the_budget_for_words() {
    let countdown = |i| format!("while (x{i} != 0) {{ x{i}--; }}\n");
    let source: String = (0..12).map(countdown).collect();
    says(
        &source,
        "exp",
        "line 12: ends if x11 >= 0 reason: at most x11 iterations",
    );
}

#[test]
fn a_loop_that_is_not_reached_is_said_to_be() {
    for operator in ["default", "paper", "llrf+invariants"] {
        says(
            "x := 0; if (x > 0) { while (true) { skip; } }",
            operator,
            "loop at line 1: unreachable",
        );
    }
    says(
        "halt;\nwhile (true) { skip; }",
        "default",
        "warning: line 2: no path leads to this loop",
    );
    for never_called in [
        "proc main() { while (true) { skip; } }",
        "proc main() { main(); }",
    ] {
        says(
            never_called,
            "default",
            "warning: line 1: main can repeat, but is never called",
        );
    }
    let ran =
        folder("proc idle() { skip; } while (x > 0) { x--; }").shell("tearless analyze a.while");
    assert!(!ran.stdout.contains("warning") && !ran.stdout.contains("unreachable"));
}
