//! Regrouping long products and sums as balanced trees.
//!
//! Both path algorithms nest a sequence of `n` statements `n` deep. A value grows with the paths
//! that it stands for, so that costs `n²` in time and memory, where a balanced tree costs `n log n`.
//! The languages stay the same, and so do the values, as TF is a semiring and MP a module over it.

use std::collections::HashMap;

use itertools::Itertools;

use crate::paper::paths::{
    Algorithm, Expressions, FlowGraph, Omega, OmegaNode, PathExpressions, Regular, RegularNode,
};

/// A chain with no more links keeps the form that the paper gives it.
const LONGEST_CHAIN: usize = 32;

/// The path expressions of a graph, with its ω-paths balanced.
pub(crate) fn solve_balanced(graph: &FlowGraph, algorithm: Algorithm) -> PathExpressions {
    let mut paths = PathExpressions::solve(graph, algorithm);
    paths.rewrite_omega(balance_omega);
    paths
}

/// The balanced form of each of the `roots`. What they share stays shared.
pub(super) fn balance(arena: &mut Expressions, roots: &[Regular]) -> HashMap<Regular, Regular> {
    let mut uses: HashMap<Regular, usize> = HashMap::new();
    let mut pending = roots.to_vec();
    while let Some(node) = pending.pop() {
        let count = uses.entry(node).or_default();
        *count += 1;
        if *count == 1 {
            pending.extend(arena.regular(node).operands());
        }
    }
    let mut balanced = HashMap::new();
    let mut pending = roots.to_vec();
    while let Some(&node) = pending.last() {
        if balanced.contains_key(&node) {
            pending.pop();
            continue;
        }
        let old = links(arena, node, |inner| uses[&inner] == 1);
        let Some(new): Option<Vec<_>> =
            old.iter().map(|link| balanced.get(link).copied()).collect()
        else {
            pending.extend(old);
            continue;
        };
        let regrouped = match arena.regular(node) {
            _ if new == old && old.len() <= LONGEST_CHAIN => None,
            RegularNode::Sum(..) => new.into_iter().tree_reduce(|a, b| arena.sum(a, b)),
            RegularNode::Star(_) => Some(arena.star(new[0])),
            _ => Some(product(arena, new)),
        };
        balanced.insert(node, regrouped.unwrap_or(node));
    }
    balanced
}

/// The balanced product of some expressions.
pub(crate) fn product(
    arena: &mut Expressions,
    factors: impl IntoIterator<Item = Regular>,
) -> Regular {
    let product = factors.into_iter().tree_reduce(|a, b| arena.product(a, b));
    product.unwrap_or(Regular::ONE)
}

/// The operands of a node, with those of its own kind that are not shared opened up.
fn links(arena: &Expressions, node: Regular, is_own: impl Fn(Regular) -> bool) -> Vec<Regular> {
    let mut links = Vec::new();
    let mut pending = arena.regular(node).operands().rev().collect_vec();
    while let Some(next) = pending.pop() {
        match (arena.regular(node), arena.regular(next)) {
            (RegularNode::Sum(..), RegularNode::Sum(a, b))
            | (RegularNode::Product(..), RegularNode::Product(a, b))
                if is_own(next) =>
            {
                pending.extend([b, a])
            }
            _ => links.push(next),
        }
    }
    links
}

impl RegularNode {
    /// The operands, from left to right.
    pub(crate) fn operands(self) -> impl DoubleEndedIterator<Item = Regular> {
        let operands = match self {
            RegularNode::Zero | RegularNode::One | RegularNode::Letter(_) => [None, None],
            RegularNode::Sum(a, b) | RegularNode::Product(a, b) => [Some(a), Some(b)],
            RegularNode::Star(a) => [Some(a), None],
        };
        operands.into_iter().flatten()
    }
}

impl OmegaNode {
    /// Its ω-operands.
    pub(crate) fn operands(self) -> impl Iterator<Item = Omega> {
        let operands = match self {
            OmegaNode::Zero | OmegaNode::Repeat(_) => [None, None],
            OmegaNode::Sum(f, g) => [Some(f), Some(g)],
            OmegaNode::Prefix(_, f) => [Some(f), None],
        };
        operands.into_iter().flatten()
    }
}

/// The parts of an ω-expression, operands first.
pub(crate) fn omega_parts(arena: &Expressions, root: Omega) -> Vec<Omega> {
    let mut parts = std::collections::BTreeSet::new();
    let mut pending = vec![root];
    while let Some(part) = pending.pop() {
        if parts.insert(part) {
            pending.extend(arena.omega(part).operands());
        }
    }
    parts.into_iter().collect()
}

/// `e₁ … eₙ (side + …)`: one link of a chain of loops.
struct Link {
    stems: Vec<Regular>,
    side: Omega,
}

fn balance_omega(arena: &mut Expressions, root: Omega) -> Omega {
    let parts = omega_parts(arena, root);
    let regular = |part: &Omega| match arena.omega(*part) {
        OmegaNode::Repeat(e) | OmegaNode::Prefix(e, _) => Some(e),
        _ => None,
    };
    let regular = parts.iter().filter_map(regular).collect_vec();
    let regular = balance(arena, &regular);
    let mut sizes: HashMap<Omega, usize> = HashMap::new();
    for part in &parts {
        let below = arena.omega(*part).operands().map(|f| sizes[&f]);
        sizes.insert(*part, below.fold(1, usize::saturating_add));
    }
    Chains {
        arena,
        regular,
        sizes,
    }
    .balanced(root)
}

struct Chains<'a> {
    arena: &'a mut Expressions,
    regular: HashMap<Regular, Regular>,
    sizes: HashMap<Omega, usize>,
}

impl Chains<'_> {
    /// Follows the larger operand of each sum. Only the smaller recurses, so the depth is logarithmic.
    fn balanced(&mut self, root: Omega) -> Omega {
        let (mut links, mut stems, mut at) = (Vec::new(), Vec::new(), root);
        let mut is_same = true;
        let last = loop {
            match self.arena.omega(at) {
                OmegaNode::Zero => break at,
                OmegaNode::Repeat(body) if self.regular[&body] == body => break at,
                OmegaNode::Repeat(body) => break self.arena.repeat(self.regular[&body]),
                OmegaNode::Prefix(stem, rest) => {
                    stems.push(self.regular[&stem]);
                    is_same &= self.regular[&stem] == stem && stems.len() <= LONGEST_CHAIN;
                    at = rest;
                }
                OmegaNode::Sum(f, g) => {
                    let small;
                    (small, at) = match self.sizes[&f] <= self.sizes[&g] {
                        true => (f, g),
                        false => (g, f),
                    };
                    let (stems, side) = (std::mem::take(&mut stems), self.balanced(small));
                    links.push(Link { stems, side });
                    is_same &= side == small && links.len() <= LONGEST_CHAIN;
                }
            }
        };
        if is_same && last == at {
            return root;
        }
        links.push(Link { stems, side: last });
        self.chain(&links).1
    }

    /// The stem through the links, and the ω-paths that leave at one of them.
    fn chain(&mut self, links: &[Link]) -> (Regular, Omega) {
        if let [Link { stems, side }] = links {
            return self.prefixed(stems, *side);
        }
        let (first, second) = links.split_at(links.len() / 2);
        let (later, tail) = self.chain(second);
        let (earlier, head) = self.chain(first);
        let tail = self.arena.prefix(earlier, tail);
        let stem = self.arena.product(earlier, later);
        (stem, self.arena.omega_sum(head, tail))
    }

    /// The groups double in size away from the loop, as the last few steps mostly decide it, and
    /// then the earlier ones are never evaluated.
    fn prefixed(&mut self, mut stems: &[Regular], mut rest: Omega) -> (Regular, Omega) {
        let (mut whole, mut size) = (Regular::ONE, 1);
        while !stems.is_empty() {
            let group;
            (stems, group) = stems.split_at(stems.len().saturating_sub(size));
            let group = product(self.arena, group.iter().copied());
            whole = self.arena.product(group, whole);
            rest = self.arena.prefix(group, rest);
            size *= 2;
        }
        (whole, rest)
    }
}
