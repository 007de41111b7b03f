//! What operators promise of themselves, and the shortcuts that combinators take.

use std::cell::Cell;
use std::fmt;

use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Strategy;
use tearless::laws::{Cases, Linear, Loop, Predicate, Random, Smt, ensure, mp, solver};
use tearless::logic::Formula;
use tearless::mortal::{Llrf, Mortal, Operator, Or, Phase, Reason};
use tearless::smt;
use tearless::transition::{Predicates, Tf, Transition};

use crate::run::apply;

/// An operator as `--operator` takes it, with what the specification says of it.
#[derive(Clone, Debug)]
struct Written {
    text: String,
    monotone: bool,
    closed: bool,
    /// Whether its first step is `llrf` on the whole loop.
    ranks_first: bool,
}

impl Written {
    fn random(g: &mut Gen, depth: usize) -> Written {
        let written = |text: String, monotone, closed, ranks_first| Written {
            text,
            monotone,
            closed,
            ranks_first,
        };
        if depth == 0 {
            let name = g.pick(&["llrf", "llrf", "exp", "exp", "nested(2)"]);
            return written(name.into(), true, name != "exp", name == "llrf");
        }
        let [a, b] = [depth - 1, g.below(depth)].map(|depth| Written::random(g, depth));
        match g.pick(&["phase", "signs", "closed", "settle", "power", "or", "then"]) {
            name @ ("phase" | "signs") => written(
                format!("{name}({})", a.text),
                a.monotone && a.closed,
                false,
                false,
            ),
            "closed" => written(
                format!("closed({})", a.text),
                a.monotone,
                true,
                a.ranks_first,
            ),
            "settle" => written(format!("settle({})", a.text), a.monotone, true, false),
            "power" => written(format!("power(2,{})", a.text), a.monotone, false, false),
            name => written(
                format!("{name}({},{})", a.text, b.text),
                a.monotone && b.monotone,
                false,
                a.ranks_first,
            ),
        }
    }
}

impl Arbitrary for Written {
    fn arbitrary(g: &mut Gen) -> Self {
        let depth = g.below(4);
        Written::random(g, depth)
    }
}

/// An operator that proves nothing, promises nothing, and notes that it was applied.
struct Noted<'a>(&'a Cell<bool>);

impl Operator for Noted<'_> {
    fn apply(&self, _: &Transition, _: &mut Tf) -> smt::Result<Mortal> {
        self.0.set(true);
        Ok(Mortal::new(&Formula::truth(false), "nothing is claimed"))
    }
}

impl fmt::Display for Noted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("noted")
    }
}

#[test]
fn an_operator_promises_what_follows_from_its_parts() {
    let foreign = Noted(&Cell::new(false));
    assert!(!foreign.is_monotone() && !foreign.is_closed());
    Cases::new(400, 10).check(|written: &Written| {
        let strategy: Strategy = written.text.parse().unwrap();
        let operator = strategy.operator();
        ensure(operator.to_string() == written.text, operator)?;
        ensure(operator.is_monotone() == written.monotone, "monotone")?;
        ensure(operator.is_closed() == written.closed, "closed")?;
        Ok(!written.monotone)
    });
}

#[test]
fn an_outright_proof_is_a_ranking_function() {
    Cases::new(200, 2).check(|(written, body): &(Written, Loop)| {
        let strategy: Strategy = written.text.parse().unwrap();
        let found = strategy
            .operator()
            .outright(&body.transition(), &mut Tf::new(&mut solver(None)?))?;
        let expected = written.ranks_first && apply(&Llrf, body)?.is_true();
        ensure(
            found.as_ref().map(Mortal::is_true) == expected.then_some(true),
            "the outright proof",
        )?;
        Ok(expected)
    });
}

#[test]
fn the_second_operand_is_skipped_just_when_it_can_add_nothing() {
    Cases::new(60, 20).check(|body: &Loop| {
        let (applied, first) = (Cell::new(false), apply(&Llrf, body)?);
        let open = Smt::from(first.unproved());
        mp(&Or(Llrf, Noted(&applied)), body)?.must_equal(&!open.clone(), "llrf ⊗ false")?;
        let recurrent = open.entails(&!body.smt().wp(&!open.clone()))?;
        let is_tested = !first
            .unproved()
            .formula()
            .symbols()
            .iter()
            .any(|x| x.is_fresh());
        ensure(
            applied.get() != (recurrent && is_tested),
            "the second operand",
        )?;
        Ok(recurrent && !first.is_true())
    });
}

/// A loop in which `x` counts down to a bound.
#[derive(Clone, Debug)]
struct Countdown(i64, Loop);

impl Arbitrary for Countdown {
    fn arbitrary(g: &mut Gen) -> Self {
        let ([x, y], bound) = ([0, 1].map(Linear::current), g.within(-2..=3));
        let counts = (x - y).at_least(bound) & (x - y - 1).at_least((x - y).primed());
        let noise = Linear::current(2) * g.within(1..=3) + g.within(-3..=3);
        let moves = Linear::next(2).equals(Linear::current(2) + g.within(-1..=1));
        Countdown(
            bound,
            Loop::new(3, Predicate::random_literal(g, noise) & counts & moves),
        )
    }
}

#[test]
fn a_loop_that_its_own_condition_ranks_is_explained_by_that() {
    Cases::new(30, 30).check(|Countdown(bound, body)| {
        let mortal = apply(&Phase(Predicates::Signs, Llrf), body)?;
        let Reason::Ranking(ranking) = mortal.reason() else {
            panic!("it is not ranked outright")
        };
        // `x > y` is shown as `x - y`.
        let distance =
            Linear::current(0) - Linear::current(1) - if *bound == 1 { 0 } else { *bound };
        ensure(
            ranking.is_empty() || *ranking == [distance.term()],
            format_args!("{ranking:?}"),
        )?;
        Ok(!ranking.is_empty())
    });
}
