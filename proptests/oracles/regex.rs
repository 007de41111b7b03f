//! Expressions as plain trees, naive state elimination, and membership of a lasso.

use std::collections::HashMap;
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
            OmegaNode::Repeat(e) => {
                let cycle = Regex::finite(arena, e);
                assert!(!cycle.has_empty_word(), "a cycle has at least one edge");
                Regex::Forever(cycle)
            }
            OmegaNode::Prefix(e, f) => Regex::Product(Regex::finite(arena, e), tree(f)),
            OmegaNode::Sum(f, g) => Regex::Sum(tree(f), tree(g)),
        })
    }

    /// The expression with each letter replaced by another, or by 1.
    pub fn renamed(&self, letters: &[Option<usize>]) -> Rc<Regex> {
        Rc::new(match self {
            Regex::Zero => Regex::Zero,
            Regex::One => Regex::One,
            Regex::Letter(letter) => letters[*letter].map_or(Regex::One, Regex::Letter),
            Regex::Sum(a, b) => Regex::Sum(a.renamed(letters), b.renamed(letters)),
            Regex::Product(a, b) => Regex::Product(a.renamed(letters), b.renamed(letters)),
            Regex::Star(a) => Regex::Star(a.renamed(letters)),
            Regex::Forever(a) => Regex::Forever(a.renamed(letters)),
        })
    }

    /// The paths from vertex 0 to `goal`, by the textbook's state elimination.
    pub fn by_elimination(size: usize, edges: &[(usize, usize)], goal: usize) -> Rc<Regex> {
        eliminate(size, edges, &[(goal, Rc::new(Regex::One))], |_| None)
    }

    /// The ω-paths from vertex 0, in the same way. When a vertex goes, the paths that come back to
    /// it for ever become an arrow from it to the end.
    pub fn infinite_by_elimination(size: usize, edges: &[(usize, usize)]) -> Rc<Regex> {
        eliminate(size, edges, &[], |cycle| {
            Some(Rc::new(Regex::Forever(cycle)))
        })
    }

    /// Whether this ω-expression recognises the lasso.
    pub fn recognises(&self, lasso: &Lasso) -> bool {
        // A letter relates each position at which it stands to the next position.
        let moves = |letter| {
            Relation(std::array::from_fn(|at| {
                let last = at + 1 >= lasso.word.len();
                let next = if last { lasso.knot } else { at + 1 };
                u8::from(lasso.word.get(at) == Some(&letter)) << next
            }))
        };
        self.starts(&moves) & 1 == 1
    }

    /// The numbers from which some word of this ω-expression can be followed for ever, if each
    /// letter stands for a relation.
    pub fn starts(&self, letters: &dyn Fn(usize) -> Relation) -> u8 {
        self.value(letters, &mut HashMap::new()).preimage(u8::MAX)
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

    /// The relation of a regular expression. That of an ω-expression relates its starts to
    /// themselves, so that `e f` is a composition too. Shared parts are evaluated once.
    fn value(
        &self,
        letters: &dyn Fn(usize) -> Relation,
        known: &mut HashMap<*const Regex, Relation>,
    ) -> Relation {
        let mut of = |part: &Rc<Regex>| {
            if Rc::strong_count(part) == 1 {
                return part.value(letters, known);
            }
            let value = known.get(&Rc::as_ptr(part)).copied();
            let value = value.unwrap_or_else(|| part.value(letters, known));
            *known.entry(Rc::as_ptr(part)).or_insert(value)
        };
        match self {
            Regex::Zero => Relation::default(),
            Regex::One => Relation::IDENTITY,
            Regex::Letter(letter) => letters(*letter),
            Regex::Sum(a, b) => of(a).union(of(b)),
            Regex::Product(a, b) => of(a).then(of(b)),
            Regex::Star(a) => of(a).closure(),
            Regex::Forever(a) => {
                let endless = of(a).endless();
                Relation(Relation::IDENTITY.0.map(|row| row & endless))
            }
        }
    }
}

/// The label that is left between a new start and a new end once all vertices are eliminated.
fn eliminate(
    size: usize,
    edges: &[(usize, usize)],
    exits: &[(usize, Rc<Regex>)],
    staying: impl Fn(Rc<Regex>) -> Option<Rc<Regex>>,
) -> Rc<Regex> {
    let (start, end) = (size, size + 1);
    let letters = edges.iter().enumerate();
    let letters = letters.map(|(number, &(u, v))| (u, Rc::new(Regex::Letter(number)), v));
    let mut arrows: Vec<_> = letters.collect();
    arrows.push((start, Rc::new(Regex::One), 0));
    arrows.extend(exits.iter().map(|(u, label)| (*u, label.clone(), end)));
    let between = |arrows: &[(usize, Rc<Regex>, usize)], u, v| {
        let parallel = arrows.iter().filter(|arrow| (arrow.0, arrow.2) == (u, v));
        (parallel.map(|arrow| arrow.1.clone())).reduce(|a, b| Rc::new(Regex::Sum(a, b)))
    };
    for gone in 0..size {
        let cycle = between(&arrows, gone, gone);
        arrows.extend(
            cycle
                .clone()
                .and_then(&staying)
                .map(|label| (gone, label, end)),
        );
        let cycles = Rc::new(Regex::Star(cycle.unwrap_or(Rc::new(Regex::Zero))));
        let bypass = |(u, v)| {
            let stem = Rc::new(Regex::Product(between(&arrows, u, gone)?, cycles.clone()));
            Some((
                u,
                Rc::new(Regex::Product(stem, between(&arrows, gone, v)?)),
                v,
            ))
        };
        let pairs = itertools::iproduct!(gone + 1..=end, gone + 1..=end);
        let bypasses: Vec<_> = pairs.filter_map(bypass).collect();
        arrows.retain(|arrow| arrow.0 != gone && arrow.2 != gone);
        arrows.extend(bypasses);
    }
    between(&arrows, start, end).unwrap_or(Rc::new(Regex::Zero))
}

/// The infinite word `word[..knot] word[knot..]^ω`, with at most 8 letters written.
#[derive(Debug)]
pub struct Lasso {
    pub word: Vec<usize>,
    pub knot: usize,
}
