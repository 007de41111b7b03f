//! The operators that `default` adds, and its own.

use std::num::NonZeroUsize;

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Strategy;
use tearless::laws::{
    self, Cases, Linear, Loop, Predicate, Random, Smt, Trial, VARIABLES, ensure, mp, solver,
};
use tearless::mortal::{
    Closed, Llrf, MpExp, Nested, Operator, Or, Phase, Power, Reason, Settle, Then,
};
use tearless::transition::{Iteration, PhaseGraph, Predicates};

use crate::cases::{Large, Overshooting, disguised_bound};
use crate::oracles::definitions::before_and_after;
use crate::run::{PAPER, apply, star};

const TWO: NonZeroUsize = NonZeroUsize::new(2).unwrap();
const THREE: NonZeroUsize = NonZeroUsize::new(3).unwrap();

/// Checks that an operator is sound, on so many loops.
#[track_caller]
fn is_sound(operator: impl Operator, count: u64) {
    Cases::new(count, 15).check(|body| laws::sound(&operator, body));
}

/// Checks that an operator is monotone and says so, on so many pairs.
#[track_caller]
fn is_monotone(operator: impl Operator, count: u64) {
    assert!(operator.is_monotone());
    Cases::new(count, 15).check(|pair| laws::monotone(&operator, pair));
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
fn the_added_combinators_match_their_definitions() {
    Cases::new(25, 20).check(|body: &Loop| {
        let (f, of) = (body.transition(), |f| {
            laws::precondition(&MpExp, f).map(|found| Smt::from(&found))
        });
        let (star, twice) = (star(Iteration::default(), &f)?, f.then(&f));
        mp(&Closed(MpExp), body)?.must_equal(&star.wp(&of(&f)?), "closed")?;
        mp(&Power(2.try_into().unwrap(), MpExp), body)?.must_equal(&of(&twice)?, "power")?;
        let settled = apply(&Settle(MpExp), body)?;
        let Reason::Eventually { tail, .. } = settled.reason() else {
            panic!("no tail is given")
        };
        (!Smt::from(settled.unproved())).must_equal(&star.wp(&of(tail)?), "settle")?;
        of(&f)?.is_contingent()
    });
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

#[test]
fn the_default_operator_keeps_the_laws() {
    let default = Strategy::default();
    assert!(default.operator().is_monotone());
    laws::check_operator(default.operator(), Cases::new(10, 10));
    Cases::new(15, 20).check(|Overshooting(pair)| laws::monotone(default.operator(), pair));
    Cases::new(15, 15).check(|Large::<Loop>(body)| laws::sound(default.operator(), body));
}

#[test]
fn the_default_operator_is_no_weaker_than_the_base_operators() {
    Cases::new(12, 20).check(|body: &Loop| {
        let base = mp(&Or(Llrf, MpExp), body)?;
        base.must_entail(&mp(Strategy::default().operator(), body)?, "default")?;
        base.is_contingent()
    });
}
