//! The verdict property: what the analysis says of a C function, against the compiled function.
//!
//! A run from a state in the precondition must end, unless the sanitiser stops it. A run from a
//! diverging state must not end. `TEARLESS_SCALE` and `TEARLESS_SEED` choose the programs, and
//! `TEARLESS_SECONDS` is the time after which an analysis is left unfinished.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use tearless::analysis::{Strategy, analyze};
use tearless::c::{DataModel, Integers, NoteKind, Options};
use tearless::lang;
use tearless::logic::{Formula, Symbol};
use tearless::report::Report;
use tearless::smt::{self, Solver, SolverOptions, SolverProgram};

use crate::differential::{seeds, setting};
use crate::loops::{Case, effects};

const PARAMETERS: [&str; 4] = ["a", "b", "p", "k"];

/// The values of the parameters.
type Input = [i128; 4];

/// How a run of the compiled function went.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Ended,
    /// It passed a step limit that no finite run reaches. So does each run that repeats a state.
    Outran,
    Undefined,
}

/// Compiles `source` with the sanitiser. The program is in `folder`.
pub fn compile(source: &str, model: DataModel, integers: Integers, folder: &Path) -> PathBuf {
    let (file, executable) = (folder.join("test.c"), folder.join("test"));
    fs::write(&file, source).unwrap();
    let mut cc = Command::new("cc");
    cc.args(
        "-w -fsigned-char -fno-builtin -fsanitize=undefined -fsanitize-undefined-trap-on-error"
            .split(' '),
    );
    cc.arg(&file).arg("-o").arg(&executable);
    if integers == Integers::Wrapping {
        cc.args(["-fwrapv", "-fno-sanitize=shift-base"]);
    }
    match model {
        DataModel::Ilp32 if integers != Integers::Ideal => {
            cc.args("-m32 -nostdlib -static -fno-pie -fno-stack-protector".split(' '))
        }
        _ => cc.arg("-lm"),
    };
    assert!(cc.status().unwrap().success(), "{source}");
    executable
}

/// Runs a compiled case. Gives the value of `r` too, if the run got that far.
fn run(executable: &Path, input: Input) -> (Outcome, Option<i64>) {
    let shown = executable.with_extension("out");
    let status = Command::new(executable)
        .args(input.map(|value| format!("{:x}", value as u64)))
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&shown).unwrap())
        .status();
    let outcome = match status.unwrap().code() {
        Some(0) => Outcome::Ended,
        Some(77) => Outcome::Outran,
        _ => Outcome::Undefined,
    };
    let bytes = fs::read(shown).unwrap();
    (outcome, bytes.last_chunk().copied().map(i64::from_le_bytes))
}

/// A value in `range`: at its edge, at that of another type, or random.
fn sample([least, greatest]: [i128; 2], random: &mut ChaCha8Rng) -> i128 {
    let bits = [0, 0, 1, 7, 8, 16, 31, 32][random.next_u32() as usize % 8];
    let value = match random.next_u32() % 8 {
        0 => least,
        1 => greatest,
        2 => i128::from(random.next_u64() as i64),
        3 | 4 => i128::from(random.next_u32() % 128),
        near => (1 << bits) + 5 - i128::from(near),
    };
    least + (value - least).rem_euclid(greatest - least + 1)
}

/// What has been checked so far.
#[derive(Debug, Default)]
struct Counts {
    programs: usize,
    unfinished: usize,
    proved_runs: usize,
    refuted_runs: usize,
    witnesses: usize,
}

/// Checks one case.
fn check(seed: u64, counts: &mut Counts) -> Result<(), String> {
    let case = Case::new(seed);
    let (source, options) = (case.analysed(), Options::default().entry("test"));
    let translation = crate::translate(
        &source,
        &options.data_model(case.model).integers(case.integers),
    );
    let fault = |what: String| {
        let (model, integers, translated) = (case.model, case.integers, &translation.program);
        Err(format!(
            "seed {seed}, {model:?}, {integers:?}: {what}\n{source}\n{translated}"
        ))
    };
    if translation
        .notes
        .iter()
        .any(|note| note.kind == NoteKind::Unsupported)
    {
        return fault("it is not supported".into());
    }
    let program = lang::lower(&translation.program).unwrap();
    let mut limit = SolverOptions::default();
    limit.time_limit = Some(Duration::from_secs(setting("TEARLESS_SECONDS", 1)));
    let mut solver = Solver::start(&SolverProgram::find(None).unwrap(), limit).unwrap();
    counts.programs += 1;
    let analysed = analyze(&program, &Strategy::default(), &mut solver)
        .and_then(|analysis| Ok((Report::new(&program, &analysis, &mut solver)?, analysis)));
    let (report, analysis) = match analysed {
        Err(smt::Error::TimeLimit(_)) => {
            counts.unfinished += 1;
            return Ok(());
        }
        other => other.unwrap(),
    };
    let holds = |formula: &Formula, input: Input| {
        let value = |x| {
            PARAMETERS
                .iter()
                .position(|name| *name == program.name(x))
                .map_or(0, |at| input[at])
        };
        let state = program
            .globals()
            .map(|x| (Symbol::Current(x), tearless::Integer::from(value(x)).into()));
        formula
            .substitute(&BTreeMap::from_iter(state))
            .as_truth()
            .unwrap()
    };

    let folder = tempfile::tempdir().unwrap();
    let executable = compile(&case.compiled(), case.model, case.integers, folder.path());
    let (ranges, mut random) = (
        case.parameters.map(|ty| ty.range(case.model)),
        ChaCha8Rng::seed_from_u64(seed),
    );
    let mut inputs =
        Vec::from_iter((0..10).map(|_| ranges.map(|range| sample(range, &mut random))));
    // What an input function gives is `p`, so the probe then hangs.
    inputs.extend([-1, 0, 1, 255].map(|p| [inputs[0][0], inputs[0][1], p, p]));
    if let Some(witness) = &report.witness {
        let value = |name: &str| {
            witness
                .initial
                .get(name)
                .map_or(0, |value| value.parse().unwrap_or(i128::MAX))
        };
        let input = PARAMETERS.map(value);
        if input
            .iter()
            .zip(ranges)
            .all(|(value, [least, greatest])| (least..=greatest).contains(value))
        {
            counts.witnesses += 1;
            inputs.push(input);
        } else if case.integers != Integers::Ideal {
            return fault(format!(
                "the infinite run starts from {input:?}, which no machine has"
            ));
        }
    }
    let may_overflow = case.integers == Integers::Ideal
        || translation
            .notes
            .iter()
            .any(|note| note.text.contains("overflow"));
    while let Some(input @ [a, b, p, k]) = inputs.pop() {
        let (outcome, shown) = run(&executable, input);
        // The probe only hangs if `k` is just what `r` was.
        if let Some(r) = shown
            .map(i128::from)
            .filter(|r| *r != k && source.contains("r == k"))
        {
            inputs.push([a, b, p, r]);
        }
        let (ends, diverges) = (
            holds(&analysis.precondition, input),
            holds(&analysis.diverging, input),
        );
        for (index, [least, greatest]) in ranges
            .into_iter()
            .enumerate()
            .filter(|_| case.integers != Integers::Ideal)
        {
            for beyond in [least - 1, greatest + 1] {
                let mut input = input;
                input[index] = beyond;
                if holds(&analysis.diverging, input) {
                    return fault(format!(
                        "{input:?} is said to diverge, but no machine has it"
                    ));
                }
            }
        }
        counts.proved_runs += usize::from(ends && outcome == Outcome::Ended);
        counts.refuted_runs += usize::from(diverges && outcome == Outcome::Outran);
        let is_wrong = match outcome {
            Outcome::Ended => diverges,
            Outcome::Outran => ends,
            // An overflow that no test depends on gets no note, and is harmless if it wraps.
            Outcome::Undefined if diverges && !may_overflow => {
                let wrapping = tempfile::tempdir().unwrap();
                let wraps = compile(
                    &case.compiled(),
                    case.model,
                    Integers::Wrapping,
                    wrapping.path(),
                );
                run(&wraps, input).0 != Outcome::Outran
            }
            Outcome::Undefined => false,
        };
        if is_wrong {
            let claim = if diverges { "to diverge" } else { "to end" };
            return fault(format!(
                "{input:?} is said {claim}, but the run was {outcome:?}"
            ));
        }
    }
    Ok(())
}

#[test]
fn verdicts_hold_of_the_compiled_program() {
    let mut counts = Counts::default();
    let faults =
        seeds(2 * effects().len() as u64).filter_map(|seed| check(seed, &mut counts).err());
    let faults = Vec::from_iter(faults.take(5));
    println!("{counts:?}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let finished = counts.programs - counts.unfinished;
    assert!(
        counts.witnesses * 8 > finished && counts.proved_runs.min(counts.refuted_runs) > finished
    );
}
