//! Whole programs, with and without procedures (sections 5.1 and 5.2, appendix B).

use tearless::laws::internals::Encoded;
use tearless::laws::{Cases, Smt, Source, Trial, solver};
use tearless::paper::algebras::paths_to;
use tearless::paper::summaries::summaries;

use crate::cases::With;
use crate::oracles::programs::{holds_of_runs, is_monotone, is_sound};
use crate::run::{UNPHASED, lowered, textbook};

/// With calls replaced by summaries, the paths through the main program hold of its runs.
fn paths_hold_of_runs(source: &Source) -> Trial {
    let Encoded {
        logic,
        program,
        main,
    } = &Encoded::of(&lowered(&source.text()), solver(None)?)?;
    let cfg = program.cfg(logic, &summaries(logic, program)?, main.entry);
    holds_of_runs(&Smt::from(&paths_to(logic, &cfg, main.exit)?), source)
}

#[test]
fn lemma_a_3_holds_of_lowered_programs() {
    Cases::new(25, 40).check(|With::<0>(source)| paths_hold_of_runs(source));
}

#[test]
fn proposition_5_1_holds_of_lowered_programs() {
    Cases::new(50, 25).check(|With::<0>(source)| is_sound(textbook("paper"), source));
}

#[test]
fn proposition_5_2_holds_of_lowered_programs() {
    Cases::new(30, 20).check(|With::<0>(source)| is_monotone(textbook("phase(llrf)"), source));
    Cases::new(20, 20).check(|With::<0>(source)| is_monotone(textbook("exp"), source));
}

#[test]
fn lemma_b_2_summaries_hold_of_the_calls_that_return() {
    Cases::new(12, 40).check(|With::<1>(source)| paths_hold_of_runs(source));
    Cases::new(8, 25).check(|With::<2>(source)| paths_hold_of_runs(source));
}

#[test]
fn theorem_5_3_the_interprocedural_analysis_is_sound() {
    Cases::new(12, 25).check(|With::<1>(source)| is_sound(textbook(UNPHASED), source));
    Cases::new(14, 10).check(|With::<2>(source)| is_sound(textbook(UNPHASED), source));
}

#[test]
fn the_interprocedural_analysis_is_monotone() {
    Cases::new(15, 15).check(|With::<1>(source)| is_monotone(textbook(UNPHASED), source));
}
