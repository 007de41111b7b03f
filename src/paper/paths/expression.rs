//! Regular and ω-regular expressions over edges, as one shared DAG (section 3.1).

use super::{Edge, identifier};

/// A regular expression in an arena of [`Expressions`]. It is greater than its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Regular(u32);

impl Regular {
    /// The expression 0, in every arena.
    pub const ZERO: Regular = Regular(0);
    /// The expression 1, in every arena.
    pub const ONE: Regular = Regular(1);

    /// Its position among the regular expressions of its arena.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An ω-regular expression in an arena of [`Expressions`]. It is greater than its ω-operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Omega(u32);

impl Omega {
    /// The expression 0, in every arena.
    pub const ZERO: Omega = Omega(0);

    /// Its position among the ω-regular expressions of its arena.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The outermost operator of a regular expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RegularNode {
    /// 0: no word.
    Zero,
    /// 1: the empty word.
    One,
    /// The word of one edge.
    Letter(Edge),
    /// `e₁ + e₂`: union.
    Sum(Regular, Regular),
    /// `e₁ e₂`: concatenation.
    Product(Regular, Regular),
    /// `e*`: finite repetition.
    Star(Regular),
}

/// The outermost operator of an ω-regular expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OmegaNode {
    /// 0: no infinite word.
    Zero,
    /// `e^ω`: infinite repetition.
    Repeat(Regular),
    /// `e f`: a finite word, then an infinite one.
    Prefix(Regular, Omega),
    /// `f₁ + f₂`: union.
    Sum(Omega, Omega),
}

/// The arena that holds the nodes of a DAG of expressions.
///
/// The constructors apply the laws of 0 and 1, so every expression but those two recognises some
/// word that is not empty. A method that is given an expression of another arena may panic.
#[derive(Clone, Debug)]
pub struct Expressions {
    regular: Vec<RegularNode>,
    omega: Vec<OmegaNode>,
}

impl Default for Expressions {
    fn default() -> Self {
        Expressions {
            regular: vec![RegularNode::Zero, RegularNode::One],
            omega: vec![OmegaNode::Zero],
        }
    }
}

impl Expressions {
    /// The operator and operands of a regular expression.
    pub fn regular(&self, expression: Regular) -> RegularNode {
        self.regular[expression.index()]
    }

    /// The operator and operands of an ω-regular expression.
    pub fn omega(&self, expression: Omega) -> OmegaNode {
        self.omega[expression.index()]
    }

    /// The number of nodes of both kinds.
    pub fn size(&self) -> usize {
        self.regular.len() + self.omega.len()
    }

    /// The word of one edge.
    pub fn letter(&mut self, edge: Edge) -> Regular {
        self.add_regular(RegularNode::Letter(edge))
    }

    /// `left + right`
    pub fn sum(&mut self, left: Regular, right: Regular) -> Regular {
        match (left, right) {
            (Regular::ZERO, other) | (other, Regular::ZERO) => other,
            _ if left == right => left,
            _ => self.add_regular(RegularNode::Sum(left, right)),
        }
    }

    /// `left right`
    pub fn product(&mut self, left: Regular, right: Regular) -> Regular {
        match (left, right) {
            (Regular::ZERO, _) | (_, Regular::ZERO) => Regular::ZERO,
            (Regular::ONE, other) | (other, Regular::ONE) => other,
            _ => self.add_regular(RegularNode::Product(left, right)),
        }
    }

    /// `body*`
    pub fn star(&mut self, body: Regular) -> Regular {
        match body {
            Regular::ZERO | Regular::ONE => Regular::ONE,
            _ => self.add_regular(RegularNode::Star(body)),
        }
    }

    /// `body^ω`
    pub fn repeat(&mut self, body: Regular) -> Omega {
        match body {
            Regular::ZERO | Regular::ONE => Omega::ZERO,
            _ => self.add_omega(OmegaNode::Repeat(body)),
        }
    }

    /// `stem rest`
    pub fn prefix(&mut self, stem: Regular, rest: Omega) -> Omega {
        match (stem, rest) {
            (Regular::ZERO, _) | (_, Omega::ZERO) => Omega::ZERO,
            (Regular::ONE, _) => rest,
            _ => self.add_omega(OmegaNode::Prefix(stem, rest)),
        }
    }

    /// `left + right`
    pub fn omega_sum(&mut self, left: Omega, right: Omega) -> Omega {
        match (left, right) {
            (Omega::ZERO, other) | (other, Omega::ZERO) => other,
            _ => self.add_omega(OmegaNode::Sum(left, right)),
        }
    }

    /// The first letter of some word of the expression; only 0 and 1 have none.
    pub fn first_edge(&self, expression: Regular) -> Option<Edge> {
        self.outer_edge(expression, |left, _| left)
    }

    /// The last letter of some word of the expression; only 0 and 1 have none.
    pub fn last_edge(&self, expression: Regular) -> Option<Edge> {
        self.outer_edge(expression, |_, right| right)
    }

    /// Descends to a letter, always into the same side of a product.
    fn outer_edge(&self, mut at: Regular, side: fn(Regular, Regular) -> Regular) -> Option<Edge> {
        loop {
            at = match self.regular(at) {
                RegularNode::Zero | RegularNode::One => return None,
                RegularNode::Letter(edge) => return Some(edge),
                RegularNode::Product(left, right) => side(left, right),
                RegularNode::Sum(Regular::ONE, inner)
                | RegularNode::Sum(inner, _)
                | RegularNode::Star(inner) => inner,
            }
        }
    }

    /// Stores a new regular node.
    fn add_regular(&mut self, node: RegularNode) -> Regular {
        let expression = Regular(identifier(self.regular.len()));
        self.regular.push(node);
        expression
    }

    /// Stores a new ω-regular node.
    fn add_omega(&mut self, node: OmegaNode) -> Omega {
        let expression = Omega(identifier(self.omega.len()));
        self.omega.push(node);
        expression
    }
}
