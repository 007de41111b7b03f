//! The paper's operators and combinators (sections 3.4, 6.1 and 6.3).

use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Strategy;
use tearless::laws::{
    self, AFTER, Cases, Linear, Loop, Predicate, Random, Smt, Stop, VARIABLES, ensure, mp, solver,
    term_text,
};
use tearless::logic::Term;
use tearless::mortal::{Llrf, Mortal, MpExp, Operator, Or, Phase, Reason, Then};
use tearless::smt::SolverKind;
use tearless::transition::{Predicates, Tf};

use crate::iteration::{exp_by_definition, repeats};

/// The published default.
pub const PAPER: Phase<Then<Llrf, MpExp>> = Phase(Predicates::Directions, Then(Llrf, MpExp));

/// Checks that an operator is sound, on so many loops.
#[track_caller]
pub fn is_sound(operator: impl Operator, count: u64) {
    Cases::new(count, 15).check(|body| laws::sound(&operator, body));
}

/// Checks that an operator is monotone and says so, on so many pairs.
#[track_caller]
pub fn is_monotone(operator: impl Operator, count: u64) {
    assert!(operator.is_monotone());
    Cases::new(count, 15).check(|pair| laws::monotone(&operator, pair));
}

/// `mp(F)` with its reason.
pub fn apply(operator: &dyn Operator, body: &Loop) -> Result<Mortal, Stop> {
    Ok(operator.apply(&body.transition(), &mut Tf::new(&mut solver(None)?))?)
}

/// A term's text before a transition, and after it.
pub fn before_and_after(term: &Term) -> (String, String) {
    (
        term_text(term),
        Smt::new(term_text(term)).primed().to_string(),
    )
}

/// `term ≥ least`, written so that it may hold over the integers but not over the rationals.
pub fn disguised_bound(g: &mut Gen, term: Linear, least: i64) -> Predicate {
    let noise =
        Linear::random(g, VARIABLES) + Linear::random(g, VARIABLES).primed() * g.within(0..=1);
    (term + noise).at_least(least) & (term - noise).at_least(least - 1)
}

/// A loop that has a lexicographic ranking function by construction. It does not shrink.
#[derive(Clone, Debug)]
struct Ranked(Loop);

impl Arbitrary for Ranked {
    fn arbitrary(g: &mut Gen) -> Self {
        let ranking = g.several(1..=3, |g| Linear::random(g, VARIABLES));
        let falls_at = |(level, &term): (usize, &Linear)| {
            let kept = ranking[..level]
                .iter()
                .map(|&r| r.at_least(0) & r.equals(r.primed()));
            let falls = disguised_bound(g, term, 0) & disguised_bound(g, term - term.primed(), 1);
            Predicate::All(kept.chain([falls]).collect())
        };
        let levels = Predicate::Any(ranking.iter().enumerate().map(falls_at).collect());
        let extra = Linear::random(g, VARIABLES) - Linear::random(g, VARIABLES).primed();
        Ranked(Loop::new(
            VARIABLES,
            levels & Predicate::random_literal(g, extra),
        ))
    }
}

#[test]
fn llrf_is_sound() {
    is_sound(Llrf, 70);
}

#[test]
fn llrf_is_monotone() {
    is_monotone(Llrf, 70);
}

#[test]
fn llrf_is_closed() {
    Cases::new(30, 25).check(|body| laws::closed(&Llrf, body));
}

/// What `Llrf` returns is a ranking function, or else `¬Pre(F)`. Gives the number of its terms.
fn ranks(body: &Loop) -> Result<Option<usize>, Stop> {
    let mortal = apply(&Llrf, body)?;
    let Reason::Ranking(ranking) = mortal.reason() else {
        Smt::from(mortal.unproved()).must_equal(&body.smt().pre(), "without a ranking function")?;
        return Ok(None);
    };
    let falls =
        ranking
            .iter()
            .rev()
            .map(before_and_after)
            .fold(Smt::new(false), |later, (old, new)| {
                Smt::new(format!(
                    "(and (>= {old} 0) (or (< {new} {old}) (and (= {new} {old}) {later})))"
                ))
            });
    body.smt()
        .must_entail(&falls, "the ranking function ranks")?;
    ensure(mortal.is_true(), "a ranked loop is mortal everywhere")?;
    Ok(Some(ranking.len()))
}

#[test]
fn llrf_returns_what_ranks() {
    Cases::new(150, 10).check(|body: &Loop| Ok(ranks(body)?.is_some_and(|terms| terms > 0)));
}

#[test]
fn llrf_is_complete() {
    Cases::new(100, 40).check(|Ranked(body)| {
        ensure(
            ranks(body)?.is_some(),
            "the planted ranking function is missed",
        )?;
        repeats(body)
    });
}

#[test]
fn mp_exp_matches_its_definition() {
    Cases::new(35, 20).check(|body: &Loop| {
        let stops = (!exp_by_definition(body)? | !body.smt().pre().primed()).forall(&AFTER);
        let defined = (Smt::new("(>= k 0)") & stops).exists(&["k"]);
        let found = mp(&MpExp, body)?;
        found.must_equal(&defined, "mp_exp")?;
        found.is_contingent()
    });
}

#[test]
fn mp_exp_is_sound() {
    is_sound(MpExp, 70);
}

#[test]
fn mp_exp_is_monotone() {
    is_monotone(MpExp, 70);
}

#[test]
fn products_match_their_definitions() {
    Cases::new(20, 20).check(|body: &Loop| {
        let pairs: [(&dyn Operator, &dyn Operator); 2] = [(&Llrf, &MpExp), (&MpExp, &Llrf)];
        let products: [[&dyn Operator; 2]; 2] = [
            [&Or(Llrf, MpExp), &Then(Llrf, MpExp)],
            [&Or(MpExp, Llrf), &Then(MpExp, Llrf)],
        ];
        for ((first, second), [or, then]) in pairs.into_iter().zip(products) {
            mp(or, body)?.must_equal(&(mp(first, body)? | mp(second, body)?), or)?;
            let rest = body
                .transition()
                .restrict(&!laws::precondition(first, &body.transition())?);
            mp(then, body)?.must_equal(&Smt::from(&laws::precondition(second, &rest)?), then)?;
        }
        mp(&Or(Llrf, MpExp), body)?.is_contingent()
    });
}

#[test]
fn product_is_sound() {
    is_sound(Or(Llrf, MpExp), 25);
}

#[test]
fn product_is_monotone() {
    is_monotone(Or(Llrf, MpExp), 25);
}

#[test]
fn ordered_product_is_sound() {
    is_sound(Then(Llrf, MpExp), 25);
    is_sound(Then(MpExp, Llrf), 25);
}

#[test]
fn ordered_product_is_monotone() {
    is_monotone(Then(Llrf, MpExp), 25);
    is_monotone(Then(MpExp, Llrf), 25);
}

#[test]
fn product_entails_ordered_product() {
    Cases::new(35, 20).check(|body: &Loop| {
        let product = mp(&Or(Llrf, MpExp), body)?;
        product.must_entail(&mp(&Then(Llrf, MpExp), body)?, "llrf ⊗ exp ⊨ llrf ⋉ exp")?;
        product.must_entail(&mp(&Then(MpExp, Llrf), body)?, "exp ⊗ llrf ⊨ exp ⋉ llrf")?;
        product.is_contingent()
    });
}

#[test]
fn paper_is_the_published_default() {
    let named: Strategy = "paper".parse().unwrap();
    assert_eq!(named.operator().to_string(), "phase(then(llrf,exp))");
    assert_eq!(named.operator().to_string(), PAPER.to_string());
}

#[test]
fn renaming_changes_nothing() {
    Cases::new(35, 20).check(|body| laws::ignores_names(&PAPER, body));
}

#[test]
fn rewriting_changes_nothing() {
    Cases::new(35, 20).check(|(body, split)| laws::ignores_syntax(&PAPER, body, split));
}

#[test]
fn the_solver_changes_nothing() {
    let installed = SolverKind::ALL
        .iter()
        .map(|&kind| Some(kind))
        .filter(|&kind| solver(kind).is_ok());
    let installed: Vec<_> = installed.collect();
    assert!(
        installed.len() > 1,
        "this needs two of yices-smt2, z3 and cvc5 on the PATH"
    );
    Cases::new(25, 30).check(|body: &Loop| {
        let expected = mp(&PAPER, body)?;
        for &kind in &installed[1..] {
            let solver = &mut solver(kind)?;
            let found = PAPER
                .apply(&body.transition(), &mut Tf::new(solver))?
                .precondition(solver)?;
            Smt::from(&found).must_equal(&expected, solver.kind())?;
        }
        expected.is_contingent()
    });
}
