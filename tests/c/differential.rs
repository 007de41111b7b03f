//! The interpreter on the translation against the C compiler on the original.
//!
//! `TEARLESS_SCALE` multiplies the number of programs, and `TEARLESS_SEED` is the first seed.
//! `TEARLESS_CASE` is the only one.

use std::collections::BTreeMap;
use std::process::Command;

use itertools::Itertools;
use tearless::Integer;
use tearless::c::{NoteKind, Options, Translation};
use tearless::lang::{Name, Outcome, run};

use crate::generate::{Features, OUTPUTS, program};
use crate::partial::{Known, find_run};

/// The arguments of `test` in each run.
const INPUTS: [(i32, u32); 4] = [(0, 0), (-7, 3), (300, u32::MAX), (i32::MIN, 1 << 31)];

/// The number in a variable of the environment.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The seeds of a test that takes `count` of them in CI.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    if std::env::var("TEARLESS_CASE").is_ok() {
        return setting("TEARLESS_CASE", 0)..setting("TEARLESS_CASE", 0) + 1;
    }
    let first = setting("TEARLESS_SEED", 0);
    first..first + count * setting("TEARLESS_SCALE", 1)
}

/// The outputs of the compiled program, for each input.
fn compiled_outputs(source: &str) -> Vec<Vec<Integer>> {
    let prints = (0..OUTPUTS)
        .map(|index| format!("printf(\"%lld \", out{index});"))
        .join("");
    let driver = format!(
        "int printf(const char *, ...); long long atoll(const char *);
         int main(int count, char **words) {{ test(atoll(words[1]), atoll(words[2])); {prints} }}"
    );
    let folder = tempfile::tempdir().unwrap();
    let (file, executable) = (folder.path().join("test.c"), folder.path().join("test"));
    std::fs::write(&file, format!("{source}\n{driver}")).unwrap();
    let compiled = Command::new("cc")
        .args(["-w", "-fsigned-char", "-o"])
        .arg(&executable)
        .arg(&file)
        .status();
    assert!(compiled.unwrap().success(), "{source}");
    let outputs = |(a, b): &(i32, u32)| {
        let ran = Command::new(&executable)
            .args([a.to_string(), b.to_string()])
            .output()
            .unwrap();
        assert!(ran.status.success(), "{source}");
        String::from_utf8(ran.stdout)
            .unwrap()
            .split_whitespace()
            .map(|word| word.parse().unwrap())
            .collect()
    };
    INPUTS.iter().map(outputs).collect()
}

/// The name of an output.
fn output(index: usize) -> Name {
    format!("out{index}").as_str().into()
}

/// The two inputs, by name.
fn inputs((a, b): (i32, u32)) -> BTreeMap<Name, Integer> {
    [("a".into(), a.into()), ("b".into(), b.into())].into()
}

/// Translates the function `test`.
fn translation(source: &str) -> Translation {
    let translation = crate::translate(source, &Options::default().entry("test").keep_globals());
    assert!(
        translation
            .notes
            .iter()
            .all(|note| note.kind != NoteKind::Unsupported),
        "{source}"
    );
    translation
}

#[test]
fn integers_and_control_flow_are_exact() {
    for seed in seeds(60) {
        let source = program(seed, Features::Integers);
        let translated = translation(&source).program;
        for (input, expected) in INPUTS.into_iter().zip(compiled_outputs(&source)) {
            let ran = run(
                &translated,
                &inputs(input),
                &mut |_| Integer::ZERO,
                1_000_000,
            )
            .unwrap();
            let found = (0..OUTPUTS).map(|index| ran.globals[&output(index)].clone());
            let context = format!("seed {seed}, input {input:?}\n{source}\n{translated}");
            assert_eq!(
                (ran.outcome, found.collect_vec()),
                (Outcome::Ended, expected),
                "{context}"
            );
        }
    }
}

#[test]
fn memory_is_over_approximated() {
    let (mut outputs, mut exact) = (0, 0);
    for seed in seeds(60) {
        let source = program(seed, Features::Memory);
        let translated = translation(&source).program;
        for (input, expected) in INPUTS.into_iter().zip(compiled_outputs(&source)) {
            let agrees = |known: &Known| {
                (0..OUTPUTS).all(|index| {
                    known
                        .get(&output(index))
                        .is_none_or(|value| *value == expected[index])
                })
            };
            outputs += OUTPUTS;
            match find_run(&translated, inputs(input), agrees) {
                Ok(known) => {
                    exact += (0..OUTPUTS)
                        .filter(|index| known.contains_key(&output(*index)))
                        .count()
                }
                Err(tried_all) => assert!(
                    !tried_all,
                    "seed {seed}, input {input:?}: no run gives {expected:?}\n{source}\n{translated}"
                ),
            }
        }
    }
    println!("{exact} of {outputs} outputs are exact");
    assert!(exact * 4 >= outputs * 3);
}

#[test]
fn the_true_result_of_a_bit_operation_is_never_ruled_out() {
    type Operation = fn(i32, i32) -> i32;
    let operations: [(&str, Operation); 4] = [
        ("a & c", |a, c| a & c),
        ("a | c", |a, c| a | c),
        ("a ^ c", |a, c| a ^ c),
        ("a >> c", |a, c| a >> (c & 31)),
    ];
    for (text, operation) in operations {
        let translated = translation(&format!(
            "int out0; void test(int a, int c) {{ out0 = {text}; }}"
        ))
        .program;
        for (a, c) in (-9..=9).cartesian_product(-9..=9) {
            let (inputs, result) = (
                [("a".into(), a.into()), ("c".into(), c.into())].into(),
                operation(a, c),
            );
            let ran = run(&translated, &inputs, &mut |_| Integer::from(result), 100).unwrap();
            assert_eq!(
                (ran.outcome, &ran.globals[&output(0)]),
                (Outcome::Ended, &result.into()),
                "{text} on {a}, {c}"
            );
        }
    }
}
