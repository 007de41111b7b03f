//! Expressions as plain trees, naive state elimination, and membership of a lasso.

use std::rc::Rc;

use tearless::paths::{Expressions, Omega, OmegaNode, Regular, RegularNode};

use super::relation::Relation;

/// A regular or ω-regular expression over edge numbers.
#[derive(Debug)]
pub enum Regex {
    Zero,
    One,
    Letter(usize),
    Sum(Rc<Regex>, Rc<Regex>),
    Product(Rc<Regex>, Rc<Regex>),
    Star(Rc<Regex>),
    Forever(Rc<Regex>),
}

impl Regex {
    /// The tree of a regular expression.
    pub fn finite(arena: &Expressions, expression: Regular) -> Rc<Regex> {
        let tree = |operand| Regex::finite(arena, operand);
        Rc::new(match arena.regular(expression) {
            RegularNode::Zero => Regex::Zero,
            RegularNode::One => Regex::One,
            RegularNode::Letter(edge) => Regex::Letter(edge.index()),
            RegularNode::Sum(a, b) => Regex::Sum(tree(a), tree(b)),
            RegularNode::Product(a, b) => Regex::Product(tree(a), tree(b)),
            RegularNode::Star(a) => Regex::Star(tree(a)),
        })
    }

    /// The tree of an ω-regular expression.
    pub fn infinite(arena: &Expressions, expression: Omega) -> Rc<Regex> {
        let tree = |operand| Regex::infinite(arena, operand);
        Rc::new(match arena.omega(expression) {
            OmegaNode::Zero => Regex::Zero,
            OmegaNode::Repeat(e) => Regex::Forever(Regex::finite(arena, e)),
            OmegaNode::Prefix(e, f) => Regex::Product(Regex::finite(arena, e), tree(f)),
            OmegaNode::Sum(f, g) => Regex::Sum(tree(f), tree(g)),
        })
    }

    /// The paths from vertex 0 to `goal`, by the textbook's state elimination.
    pub fn by_elimination(size: usize, edges: &[(usize, usize)], goal: usize) -> Rc<Regex> {
        let (start, end) = (size, size + 1);
        let letters = edges.iter().enumerate();
        let letters = letters.map(|(number, &(u, v))| (u, Rc::new(Regex::Letter(number)), v));
        let mut arrows: Vec<_> = letters.collect();
        arrows.extend([(start, 0), (goal, end)].map(|(u, v)| (u, Rc::new(Regex::One), v)));
        for gone in 0..size {
            let between = |u, v| {
                let parallel = arrows.iter().filter(|arrow| (arrow.0, arrow.2) == (u, v));
                let labels = parallel.map(|arrow| arrow.1.clone());
                labels.reduce(|a, b| Rc::new(Regex::Sum(a, b)))
            };
            let cycle = between(gone, gone).unwrap_or(Rc::new(Regex::Zero));
            let cycles = Rc::new(Regex::Star(cycle));
            let bypass = |(u, v)| {
                let stem = Rc::new(Regex::Product(between(u, gone)?, cycles.clone()));
                Some((u, Rc::new(Regex::Product(stem, between(gone, v)?)), v))
            };
            let pairs = itertools::iproduct!(gone + 1..=end, gone + 1..=end);
            let bypasses: Vec<_> = pairs.filter_map(bypass).collect();
            arrows.retain(|arrow| arrow.0 != gone && arrow.2 != gone);
            arrows.extend(bypasses);
        }
        let labels = arrows.into_iter().map(|arrow| arrow.1);
        labels.fold(Rc::new(Regex::Zero), |a, b| Rc::new(Regex::Sum(a, b)))
    }

    /// Whether this ω-expression recognises the lasso.
    pub fn recognises(&self, lasso: &Lasso) -> bool {
        self.recognised_suffixes(lasso) & 1 == 1
    }

    /// The positions of the lasso from which this ω-expression recognises the rest.
    fn recognised_suffixes(&self, lasso: &Lasso) -> u8 {
        match self {
            Regex::Zero => 0,
            Regex::Sum(f, g) => f.recognised_suffixes(lasso) | g.recognised_suffixes(lasso),
            Regex::Product(e, f) => e.moves(lasso).preimage(f.recognised_suffixes(lasso)),
            Regex::Forever(e) => {
                assert!(!e.has_empty_word(), "a cycle has at least one edge");
                e.moves(lasso).endless()
            }
            _ => panic!("not an ω-expression: {self:?}"),
        }
    }

    /// Whether this regular expression recognises the empty word.
    pub fn has_empty_word(&self) -> bool {
        match self {
            Regex::Zero | Regex::Letter(_) | Regex::Forever(_) => false,
            Regex::One | Regex::Star(_) => true,
            Regex::Sum(a, b) => a.has_empty_word() || b.has_empty_word(),
            Regex::Product(a, b) => a.has_empty_word() && b.has_empty_word(),
        }
    }

    /// The pairs of positions of the lasso between which it spells a word of this expression.
    fn moves(&self, lasso: &Lasso) -> Relation {
        match self {
            Regex::Zero | Regex::Forever(_) => Relation::default(),
            Regex::One => Relation::IDENTITY,
            Regex::Letter(letter) => Relation(std::array::from_fn(|at| {
                let last = at + 1 >= lasso.word.len();
                let next = if last { lasso.knot } else { at + 1 };
                u8::from(lasso.word.get(at) == Some(letter)) << next
            })),
            Regex::Sum(a, b) => a.moves(lasso).union(b.moves(lasso)),
            Regex::Product(a, b) => a.moves(lasso).then(b.moves(lasso)),
            Regex::Star(a) => a.moves(lasso).closure(),
        }
    }
}

/// The infinite word `word[..knot] word[knot..]^ω`, with at most 8 letters written.
#[derive(Debug)]
pub struct Lasso {
    pub word: Vec<usize>,
    pub knot: usize,
}
