//! How the whole analysis scales: `scripts/with-solvers any cargo bench --bench programs`.
//!
//! Each family is one way in which programs grow. It is analysed at a size and at a tenth of that, by
//! the command in a process of its own. The run fails if a verdict is wrong or a limit is passed.

use std::io::{Read, Write};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use itertools::Itertools;
use wait4::Wait4;

const MOST_TIME: Duration = Duration::from_secs(5);
const MOST_MEGABYTES: u64 = 500;
/// How many times as long ten times the size may take.
const MOST_GROWTH: f64 = 30.0;

/// What it is, its size, its verdict, and its program of any size.
type Family = (&'static str, usize, &'static str, fn(usize) -> String);

const ENDS: &str = "terminates";
const HANGS: &str = "nonterminating";

const FAMILIES: [Family; 13] = [
    ("ranked loops in sequence", 1000, ENDS, ranked_loops),
    (
        "loops that need their context",
        1000,
        ENDS,
        loops_in_context,
    ),
    (
        "loops that each add to the precondition",
        1000,
        HANGS,
        conditional_loops,
    ),
    ("loops in a nest", 20, ENDS, nest),
    ("branches in turn", 200, ENDS, branches_in_turn),
    ("branches side by side", 200, ENDS, branches_side_by_side),
    ("branches that do not matter", 200, HANGS, idle_branches),
    ("pairs of correlated branches", 200, HANGS, locks),
    ("inner loops that do not matter", 100, ENDS, rounds),
    ("tasks that wake one another", 50, HANGS, ring_of_tasks),
    ("states of a machine", 200, ENDS, machine),
    ("variables in one loop", 15_000, ENDS, many_variables),
    ("cases of one `else if` chain", 3000, ENDS, switch),
];

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).join("\n")
}

fn ranked_loops(count: usize) -> String {
    repeat(count, |i| format!("while (x{i} > 0) x{i} -= 1;"))
}

fn loops_in_context(count: usize) -> String {
    repeat(count, |i| {
        format!("x{i} := 10; while (x{i} != 0) x{i} -= 1;")
    })
}

fn conditional_loops(count: usize) -> String {
    repeat(count, |i| format!("while (x{i} != 0) x{i} -= 1;"))
}

fn nest(depth: usize) -> String {
    let heads = repeat(depth, |i| {
        format!("for (i{i} := 0; i{i} < n{i}; i{i} += 1) {{")
    });
    format!("{heads} s += 1; {}", "}".repeat(depth))
}

fn branches_in_turn(count: usize) -> String {
    let body = repeat(count, |i| {
        format!("if (a{i} > i) a{i} -= 1; else b += {i};")
    });
    format!("while (i < n) {{ {body} i += 1; }}")
}

fn branches_side_by_side(count: usize) -> String {
    let chain = repeat(count, |i| {
        format!("if (y == {i}) {{ x -= {i} + 1; z{i} += 1; }} else")
    });
    format!("while (x > 0) {{ {chain} x -= 1; }}")
}

fn idle_branches(count: usize) -> String {
    let body = repeat(count, |i| format!("if (a{i} > 0) total += 1;"));
    format!("while (x != 0) {{ {body} x -= 1; }}")
}

/// Each lock is taken and later checked under the same condition.
fn locks(count: usize) -> String {
    let choose = repeat(count, |i| format!("p{i} := *;"));
    let lock = repeat(count, |i| format!("l{i} := 0; if (p{i} != 0) l{i} := 1;"));
    let check = repeat(count, |i| {
        format!("if (p{i} != 0) {{ if (l{i} != 1) halt; }}")
    });
    format!("{choose} while (*) {{ {lock} {check} }}")
}

/// Three rounds of passing values along a ring.
fn rounds(count: usize) -> String {
    let body = repeat(count, |i| {
        let [next, far] = [1, 2].map(|offset| (i + offset) % count);
        format!(
            "if (v{i} > v{next}) {{ v{next} := v{i}; n{i} += 1; }} else if (n{i} > 2) v{i} -= n{far};
             for (k := 0; k < n{i}; k += 1) if (v{i} > k) v{i} -= 1;"
        )
    });
    format!("for (round := 3; round != 0; round -= 1) {{ {body} }}")
}

fn ring_of_tasks(count: usize) -> String {
    let start = repeat(count, |i| {
        format!("r{i} := {}; w{i} := 0; t{i} := 0;", u8::from(i == 0))
    });
    let is_any_ready = (0..count).map(|i| format!("r{i} == 1")).join(" || ");
    let run = repeat(count, |i| {
        let next = (i + 1) % count;
        format!("if (r{i} == 1) {{ if (*) {{ r{i} := 0; w{next} := 1; t{i} += 1; }} }}")
    });
    let wake = repeat(count, |i| {
        format!("if (w{i} == 1) {{ w{i} := 0; r{i} := 1; }}")
    });
    format!("{start} while ({is_any_ready}) {{ {run} {wake} }}")
}

/// The states come in no order that a linear term could follow.
fn machine(count: usize) -> String {
    let order = (0..count)
        .sorted_by_key(|state| state * 6151 % 1543)
        .collect_vec();
    let steps = repeat(count, |state| {
        let after = order.iter().skip_while(|other| **other != state).nth(1);
        let next = after.map_or("-1".into(), usize::to_string);
        format!("if (s == {state}) {{ if (*) {{ s := {next}; n += 1; }} else s := -1; }} else")
    });
    format!("s := {}; while (s != -1) {{ {steps} halt; }}", order[0])
}

fn many_variables(count: usize) -> String {
    let body = repeat(count, |i| format!("v{i} += 1;"));
    format!("while (x > 0) {{ {body} x -= 1; }}")
}

fn switch(count: usize) -> String {
    let chain = repeat(count, |i| {
        format!("if (c == {i}) c := {}; else", (17 * i + 5) % count)
    });
    format!("while (x > 0) {{ {chain} halt; x -= 1; }}")
}

/// The time and the megabytes of the quickest of three runs.
fn measure(source: &str, verdict: &str) -> (Duration, u64) {
    let once = |_| {
        let started = Instant::now();
        let mut command = Command::new(env!("CARGO_BIN_EXE_tearless"));
        command.args(["analyze", "-", "--timeout=60"]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(source.as_bytes())
            .unwrap();
        let mut report = String::new();
        child
            .stdout
            .take()
            .unwrap()
            .read_to_string(&mut report)
            .unwrap();
        let usage = child.wait4().unwrap().rusage;
        assert_eq!(report.lines().next(), Some(&*format!("verdict: {verdict}")));
        (started.elapsed(), usage.maxrss >> 20)
    };
    (0..3).map(once).min().unwrap()
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    println!("| program | time | memory | a tenth of it |\n|---|--:|--:|--:|");
    for (what, size, verdict, program) in FAMILIES {
        let (small, _) = measure(&program(size / 10), verdict);
        let (time, megabytes) = measure(&program(size), verdict);
        let [whole, tenth] = [time, small].map(|time| time.as_millis());
        println!("| {size} {what} | {whole} ms | {megabytes} MB | {tenth} ms |");
        if time > MOST_TIME || megabytes > MOST_MEGABYTES || time > small.mul_f64(MOST_GROWTH) {
            eprintln!("This passes a limit: {what}.");
            status = ExitCode::FAILURE;
        }
    }
    status
}
