//! What only C has: reports in the terms of the source, harnesses, and `survey`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// The fields of these names, for each loop of a result.
fn loops(result: &Value, fields: &[&str]) -> Value {
    let row = |row: &Value| Value::from_iter(fields.iter().map(|field| row[field].clone()));
    result["loops"]
        .as_array()
        .unwrap()
        .iter()
        .map(row)
        .collect()
}

#[test]
fn conditions_name_only_inputs_within_their_types() {
    let source =
        "void f(int n, unsigned char c) { while (n != c) { for (char j = 0; j < 9; j++); n--; } }";
    let sandbox = Sandbox::with(&[("f.c", source)]);
    let report = sandbox
        .shell("tearless analyze f.c --entry f --format json")
        .exits(1)
        .json();
    let texts = ["precondition", "divergence"].map(|field| report[field]["text"].as_str().unwrap());
    assert!(
        texts
            .iter()
            .all(|text| !text.contains(|c: char| c == 'j' || c.is_ascii_digit() && c > '1')),
        "{texts:?}"
    );
    assert_eq!(report["exact"], true);
    sandbox
        .shell("tearless compare f.c --entry f --claim 'n >= c'")
        .exits(0);
}

#[test]
fn each_loop_has_its_place_and_an_unproved_one_its_cause() {
    let sandbox = Sandbox::with(&[
        (
            "wait.h",
            "\n\nstatic void wait(int *flag) { while (*flag) touch(); }\n",
        ),
        (
            "f.c",
            "#include \"wait.h\"\nvoid f(int *p, unsigned n) {\n  wait(p);\n  for (unsigned char i = 0; i < n; i++);\n}\n",
        ),
    ]);
    let report = sandbox
        .shell("tearless analyze f.c --entry f --format json")
        .json();
    let expected = json!([
        [
            "wait.h",
            3,
            "wait",
            ["depends on memory that is not tracked"]
        ],
        ["f.c", 4, "f", ["`i` may wrap"]],
    ]);
    assert_eq!(
        loops(&report, &["file", "line", "function", "causes"]),
        expected
    );
    let text = sandbox.shell("tearless analyze f.c --entry f");
    text.prints("loop in f at line 4 of f.c")
        .prints("cause: `i` may wrap");
}

#[test]
fn overflow_is_listed_only_where_the_verdict_may_rest_on_it() {
    for (body, is_listed) in [
        ("for (int i = 0, sum = 0; i < n; i++) sum += i;", false),
        ("while (n > 0) n--;", false),
        ("for (int i = 0; i <= n; i++);", true),
        ("if (n > 0) { int m = n + 1; while (m < 0); }", true),
        ("while (n + 1 < n);", true),
    ] {
        let sandbox = Sandbox::with(&[("f.c", &format!("void f(int n) {{ {body} }}"))]);
        let ran = sandbox.shell("tearless analyze f.c --entry f").exits(0);
        assert_eq!(ran.stdout.contains("never overflow"), is_listed, "{body}");
    }
}

/// Only the compiled program counts its rounds.
const COUNTED: &str = "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n\
    #ifdef RUN\nlong rounds;\n#define while(test) while (++rounds > 999999 ? exit(77), 0 : (test))\n#endif\n\
    int __VERIFIER_nondet_int(void); _Bool nondet_bool(void); void __VERIFIER_assume(int);\n\
    #define ANY __VERIFIER_nondet_int()\n";

#[test]
fn a_harness_makes_the_compiled_program_hang() {
    for (program, flags) in [
        (
            "int main(void) { ANY; nondet_bool(); int x = ANY; __VERIFIER_assume(x < -5); while (ANY == x) ANY; }",
            "",
        ),
        (
            "int main(void) { while (ANY == 1234 && nondet_bool() && ANY == -7); }",
            "",
        ),
        (
            "int main(void) { for (int i = 0; i < 500; i++) if (ANY != i) return 0; while (1); }",
            "",
        ),
        (
            "int main(void) { int n; while (scanf(\"%d\", &n) != 1 || n < 0); }",
            "",
        ),
        (
            "int main(void) { while (getchar() != '\\n' && !feof(stdin) && write(1, \"a\", 1) < 0); }",
            "",
        ),
        (
            "int main(void) { char b[9]; long rest = 9; while (rest > 0) { long n = read(0, b, rest); if (n < 0) break; rest -= n; } }",
            "",
        ),
        (
            "int main(void) { short s; long l; while (scanf(\"%hd %ld\", &s, &l) == 2 && s == -3 && l == 5000000000); }",
            "",
        ),
        (
            "int main(void) { char b[8]; FILE *f = fopen(\"none\", \"r\"); if (f) while (fread(b, 2, 4, f) == 3 && !fgets(b, 8, f)); }",
            "",
        ),
        (
            "int main(void) { int need = ANY, size = 1; while (size < need) size *= 2; }",
            "--integers wrapping",
        ),
        (
            "void f(char *unused, long a, unsigned char b) { while (a == -9 && b == 200); }",
            "--entry f",
        ),
    ] {
        let sandbox = Sandbox::with(&[("p.c", &format!("{COUNTED}{program}"))]);
        let analysed = sandbox
            .shell(&format!("tearless analyze p.c {flags} --harness h.c"))
            .exits(1);
        assert_eq!(analysed.stderr, "", "{program}");
        sandbox
            .shell("cc -w -fwrapv -DRUN p.c h.c -o p && ./p < /dev/null")
            .exits(77);
    }
}

#[test]
fn no_harness_is_written_for_a_run_that_a_machine_would_end() {
    for (program, cause) in [
        (
            "int main(void) { int x = ANY; while (x > 0) x++; }",
            "signed overflow",
        ),
        ("int main(void) { int x; while (x == 5); }", "uninitialised"),
        (
            "int less(int a, int b) { return a < b; } int main(void) { while (less(ANY, ANY)); }",
            "order",
        ),
        ("int main(void) { return main(); }", "stack"),
        ("int main(void) { return 0; }", "not refuted"),
    ] {
        let sandbox = Sandbox::with(&[("p.c", &format!("{COUNTED}{program}"))]);
        let ran = sandbox.shell("tearless analyze p.c --harness h.c");
        assert!(
            ran.stderr.contains(cause) && !sandbox.path("h.c").exists(),
            "{program}: {}",
            ran.stderr
        );
    }
    let sandbox = Sandbox::with(&[
        ("p.while", "while (true) {}"),
        ("p.c", "int main(void) { for (;;); }"),
        ("h.c", "mine"),
    ]);
    sandbox
        .shell("tearless analyze p.while --harness new.c")
        .refuses("for C");
    sandbox
        .shell("tearless analyze p.c --harness h.c")
        .refuses("--force");
}

const LIBRARY: &str = "#include \"shared.h\"
static int step = 1, fixed = 1;
void set(int n) { step = n; }
void by_step(int n) { while (n > 0) n -= step; }
void by_fixed(int n) { do { while (n > 0) n -= fixed; } while (0); }
void two(int n, int *p) {
  while (n != 0) n--;
  for (int i = 0; i < 9; i++)
    while (*p) touch();
}
void odd(int n, int *p) { while (n > 0) n -= *p; }
int depth(int n) { return n > 0 ? depth(n - 1) + 1 : 0; }
void retry(int n) { again: if (n-- > 0) goto again; }
";

#[test]
fn a_survey_has_one_row_for_each_loop() {
    let sandbox = Sandbox::with(&[
        (
            "shared.h",
            "static int length(const char *s) { int n = 0; while (*s++) n++; return n; }",
        ),
        ("lib.c", LIBRARY),
        ("other.c", "#include \"shared.h\""),
    ]);
    let survey = sandbox
        .shell("tearless survey lib.c other.c --timeout 60 --format json")
        .exits(1)
        .json();
    let expected = json!([
        ["shared.h", 1, "length", "ends"],
        ["lib.c", 4, "by_step", "conditional"],
        ["lib.c", 5, "by_fixed", "ends"],
        ["lib.c", 7, "two", "diverges"],
        ["lib.c", 8, "two", "ends"],
        ["lib.c", 9, "two", "conditional"],
        ["lib.c", 11, "odd", "conditional"],
        ["lib.c", 12, "depth", "ends"],
        ["lib.c", 13, "retry", "ends"],
    ]);
    assert_eq!(
        loops(&survey, &["file", "line", "function", "outcome"]),
        expected
    );
    assert_eq!(survey["loops"][3]["precondition"]["text"], "n >= 0");
    let text = sandbox
        .shell("tearless survey shared.h --timeout 60")
        .exits(0);
    text.prints("shared.h:1 length ends")
        .prints("assumed: every memory access");
}

#[test]
fn a_survey_follows_a_compilation_database_past_a_bad_file() {
    let sandbox = Sandbox::with(&[
        (
            "a b.c",
            "#include <step.h>\nvoid f(int n) { while (n > 0) n -= STEP; }",
        ),
        (
            "wide.c",
            "void g(void) { while (sizeof(long) == 8 || FIRST); }",
        ),
        ("step.h", "#define STEP (BY)"),
        ("first.h", "#define FIRST 0"),
        ("bad.c", "int broken("),
    ]);
    let database = json!([
        {"directory": ".", "file": "a b.c", "command": "cc -I . '-DBY=1 + 1' -c 'a b.c'"},
        {"directory": ".", "file": "bad.c", "arguments": ["cc", "bad.c"]},
        {"directory": ".", "file": "wide.c", "arguments": ["cc", "-m32", "-include", "first.h"]},
        {"directory": ".", "file": "other.cpp", "arguments": ["c++"]},
    ]);
    sandbox.write("compile_commands.json", database.to_string());
    let ran = sandbox
        .shell("tearless survey compile_commands.json --timeout 60 --format json")
        .exits(2);
    assert_eq!(
        loops(&ran.json(), &["function", "outcome"]),
        json!([["f", "ends"], ["g", "ends"]])
    );
    assert!(
        ran.stderr.contains("bad.c") && ran.stderr.contains("not C"),
        "{}",
        ran.stderr
    );
    sandbox.write("empty.json", "{}");
    sandbox
        .shell("tearless survey empty.json")
        .refuses("no compilation database");
}
