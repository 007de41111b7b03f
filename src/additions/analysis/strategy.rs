//! What to run: an operator, and the additions to the published framework that are switched on.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::{Stage, default};
use crate::additions::summaries::{Closure, Summarising};
use crate::engine::mortal::{Llrf, Operator};
use crate::engine::transition::{Base, Iteration};
use crate::paper::paths::Algorithm;

/// An operator that threads can share.
pub(super) type SharedOperator = Arc<dyn Operator + Send + Sync>;

/// Something that the paper does not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Addition {
    /// Invariants from each loop's context are added to its edges.
    Invariants,
    /// `*` keeps the bounds that each iteration keeps.
    Bounds,
    /// `*` splits on direction predicates.
    Splitting,
    /// Procedure summaries are exact without recursion, and split by signs with it.
    Summaries,
    /// Infinite runs are searched for.
    Refute,
    /// The operator of `default` uses sign predicates as phases.
    Signs,
    /// The operator of `default` uses nested ranking functions.
    Nested,
    /// The operator of `default` looks at two iterations at a time.
    Power,
    /// The operator of `default` sets aside transitions that must stop.
    Settle,
}

impl Addition {
    /// Each addition with its name on the command line.
    pub(super) const NAMED: [(&str, Addition); 9] = [
        ("invariants", Addition::Invariants),
        ("bounds", Addition::Bounds),
        ("splitting", Addition::Splitting),
        ("summaries", Addition::Summaries),
        ("refute", Addition::Refute),
        ("signs", Addition::Signs),
        ("nested", Addition::Nested),
        ("power", Addition::Power),
        ("settle", Addition::Settle),
    ];

    /// Whether it is a part of the default operator rather than of the framework.
    pub(super) fn is_operator(self) -> bool {
        matches!(
            self,
            Addition::Signs | Addition::Nested | Addition::Power | Addition::Settle
        )
    }
}

/// A choice of analysis. It parses from the argument of `--operator`.
///
/// ```
/// use tearless::analysis::{Addition, Strategy};
///
/// let strategy: Strategy = "phase(llrf)+invariants".parse()?;
/// assert!(strategy.has(Addition::Invariants) && !strategy.has(Addition::Refute));
/// # Ok::<(), tearless::analysis::StrategyError>(())
/// ```
#[derive(Clone)]
pub struct Strategy {
    operator: SharedOperator,
    /// For `default`: a weaker and cheaper operator to try first.
    quick: Option<SharedOperator>,
    additions: BTreeSet<Addition>,
    algorithm: Algorithm,
}

/// The strongest analysis that is proved monotone, with the search for infinite runs.
impl Default for Strategy {
    fn default() -> Strategy {
        Strategy::default_with(Addition::NAMED.map(|(_, addition)| addition).into())
    }
}

impl Strategy {
    /// The published framework with any operator, and nothing more.
    pub fn new(operator: impl Operator + Send + Sync + 'static) -> Strategy {
        Strategy {
            operator: Arc::new(operator),
            quick: None,
            additions: BTreeSet::new(),
            algorithm: Algorithm::Sparse,
        }
    }

    fn default_with(additions: BTreeSet<Addition>) -> Strategy {
        let operator = default::strongest(&|addition| additions.contains(&addition));
        Strategy {
            operator,
            quick: Some(Arc::new(default::Quick)),
            additions,
            algorithm: Algorithm::Sparse,
        }
    }

    /// Switches an addition on or off. Parts of the default operator change no other operator.
    pub fn with(mut self, addition: Addition, on: bool) -> Strategy {
        self.additions.retain(|other| *other != addition);
        self.additions.extend(on.then_some(addition));
        match self.quick {
            Some(_) => Strategy::default_with(self.additions).with_algorithm(self.algorithm),
            None => self,
        }
    }

    /// Chooses the path expression algorithm.
    pub fn with_algorithm(self, algorithm: Algorithm) -> Strategy {
        Strategy { algorithm, ..self }
    }

    /// Whether an addition is on.
    pub fn has(&self, addition: Addition) -> bool {
        self.additions.contains(&addition)
    }

    /// The operator that gives `F^ω` its meaning.
    pub fn operator(&self) -> &dyn Operator {
        &*self.operator
    }

    /// The path expression algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// For `default`, an attempt that needs no hull and no projection: ranking functions alone, with
    /// inner loops only forgotten. It is worth making where those two can take very long.
    pub(super) fn glance(&self) -> Option<Stage<'_>> {
        self.quick.is_some().then(|| Stage {
            operator: &Llrf,
            iteration: Base::Forgetting.into(),
            // An unsigned counter is ranked only once its bound is known to be in range.
            invariants: self.has(Addition::Invariants),
            ..self.stages().0
        })
    }

    /// The first full attempt, and the stronger ones after it.
    pub(super) fn stages(&self) -> (Stage<'_>, Vec<Stage<'_>>) {
        let summaries = self.has(Addition::Summaries);
        let summarising = |closure| Summarising {
            closure,
            only_if_recursive: summaries,
        };
        let full = || Stage {
            operator: &*self.operator,
            iteration: Iteration {
                bounds: self.has(Addition::Bounds),
                splitting: self.has(Addition::Splitting),
                base: Base::Published,
            },
            summarising: summarising(if summaries {
                Closure::BySign
            } else {
                Closure::Published
            }),
            invariants: self.has(Addition::Invariants),
        };
        let Some(quick) = self.quick.as_deref() else {
            return (full(), Vec::new());
        };
        let plain = Stage {
            operator: quick,
            iteration: Iteration::default(),
            summarising: summarising(Closure::Published),
            invariants: false,
        };
        (
            plain,
            vec![
                Stage {
                    operator: quick,
                    ..full()
                },
                full(),
            ],
        )
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} with {:?}", self.operator, self.additions)
    }
}
