//! `default` on whole programs.

use tearless::laws::{Cases, Smt, Source};

use crate::cases::{Large, With};
use crate::oracles::programs::{is_monotone, is_sound};
use crate::run::fast;

#[test]
fn invariants_are_sound_and_monotone() {
    Cases::new(30, 25).check(|source| is_sound(fast("paper+invariants"), source));
    Cases::new(30, 15).check(|source| is_monotone(fast("llrf+invariants"), source));
}

#[test]
fn default_is_sound() {
    Cases::new(25, 25).check(|source| is_sound(fast("default"), source));
    Cases::new(15, 15).check(|Large::<Source>(source)| is_sound(fast("default"), source));
}

#[test]
fn default_is_monotone() {
    Cases::new(20, 15).check(|source| is_monotone(fast("default"), source));
}

#[test]
fn skipping_a_stage_changes_nothing() {
    // Within another operator, `default` is only the last stage's operator.
    const LAST_STAGE: &str = "or(default,llrf)+invariants+bounds+splitting+summaries";
    Cases::new(12, 15).check(|With::<0>(source)| {
        let staged = Smt::from(&fast("default")(&source.text())?);
        staged.must_equal(
            &Smt::from(&fast(LAST_STAGE)(&source.text())?),
            "the last stage alone",
        )?;
        staged.is_contingent()
    });
}
