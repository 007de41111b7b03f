//! `tearless explain`

use crate::sandbox::{COUNTDOWN, Sandbox, TO_ZERO};

pub const OVERVIEW: &str = include_str!("../../examples/overview.while");
pub const PHASES: &str = include_str!("../cases/while/phases.while");
pub const FIBONACCI: &str = include_str!("../cases/while/fibonacci.while");

/// A folder in which `a.while` holds the program.
pub fn folder(source: &str) -> Sandbox {
    Sandbox::with(&[("a.while", source)])
}

#[test]
fn tells_a_whole_derivation() {
    let ran = folder("x := 10 * y;\nwhile (x > 0) {\n  x := x + z;\n}\n")
        .shell("tearless explain a.while --operator llrf");
    insta::assert_snapshot!(ran.exits(1).stdout);
}

#[test]
fn follows_the_overview_of_the_paper() {
    (folder(OVERVIEW)
        .shell("tearless explain a.while --operator paper")
        .exits(0))
    .prints("⟨b,a⟩ line 5: [m >= step]")
    .prints("⟨r,a⟩ loop3^ω + ⟨r,a⟩ loop3* ⟨a,b⟩ loop5^ω")
    .prints("loop3 ⟨a,b⟩ loop5* ⟨b,a⟩")
    .prints("body F m < step && n >= 0 && m' == m + 1 && n' == n - 1")
    .prints("m' == m + #k && n' == n - #k")
    .prints("precondition F^ω true reason ranking function step - m")
    .prints("precondition F^ω step > 0 reason phase analysis")
    .prints("wp(F, ⟦loop3^ω⟧) ≡ true where F is step' == 8");
}

#[test]
fn shows_each_phase() {
    (folder(PHASES)
        .shell("tearless explain a.while --operator 'phase(llrf)'")
        .exits(1))
    .prints("phase analysis, with 3 phases")
    .prints("F2* F3^ω")
    .prints("precondition f >= 0 || x <= 0 reason no ranking function")
    .prints("precondition true reason ranking function -y leads to F3");
}

#[test]
fn shows_calls_and_summaries() {
    (folder(FIBONACCI).shell("tearless explain a.while").exits(0))
        .prints("⟨e,c⟩ line 8: enter fib(n - 1)")
        .prints("the recursion of fib at line 4");
    (folder("proc less(n) { return n - 1; }\nwhile (x > 0) { x := less(x); }")
        .shell("tearless explain a.while"))
    .prints("less(n) $result' == n - 1");
}

#[test]
fn shows_invariants_and_witnesses() {
    (folder("d := 1;\nwhile (x > 0) { x := x - d; }")
        .shell("tearless explain a.while --operator llrf+invariants"))
    .exits(0)
    .prints("invariant d == 1");
    (folder(TO_ZERO).shell("tearless explain a.while").exits(1))
        .prints("a.while: nonterminating precondition x >= 0 can diverge if x < 0")
        .prints("repeat the loop at line 1 for ever");
}

#[test]
fn an_arbitrary_new_value_is_not_taken_for_an_unchanged_one() {
    (folder("while (x > 0) { y := *; x := x / 2; }")
        .shell("tearless explain a.while --operator paper")
        .exits(0))
    .prints("x := x / 2")
    .prints("&& y' == * summary");
}

#[test]
fn says_which_variables_a_proof_tracks() {
    folder("while (x > 0) { y := y + 1; x := x - 1; }")
        .shell("tearless explain a.while")
        .prints("tracks only x; any other may have any value at any time body F x > 0 && x' == x - 1 summary");
}

#[test]
fn keeps_a_cycle_of_jumps_and_needs_no_cycle() {
    (folder("again: goto again;")
        .shell("tearless explain a.while")
        .exits(1))
    .prints("⟨r,r⟩ line 1: skip")
    .prints("loop1^ω false");
    folder("x := 1;")
        .shell("tearless explain a.while")
        .exits(0)
        .prints("The expression is 0");
}

#[test]
fn c_keeps_its_lines_and_its_notes() {
    let sandbox = Sandbox::with(&[
        (
            "a.c",
            "int main(void) {\n\n  for (float x = 0; x < 9; x++);\n}",
        ),
        ("b.c", "int main(void) { __asm__(\"1: jmp 1b\"); }"),
    ]);
    (sandbox.shell("tearless explain a.c").exits(1))
        .prints("the loop at line 3")
        .prints("line 3: approximated:");
    let unsupported = sandbox.shell("tearless explain b.c").exits(1);
    assert!(unsupported.stdout.is_empty() && unsupported.stderr.contains("unsupported"));
}

#[test]
fn the_page_stands_alone_and_the_users_text_stays_text() {
    let name = "<img src=x>&amp;\".while";
    let source = format!("// </td><script>alert(1)</script> \u{1b}[2J\n{COUNTDOWN}");
    let sandbox = Sandbox::with(&[(name, &source)]);
    let page = sandbox
        .run(&["explain", name, "--format", "html"])
        .exits(0)
        .stdout;
    assert!(page.contains("<h1>&lt;img src=x&gt;&amp;amp;&quot;.while "));
    assert!(page.contains("// &lt;/td&gt;&lt;script&gt;alert(1)&lt;/script&gt; \u{fffd}[2J"));
    assert!(page.contains(">[x &gt; 0]</text>"));
    assert_eq!(page.matches("<svg").count(), 2);
    for outside in ["<script", "<img", "<link", "href", "url(", "@import", "://"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn the_page_links_a_line_its_edge_and_its_letters() {
    let page = folder("x := 5;\nwhile (x > 0) {\n  x := x - 1;\n}")
        .shell("tearless explain a.while --format html")
        .exits(0);
    page.prints("body:has(.e3:hover,.l3:hover) :is(.e3,.l3){--lit:")
        .prints("<tr class=\"l3\"><th>3</th><th class=\"vertices\"><b>b</b></th>")
        .prints("<g class=\"edge e3\"><g class=\"label\"><title>x := x - 1</title>")
        .prints("<g class=\"edge e3\"><g class=\"node\"><title>⟨b,a⟩</title>")
        .prints("<span class=\"edge e3\">⟨b,a⟩</span>");
}

#[test]
fn no_vertex_has_the_name_of_a_variable() {
    folder("while (r > a) { r := r - 1; }")
        .shell("tearless explain a.while")
        .prints("Runs start at b.")
        .prints("⟨c,b⟩ line 1: r := r - 1");
}

#[test]
fn a_file_is_overwritten_only_on_request() {
    let sandbox = Sandbox::with(&[("a.while", COUNTDOWN), ("a.HTML", "mine")]);
    sandbox
        .shell("tearless explain a.while -o a.HTML")
        .refuses("--force");
    assert_eq!(sandbox.read("a.HTML"), "mine");
    sandbox
        .shell("tearless explain a.while -o a.HTML --force")
        .exits(0);
    assert!(sandbox.read("a.HTML").starts_with("<!DOCTYPE html>"));
}

#[test]
fn the_time_limit_leaves_no_file() {
    let sandbox = folder(COUNTDOWN);
    sandbox.script("z3", "exec sleep 60");
    let ran = sandbox.shell("tearless explain a.while --solver-path ./z3 --timeout 0.2 -o a.txt");
    assert!(ran.exits(3).stderr.contains("time limit") && !sandbox.path("a.txt").exists());
}

#[test]
fn a_large_program_gets_a_bounded_explanation() {
    // Written out, the paths through these branches would be 2^60 words.
    let branches = "if (*) { skip; } else { assume(y > 0); }\n".repeat(60);
    let sandbox = folder(&format!(
        "while (x > 0) {{\n{branches}x := x - 1;\n}}\n{}",
        COUNTDOWN.repeat(60)
    ));
    let text = sandbox
        .shell("tearless explain a.while --operator llrf")
        .exits(0);
    assert!(text.prints("21 of 61 loops are left out").stdout.len() < 100_000);
    (sandbox
        .shell("tearless explain a.while --operator llrf --format html")
        .exits(0))
    .prints("too many to draw here");
}
