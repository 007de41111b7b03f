//! Expressions as text.

use std::collections::BTreeMap;

use super::{Edge, Expressions, Omega, OmegaNode, Regular, RegularNode};

/// Writes expressions in the paper's notation, such as `(a + b) c* d^ω`.
///
/// A shared part is written out at each use, which can take exponential space, unless it has been
/// given a name with [`abbreviate`](Printer::abbreviate).
pub struct Printer<'a> {
    expressions: &'a Expressions,
    edge_name: Box<dyn Fn(Edge) -> String + 'a>,
    abbreviations: BTreeMap<Regular, String>,
}

impl Expressions {
    /// A printer that calls each edge by the given name.
    pub fn printer<'a>(&'a self, edge_name: impl Fn(Edge) -> String + 'a) -> Printer<'a> {
        Printer {
            expressions: self,
            edge_name: Box::new(edge_name),
            abbreviations: BTreeMap::new(),
        }
    }
}

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Repetition,
    Atom,
}

/// Something left to write. An operand comes with the least binding that needs no parentheses.
enum Piece {
    Text(&'static str),
    Name(String),
    Finite(Regular, Binding),
    Infinite(Omega, Binding),
}

impl Printer<'_> {
    /// From now on, writes a name for this expression wherever it is an operand.
    pub fn abbreviate(&mut self, expression: Regular, name: String) {
        self.abbreviations.insert(expression, name);
    }

    /// The text of a regular expression; for an abbreviated one, its definition.
    pub fn regular(&self, expression: Regular) -> String {
        self.write(self.regular_pieces(expression).1)
    }

    /// The text of an ω-regular expression.
    pub fn omega(&self, expression: Omega) -> String {
        self.write(self.omega_pieces(expression).1)
    }

    /// Expands the leftmost piece until only text is left.
    fn write(&self, mut pending: Vec<Piece>) -> String {
        let mut text = String::new();
        pending.reverse();
        while let Some(piece) = pending.pop() {
            let (context, (binding, pieces)) = match piece {
                Piece::Text(part) => {
                    text.push_str(part);
                    continue;
                }
                Piece::Name(name) => {
                    text.push_str(&name);
                    continue;
                }
                Piece::Finite(operand, context) => (context, self.operand_pieces(operand)),
                Piece::Infinite(operand, context) => (context, self.omega_pieces(operand)),
            };
            if binding < context {
                text.push('(');
                pending.push(Piece::Text(")"));
            }
            pending.extend(pieces.into_iter().rev());
        }
        text
    }

    /// An operand's name if it has one, and otherwise its parts.
    fn operand_pieces(&self, expression: Regular) -> (Binding, Vec<Piece>) {
        match self.abbreviations.get(&expression) {
            Some(name) => (Binding::Atom, vec![Piece::Name(name.clone())]),
            None => self.regular_pieces(expression),
        }
    }

    /// The outermost operator of a regular expression, among its operands.
    fn regular_pieces(&self, expression: Regular) -> (Binding, Vec<Piece>) {
        use {Binding::*, Piece::*};
        match self.expressions.regular(expression) {
            RegularNode::Zero => (Atom, vec![Text("0")]),
            RegularNode::One => (Atom, vec![Text("1")]),
            RegularNode::Letter(edge) => (Atom, vec![Name((self.edge_name)(edge))]),
            RegularNode::Sum(a, b) => (Sum, vec![Finite(a, Sum), Text(" + "), Finite(b, Sum)]),
            RegularNode::Product(a, b) => (
                Product,
                vec![Finite(a, Product), Text(" "), Finite(b, Product)],
            ),
            RegularNode::Star(a) => (Repetition, vec![Finite(a, Atom), Text("*")]),
        }
    }

    /// The outermost operator of an ω-regular expression, among its operands.
    fn omega_pieces(&self, expression: Omega) -> (Binding, Vec<Piece>) {
        use {Binding::*, Piece::*};
        match self.expressions.omega(expression) {
            OmegaNode::Zero => (Atom, vec![Text("0")]),
            OmegaNode::Repeat(e) => (Repetition, vec![Finite(e, Atom), Text("^ω")]),
            OmegaNode::Prefix(e, f) => (
                Product,
                vec![Finite(e, Product), Text(" "), Infinite(f, Product)],
            ),
            OmegaNode::Sum(f, g) => (Sum, vec![Infinite(f, Sum), Text(" + "), Infinite(g, Sum)]),
        }
    }
}
