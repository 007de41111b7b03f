//! `tearless translate`

use crate::sandbox::Sandbox;

#[test]
fn takes_headers_macros_an_entry_and_a_data_model() {
    let sandbox = Sandbox::with(&[
        (
            "a.c",
            "#include <step.h>\nvoid f(int n) { while (n > LOW) n -= STEP; }",
        ),
        ("my headers/step.h", "#define STEP ((int) sizeof(long))\n"),
    ]);
    let line = "tearless translate a.c -I 'my headers' -DLOW=7 --entry f";
    sandbox
        .shell(line)
        .exits(0)
        .prints("while (n > 7) { n := n - 8; }");
    sandbox
        .shell(&format!("{line} --data-model ILP32"))
        .exits(0)
        .prints("n := n - 4;");
}

#[test]
fn notes_are_comments_so_the_output_is_a_program() {
    let sandbox = Sandbox::with(&[(
        "a.c",
        "int main(void) {\n  for (float x = 0; x < 9; x++);\n}",
    )]);
    let first = sandbox
        .shell("tearless translate a.c")
        .exits(0)
        .prints("// line 2: approximated:");
    let second = sandbox
        .shell("tearless translate a.c | tearless translate -")
        .exits(0);
    assert!(second.stdout.contains('?') && first.stdout.ends_with(&second.stdout));
}

#[test]
fn an_error_names_the_c_file_and_line() {
    let sandbox = Sandbox::with(&[("a.c", "int main(void) {\n  return 1 +;\n}")]);
    sandbox.shell("tearless translate a.c").refuses("a.c:2:");
}

#[test]
fn a_program_that_does_nothing_is_still_printed() {
    let sandbox = Sandbox::with(&[("a.c", "int main(void) {}")]);
    sandbox
        .shell("tearless translate a.c | tearless analyze -")
        .exits(0);
}
