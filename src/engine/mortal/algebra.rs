//! The ω-algebra MP over TF (section 5.1), and the analysis of a labelled flow graph.

use super::{Mortal, Operator, Reason};
use crate::arithmetic::smt::{Error, Result};
use crate::engine::balance::solve_balanced;
use crate::engine::transition::{Stars, States, TIDYING, Tf, Transition};
use crate::paper::paths::{
    Algorithm, Edge, FlowGraph, Interpretation, OmegaAlgebra, PathExpressions, RegularAlgebra,
};

/// Larger sets are not tested for emptiness on the way: a long program would pay for it at each step.
const LARGEST_TO_CHECK: usize = 100;

/// The algebra of mortal preconditions for one operator.
pub struct Mp<'a, 's> {
    tf: &'a mut Tf<'s>,
    operator: &'a dyn Operator,
}

/// An ω-path expression with the values that its interpretation gave to its parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// The expression.
    pub paths: PathExpressions,
    /// The values of the parts that were needed.
    pub values: Interpretation<Transition, Mortal>,
    /// The stars that they rest on.
    pub(crate) stars: Stars,
    /// The value of the whole: a mortal precondition for the root.
    pub mortal: Mortal,
}

impl<'a, 's> Mp<'a, 's> {
    /// The algebra in which `F^ω` is `operator(F)`.
    pub fn new(tf: &'a mut Tf<'s>, operator: &'a dyn Operator) -> Mp<'a, 's> {
        Mp { tf, operator }
    }

    /// The algebra beneath.
    pub(crate) fn tf(&mut self) -> &mut Tf<'s> {
        self.tf
    }

    /// Computes the ω-path expression of a labelled flow graph, and interprets it.
    pub fn analyze(
        &mut self,
        graph: &FlowGraph,
        algorithm: Algorithm,
        label: impl FnMut(&mut Tf<'s>, Edge) -> Result<Transition>,
    ) -> Result<Derivation> {
        self.interpret(graph, solve_balanced(graph, algorithm), label)
    }

    /// Interprets the given ω-path expression of a labelled flow graph.
    pub(crate) fn interpret(
        &mut self,
        graph: &FlowGraph,
        paths: PathExpressions,
        mut label: impl FnMut(&mut Tf<'s>, Edge) -> Result<Transition>,
    ) -> Result<Derivation> {
        let mut values = Interpretation::default();
        let label = |mp: &mut Self, edge| label(mp.tf, edge);
        let mortal = values.interpret_omega(paths.expressions(), paths.omega(), self, label)?;
        Ok(Derivation {
            stars: self.tf.stars_in(graph, &paths, &values),
            paths,
            values,
            mortal,
        })
    }
}

impl OmegaAlgebra for Mp<'_, '_> {
    type OmegaValue = Mortal;

    /// With no infinite path, every state is mortal.
    fn omega_zero(&mut self) -> Mortal {
        Mortal::outside(States::none(), Reason::Paths)
    }

    /// `S₁ ∧ S₂`
    fn omega_sum(&mut self, left: &Mortal, right: &Mortal) -> Result<Mortal> {
        Ok(Mortal::outside(
            left.unproved().union(right.unproved()),
            Reason::Paths,
        ))
    }

    /// `wp(F, S)`
    fn prefix(&mut self, path: &Transition, rest: &Mortal) -> Result<Mortal> {
        (self.tf.solver()).spend(TIDYING * (path.size() + rest.unproved().formula().size()))?;
        let unproved = path.pre_image(rest.unproved()).compact(self.tf.solver())?;
        match unproved.formula().size() <= LARGEST_TO_CHECK {
            true => Mortal::checked(unproved, Reason::Paths, self.tf.solver()),
            false => Ok(Mortal::outside(unproved, Reason::Paths)),
        }
    }

    /// `mp(F)`
    fn repeat(&mut self, body: &Transition) -> Result<Mortal> {
        self.operator.apply(&self.tf.tidied(body)?, self.tf)
    }

    /// `wp(F, true)` is `true`, so `F` need not be computed.
    fn absorbs(&self, rest: &Mortal) -> bool {
        rest.is_true()
    }
}

/// The finite paths are interpreted in TF.
impl RegularAlgebra for Mp<'_, '_> {
    type Value = Transition;
    type Error = Error;

    fn zero(&mut self) -> Transition {
        self.tf.zero()
    }

    fn one(&mut self) -> Transition {
        self.tf.one()
    }

    fn sum(&mut self, left: &Transition, right: &Transition) -> Result<Transition> {
        self.tf.sum(left, right)
    }

    fn product(&mut self, first: &Transition, second: &Transition) -> Result<Transition> {
        self.tf.product(first, second)
    }

    fn star(&mut self, body: &Transition) -> Result<Transition> {
        self.tf.star(body)
    }
}
