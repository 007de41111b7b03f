//! The ω-path expression as a reader sees it: over the edges that are shown, and with a name for
//! each part that is a loop's body, shared or long. Its text is then linear in the size of its DAG.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;

use super::diagram::{Diagram, Look};
use super::document::{Block, definitions, row};
use super::flow::Flow;
use super::strings::clipped;
use crate::paper::paths::{
    Expressions, Loop, Omega, OmegaNode, PathExpressions, Printer, Regular, RegularNode,
};

/// A part is named when it has this many letters and names, or fewer if it is shared.
const LONG: usize = 24;
const LONG_IF_SHARED: usize = 4;
const LONGEST_TEXT: usize = 2000;

/// A node of either kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Finite(Regular),
    Infinite(Omega),
}

use Part::{Finite, Infinite};

/// The copy of an ω-path expression that is shown.
pub(super) struct Expression<'a> {
    flow: &'a Flow<'a>,
    /// The loops of the original, inner ones first.
    pub loops: Vec<Loop>,
    arena: Expressions,
    root: Omega,
    /// The copy of each regular part of the original.
    copies: BTreeMap<Regular, Regular>,
    names: BTreeMap<Regular, String>,
}

impl<'a> Expression<'a> {
    /// Copies the expression without the contracted edges, and names its parts.
    pub fn of(flow: &'a Flow<'a>, paths: &PathExpressions) -> Expression<'a> {
        let mut loops = paths.loops(flow.icfg.graph());
        let mut expression = Expression {
            flow,
            loops: Vec::new(),
            arena: Expressions::default(),
            root: Omega::ZERO,
            copies: BTreeMap::new(),
            names: BTreeMap::new(),
        };
        expression.copy(paths);
        loops.sort_by_key(|found| found.body);
        expression.loops = loops;
        expression.name_loops();
        expression.name_other_parts();
        expression
    }

    /// Rebuilds the expression with `1` for each contracted edge. No cycle consists of those alone.
    fn copy(&mut self, paths: &PathExpressions) {
        let (original, arena, copies) = (paths.expressions(), &mut self.arena, &mut self.copies);
        let mut omegas = BTreeMap::new();
        for part in uses(original, paths.omega()).into_keys() {
            match part {
                Finite(e) => {
                    let copy = match original.regular(e) {
                        RegularNode::Zero | RegularNode::One => e,
                        RegularNode::Letter(edge) if self.flow.letter(edge).is_none() => {
                            Regular::ONE
                        }
                        RegularNode::Letter(edge) => arena.letter(edge),
                        RegularNode::Sum(a, b) => arena.sum(copies[&a], copies[&b]),
                        RegularNode::Product(a, b) => arena.product(copies[&a], copies[&b]),
                        RegularNode::Star(a) => arena.star(copies[&a]),
                    };
                    copies.insert(e, copy);
                }
                Infinite(f) => {
                    let copy = match original.omega(f) {
                        OmegaNode::Zero => f,
                        OmegaNode::Repeat(e) => arena.repeat(copies[&e]),
                        OmegaNode::Prefix(e, g) => arena.prefix(copies[&e], omegas[&g]),
                        OmegaNode::Sum(g, h) => arena.omega_sum(omegas[&g], omegas[&h]),
                    };
                    omegas.insert(f, copy);
                }
            }
        }
        self.root = omegas[&paths.omega()];
    }

    /// Names a body by its line: `loop5`, or `rec5` for a recursion. A second there is `loop5_2`.
    fn name_loops(&mut self) {
        let mut counts = HashMap::new();
        for found in &self.loops {
            let kind = self.flow.entered(found.head).map_or("loop", |_| "rec");
            let name = format!("{kind}{}", self.flow.line(found.head));
            let count = *counts
                .entry(name.clone())
                .and_modify(|n| *n += 1)
                .or_insert(1);
            let name = if count == 1 {
                name
            } else {
                format!("{name}_{count}")
            };
            self.names.insert(self.copies[&found.body], name);
        }
    }

    /// Names the long parts `p1`, `p2` and so on.
    fn name_other_parts(&mut self) {
        let mut lengths = BTreeMap::new();
        for (part, count) in uses(&self.arena, self.root) {
            let Finite(e) = part else { break };
            let length: usize = operands(&self.arena, part).iter().map(|a| lengths[a]).sum();
            if length >= if count > 1 { LONG_IF_SHARED } else { LONG } {
                let name = format!("p{}", self.names.len() + 1 - self.loops.len());
                self.names.entry(e).or_insert(name);
            }
            lengths.insert(
                part,
                if self.names.contains_key(&e) {
                    1
                } else {
                    length.max(1)
                },
            );
        }
    }

    /// The name of a loop's body.
    pub fn name(&self, found: &Loop) -> &str {
        &self.names[&self.copies[&found.body]]
    }

    /// The definition of a loop's body.
    pub fn body(&self, found: &Loop) -> String {
        self.printer().regular(self.copies[&found.body])
    }

    /// Whether anything of a part of the original is shown.
    pub fn shows(&self, original: Regular) -> bool {
        self.copies[&original] != Regular::ONE
    }

    /// The product of some parts of the original.
    pub fn product(&self, originals: &[Regular]) -> String {
        let printer = self.printer();
        let factor = |e: Regular| match (self.names.get(&e), self.arena.regular(e)) {
            (Some(name), _) => name.clone(),
            (None, RegularNode::Sum(..)) => format!("({})", printer.regular(e)),
            (None, _) => printer.regular(e),
        };
        let shown = originals.iter().filter(|e| self.shows(**e));
        clipped(
            &shown.map(|e| factor(self.copies[e])).join(" "),
            LONGEST_TEXT,
        )
    }

    /// The whole expression, and what its names stand for.
    pub fn listing(&self) -> Vec<Block> {
        let printer = self.printer();
        let mut blocks = vec![Block::Code(clipped(
            &printer.omega(self.root),
            LONGEST_TEXT,
        ))];
        if !self.names.is_empty() {
            let rows = self
                .names
                .iter()
                .map(|(e, name)| row(name, printer.regular(*e)));
            blocks.extend(definitions(rows, "definitions"));
        }
        blocks
    }

    /// A printer that knows the names.
    fn printer(&self) -> Printer<'_> {
        let mut printer =
            (self.arena).printer(|edge| self.flow.letter(edge).unwrap_or_default().into());
        self.names
            .iter()
            .for_each(|(e, name)| printer.abbreviate(*e, name.clone()));
        printer
    }

    /// The DAG, with the ω-nodes shaded as in the paper. The factors of a product are numbered.
    pub fn diagram(&self) -> Diagram {
        let uses = uses(&self.arena, self.root);
        let mut diagram = Diagram::new("expression DAG");
        let mut nodes = BTreeMap::from([(
            Infinite(self.root),
            self.draw(Infinite(self.root), &mut diagram),
        )]);
        // Operators come before their operands in this order.
        for &part in uses.keys().rev() {
            let Some(&from) = nodes.get(&part) else {
                continue;
            };
            for (operand, number) in self.spread(part, &uses).into_iter().zip(1..) {
                // A letter is drawn at each use, which spares many crossings.
                let to = match operands(&self.arena, operand).is_empty() {
                    true => self.draw(operand, &mut diagram),
                    false => *nodes
                        .entry(operand)
                        .or_insert_with(|| self.draw(operand, &mut diagram)),
                };
                let label = if self.symbol(part) == "·" {
                    format!("{number}")
                } else {
                    String::new()
                };
                diagram.arrow(from, label, to);
            }
        }
        diagram
    }

    /// Adds the node of a part.
    fn draw(&self, part: Part, diagram: &mut Diagram) -> usize {
        let symbol = self.symbol(part);
        match part {
            Infinite(_) => diagram.node(symbol, Look::Shaded),
            Finite(e) => match self.names.get(&e) {
                Some(name) => diagram.node(format!("{name}: {symbol}"), Look::Boxed),
                None => diagram.node(symbol, Look::Round),
            },
        }
    }

    /// The operands of a part, with nested sums or products taken as one.
    fn spread(&self, part: Part, uses: &BTreeMap<Part, usize>) -> Vec<Part> {
        let (mut pending, mut found) = (vec![part], Vec::new());
        let is_named = |next| matches!(next, Finite(e) if self.names.contains_key(&e));
        while let Some(next) = pending.pop() {
            let nests =
                matches!(self.symbol(next), "+" | "·") && self.symbol(next) == self.symbol(part);
            if next == part || nests && uses[&next] == 1 && !is_named(next) {
                pending.extend(operands(&self.arena, next).into_iter().rev());
            } else {
                found.push(next);
            }
        }
        found
    }

    /// The outermost operator of a part, or its letter.
    fn symbol(&self, part: Part) -> &str {
        match part {
            Finite(e) => match self.arena.regular(e) {
                RegularNode::Zero => "0",
                RegularNode::One => "1",
                RegularNode::Letter(edge) => self.flow.letter(edge).unwrap_or_default(),
                RegularNode::Sum(..) => "+",
                RegularNode::Product(..) => "·",
                RegularNode::Star(_) => "*",
            },
            Infinite(f) => match self.arena.omega(f) {
                OmegaNode::Zero => "0",
                OmegaNode::Repeat(_) => "ω",
                OmegaNode::Prefix(..) => "·",
                OmegaNode::Sum(..) => "+",
            },
        }
    }
}

/// The operands of a part, in order.
fn operands(arena: &Expressions, part: Part) -> Vec<Part> {
    match part {
        Finite(e) => match arena.regular(e) {
            RegularNode::Zero | RegularNode::One | RegularNode::Letter(_) => vec![],
            RegularNode::Sum(a, b) | RegularNode::Product(a, b) => vec![Finite(a), Finite(b)],
            RegularNode::Star(a) => vec![Finite(a)],
        },
        Infinite(f) => match arena.omega(f) {
            OmegaNode::Zero => vec![],
            OmegaNode::Repeat(e) => vec![Finite(e)],
            OmegaNode::Prefix(e, g) => vec![Finite(e), Infinite(g)],
            OmegaNode::Sum(g, h) => vec![Infinite(g), Infinite(h)],
        },
    }
}

/// How often each part of an expression is used. Operands come first in the map's order.
fn uses(arena: &Expressions, root: Omega) -> BTreeMap<Part, usize> {
    let mut counts = BTreeMap::new();
    let mut pending = vec![Infinite(root)];
    while let Some(part) = pending.pop() {
        if *counts
            .entry(part)
            .and_modify(|count| *count += 1)
            .or_insert(1)
            == 1
        {
            pending.extend(operands(arena, part));
        }
    }
    counts
}
