//! Random transition formulas, shaped like the bodies of loops.

use std::cmp::Ordering;

use quickcheck::{Arbitrary, Gen};

use super::random::Random;
use super::syntax::{Linear, Predicate, VARIABLES, large_number};

/// A transition formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// How many of the variables it speaks of. It leaves the others unchanged.
    pub dimension: usize,
    /// What it says of those variables.
    pub body: Predicate,
}

impl Loop {
    /// The formula `body` on the first `dimension` variables.
    pub fn new(dimension: usize, body: Predicate) -> Self {
        Loop { dimension, body }
    }

    /// The transitions that also satisfy a formula over the same variables.
    pub fn restricted(&self, restriction: Predicate) -> Self {
        Loop::new(self.dimension, self.body.clone() & restriction)
    }

    /// The whole formula, which says that the other variables are unchanged.
    pub fn framed(&self) -> Predicate {
        let frame = (self.dimension..VARIABLES).map(|i| Linear::next(i).equals(Linear::current(i)));
        Predicate::All([self.body.clone()].into_iter().chain(frame).collect())
    }

    /// A guard, then one of a few branches that each update every variable.
    pub fn random(g: &mut Gen, dimension: usize) -> Self {
        let branch =
            |g: &mut Gen| Predicate::All((0..dimension).map(|i| update(g, dimension, i)).collect());
        let choice = match g.below(6) {
            0 => branch(g) | branch(g),
            1 => (test(g, dimension) & branch(g)) | (test(g, dimension) & branch(g)),
            2 => either(test(g, dimension), branch(g), branch(g)),
            _ => branch(g),
        };
        let guard = match g.below(8) {
            0 => test(g, dimension) | test(g, dimension),
            1 | 2 => test(g, dimension) & test(g, dimension),
            _ => test(g, dimension),
        };
        Loop::new(dimension, guard & choice)
    }

    /// A loop whose branches each count down a variable, or try to.
    pub fn counting(g: &mut Gen, dimension: usize) -> Self {
        let branch = |g: &mut Gen| {
            let counter = g.below(dimension);
            let (old, bound) = (Linear::current(counter), Linear::random(g, dimension));
            let guard = old.at_least(if g.one_in(3) {
                bound
            } else {
                bound.constant.into()
            });
            let updates = (0..dimension).map(|i| match i.cmp(&counter) {
                Ordering::Equal => old.primed().equals(old - g.within(1..=2)),
                Ordering::Less if !g.one_in(4) => Linear::next(i).equals(Linear::current(i)),
                _ => update(g, dimension, i),
            });
            guard & Predicate::All(updates.collect())
        };
        Loop::new(dimension, Predicate::Any(g.several(1..=2, branch)))
    }

    /// A loop in which one variable must also stay on one side of a large number.
    pub fn large(g: &mut Gen) -> Self {
        let body = Loop::arbitrary(g);
        let x = Linear::current(g.below(body.dimension)) * g.pick(&[1, -1]);
        body.restricted(x.at_least(large_number(g) * g.pick(&[-1, -1, -1, 1])))
    }

    /// What one edge of a flow graph might do to `x` and `y`: a test, an update, or both.
    pub fn edge(g: &mut Gen) -> Self {
        let (tested, updated) = (g.below(3), g.below(3));
        let each = |i| match i == updated {
            true => update(g, 2, i),
            false => Linear::next(i).equals(Linear::current(i)),
        };
        let updates = Predicate::All((0..2).map(each).collect());
        Loop::new(
            2,
            if tested > 0 {
                test(g, 2) & updates
            } else {
                updates
            },
        )
    }

    /// A loop in which `x` may jump over the gap in its guard, while `y` goes through phases.
    pub fn phased(g: &mut Gen) -> Self {
        let [x, y] = [0, 1].map(Linear::current);
        let guards = [
            !x.equals(g.within(-1..=1)),
            !x.equals(0),
            !x.equals(y),
            x.at_least(1) | (x * -1).at_least(g.within(1..=3)),
            x.at_least(g.within(0..=1)),
        ];
        let set = |variable, term: Linear| Linear::next(variable).equals(term);
        let (step, turn) = (g.pick(&[-2, -2, -1, 2, -3]), g.pick(&[-1, -1, 1]));
        let moving = (y * -turn).at_least(g.within(-1..=1));
        let bodies = [
            set(0, x + step) & either(moving.clone(), set(1, y + turn), set(1, y)),
            set(0, x + step) & either(moving.clone(), set(1, y + turn), update(g, 2, 1)),
            set(1, y + turn) & either(moving.clone(), update(g, 2, 0), set(0, x + step)),
            either(
                moving,
                set(0, x) & set(1, y + turn),
                set(0, x + step) & set(1, y),
            ),
            set(0, x + y * g.pick(&[1, -1])) & set(1, y + g.within(-1..=1)),
        ];
        Loop::new(2, g.pick(&guards) & g.pick(&bodies))
    }
}

/// `if condition then … else …`
fn either(condition: Predicate, then: Predicate, otherwise: Predicate) -> Predicate {
    (condition.clone() & then) | (!condition & otherwise)
}

/// A condition on the state before the transition.
fn test(g: &mut Gen, dimension: usize) -> Predicate {
    let term = Linear::random(g, dimension);
    Predicate::random_literal(g, term)
}

/// A constraint on the next value of one variable.
fn update(g: &mut Gen, dimension: usize, variable: usize) -> Predicate {
    let (old, new) = (Linear::current(variable), Linear::next(variable));
    let step = old + g.pick(&[-2, -1, -1, 1, 1, 2]);
    match g.below(20) {
        0 => Predicate::TRUE,
        1 => new.equals(g.within(-2..=2)),
        2 => new.equals(Linear::random(g, dimension)),
        3 => new.at_least(step),
        4 => step.at_least(new),
        5 => new.at_least(step) & (step + 1).at_least(new),
        6 => old.at_least(new * 2) & (new * 2 + 1).at_least(old),
        7 | 8 => new.equals(old + Linear::current(g.below(dimension)) * g.pick(&[1, -1])),
        9..=12 => new.equals(old),
        _ => new.equals(step),
    }
}

/// The same transitions as far as the other variables go, and perhaps more: one is forgotten.
fn forget(formula: &Predicate, variable: usize) -> Predicate {
    let each = |parts: &[Predicate]| parts.iter().map(|part| forget(part, variable)).collect();
    let mentions = |term: &Linear| term.before[variable] != 0 || term.after[variable] != 0;
    match formula {
        Predicate::All(parts) => Predicate::All(each(parts)),
        Predicate::Any(parts) => Predicate::Any(each(parts)),
        _ if formula.atoms().iter().any(|(_, term)| mentions(term)) => Predicate::TRUE,
        _ => formula.clone(),
    }
}

impl Arbitrary for Loop {
    fn arbitrary(g: &mut Gen) -> Self {
        let dimension = g.pick(&[1, 2, 2, 2, 2, 3]);
        match g.below(10) {
            0..=2 => Loop::phased(g),
            3 | 4 => Loop::counting(g, dimension),
            _ => Loop::random(g, dimension),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let dimension = self.dimension;
        Box::new(
            self.body
                .shrink()
                .map(move |body| Loop::new(dimension, body)),
        )
    }
}

/// Two transition formulas with `fine ⊨ coarse`.
#[derive(Clone, Debug)]
pub struct Refinement {
    coarse: Loop,
    restriction: Predicate,
}

impl Refinement {
    /// The formula with fewer transitions.
    pub fn fine(&self) -> Loop {
        self.coarse.restricted(self.restriction.clone())
    }

    /// The formula with more transitions.
    pub fn coarse(&self) -> Loop {
        self.coarse.clone()
    }

    /// A loop with one that is a little weaker, or most often with itself.
    pub fn slight(g: &mut Gen, base: Loop) -> Self {
        let Loop { dimension, body } = base;
        let (coarse, restriction) = match g.below(6) {
            0 => (forget(&body, g.below(dimension)), body),
            1 => (body, test(g, dimension)),
            _ => (body, Predicate::TRUE),
        };
        Refinement {
            coarse: Loop::new(dimension, coarse),
            restriction,
        }
    }

    /// A loop with a stronger or a weaker one.
    pub fn around(g: &mut Gen, base: Loop) -> Self {
        let Loop { dimension, body } = base;
        let variable = g.below(dimension);
        let (coarse, restriction) = match g.below(6) {
            0 => (body, test(g, dimension)),
            1 => (
                forget(&body, variable),
                test(g, dimension) & update(g, dimension, variable),
            ),
            2 => (body.clone() | Loop::random(g, dimension).body, body),
            3 => (
                body.clone() | (test(g, dimension) & forget(&body, variable)),
                body,
            ),
            _ => (forget(&body, dimension - 1), body),
        };
        Refinement {
            coarse: Loop::new(dimension, coarse),
            restriction,
        }
    }
}

impl Arbitrary for Refinement {
    fn arbitrary(g: &mut Gen) -> Self {
        let base = if g.one_in(3) {
            Loop::phased(g)
        } else {
            Loop::arbitrary(g)
        };
        Refinement::around(g, base)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let smaller = (self.coarse.clone(), self.restriction.clone()).shrink();
        Box::new(smaller.map(|(coarse, restriction)| Refinement {
            coarse,
            restriction,
        }))
    }
}
