//! Mutation fuzzing of the parsers. `TEARLESS_FUZZ_CASES` and `TEARLESS_FUZZ_SEED` change the run.

use std::collections::BTreeMap;
use std::{env, fs, panic};

use itertools::Itertools;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use tearless::claim::Claim;
use tearless::its::{Format, System};
use tearless::lang::{self, Program, Seeded, SourceError};
use tearless::logic::Variable;

/// What mutations put into a while-program.
const WHILE_FRAGMENTS: &str = "if else while for proc var goto return break continue assume skip halt true \
    ( ) { } ; , : := = == < <= - -- ++ += * / % ! && || ? /* */ // \r \n \0 \u{FEFF} \u{A0} \u{2028} ≤ − ¬ é \
    x f l: 0 -0 -1 f(x) -(1) -x !x (x<y) for(;;) var\tx:=1; if(*) goto\tl; break; 99999999999999999999999";

/// What mutations put into a claim.
const CLAIM_FRAGMENTS: &str = "( ) () | ; \n \t \t0\t \tx\t \ttrue\t - -0 _ let ite mod div abs not and xor => = \
    distinct divisible * / % && ! ≤ é 1.5 (-\tx) (and) (*\t0\ty) (let((x\ttrue))x) 99999999999999999999999";

/// What mutations put into a transition system.
const SYSTEM_FRAGMENTS: &str = "( ) () | ; # \" \n \t \n \t , a b 0 \ta \t0 - -1 ^ ^2 *b ** ' é \\ -> :|: && || [ ] Com_2 \
    :guard :var Bool Loc true \t(not\ttrue) \t(*\ta\tb) \t(div\ta\tb) \t(forall((c\tInt))(<\ta\tc)) let \
    (fun\tg\tInt) (rule\tdone\tdone) cfg_trans3 99999999999999999999999";

/// A number from the environment.
fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().expect("a number"))
}

/// A seeded source of damage.
struct Mutator(ChaCha8Rng);

impl Mutator {
    /// A number below `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    /// A short piece of `bytes`.
    fn piece(&mut self, bytes: &[u8]) -> std::ops::Range<usize> {
        let start = self.below(bytes.len() + 1);
        start..bytes.len().min(start + self.below(12))
    }

    /// `sample` after a few edits.
    fn mutate(&mut self, sample: &str, fragments: &[&str]) -> Vec<u8> {
        let mut bytes = match self.below(16) {
            0 => sample.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => sample.as_bytes().to_vec(),
        };
        for _ in 0..=self.below(3) {
            let place = self.piece(&bytes);
            let new = match self.below(6) {
                0 => Vec::new(),
                1 => vec![self.0.next_u32() as u8],
                2 => bytes[self.piece(&bytes)].to_vec(),
                _ => fragments[self.below(fragments.len())].into(),
            };
            let end = if self.below(3) == 0 {
                place.end
            } else {
                place.start
            };
            bytes.splice(place.start..end, new);
        }
        bytes
    }
}

/// Gives mutants of `samples` to `read`, which must not panic, and must both accept and refuse some.
fn fuzz(samples: &[String], fragments: &str, read: fn(&str) -> Result<(), SourceError>) {
    let (seed, cases) = (
        setting("TEARLESS_FUZZ_SEED", 0),
        setting("TEARLESS_FUZZ_CASES", 5000),
    );
    let fragments = fragments.split(' ').collect_vec();
    let mut mutator = Mutator(ChaCha8Rng::seed_from_u64(seed));
    let mut accepted = 0;
    for (_, sample) in (0..cases).zip(samples.iter().cycle()) {
        let bytes = mutator.mutate(sample, &fragments);
        let attempt = || {
            lang::decode(&bytes)
                .and_then(|text| read(&text))
                .map_err(|error| error.to_string())
        };
        match panic::catch_unwind(attempt) {
            Ok(result) => accepted += u64::from(result.is_ok()),
            Err(_) => panic!("seed {seed} fails on {}", bytes.escape_ascii()),
        }
    }
    assert!(
        (cases / 50..cases * 9 / 10).contains(&accepted),
        "{accepted} of {cases} were accepted"
    );
}

/// The whole tree but for its line numbers.
fn shape(program: &Program) -> String {
    let tree = format!("{program:?}");
    tree.split("Line(")
        .map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit()))
        .collect()
}

#[test]
fn a_damaged_program_is_refused_at_a_place_or_prints_back_and_runs() {
    let paths = glob::glob("tests/cases/while/*.while").unwrap();
    let samples = paths.map(|path| fs::read_to_string(path.unwrap()).unwrap());
    let samples = samples.map(|text| {
        text.lines()
            .filter(|line| !line.starts_with("//"))
            .join("\n")
    });
    fuzz(&samples.collect_vec(), WHILE_FRAGMENTS, |text| {
        let program = lang::parse(text).inspect_err(|error| assert!(error.column().is_some()))?;
        assert_eq!(
            shape(&lang::parse(&program.to_string()).unwrap()),
            shape(&program)
        );
        lang::run(&program, &BTreeMap::new(), &mut Seeded::default(), 200).unwrap();
        Ok(())
    });
}

#[test]
fn a_damaged_claim_is_read_or_refused() {
    let samples = [
        "(and (>= x 0) (= (mod x 2) 0) (distinct x y 1))",
        "(let ((a (div x 3)) (p (< 0 y))) (=> p ((_ divisible 4) (+ a (* 2 y)))))",
        "(xor (ite (> x y) true false) (= (abs x) (ite (not false) (- y) 1)))",
        "x >= 0 && x % 2 == 0 || !(y / 3 < 2 * x)",
    ];
    fuzz(&samples.map(String::from), CLAIM_FRAGMENTS, |text| {
        let claim = Claim::parse(text, |_, name| {
            (name.len() == 1).then(|| Variable::new(name.as_bytes()[0].into()))
        })?;
        assert_ne!(claim.holds(), claim.fails());
        Ok(())
    });
}

#[test]
fn a_damaged_transition_system_is_refused_at_a_place_or_lowered() {
    fn read(text: &str, format: Format) -> Result<(), SourceError> {
        let system =
            System::parse(text, format).inspect_err(|error| assert!(error.column().is_some()))?;
        let program = system.lower();
        assert!(program.globals().map(|x| program.name(x)).all_unique());
        Ok(())
    }
    let sample =
        |extension| [fs::read_to_string(format!("examples/systems/gcd.{extension}")).unwrap()];
    fuzz(&sample("ari"), SYSTEM_FRAGMENTS, |text| {
        read(text, Format::Ari)
    });
    fuzz(&sample("smt2"), SYSTEM_FRAGMENTS, |text| {
        read(text, Format::Smt2)
    });
    fuzz(&sample("koat"), SYSTEM_FRAGMENTS, |text| {
        read(text, Format::Koat)
    });
}
