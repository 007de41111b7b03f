//! What `default` adds to the published analysis (`spec/additions.md`).

use std::num::NonZeroUsize;

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Strategy;
use tearless::laws::{
    self, AFTER, BEFORE, Cases, Linear, Loop, Predicate, Random, Refinement, Smt, Trial, VARIABLES,
    ensure, mp, solver,
};
use tearless::mortal::{
    Closed, Llrf, MpExp, Nested, Operator, Or, Phase, Power, Reason, Settle, Then,
};
use tearless::program::Summarising;
use tearless::transition::{Closure, Iteration, PhaseGraph, Predicates};

use crate::iteration::{
    closure_extends, closure_keeps_order, closure_settles, repeats, star, star_holds_every_run,
    star_keeps_order,
};
use crate::operators::{PAPER, apply, before_and_after, disguised_bound, is_monotone, is_sound};
use crate::phases::{chains, phases};
use crate::programs::{self, With, precondition, summaries_hold_of_runs};

const TWO: NonZeroUsize = NonZeroUsize::new(2).unwrap();
const THREE: NonZeroUsize = NonZeroUsize::new(3).unwrap();

/// A pair around a loop that has both a gap in its guard and phases, where `paper` is not monotone.
#[derive(Clone, Debug)]
struct Overshooting(Refinement);

impl Arbitrary for Overshooting {
    fn arbitrary(g: &mut Gen) -> Self {
        let base = Loop::phased(g);
        Overshooting(Refinement::around(g, base))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.0.shrink().map(Overshooting))
    }
}

/// Checks that an operator is closed and says so.
#[track_caller]
fn is_closed(operator: impl Operator) {
    assert!(operator.is_closed());
    Cases::new(25, 20).check(|body| laws::closed(&operator, body));
}

#[test]
#[should_panic(expected = "is not monotone")]
fn the_generators_find_that_paper_is_not_monotone() {
    Cases::new(1_000, 0).check(|Overshooting(pair)| laws::monotone(&PAPER, pair));
}

#[test]
fn closed_is_sound_and_monotone() {
    is_sound(Closed(MpExp), 30);
    is_monotone(Closed(MpExp), 30);
}

#[test]
fn closed_meets_the_hypothesis() {
    is_closed(Closed(MpExp));
}

#[test]
fn repaired_phase_analysis_is_monotone() {
    let repaired = Or(PAPER.1, Phase(Predicates::Directions, Closed(PAPER.1)));
    assert!(repaired.is_monotone());
    Cases::new(60, 25).check(|Overshooting(pair)| laws::monotone(&repaired, pair));
}

#[test]
fn sign_phases_are_sound_and_monotone() {
    is_sound(Phase(Predicates::Signs, Then(Llrf, MpExp)), 30);
    is_monotone(Phase(Predicates::Signs, Closed(Then(Llrf, MpExp))), 30);
}

#[test]
fn sign_phases_split_on_each_invariant_sign() {
    Cases::new(30, 25).check(|body: &Loop| {
        let (f, solver) = (body.transition(), &mut solver(None)?);
        let phases = PhaseGraph::of(&f, Predicates::Signs, solver)?;
        let mut some = false;
        for (x, sign, least) in iproduct!(f.changing(), [1, -1], [0, 1]) {
            let p = (Linear::current(x.index()) * sign).at_least(least);
            let breaks = (body.smt() & p.smt()).then(&(body.smt() & !p.smt()));
            let listed = phases.predicates().contains(&p.formula());
            ensure(
                listed != breaks.is_satisfiable()?,
                format_args!("the predicate {p:?}"),
            )?;
            some |= listed;
        }
        Ok(some && phases.cells().len() > 1)
    });
}

#[test]
fn power_is_sound_and_monotone() {
    is_sound(Power(TWO, Then(Llrf, MpExp)), 30);
    is_monotone(Power(TWO, Llrf), 30);
}

#[test]
fn settle_is_sound_and_monotone() {
    is_sound(Settle(Then(Llrf, MpExp)), 60);
    is_monotone(Settle(Llrf), 60);
}

#[test]
fn settle_is_closed() {
    is_closed(Settle(MpExp));
}

#[test]
fn settle_sets_aside_only_what_must_stop() {
    Cases::new(60, 15).check(|body: &Loop| {
        let mortal = apply(&Settle(Llrf), body)?;
        let Reason::Eventually { settling, tail, .. } = mortal.reason() else {
            panic!("no tail is given")
        };
        let mut rest = body.smt();
        for (old, new) in settling.iter().map(before_and_after) {
            let settles = Smt::new(format!(
                "(or (= {new} {old}) (and (< {new} {old}) (>= {old} 0)))"
            ));
            rest.must_entail(&settles, format_args!("{old} settles"))?;
            rest = rest & Smt::new(format!("(= {new} {old})"));
        }
        rest.must_equal(&Smt::from(tail), "the tail")?;
        Ok(!settling.is_empty())
    });
}

/// No sum or difference of `x` and `y` settles on the tail. Non-trivial if there is a tail.
fn leaves_nothing_to_settle(body: &Loop) -> Trial {
    let mortal = apply(&Settle(Llrf), body)?;
    let Reason::Eventually { tail, .. } = mortal.reason() else {
        panic!("no tail is given")
    };
    let tail = Smt::from(tail);
    for (a, b) in iproduct!(-1..=1, -1..=1) {
        let term = Linear::current(0) * a + Linear::current(1) * b;
        let (kept, falls) = (
            term.equals(term.primed()),
            (term - 1).at_least(term.primed()),
        );
        let settles = tail.entails(&(kept.clone() | falls & term.at_least(-50)).smt())?;
        ensure(
            !settles || tail.entails(&kept.smt())?,
            format_args!("{term} still settles"),
        )?;
    }
    tail.is_satisfiable()
}

#[test]
fn settle_leaves_no_term_that_must_settle() {
    Cases::new(30, 30).check(leaves_nothing_to_settle);
    Cases::new(20, 30).check(|parts: &SideBySide| leaves_nothing_to_settle(&parts.together()));
}

/// Two loops side by side, one on `x` and one on `y`, and the same with a link between them.
#[derive(Clone, Debug)]
struct SideBySide([Loop; 2], Predicate);

impl SideBySide {
    fn together(&self) -> Loop {
        let [on_x, on_y] = &self.0;
        let on_y = on_y.body.replace(&mut |test, mut term| {
            term.before.swap(0, 1);
            term.after.swap(0, 1);
            Predicate::Atom(test, term)
        });
        Loop::new(2, on_x.body.clone() & on_y)
    }
}

impl Arbitrary for SideBySide {
    fn arbitrary(g: &mut Gen) -> Self {
        let [x, y] = [0, 1].map(Linear::current);
        let step = |g: &mut Gen| {
            let by = |g: &mut Gen| x.primed().equals(x + g.within(-2..=2));
            let bounded = (x * g.pick(&[1, -1])).at_least(g.within(-1..=1));
            Loop::new(1, (bounded.clone() & by(g)) | (!bounded & by(g)))
        };
        let factor = |g: &mut Gen| {
            if g.one_in(2) {
                step(g)
            } else {
                Loop::random(g, 1)
            }
        };
        // The second falls by at least what the first grows, so only their sum may settle.
        let offsetting = |g: &mut Gen| {
            let (by, bounded) = (g.within(1..=2), x.at_least(g.within(-1..=1)));
            let falls =
                (bounded.clone() & x.primed().equals(x - by - 1)) | x.primed().equals(x - by);
            [bounded & x.primed().equals(x + by), falls].map(|body| Loop::new(1, body))
        };
        let factors = if g.one_in(4) {
            offsetting(g)
        } else {
            [factor(g), factor(g)]
        };
        SideBySide(
            factors,
            (x + y * g.pick(&[1, -1])).at_least(g.within(-1..=1)),
        )
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let SideBySide([a, b], link) = self.clone();
        Box::new(
            (a, b)
                .shrink()
                .map(move |(a, b)| SideBySide([a, b], link.clone())),
        )
    }
}

#[test]
fn independent_parts_are_treated_as_linked_ones_are() {
    let operator = Or(
        Settle(Or(Llrf, Nested(TWO))),
        Phase(Predicates::Signs, Llrf),
    );
    Cases::new(30, 20)
        .check(|parts: &SideBySide| laws::ignores_syntax(&operator, &parts.together(), &parts.1));
}

/// A loop that has a nested ranking function by construction. It does not shrink.
#[derive(Clone, Debug)]
struct NestedlyRanked(Loop);

impl Arbitrary for NestedlyRanked {
    fn arbitrary(g: &mut Gen) -> Self {
        let ranking = g.several(1..=3, |g| Linear::random(g, VARIABLES));
        let supports = [Linear::default()].into_iter().chain(ranking.clone());
        let falls = supports
            .zip(&ranking)
            .map(|(support, &f)| (support + f - f.primed()).at_least(1));
        let falls = Predicate::All(falls.collect());
        NestedlyRanked(Loop::new(
            VARIABLES,
            falls & disguised_bound(g, ranking[ranking.len() - 1], 0),
        ))
    }
}

#[test]
fn nested_is_sound_and_monotone() {
    is_sound(Nested(THREE), 30);
    is_monotone(Nested(THREE), 30);
}

#[test]
fn nested_is_complete_and_returns_what_ranks() {
    Cases::new(40, 30).check(|NestedlyRanked(body)| {
        let mortal = apply(&Nested(THREE), body)?;
        let Reason::NestedRanking(ranking) = mortal.reason() else {
            panic!("the planted function is missed")
        };
        let mut support = "0".to_string();
        for (old, new) in ranking.iter().map(before_and_after).collect_vec() {
            body.smt().must_entail(
                &Smt::new(format!("(< {new} (+ {old} {support}))")),
                "each one falls",
            )?;
            support = old;
        }
        body.smt().must_entail(
            &Smt::new(format!("(>= {support} 0)")),
            "the last is bounded",
        )?;
        ensure(mortal.is_true(), "a ranked loop is mortal everywhere")?;
        Ok(ranking.len() > 1)
    });
}

/// The `*` with the given additions.
pub fn iteration(bounds: bool, splitting: bool) -> Iteration {
    let mut iteration = Iteration::default();
    (iteration.bounds, iteration.splitting) = (bounds, splitting);
    iteration
}

#[test]
fn star_with_bounds_is_sound_and_monotone() {
    Cases::new(25, 40).check(|body| star_holds_every_run(iteration(true, false), body));
    Cases::new(25, 30).check(|pair| star_keeps_order(iteration(true, false), pair));
}

#[test]
fn star_with_bounds_keeps_each_bound_that_a_step_keeps() {
    Cases::new(30, 5).check(|body: &Loop| {
        let sharper = star(iteration(true, false), &body.transition())?;
        let published = star(Iteration::default(), &body.transition())?;
        let mut gains = false;
        for (variable, sign) in iproduct!(0..body.dimension, [1, -1]) {
            let term = Linear::current(variable) * sign;
            let at_level = |term: Linear| Smt::new(format!("(>= {term} k)"));
            let keeps = !at_level(term) | at_level(term.primed());
            let each_step_keeps = (!body.smt() | keeps.clone()).forall(&AFTER).forall(&BEFORE);
            (sharper.clone() & each_step_keeps.clone()).must_entail(&keeps, "a kept bound")?;
            gains = gains || !(published.clone() & each_step_keeps).entails(&keeps)?;
        }
        Ok(gains)
    });
}

#[test]
fn star_with_splitting_is_sound_and_monotone() {
    Cases::new(25, 40).check(|body: &Loop| {
        let (star, mut power) = (
            star(iteration(true, true), &body.transition())?,
            Smt::identity(),
        );
        for k in 0..=3 {
            power.must_entail(&star, format_args!("F^{k} ⊨ F*"))?;
            power = power.then(&body.smt());
        }
        repeats(body)
    });
    Cases::new(25, 30).check(|pair| star_keeps_order(iteration(true, true), pair));
}

#[test]
fn star_with_splitting_is_the_sum_over_chains_of_phases() {
    Cases::new(20, 30).check(|Overshooting(pair)| {
        let body = pair.fine();
        let mut sum = Smt::identity();
        let phases = phases(&body)?;
        for chain in chains(&phases) {
            let mut stars = chain
                .iter()
                .map(|cell| star(Iteration::default(), &cell.transition));
            sum = sum | stars.fold_ok(Smt::identity(), |run, star| run.then(&star))?;
        }
        star(iteration(false, true), &body.transition())?.must_equal(&sum, "the split *")?;
        Ok(phases.cells().len() > 1)
    });
}

#[test]
fn the_sharper_star_entails_the_published_one() {
    Cases::new(25, 10).check(|body: &Loop| {
        let sharper = star(iteration(true, true), &body.transition())?;
        let published = star(Iteration::default(), &body.transition())?;
        sharper.must_entail(&published, "the sharper *")?;
        Ok(!published.entails(&sharper)?)
    });
}

#[test]
fn closure_by_sign_is_a_closure_operator() {
    Cases::new(15, 40).check(|body| closure_extends(Closure::BySign, body));
    Cases::new(15, 40).check(|pair| closure_keeps_order(Closure::BySign, pair));
    Cases::new(15, 40).check(|body| closure_settles(Closure::BySign, body));
}

#[test]
fn closure_by_sign_keeps_the_signs_that_each_sign_entails() {
    Cases::new(10, 40).check(|body: &Loop| {
        let closed = Smt::from(&Closure::BySign.apply(&body.transition(), &mut solver(None)?)?);
        let (x, mut some) = (Linear::current(0), false);
        let cases = [x.at_least(1), x.equals(0), (x * -1).at_least(1)];
        for (case, sign, least) in iproduct!(cases, [1, -1], [-1, 2]) {
            let fact = (x.primed() * sign).at_least(least).smt();
            if (body.smt() & case.smt()).entails(&fact)? {
                (closed.clone() & case.smt()).must_entail(&fact, "a sign in one case")?;
                some = true;
            }
        }
        Ok(some)
    });
}

#[test]
fn sharper_summaries_are_sound() {
    let mut how = Summarising::default();
    (how.closure, how.only_if_recursive) = (Closure::BySign, true);
    Cases::new(12, 40).check(|With::<2>(source)| summaries_hold_of_runs(how, source));
}

#[test]
fn invariants_are_sound_and_monotone() {
    Cases::new(40, 15).check(|source| programs::is_sound("paper+invariants", source));
    Cases::new(30, 15).check(|source| programs::is_monotone("llrf+invariants", source));
}

#[test]
fn the_default_operator_keeps_the_laws() {
    let default = Strategy::default();
    assert!(default.operator().is_monotone());
    laws::check_operator(default.operator(), Cases::new(10, 10));
    Cases::new(15, 20).check(|Overshooting(pair)| laws::monotone(default.operator(), pair));
}

#[test]
fn the_default_operator_is_no_weaker_than_the_base_operators() {
    Cases::new(20, 20).check(|body: &Loop| {
        let base = mp(&Or(Llrf, MpExp), body)?;
        base.must_entail(&mp(Strategy::default().operator(), body)?, "default")?;
        base.is_contingent()
    });
}

#[test]
fn default_is_sound() {
    Cases::new(25, 15).check(|source| programs::is_sound("default", source));
}

#[test]
fn default_is_monotone() {
    Cases::new(20, 15).check(|source| programs::is_monotone("default", source));
}

#[test]
fn skipping_a_stage_changes_nothing() {
    // Within another operator, `default` is only the last stage's operator.
    const LAST_STAGE: &str = "or(default,llrf)+invariants+bounds+splitting+summaries";
    Cases::new(12, 15).check(|With::<0>(source)| {
        let staged = precondition("default", &source.text())?;
        staged.must_equal(
            &precondition(LAST_STAGE, &source.text())?,
            "the last stage alone",
        )?;
        staged.is_contingent()
    });
}
