//! The attempts that lead up to a strategy's own, from the coarsest on.

use super::addition::Addition;
use super::default::{self, SharedOperator};
use super::strategy::Strategy;
use crate::additions::invariants::Inference;
use crate::additions::summaries::{Closure, Summarising};
use crate::engine::transition::{Base, Iteration};

/// A way to prove termination, and how much of the program it looks at.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    pub method: Method,
    pub extent: Extent,
    pub pace: Pace,
}

/// How a stage keeps up with the rounds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pace {
    /// It projects nothing, so its cost is moderate. It has the budget of the next round.
    Ahead,
    Even,
    /// It is costly and seldom of use. It has the budget of the round before, if there was one.
    Behind,
}

/// An analysis of a program or of a slice of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    pub operator: Strength,
    pub iteration: Iteration,
    pub summarising: Summarising,
    pub invariants: Option<Inference>,
    pub unrolling: bool,
}

/// The operators of the stages. Each entails that of `default`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// `llrf` where it gives `true`
    Ranking,
    /// `post(llrf)` where it gives `true`
    LaterRanking,
    /// `then(llrf,exp)`
    Base,
    /// `mp ⊗ phase(closed(mp))` for that `mp`
    Phases,
    /// `cases(mp)` for that `mp`
    Cases,
    /// `oneway`
    OneWay,
    /// The strategy's own.
    Full,
}

/// The variables of a slice, with all whose values flow into them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extent {
    /// Those of the tests that can end an open loop.
    Guards,
    /// Also those that decide which assignments to them are made.
    Control,
    /// Those that any test reads.
    Tests,
    Whole,
}

impl Stage {
    /// Its number in `spec/additions.md`.
    pub fn name(&self) -> &'static str {
        match (self.method.operator, self.extent) {
            (Strength::Ranking, Extent::Guards) => "stage 1",
            (Strength::Ranking, _) if self.method.invariants.is_some() => "stage 5",
            (Strength::Ranking, _) if self.method.unrolling => "stage 7",
            (Strength::Ranking, _) => "stage 2",
            (Strength::LaterRanking, _) => "stage 5",
            (Strength::Base, _) => "stage 3",
            (Strength::Phases, _) if self.method.invariants.is_some() => "stage 6",
            (Strength::Phases, _) => "stage 4",
            (Strength::Cases, _) => "stage 8",
            (Strength::OneWay, _) => "stage 9",
            (Strength::Full, Extent::Guards) => "stage 10",
            (Strength::Full, Extent::Control) => "stage 11",
            (Strength::Full, _) => "stage 12",
        }
    }
}

impl Strength {
    pub(super) fn operator(self, strategy: &Strategy) -> SharedOperator {
        match self {
            Strength::Ranking => default::ranking(),
            Strength::LaterRanking => default::later_ranking(),
            Strength::Base => default::base(),
            Strength::Phases => default::phased(),
            Strength::Cases => default::cases(),
            Strength::OneWay => default::one_way(),
            Strength::Full => strategy.shared_operator(),
        }
    }
}

/// The analysis that defines a strategy's result.
pub(super) fn definition(strategy: &Strategy) -> Method {
    let summaries = strategy.has(Addition::Summaries);
    Method {
        operator: Strength::Full,
        iteration: Iteration {
            bounds: strategy.has(Addition::Bounds),
            splitting: strategy.has(Addition::Splitting),
            base: Base::Published,
        },
        summarising: Summarising {
            closure: if summaries {
                Closure::BySign
            } else {
                Closure::Published
            },
            only_if_recursive: summaries,
        },
        invariants: strategy
            .has(Addition::Invariants)
            .then_some(Inference::Full),
        unrolling: strategy.has(Addition::Unrolling),
    }
}

/// The stages that come before the search for infinite runs, and those that come after it. The last
/// is the [`definition`], which proves all that any other does. Only `default` has others.
pub(super) fn stages(strategy: &Strategy) -> [Vec<Stage>; 2] {
    let full = definition(strategy);
    let stage = |method, extent| Stage {
        method,
        extent,
        pace: Pace::Even,
    };
    let late = |method, extent| Stage {
        method,
        extent,
        pace: Pace::Behind,
    };
    if !strategy.is_default {
        return [vec![stage(full, Extent::Whole)], Vec::new()];
    }
    let plain = |operator| Method {
        operator,
        iteration: Iteration::default(),
        summarising: Summarising {
            closure: Closure::Published,
            ..full.summarising
        },
        invariants: None,
        unrolling: false,
    };
    let ranking = Method {
        iteration: Base::Forgetting.into(),
        ..plain(Strength::Ranking)
    };
    let in_context = |operator| Method {
        operator,
        unrolling: false,
        ..full
    };
    let early = vec![
        stage(ranking, Extent::Guards),
        stage(ranking, Extent::Tests),
        stage(plain(Strength::Base), Extent::Guards),
        stage(plain(Strength::Phases), Extent::Tests),
    ];
    let with_signs = Method {
        operator: match strategy.has(Addition::Post) {
            true => Strength::LaterRanking,
            false => Strength::Ranking,
        },
        invariants: Some(Inference::Signs),
        ..ranking
    };
    let unrolling = Method {
        unrolling: true,
        ..plain(Strength::Ranking)
    };
    let later = [
        full.invariants.map(|_| Stage {
            method: with_signs,
            extent: Extent::Tests,
            pace: Pace::Ahead,
        }),
        Some(stage(in_context(Strength::Phases), Extent::Tests)),
        full.unrolling.then(|| stage(unrolling, Extent::Tests)),
        strategy
            .has(Addition::Cases)
            .then(|| stage(plain(Strength::Cases), Extent::Tests)),
        strategy
            .has(Addition::OneWay)
            .then(|| late(plain(Strength::OneWay), Extent::Tests)),
        Some(late(in_context(Strength::Full), Extent::Guards)),
        Some(late(in_context(Strength::Full), Extent::Control)),
        Some(stage(full, Extent::Whole)),
    ];
    [early, later.into_iter().flatten().collect()]
}
