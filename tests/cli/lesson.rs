//! The lesson says what its commands print, and links to the right lines. The first exercises work.
//!
//! `TEARLESS_REWRITE=1 cargo test --test cli lesson` brings `docs/lesson.md` up to date.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::sandbox::{Ran, Sandbox, TEARLESS};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The page with the true output below each command of its `console` blocks.
fn with_outputs(page: &str) -> String {
    let sandbox = Sandbox::with(&[]);
    symlink(in_project("examples"), sandbox.path("examples")).unwrap();
    let (mut result, mut in_console) = (String::new(), false);
    for line in page.lines() {
        in_console &= line != "```";
        let command = line.strip_prefix("$ ").filter(|_| in_console);
        if !in_console || command.is_some() {
            result += &format!("{line}\n");
        }
        if let Some(command) = command {
            let ran = sandbox.shell(command);
            let shows_something = !ran.stdout.is_empty() || command.contains(" > ");
            assert!(
                ran.stderr.is_empty() && shows_something,
                "{command}: {ran:?}"
            );
            result += &ran.stdout;
        }
        in_console |= line == "```console";
    }
    result
}

/// `L3-L9`: the lines of an item, from its comment to its closing brace.
fn lines_of(item: &str, file: &str) -> String {
    let source = fs::read_to_string(in_project("docs").join(file)).expect(file);
    let lines = source.lines().collect_vec();
    let defines = |line: &&str| {
        let words = line.split(|c: char| !c.is_alphanumeric() && c != '_');
        (words.tuple_windows()).any(|(kind, name)| ["fn", "struct"].contains(&kind) && name == item)
    };
    let at = (lines.iter().position(defines)).unwrap_or_else(|| panic!("{file} has no {item}"));
    let above = lines[..at].iter().rev().map(|line| line.trim_start());
    let comment = above
        .take_while(|line| line.starts_with(['/', '#']))
        .count();
    let indent = lines[at].len() - lines[at].trim_start().len();
    let closing = format!("{:indent$}}}", "");
    let length = lines[at..]
        .iter()
        .position(|line| *line == closing)
        .unwrap();
    format!("L{}-L{}", at - comment + 1, at + length + 1)
}

/// The page with the true lines in each link ``[`item`](../src/….rs)``.
fn with_lines(page: &str) -> String {
    let anchored = |part: &str| {
        let (item, rest) = part.split_once("`](")?;
        let (target, rest) = rest.split_once(')')?;
        let file = target.split('#').next()?;
        let is_item = file.ends_with(".rs") && !item.contains('/');
        is_item.then(|| format!("{item}`]({file}#{}){rest}", lines_of(item, file)))
    };
    let mut parts = page
        .split("[`")
        .map(|part| anchored(part).unwrap_or(part.into()));
    parts.join("[`")
}

#[test]
fn the_lesson_is_true() {
    let path = in_project("docs/lesson.md");
    let page = fs::read_to_string(&path).unwrap();
    let truth = with_lines(&with_outputs(&page));
    if std::env::var_os("TEARLESS_REWRITE").is_some() {
        return fs::write(path, truth).unwrap();
    }
    for (lines, number) in page.lines().zip_longest(truth.lines()).zip(1..) {
        let (written, real) = lines.left_and_right();
        assert_eq!(
            written, real,
            "docs/lesson.md:{number}; TEARLESS_REWRITE=1 updates it"
        );
    }
}

#[test]
fn a_prediction_is_accepted_or_shown_a_state() {
    let sandbox = Sandbox::with(&[]);
    let script = in_project("scripts/exercise");
    let check = |arguments: &[&str]| {
        let mut command = sandbox.command(script.to_str().unwrap());
        Ran::of(command.env("TEARLESS", TEARLESS).args(arguments))
    };
    for (number, wrong, evidence) in [
        ("1", "x <= y", "a run is infinite from: x="),
        ("2", "true", "only the claim admits: x="),
        ("3", "x <= 0 || y > 0", "only the precondition admits: x="),
    ] {
        let model = fs::read_to_string(in_project(&format!("exercises/solutions/{number}.txt")));
        check(&[number, model.unwrap().trim()]).exits(0);
        let refused = check(&[number, wrong]).exits(1).prints(evidence);
        assert!(!refused.stdout.contains("precondition:"), "{refused:?}");
    }
    check(&["9"]).refuses("usage");
}
