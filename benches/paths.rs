//! Time and peak memory of the two path expression algorithms: `cargo bench --bench paths`.
//!
//! Each measurement runs in a process of its own, so that its peak memory is its own. The run fails
//! if `solve_sparse` misses a target. Memory is read from `/proc`, and is absent elsewhere.

use std::process::{Command, ExitCode};
use std::time::Instant;

use tearless::paths::{Algorithm, FlowGraph, PathExpressions, Vertex};

/// A family of reducible graphs: its name, and its member with about so many edges.
type Shape = (&'static str, fn(usize) -> FlowGraph);

const SHAPES: [Shape; 3] = [("chain", chain), ("nest", nest), ("branches", branches)];
const REPETITIONS: usize = 5;
const MOST_SECONDS: f64 = 3.0;
const MOST_GROWTH: f64 = 15.0;

/// Adds an edge to a new vertex, and gives that vertex.
fn step(graph: &mut FlowGraph, from: Vertex) -> Vertex {
    let to = graph.add_vertex();
    graph.add_edge(from, to);
    to
}

/// Loops in sequence.
fn chain(edges: usize) -> FlowGraph {
    let mut graph = FlowGraph::new();
    let mut head = graph.root();
    for _ in 0..edges / 3 {
        head = step(&mut graph, head);
        let body = step(&mut graph, head);
        graph.add_edge(body, head);
    }
    graph
}

/// Loops, each inside the last.
fn nest(edges: usize) -> FlowGraph {
    let mut graph = FlowGraph::new();
    let mut outer = graph.root();
    for _ in 0..edges / 3 {
        let inner = step(&mut graph, outer);
        let exit = step(&mut graph, inner);
        graph.add_edge(exit, outer);
        outer = inner;
    }
    graph
}

/// One loop around an `else if` ladder whose arms all meet in one vertex.
fn branches(edges: usize) -> FlowGraph {
    let mut graph = FlowGraph::new();
    let (mut test, join) = (graph.root(), graph.add_vertex());
    graph.add_edge(join, test);
    for _ in 0..edges / 3 {
        let arm = step(&mut graph, test);
        graph.add_edge(arm, join);
        test = step(&mut graph, test);
    }
    graph
}

/// The most memory that this process has held, in megabytes.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? / 1024.0)
}

/// The child's work: solves one graph, and prints the seconds and megabytes that it took.
fn solve_once(shape: &str, algorithm: &str, edges: &str) {
    let (_, build) = SHAPES.iter().find(|s| s.0 == shape).expect("a shape");
    let graph = build(edges.parse().expect("a number of edges"));
    let algorithm = match algorithm {
        "dense" => Algorithm::Dense,
        _ => Algorithm::Sparse,
    };
    let start = Instant::now();
    std::hint::black_box(PathExpressions::solve(&graph, algorithm));
    let seconds = start.elapsed().as_secs_f64();
    println!("{seconds} {}", peak_megabytes().unwrap_or(f64::NAN));
}

/// Prints a row of the table, and gives the seconds and megabytes of the fastest repetition.
fn measure(shape: &str, algorithm: &str, edges: usize) -> [f64; 2] {
    let run = |_| {
        let mut child = Command::new(std::env::current_exe().expect("the benchmark's own path"));
        child.args(["--once", shape, algorithm, &edges.to_string()]);
        let output = child.output().expect("the benchmark starts itself").stdout;
        let text = String::from_utf8_lossy(&output);
        let (seconds, megabytes) = text.trim().split_once(' ').expect("two figures");
        [seconds, megabytes].map(|figure| figure.parse::<f64>().expect("a figure"))
    };
    let runs = (0..REPETITIONS).map(run);
    let [seconds, megabytes] = runs.min_by(|a, b| a[0].total_cmp(&b[0])).expect("a run");
    println!("| {shape} | {algorithm} | {edges} | {seconds:.4} | {megabytes:.0} |");
    [seconds, megabytes]
}

/// Measures one shape, and says whether `solve_sparse` meets its targets there.
fn meets_targets(shape: &str) -> bool {
    measure(shape, "dense", 300);
    measure(shape, "dense", 3_000);
    measure(shape, "sparse", 3_000);
    let small = measure(shape, "sparse", 100_000);
    let large = measure(shape, "sparse", 1_000_000);
    let [time, memory] = [0, 1].map(|figure| large[figure] / small[figure]);
    println!("| {shape} | sparse | ×10 | ×{time:.1} | ×{memory:.1} |");
    large[0] < MOST_SECONDS && time <= MOST_GROWTH && (memory.is_nan() || memory <= MOST_GROWTH)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--once", shape, algorithm, edges] => solve_once(shape, algorithm, edges),
        // `cargo test --all-targets` runs this program too, without the flag.
        flags if !flags.contains(&"--bench") => {}
        _ => {
            println!("| shape | algorithm | edges | seconds | peak MB |\n|---|---|---|---|---|");
            if SHAPES
                .map(|(shape, _)| meets_targets(shape))
                .contains(&false)
            {
                eprintln!("solve_sparse missed a target");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
