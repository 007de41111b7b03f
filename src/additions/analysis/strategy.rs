//! What to run: an operator, and the additions to the published framework that are switched on.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::default;
use crate::engine::mortal::Operator;
use crate::paper::paths::Algorithm;

const FIRST_BUDGET: usize = 800;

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
    /// A loop ends if no run that enters it makes a fixed number of iterations.
    Unrolling,
    /// The operator of `default` splits on each variable that has few values.
    Cases,
    /// The operator of `default` finds the states from which a variable never turns round.
    OneWay,
}

impl Addition {
    /// Each addition with its name on the command line.
    pub(super) const NAMED: [(&str, Addition); 12] = [
        ("invariants", Addition::Invariants),
        ("bounds", Addition::Bounds),
        ("splitting", Addition::Splitting),
        ("summaries", Addition::Summaries),
        ("refute", Addition::Refute),
        ("signs", Addition::Signs),
        ("nested", Addition::Nested),
        ("power", Addition::Power),
        ("settle", Addition::Settle),
        ("unrolling", Addition::Unrolling),
        ("cases", Addition::Cases),
        ("oneway", Addition::OneWay),
    ];

    /// Whether it is a part of the default operator rather than of the framework.
    pub(super) fn is_operator(self) -> bool {
        matches!(
            self,
            Addition::Signs
                | Addition::Nested
                | Addition::Power
                | Addition::Settle
                | Addition::Cases
                | Addition::OneWay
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
    /// It is `default`, perhaps without some additions, and so is monotone.
    pub(super) is_default: bool,
    pub(super) is_verdict_only: bool,
    /// The questions that each piece of work may ask in the first round of the schedule.
    pub(crate) first_budget: usize,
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
            is_default: false,
            is_verdict_only: false,
            first_budget: FIRST_BUDGET,
            additions: BTreeSet::new(),
            algorithm: Algorithm::Sparse,
        }
    }

    fn default_with(additions: BTreeSet<Addition>) -> Strategy {
        let operator = default::strongest(&|addition| additions.contains(&addition));
        Strategy {
            is_default: true,
            additions,
            ..Strategy::new(operator)
        }
    }

    /// Switches an addition on or off. Parts of the default operator change no other operator.
    pub fn with(mut self, addition: Addition, on: bool) -> Strategy {
        self.additions.retain(|other| *other != addition);
        self.additions.extend(on.then_some(addition));
        if self.is_default {
            self.operator = default::strongest(&|addition| self.additions.contains(&addition));
        }
        self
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

    /// Chooses whether to stop once the verdict is known.
    pub(crate) fn verdict_only(self, is_verdict_only: bool) -> Strategy {
        Strategy {
            is_verdict_only,
            ..self
        }
    }

    pub(super) fn shared_operator(&self) -> SharedOperator {
        self.operator.clone()
    }
}

impl fmt::Debug for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} with {:?}", self.operator, self.additions)
    }
}
