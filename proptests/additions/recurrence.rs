//! The parts of the search for infinite runs: accelerations, recurrent sets and witnesses.

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Verdict;
use tearless::laws::internals::{accelerated, accelerations, recurrent_set};
use tearless::laws::{
    Cases, Linear, Loop, Predicate, Random, Smt, State, Test, VARIABLES, ensure, model, solver,
};
use tearless::logic::Variable;
use tearless::report::{Report, Values};

use crate::cases::Seed;
use crate::oracles::definitions::must_hold_just_where;
use crate::run::{analysis, lowered};

/// The step that adds a vector.
fn adding(stride: &State) -> Smt {
    Smt::all((0..VARIABLES).map(|i| Linear::next(i).equals(Linear::current(i) + stride[i]).smt()))
}

#[test]
fn an_acceleration_is_a_step_repeated_exactly() {
    Cases::new(30, 40).check(|body: &Loop| {
        let found = accelerations(&body.transition(), &mut solver(None)?)?;
        let mut directions = Vec::new();
        for (stride, repeated) in &found {
            let amount = |i| {
                stride
                    .get(&Variable::new(i))
                    .map_or(0, |n| i64::try_from(n).unwrap())
            };
            let (stride, mut power): (State, _) = (std::array::from_fn(amount), Smt::identity());
            for k in 0..=3 {
                let moves = adding(&stride.map(|amount| amount * k));
                (Smt::from(repeated) & moves)
                    .must_equal(&power, format_args!("{k} times {stride:?}"))?;
                ensure(
                    k != 2 || power.is_satisfiable()?,
                    format_args!("{stride:?} cannot be repeated"),
                )?;
                power = power.then(&(body.smt() & adding(&stride)));
            }
            directions.push(stride.map(i64::signum));
        }
        ensure(
            found.len() <= 4 && directions.iter().all_unique() && !directions.contains(&[0; 3]),
            "the directions",
        )?;
        // A direction is left out only for want of room.
        for stride in [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [-1, -1, 0]] {
            let step = body.smt() & adding(&stride);
            let is_covered = found.len() == 4 || directions.contains(&stride);
            ensure(
                is_covered || !step.then(&step).is_satisfiable()?,
                format_args!("{stride:?} is missed"),
            )?;
        }
        Ok(!found.is_empty())
    });
}

#[test]
fn a_loop_with_one_stride_is_iterated_exactly() {
    (Cases::new(15, 40).reaching(&[("one stride", 40)])).check(
        |(guard, seed): &(Predicate, Seed)| {
            let g = &mut seed.generator();
            let stride = [g.pick(&[-2, -1, 1, 3]), g.within(-1..=1), 0];
            let adds =
                (0..VARIABLES).map(|i| Linear::next(i).equals(Linear::current(i) + stride[i]));
            let body = Loop::new(VARIABLES, guard.clone() & Predicate::All(adds.collect()));
            let star = Smt::from(&accelerated(&body.transition(), &mut solver(None)?)?);
            let mut power = Smt::identity();
            for k in 0..=3 {
                let moves = adding(&stride.map(|amount| amount * k));
                (star.clone() & moves).must_equal(&power, format_args!("{k} iterations"))?;
                power = power.then(&body.smt());
            }
            power.is_satisfiable()
        },
    );
}

#[test]
fn a_recurrent_set_is_recurrent_and_holds_the_short_cycles() {
    Cases::new(30, 30).check(|body: &Loop| {
        let (f, found) = (
            body.smt(),
            recurrent_set(&body.transition(), &mut solver(None)?)?,
        );
        let found = Smt::from(&found);
        found.must_entail(
            &(f.clone() & found.primed()).pre(),
            "a successor in the set",
        )?;
        (f.then(&f) & Smt::identity())
            .pre()
            .must_entail(&found, "a cycle of two steps")?;
        found.is_satisfiable()
    });
}

/// `x` counts down while `y` drifts; then comes a loop on `y` that may be stuck.
#[derive(Clone, Debug)]
struct Drifting {
    down: i64,
    drift: i64,
    /// The states from which the second loop does not end.
    stuck: Predicate,
    text: String,
}

impl Drifting {
    /// The state after the first loop.
    fn exit(&self, &[x, y, z]: &State) -> State {
        let rounds = (x.max(0) + self.down - 1) / self.down;
        [x - rounds * self.down, y + rounds * self.drift, z]
    }
}

impl Arbitrary for Drifting {
    fn arbitrary(g: &mut Gen) -> Self {
        let [down, drift, goal] = [g.within(1..=3), g.within(-2..=2), g.within(-3..=3)];
        let moved = g.pick(&[format!("y + {drift}"), format!("plus(y, {drift})")]);
        let [y, z] = [1, 2].map(Linear::current);
        let (enters, is_even) = (
            || y.at_least(goal),
            Predicate::Atom(Test::Multiple(2), y - goal),
        );
        let (order, body, stuck) = g.pick(&[
            ("==", "skip;", y.equals(goal)),
            (">=", "y := y + 1;", enters()),
            ("!=", "y := y - 2;", !(enters() & is_even)),
            (">=", "y := -y;", enters() & (y * -1).at_least(goal)),
            (">=", "y := y + z;", enters() & z.at_least(0)),
            (">=", "{ y := y + 1; z := ?; }", enters()),
        ]);
        let text = format!(
            "proc plus(a, b) {{ return a + b; }}
             z := z; while (x > 0) {{ x := x - {down}; y := {moved}; }}
             while (y {order} {goal}) {body}"
        );
        Drifting {
            down,
            drift,
            stuck,
            text,
        }
    }
}

#[test]
fn loops_that_add_constants_are_decided_exactly() {
    Cases::new(30, 50).check(|case: &Drifting| {
        let found = analysis("default", &case.text)?;
        let diverges = |start: &State| case.stuck.holds(&case.exit(start), start);
        let starts = iproduct!(-2..=10, -10..=10, -1..=1).map(State::from);
        must_hold_just_where(&found.diverging, starts.clone(), diverges)?;
        must_hold_just_where(&found.precondition, starts, |start| !diverges(start))?;
        ensure(found.exact, "the result is not called exact")?;
        Ok(found.verdict() == Verdict::Nonterminating)
    });
}

/// A state with some variables changed.
fn changed(mut state: State, values: &Values) -> State {
    for (value, name) in state.iter_mut().zip(["x", "y", "z"]) {
        *value = values
            .get(name)
            .map_or(*value, |text| text.parse().unwrap());
    }
    state
}

#[test]
fn a_witness_follows_a_run_into_its_recurrent_set() {
    Cases::new(20, 50).check(|case: &Drifting| {
        let text = format!("assume(x >= 10); {}", case.text);
        let found = analysis("paper+refute", &text)?;
        let Some(witness) = Report::new(&lowered(&text), &found, &mut solver(None)?)?.witness
        else {
            return Ok(false);
        };
        let start = changed([0; 3], &witness.initial);
        ensure(
            model(&start, &start).satisfies(&found.diverging),
            "the start does not diverge",
        )?;
        let visited = witness.path.iter().scan(start, |state, visit| {
            *state = changed(*state, &visit.changes);
            Some(*state)
        });
        let (visited, exit) = (visited.collect_vec(), case.exit(&start));
        ensure(
            visited.contains(&exit),
            format_args!("{visited:?} misses {exit:?}"),
        )?;
        let last = visited[visited.len() - 1];
        let there = Predicate::All(
            (0..VARIABLES)
                .map(|i| Linear::current(i).equals(last[i]))
                .collect(),
        );
        there
            .smt()
            .must_entail(&Smt::new(&witness.recurrent_set.smtlib), "the last state")?;
        Ok(true)
    });
}
