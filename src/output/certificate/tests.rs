//! A fault in the paths that a proof followed is a fault that z3 finds.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::Command;

use itertools::Itertools;

use super::walks::{Walks, Words};
use super::*;
use crate::additions::analysis::{Verdict, analyze};
use crate::arithmetic::logic::Formula;
use crate::engine::mortal::{Llrf, Mp};
use crate::engine::transition::Tf;
use crate::input::lang;
use crate::paper::paths::{Expressions, Interpretation, Omega, OmegaNode, Regular, RegularNode};

const NESTED: &str = "proc f(n) { if (n > 0) { f(n - 1); } }
    while (x > 0) { y := x; while (y > 0) { if (*) { y--; } else { y -= 2; } } f(x); x--; }";

fn analysed(source: &str) -> (FlowProgram, Analysis, Solver) {
    let program = lang::lower(&lang::parse(source).unwrap()).unwrap();
    let mut solver = Solver::new().unwrap();
    let analysis = analyze(&program, &"llrf".parse().unwrap(), &mut solver).unwrap();
    (program, analysis, solver)
}

/// The titles of the obligations that z3 refutes.
fn refuted(script: &str) -> Vec<String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(script.as_bytes()).unwrap();
    let output = Command::new("z3").arg(file.path()).output().unwrap().stdout;
    let answers = String::from_utf8(output).unwrap();
    let titles = script.lines().filter(|l| l.starts_with("; obligation "));
    let failed = titles
        .zip_eq(answers.lines())
        .filter(|(_, a)| *a != "unsat");
    let title = |(title, answer): (&str, &str)| {
        assert_eq!(answer, "sat");
        title.into()
    };
    failed.map(title).collect()
}

/// A copy of an ω-expression with `0` for some of its parts.
fn without(
    arena: &mut Expressions,
    whole: Omega,
    is_lost: &impl Fn(RegularNode) -> bool,
    lost: Omega,
) -> Omega {
    fn finite(
        arena: &mut Expressions,
        part: Regular,
        is_lost: &impl Fn(RegularNode) -> bool,
    ) -> Regular {
        let node = arena.regular(part);
        let old = node.operands().collect_vec();
        let new = old.iter().map(|e| finite(arena, *e, is_lost)).collect_vec();
        match node {
            _ if is_lost(node) => Regular::ZERO,
            _ if new == old => part,
            RegularNode::Sum(..) => arena.sum(new[0], new[1]),
            RegularNode::Product(..) => arena.product(new[0], new[1]),
            _ => arena.star(new[0]),
        }
    }
    let node = arena.omega(whole);
    let new = (node.operands().map(|f| without(arena, f, is_lost, lost))).collect_vec();
    match node {
        OmegaNode::Sum(..) => arena.omega_sum(new[0], new[1]),
        OmegaNode::Prefix(stem, _) => {
            let stem = finite(arena, stem, is_lost);
            arena.prefix(stem, new[0])
        }
        OmegaNode::Repeat(body) if whole != lost => {
            let body = finite(arena, body, is_lost);
            arena.repeat(body)
        }
        _ => Omega::ZERO,
    }
}

/// What the analysis would find if its path algorithm had made this mistake.
fn mistaken(source: &str, mistake: impl FnOnce(&mut Expressions, Omega) -> Omega) -> String {
    let (program, mut analysis, mut solver) = analysed(source);
    let (icfg, proof) = (&analysis.icfg, &mut analysis.proof);
    let (derivation, summaries) = (&mut proof.derivation, &mut proof.summaries);
    derivation.paths.rewrite_omega(mistake);
    derivation.values = Interpretation::default();
    let (paths, values, mut tf) = (
        &derivation.paths,
        &mut derivation.values,
        Tf::new(&mut solver),
    );
    let label = |mp: &mut Mp, edge| summaries.label(&program, icfg.origin(edge), mp.tf());
    let mp = &mut Mp::new(&mut tf, &Llrf);
    derivation.mortal =
        (values.interpret_omega(paths.expressions(), paths.omega(), mp, label)).unwrap();
    derivation.stars = tf.stars_in(icfg.graph(), paths, values);
    assert!(derivation.mortal.is_true());
    analysis.precondition = Formula::truth(true);
    certify(&program, &analysis, &mut solver).unwrap()
}

#[test]
fn an_expression_that_lacks_a_loop_is_refuted() {
    let (_, analysis, _) = analysed(NESTED);
    let loops = (analysis.proof.derivation.paths).loops(analysis.icfg.graph());
    assert_eq!(loops.len(), 3);
    let lacking = |lost| {
        refuted(&mistaken(NESTED, |arena, f| {
            without(arena, f, &|_| false, lost)
        }))
    };
    assert!(lacking(Omega::ZERO).is_empty());
    for found in loops {
        let failed = lacking(found.repeated);
        assert!(
            failed.iter().any(|title| title.ends_with("is covered")),
            "{failed:?}"
        );
    }
}

#[test]
fn an_expression_that_lacks_a_branch_is_refuted() {
    for source in [
        "while (x > 0) { x--; if (y > 0) { x++; } }",
        "while (x > 0) { x--; if (y <= 0) { x--; } else { skip; skip; x++; } }",
        "z := 0; if (y > 0) { z := 1; } while (z > 0) { skip; }",
    ] {
        let (program, analysis, _) = analysed(source);
        assert_eq!(analysis.verdict(), Verdict::Unknown);
        let y = program.globals().find(|y| program.name(*y) == "y").unwrap();
        let is_lost = |node| {
            let RegularNode::Letter(edge) = node else {
                return false;
            };
            let step = program.meaning(analysis.icfg.origin(edge), &BTreeMap::new());
            *step.guard() == y.current().above(0)
        };
        let script = mistaken(source, |arena, f| without(arena, f, &is_lost, Omega::ZERO));
        assert!(!refuted(&script).is_empty(), "{script}");
    }
}

#[test]
fn a_link_that_lacks_any_one_way_is_refuted() {
    let (program, analysis, mut solver) = analysed(NESTED);
    let whole =
        || Elimination::of_program(&program, &analysis.icfg, &analysis.proof.derivation.paths);
    for (ends, ways) in whole().links {
        for way in ways {
            let mut lacking = whole();
            lacking.links.entry(ends).or_default().retain(|w| *w != way);
            let script = obligations(lacking, &program, &analysis, &mut solver).unwrap();
            let failed = refuted(&script.finish(""));
            assert!(
                failed.iter().any(|title| title.ends_with("is covered")),
                "{way:?}"
            );
        }
    }
}

#[test]
fn words_that_are_not_infinite_paths_are_refuted() {
    let (program, analysis, _) = analysed("x := 0; while (true) { x++; }");
    let (icfg, paths) = (&analysis.icfg, &analysis.proof.derivation.paths);
    let mut arena = Expressions::default();
    let next = |edge: &_| icfg.graph().outgoing(icfg.graph().target(*edge)).next();
    let run = std::iter::successors(icfg.graph().outgoing(icfg.graph().root()).next(), next);
    let [start, reset, test, count] = run
        .take(4)
        .map(|e| arena.letter(e))
        .collect_array()
        .unwrap();
    let (stem, body) = (arena.product(start, reset), arena.product(test, count));
    let (swapped, stars) = (
        arena.product(count, test),
        [arena.star(body), arena.star(reset)],
    );
    let (either, skipping) = (arena.sum(body, test), arena.product(start, stars[1]));
    for (stem, body, is_path) in [
        (stem, body, true),
        (start, body, false),
        (reset, body, false),
        (skipping, body, false),
        (stem, swapped, false),
        (stem, either, false),
        (stem, stars[0], false),
    ] {
        let repeated = arena.repeat(body);
        let lasso = arena.prefix(stem, repeated);
        let mut script = Script::new(&program);
        let elimination = Elimination::of_program(&program, icfg, paths);
        let walks_in = |graph: &Graph, script: &mut Script| {
            let mut walks = Walks::along(Words {
                graph,
                arena: &arena,
                procedure: None,
            });
            walks.infinite(lasso, |_| true);
            walks.require("paths", script);
        };
        walks_in(
            &Graph::state(&program, icfg, elimination, &mut script),
            &mut script,
        );
        assert_eq!(refuted(&script.finish("")).is_empty(), is_path);
    }
}
