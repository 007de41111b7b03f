//! Infinite runs in which no state repeats, since the values grow at a steady or a rising pace.
//!
//! A run is followed with one fixed outcome for each free choice. Suppose that four rounds of some
//! cycle take the same path, through the states `s₀ … s₄`, and let `Δʲ` be the `j`-th finite
//! difference at `s₀`. Along one path a round is an affine map `T`, so it takes `s₀ + Σ λⱼ·Δʲ` to
//! `s₀ + Δ¹ + Σ λⱼ·(Δʲ + Δʲ⁺¹)`. If `Δ⁴` is a sum of the lower differences, `T` therefore keeps the
//! set of such points with natural `λ₁ … λ₃`. If each test on the path has one outcome on that
//! whole set, which the differences of its own values show, the run never ends.

use std::collections::HashMap;

use itertools::{Itertools, iproduct};

use super::listing::RADIUS;
use super::programs::{Command, Condition, Source};
use super::syntax::{Linear, Predicate, State, Test, VARIABLES};

const ROUNDS: usize = 4;
/// A round is at most so many iterations, and a run at most `MOST_VISITS`.
const LONGEST_PERIOD: usize = 3;
const MOST_VISITS: usize = 80;
/// Well below the values at which a generated term could overflow.
const MOST_VALUE: i64 = 1 << 40;
/// The ways of making free choices that are tried.
const POLICIES: u64 = 6;

impl Source {
    /// Whether some run from a state is seen to be infinite. It may be so without being seen.
    pub fn is_seen_to_diverge(&self, start: &State) -> bool {
        for policy in 0..POLICIES {
            let mut run = Run {
                source: self,
                state: *start,
                tests: Vec::new(),
                entries: vec![Vec::new(); self.procedures.len()],
                choices: HashMap::new(),
                policy,
                visits: 0,
            };
            let started = start.iter().try_for_each(|value| run.confine(*value));
            match started.and_then(|()| run.block(&self.main)) {
                Err(Exit::Endless) => return true,
                _ if run.choices.is_empty() => break,
                _ => {}
            }
        }
        false
    }
}

/// Why a block does not reach its end.
enum Exit {
    Break,
    Continue,
    Return(i64),
    /// The run has ended, or is followed no further.
    Over,
    Endless,
}

type Flow<T = ()> = Result<T, Exit>;

/// An arrival at the head of a loop or at the entry of a procedure.
#[derive(Clone)]
struct Visit {
    state: State,
    tests_before: usize,
}

struct Run<'a> {
    source: &'a Source,
    state: State,
    /// Each atom that was evaluated, with the value of its term.
    tests: Vec<(Test, i64)>,
    /// For each procedure, the calls that have not returned.
    entries: Vec<Vec<Visit>>,
    /// The outcome of each free choice, by its address in the program.
    choices: HashMap<*const (), i64>,
    policy: u64,
    visits: usize,
}

impl Run<'_> {
    fn block(&mut self, commands: &[Command]) -> Flow {
        commands
            .iter()
            .try_for_each(|command| self.command(command))
    }

    fn command(&mut self, command: &Command) -> Flow {
        match command {
            Command::Assign(x, term) | Command::AssignOrForget(x, term) => {
                self.assign(*x, self.value(term))
            }
            Command::Divide(x, term, operator, divisor) => {
                // Division is affine only while the dividend keeps its sign and its remainder.
                let n = self.value(term);
                self.test(Test::NonNegative, n);
                self.test(Test::Multiple(divisor.abs()), n);
                self.assign(
                    *x,
                    if *operator == '/' {
                        n / divisor
                    } else {
                        n % divisor
                    },
                )
            }
            Command::Forget(x) => {
                let value = self.choose(command) % (2 * RADIUS + 1) - RADIUS;
                self.assign(*x, value)
            }
            Command::Assume(condition) => self.holds(condition).then_some(()).ok_or(Exit::Over),
            Command::If(condition, then, otherwise) => match self.decide(condition) {
                true => self.block(then),
                false => self.block(otherwise),
            },
            Command::While(condition, body) => {
                let mut visits = Vec::new();
                while self.decide(condition) {
                    self.visit(&mut visits)?;
                    match self.block(body) {
                        Err(Exit::Break) => break,
                        Err(Exit::Continue) => {}
                        other => other?,
                    }
                }
                Ok(())
            }
            Command::Tangle([skip, again], a, b) => {
                if !self.decide(skip) {
                    self.block(a)?;
                }
                let mut visits = Vec::new();
                loop {
                    self.visit(&mut visits)?;
                    self.block(b)?;
                    if !self.decide(again) {
                        return Ok(());
                    }
                    self.block(a)?;
                }
            }
            Command::Call(x, procedure, argument) => {
                let result = self.call(*procedure, self.value(argument))?;
                self.assign(*x, result)
            }
            Command::Jump("break") => Err(Exit::Break),
            Command::Jump("continue") => Err(Exit::Continue),
            Command::Jump(_) => Err(Exit::Over),
            Command::Return(term) => Err(Exit::Return(self.value(term))),
        }
    }

    fn call(&mut self, procedure: usize, argument: i64) -> Flow<i64> {
        self.confine(argument)?;
        let hidden = std::mem::replace(&mut self.state[VARIABLES - 1], argument);
        let mut entries = std::mem::take(&mut self.entries[procedure]);
        self.visit(&mut entries)?;
        self.entries[procedure] = entries;
        let result = match self.block(&self.source.procedures[procedure]) {
            Ok(()) => 0,
            Err(Exit::Return(value)) => value,
            // Outside a loop these are written `halt`.
            Err(Exit::Break | Exit::Continue) => return Err(Exit::Over),
            Err(exit) => return Err(exit),
        };
        self.entries[procedure].pop();
        self.state[VARIABLES - 1] = hidden;
        Ok(result)
    }

    fn assign(&mut self, x: usize, value: i64) -> Flow {
        self.state[x] = value;
        self.confine(value)
    }

    fn confine(&mut self, value: i64) -> Flow {
        let is_outside =
            |run: &mut Self, sign: i64| !run.test(Test::NonNegative, RADIUS + sign * value);
        let is_blocked = self.source.confined && (is_outside(self, 1) || is_outside(self, -1));
        match is_blocked || value.abs() > MOST_VALUE {
            true => Err(Exit::Over),
            false => Ok(()),
        }
    }

    fn value(&self, term: &Linear) -> i64 {
        term.value(&self.state, &self.state)
    }

    fn test(&mut self, test: Test, value: i64) -> bool {
        self.tests.push((test, value));
        test.holds(value)
    }

    fn holds(&mut self, predicate: &Predicate) -> bool {
        match predicate {
            Predicate::Atom(test, term) => self.test(*test, self.value(term)),
            Predicate::Not(inner) => !self.holds(inner),
            Predicate::All(parts) => parts.iter().all(|part| self.holds(part)),
            Predicate::Any(parts) => parts.iter().any(|part| self.holds(part)),
        }
    }

    fn decide(&mut self, condition: &Condition) -> bool {
        match condition {
            Some(predicate) => self.holds(predicate),
            None => self.choose(condition) % 2 == 0,
        }
    }

    /// A natural number that is always the same at one place.
    fn choose<T>(&mut self, place: &T) -> i64 {
        let (policy, earlier) = (self.policy as i64, self.choices.len() as i64);
        let place = std::ptr::from_ref(place).cast();
        *(self.choices.entry(place)).or_insert(policy + earlier * (policy / 2))
    }

    fn visit(&mut self, visits: &mut Vec<Visit>) -> Flow {
        self.visits += 1;
        visits.push(Visit {
            state: self.state,
            tests_before: self.tests.len(),
        });
        let last_rounds = |period| visits.iter().rev().step_by(period).next_array();
        let mut rounds = (1..=LONGEST_PERIOD).filter_map(last_rounds);
        match rounds.any(|visits| self.goes_on_for_ever(visits)) {
            true => Err(Exit::Endless),
            false if self.visits > MOST_VISITS => Err(Exit::Over),
            false => Ok(()),
        }
    }

    /// The argument at the top of this file, for the latest visits first.
    fn goes_on_for_ever(&self, mut visits: [&Visit; ROUNDS + 1]) -> bool {
        visits.reverse();
        let paths: [_; ROUNDS] = std::array::from_fn(|i| {
            &self.tests[visits[i].tests_before..visits[i + 1].tests_before]
        });
        let is_settled = |at: usize| is_settled(paths[0][at].0, paths.map(|path| path[at].1));
        let deltas: [_; VARIABLES] =
            std::array::from_fn(|x| differences(visits.map(|visit| visit.state[x])));
        let gives_the_fourth = |(a, b, c)| {
            deltas
                .iter()
                .all(|d| d[4] == a * d[1] + b * d[2] + c * d[3])
        };
        paths.iter().map(|path| path.len()).all_equal()
            && (0..paths[0].len()).all(is_settled)
            && iproduct!(0..4, 0..4, 0..4).any(gives_the_fourth)
    }
}

/// The first value, and its finite differences of each order.
fn differences<const N: usize>(mut values: [i64; N]) -> [i64; N] {
    for order in 1..N {
        (order..N).rev().for_each(|i| values[i] -= values[i - 1]);
    }
    values
}

/// Whether adding differences to the first value can never change the outcome of a test.
fn is_settled(test: Test, values: [i64; ROUNDS]) -> bool {
    let [first, deltas @ ..] = differences(values);
    deltas.iter().all(|&delta| match test {
        Test::Multiple(m) => delta % m == 0,
        Test::Zero => delta == 0 || delta.signum() == first.signum(),
        Test::NonNegative => delta == 0 || (delta > 0) == (first >= 0),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether `while (x > 0) { x := x + step; y := y + pace; }` is seen to diverge.
    fn diverges(step: Linear, pace: Linear, start: State) -> bool {
        let [x, y] = [0, 1].map(Linear::current);
        let body = vec![Command::Assign(0, x + step), Command::Assign(1, y + pace)];
        let source = Source {
            procedures: Vec::new(),
            main: vec![Command::While(Some(x.at_least(1)), body)],
            confined: false,
        };
        source.search(&[start]).immortal.contains(&start)
    }

    #[test]
    fn growing_and_accelerating_runs_are_seen() {
        let [x, y] = [0, 1].map(Linear::current);
        assert!(diverges(1.into(), 0.into(), [1, 0, 0]), "steady");
        assert!(diverges(y, 1.into(), [4, -2, 0]), "falling, then quadratic");
        assert!(diverges(x, 0.into(), [1, 0, 0]), "doubling");
        assert!(diverges(y, x, [1, 1, 0]), "Fibonacci");
    }

    #[test]
    fn a_run_that_grows_for_a_long_time_and_then_ends_is_not() {
        assert!(!diverges(Linear::current(1), (-1).into(), [1, 1_000, 0]));
        assert!(!diverges((-1).into(), 1.into(), [1_000, 0, 0]));
    }

    #[test]
    fn recursion_on_a_growing_argument_is_seen() {
        let z = Linear::current(2);
        let base = Command::If(Some(z.equals(0)), vec![Command::Return(z)], Vec::new());
        let source = Source {
            procedures: vec![vec![base, Command::Call(0, 0, z + 1)]],
            main: vec![Command::Call(0, 0, z)],
            confined: false,
        };
        let diverges = |z| source.is_seen_to_diverge(&[0, 0, z]);
        assert_eq!([-30, 0, 1].map(diverges), [false, false, true]);
    }
}
