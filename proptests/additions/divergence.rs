//! The search for infinite runs (`spec/additions.md`).

use tearless::analysis::{Analysis, Verdict};
use tearless::laws::{Cases, Smt, Source, Trial, ensure};

use crate::cases::With;
use crate::oracles::programs::small_models;
use crate::run::analysis;

/// The refuter beside the published analysis, which is quick and leaves much open.
const STRATEGY: &str = "paper+refute";

/// Search contradicts neither condition. Non-trivial if a small state is said to diverge.
fn agrees_with_search(found: &Analysis, source: &Source) -> Trial {
    let diverging = small_models(&found.diverging);
    let mortal = source.search(&diverging).mortal;
    ensure(
        mortal.is_empty(),
        format_args!("these are said to diverge: {mortal:?}"),
    )?;
    let immortal = source.search(&small_models(&found.precondition)).immortal;
    ensure(
        immortal.is_empty(),
        format_args!("these are said to be mortal: {immortal:?}"),
    )?;
    Ok(!diverging.is_empty())
}

#[test]
fn the_two_conditions_never_overlap() {
    Cases::new(60, 15).check(|source: &Source| {
        let found = analysis(STRATEGY, &source.text())?;
        let diverging = found.diverging_states().map_or(Smt::new(false), Smt::from);
        let mortal = Smt::from(&found.precondition);
        diverging.must_entail(&!mortal.clone(), "a diverging state is mortal")?;
        diverging.must_equal(&Smt::from(&found.diverging), "the printed condition")?;
        ensure(
            found.exact == (!mortal.clone()).entails(&diverging)?,
            "exactness",
        )?;
        let refuted = diverging.is_satisfiable()?;
        ensure(
            refuted == (found.verdict() == Verdict::Nonterminating),
            "the verdict",
        )?;
        Ok(refuted && mortal.is_satisfiable()?)
    });
}

#[test]
fn both_conditions_agree_with_exhaustive_search() {
    Cases::new(40, 10).check(|With::<0>(source)| {
        let source = source.confined();
        let found = analysis(STRATEGY, &source.text())?;
        let immortal = source.search(&Source::small_states()).immortal;
        let diverging = small_models(&found.diverging);
        ensure(
            !found.exact || immortal.iter().eq(&diverging),
            "the conditions are not exact",
        )?;
        agrees_with_search(&found, &source)
    });
}

#[test]
fn diverging_states_have_infinite_runs() {
    Cases::new(30, 20)
        .check(|source: &Source| agrees_with_search(&analysis(STRATEGY, &source.text())?, source));
    Cases::new(15, 10).check(|With::<2>(source)| {
        agrees_with_search(&analysis(STRATEGY, &source.text())?, source)
    });
}

#[test]
fn what_is_not_modelled_is_no_choice() {
    Cases::new(50, 4).check(|source: &Source| {
        let vague = source.unmodelled_text();
        Ok(vague != source.text() && agrees_with_search(&analysis(STRATEGY, &vague)?, source)?)
    });
}
