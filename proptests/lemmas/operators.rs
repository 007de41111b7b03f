//! The paper's operators and their products (sections 3.4, 6.1 and 6.3).

use tearless::laws::paper::{closed, logic, monotone, sound, value};
use tearless::laws::{AFTER, Cases, Loop, Predicate, Smt, Stop, ensure};
use tearless::logic::Formula;
use tearless::paper::for_free::mp_exp;
use tearless::paper::llrf::{llrf, mp_llrf};
use tearless::paper::logic::Logic;
use tearless::paper::products::{ordered_product, product};
use tearless::paper::system::Operator;
use tearless::paper::transition::wp;

use crate::cases::Ranked;
use crate::oracles::definitions::{self, ranked_by};

/// Checks that an operator is sound and monotone, on so many cases each.
#[track_caller]
fn is_sound_and_monotone(mp: impl Operator, count: u64) {
    Cases::new(count, 15).check(|body| sound(&mp, body));
    Cases::new(count, 15).check(|pair| monotone(&mp, pair));
}

#[test]
fn example_3_2_llrf_is_sound_and_monotone() {
    is_sound_and_monotone(mp_llrf, 50);
}

#[test]
fn llrf_meets_the_hypothesis_of_the_phase_theorems() {
    Cases::new(25, 25).check(|body| closed(mp_llrf, body));
}

/// `mp_llrf` gives `true` with a function that ranks, or else `¬Pre(F)`. Gives the number of terms.
fn ranks(body: &Loop) -> Result<Option<usize>, Stop> {
    let ranking = llrf(&logic()?, &body.formula())?;
    let expected = match &ranking {
        Some(terms) => {
            body.smt()
                .must_entail(&ranked_by(terms), "the ranking function ranks")?;
            Smt::new(true)
        }
        None => !body.smt().pre(),
    };
    value(mp_llrf, body)?.must_equal(&expected, "mp_LLRF")?;
    Ok(ranking.map(|terms| terms.len()))
}

#[test]
fn llrf_returns_what_ranks() {
    Cases::new(60, 10).check(|body: &Loop| Ok(ranks(body)?.is_some_and(|terms| terms > 0)));
}

#[test]
fn llrf_is_complete() {
    Cases::new(40, 40).check(|Ranked(body)| {
        let ranking = llrf(&logic()?, &body.formula())?;
        ensure(ranking.is_some(), "the planted ranking function is missed")?;
        body.smt()
            .must_entail(&ranked_by(&ranking.unwrap()), "the ranking function ranks")?;
        body.can_repeat()
    });
}

#[test]
fn mp_exp_is_as_defined() {
    Cases::new(25, 20).check(|body: &Loop| {
        let stops =
            (!definitions::exp(&body.formula())? | !body.smt().pre().primed()).forall(&AFTER);
        let found = value(mp_exp, body)?;
        found.must_equal(&(Smt::new("(>= k 0)") & stops).exists(&["k"]), "mp_exp")?;
        found.is_contingent()
    });
}

#[test]
fn mp_exp_is_sound_and_monotone() {
    is_sound_and_monotone(mp_exp, 50);
}

#[test]
fn the_products_are_as_defined() {
    // The operands need not be sound, so they are functions that the oracle can compute alone.
    let towards = |goal: Formula| move |logic: &Logic, f: &Formula| wp(logic, f, &goal);
    Cases::new(20, 20).check(|(body, r, s): &(Loop, Predicate, Predicate)| {
        let (f, mp1, mp2) = (body.smt(), &towards(r.formula()), &towards(s.formula()));
        let either = f.wp(&r.smt()) | f.wp(&s.smt());
        value(product(mp1, mp2), body)?.must_equal(&either, "⊗")?;
        let rest = f.clone() & !f.wp(&r.smt());
        value(ordered_product(mp1, mp2), body)?.must_equal(&rest.wp(&s.smt()), "⋉")?;
        either.is_contingent()
    });
    // On those two the products agree, so a second operand must also see where the first has been.
    let stuck_for_good = |logic: &Logic, f: &Formula| Ok(Formula::truth(!logic.is_satisfiable(f)?));
    Cases::new(20, 10).check(|(body, r): &(Loop, Predicate)| {
        let is_proved = body.smt().entails(&r.smt().primed())?;
        let found = value(ordered_product(towards(r.formula()), stuck_for_good), body)?;
        found.must_equal(&Smt::new(is_proved), "⋉")?;
        Ok(is_proved)
    });
}

#[test]
fn the_product_is_sound_and_monotone() {
    is_sound_and_monotone(product(mp_llrf, mp_exp), 20);
}

#[test]
fn the_ordered_product_is_sound_and_monotone() {
    is_sound_and_monotone(ordered_product(mp_llrf, mp_exp), 20);
    is_sound_and_monotone(ordered_product(mp_exp, mp_llrf), 20);
}

#[test]
fn the_product_entails_the_ordered_product() {
    Cases::new(25, 20).check(|body: &Loop| {
        let either = value(product(mp_llrf, mp_exp), body)?;
        either.must_entail(
            &value(ordered_product(mp_llrf, mp_exp), body)?,
            "llrf ⊗ exp ⊨ llrf ⋉ exp",
        )?;
        either.must_entail(
            &value(ordered_product(mp_exp, mp_llrf), body)?,
            "exp ⊗ llrf ⊨ exp ⋉ llrf",
        )?;
        either.is_contingent()
    });
}
