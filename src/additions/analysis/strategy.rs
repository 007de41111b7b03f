//! What to run: an operator, and the additions to the published framework that are switched on.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::addition::Addition;
use super::default::{self, SharedOperator};
use crate::engine::mortal::Operator;
use crate::paper::paths::Algorithm;

/// The questions that each piece of work may ask in the first round of the schedule.
const FIRST_BUDGET: usize = 800;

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
