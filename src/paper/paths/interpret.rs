//! The evaluation of expressions in an algebra (section 5).

use std::collections::BTreeMap;

use super::{
    Edge, Expressions, Omega, OmegaAlgebra, OmegaNode, Regular, RegularAlgebra, RegularNode,
};

/// The values found so far for the nodes of one arena, under one algebra and one semantic function.
///
/// A node is evaluated at most once, and only when its value is needed.
#[derive(Clone, Debug)]
pub struct Interpretation<V, W = ()> {
    regular: BTreeMap<Regular, V>,
    omega: BTreeMap<Omega, W>,
}

impl<V, W> Default for Interpretation<V, W> {
    fn default() -> Self {
        Interpretation {
            regular: BTreeMap::new(),
            omega: BTreeMap::new(),
        }
    }
}

impl<V, W> Interpretation<V, W> {
    /// The value of a regular expression, if it has been evaluated.
    pub fn value(&self, expression: Regular) -> Option<&V> {
        self.regular.get(&expression)
    }

    /// The value of an ω-regular expression, if it has been evaluated.
    pub fn omega_value(&self, expression: Omega) -> Option<&W> {
        self.omega.get(&expression)
    }

    /// Gives an ω-regular expression a value that was found some other way.
    pub(crate) fn assume_omega(&mut self, expression: Omega, value: W) {
        self.omega.insert(expression, value);
    }

    /// The evaluated regular expressions, operands first.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = (Regular, &V)> {
        self.regular.iter().map(|(&node, value)| (node, value))
    }

    /// The evaluated ω-regular expressions, operands first.
    pub fn omega_values(&self) -> impl DoubleEndedIterator<Item = (Omega, &W)> {
        self.omega.iter().map(|(&node, value)| (node, value))
    }
}

impl<V: Clone, W: Clone> Interpretation<V, W> {
    /// `⟦expression⟧`, where `label` is the semantic function that gives each edge its value.
    pub fn interpret<A: RegularAlgebra<Value = V>>(
        &mut self,
        expressions: &Expressions,
        expression: Regular,
        algebra: &mut A,
        mut label: impl FnMut(&mut A, Edge) -> Result<V, A::Error>,
    ) -> Result<V, A::Error> {
        let mut pending = vec![expression];
        while let Some(next) = pending.pop() {
            if self.regular.contains_key(&next) {
                continue;
            }
            let node = expressions.regular(next);
            if let Some(operand) = self.missing_operand(node) {
                pending.extend([next, operand]);
                continue;
            }
            let known = &self.regular;
            let value = match node {
                RegularNode::Zero => algebra.zero(),
                RegularNode::One => algebra.one(),
                RegularNode::Letter(edge) => label(algebra, edge)?,
                RegularNode::Sum(a, b) => algebra.sum(&known[&a], &known[&b])?,
                RegularNode::Product(a, b) => algebra.product(&known[&a], &known[&b])?,
                RegularNode::Star(a) => algebra.star(&known[&a])?,
            };
            self.regular.insert(next, value);
        }
        Ok(self.regular[&expression].clone())
    }

    /// `⟦expression⟧^ω`. A stem whose continuation [absorbs](OmegaAlgebra::absorbs) it is skipped.
    pub fn interpret_omega<A: OmegaAlgebra<Value = V, OmegaValue = W>>(
        &mut self,
        expressions: &Expressions,
        expression: Omega,
        algebra: &mut A,
        mut label: impl FnMut(&mut A, Edge) -> Result<V, A::Error>,
    ) -> Result<W, A::Error> {
        let mut pending = vec![expression];
        while let Some(next) = pending.pop() {
            if self.omega.contains_key(&next) {
                continue;
            }
            let node = expressions.omega(next);
            if let Some(operand) = self.missing_omega_operand(node) {
                pending.extend([next, operand]);
                continue;
            }
            let value = match node {
                OmegaNode::Zero => algebra.omega_zero(),
                OmegaNode::Sum(f, g) => algebra.omega_sum(&self.omega[&f], &self.omega[&g])?,
                OmegaNode::Prefix(_, f) if algebra.absorbs(&self.omega[&f]) => {
                    self.omega[&f].clone()
                }
                OmegaNode::Prefix(e, f) => {
                    let stem = self.interpret(expressions, e, algebra, &mut label)?;
                    algebra.prefix(&stem, &self.omega[&f])?
                }
                OmegaNode::Repeat(e) => {
                    let body = self.interpret(expressions, e, algebra, &mut label)?;
                    algebra.repeat(&body)?
                }
            };
            self.omega.insert(next, value);
        }
        Ok(self.omega[&expression].clone())
    }

    /// The first operand that has no value yet.
    fn missing_operand(&self, node: RegularNode) -> Option<Regular> {
        let operands: &[Regular] = match node {
            RegularNode::Zero | RegularNode::One | RegularNode::Letter(_) => &[],
            RegularNode::Sum(a, b) | RegularNode::Product(a, b) => &[a, b],
            RegularNode::Star(a) => &[a],
        };
        operands.iter().copied().find(|&a| self.value(a).is_none())
    }

    /// The first ω-operand that has no value yet.
    fn missing_omega_operand(&self, node: OmegaNode) -> Option<Omega> {
        let operands: &[Omega] = match node {
            OmegaNode::Zero | OmegaNode::Repeat(_) => &[],
            OmegaNode::Sum(f, g) => &[f, g],
            OmegaNode::Prefix(_, f) => &[f],
        };
        let mut operands = operands.iter().copied();
        operands.find(|&f| self.omega_value(f).is_none())
    }
}
