//! The constructors and the printer of expressions (section 3.1).

use std::rc::Rc;

use quickcheck::{Arbitrary, Gen};
use tearless::laws::{Cases, Random, ensure, omissions};
use tearless::paths::{Expressions, FlowGraph, Omega, Regular};

use crate::oracles::automaton::Automaton;
use crate::oracles::regex::{Lasso, Regex};

/// Steps that each choose an operator, and two operands among the expressions built so far.
#[derive(Clone, Debug)]
struct Recipe(Vec<[usize; 3]>);

impl Arbitrary for Recipe {
    fn arbitrary(g: &mut Gen) -> Self {
        Recipe(g.several(4..=12, |g| [g.below(8), g.below(60), g.below(60)]))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(omissions(&self.0).into_iter().map(Recipe))
    }
}

/// What a recipe builds in an arena, each beside the tree that no law has rewritten.
struct Built {
    arena: Expressions,
    finite: Vec<(Regular, Rc<Regex>)>,
    infinite: Vec<(Omega, Rc<Regex>)>,
}

impl Recipe {
    fn build(&self) -> Built {
        let (mut graph, mut arena) = (FlowGraph::new(), Expressions::default());
        let mut finite = vec![
            (Regular::ZERO, Regex::Zero.into()),
            (Regular::ONE, Regex::One.into()),
        ];
        let mut infinite = vec![(Omega::ZERO, Rc::new(Regex::Zero))];
        for letter in 0..2 {
            let edge = arena.letter(graph.add_edge(graph.root(), graph.root()));
            let tree = Rc::new(Regex::Letter(letter));
            finite.push((edge, tree.clone()));
            infinite.push((arena.repeat(edge), Regex::Forever(tree).into()));
        }
        for &[operator, i, j] in &self.0 {
            let [(a, left), (b, right)] = [i, j].map(|n| finite[n % finite.len()].clone());
            let [(f, first), (h, second)] = [i, j].map(|n| infinite[n % infinite.len()].clone());
            match operator {
                0 | 1 => finite.push((arena.sum(a, b), Regex::Sum(left, right).into())),
                2 | 3 => finite.push((arena.product(a, b), Regex::Product(left, right).into())),
                4 => finite.push((arena.star(a), Regex::Star(left).into())),
                5 => infinite.push((arena.prefix(a, h), Regex::Product(left, second).into())),
                6 => infinite.push((arena.omega_sum(f, h), Regex::Sum(first, second).into())),
                _ if a == Regular::ONE => infinite.push((arena.repeat(a), Regex::Zero.into())),
                _ if left.has_empty_word() => {}
                _ => infinite.push((arena.repeat(a), Regex::Forever(left).into())),
            }
        }
        Built {
            arena,
            finite,
            infinite,
        }
    }
}

/// Whether no law of 0 and 1 applies anywhere in a tree.
fn is_normal(tree: &Regex) -> bool {
    let is_proper = |part: &Regex| !matches!(part, Regex::Zero | Regex::One) && is_normal(part);
    let is_summand = |part: &Regex| !matches!(part, Regex::Zero) && is_normal(part);
    match tree {
        Regex::Zero | Regex::One | Regex::Letter(_) => true,
        Regex::Sum(a, b) => is_summand(a) && is_summand(b) && (is_proper(a) || is_proper(b)),
        Regex::Product(a, b) => is_proper(a) && is_proper(b),
        Regex::Star(body) | Regex::Forever(body) => is_proper(body),
    }
}

/// Every lasso over two letters with up to three of them written.
fn short_lassos() -> impl Iterator<Item = Lasso> {
    (1..=3).flat_map(|length| {
        itertools::iproduct!(0..1 << length, 0..length).map(move |(bits, knot)| Lasso {
            word: (0..length).map(|at| bits >> at & 1).collect(),
            knot,
        })
    })
}

#[test]
fn constructors_keep_the_language_and_apply_the_laws_of_0_and_1() {
    Cases::new(200, 50).check(|recipe: &Recipe| {
        let Built {
            arena,
            finite,
            infinite,
        } = recipe.build();
        for (expression, plain) in &finite {
            let found = Regex::finite(&arena, *expression);
            let same = Automaton::of_regex(&found).equals(&Automaton::of_regex(plain));
            ensure(
                same && is_normal(&found),
                format_args!("{plain:?} is {found:?}"),
            )?;
        }
        for (expression, plain) in &infinite {
            let found = Regex::infinite(&arena, *expression);
            let same =
                short_lassos().all(|lasso| found.recognises(&lasso) == plain.recognises(&lasso));
            ensure(
                same && is_normal(&found),
                format_args!("{plain:?} is {found:?}"),
            )?;
        }
        let last_finite = finite.iter().map(|(e, _)| e.index()).max().unwrap();
        let last_infinite = infinite.iter().map(|(f, _)| f.index()).max().unwrap();
        ensure(
            arena.size() == last_finite + last_infinite + 2,
            "the number of nodes",
        )?;
        Ok(finite.iter().any(|(_, plain)| !is_normal(plain)))
    });
}

/// A tree as text, in parentheses if it binds less tightly than its `context` asks.
fn written(tree: &Regex, context: u8) -> String {
    let (binding, text) = match tree {
        Regex::Sum(a, b) => (0, format!("{} + {}", written(a, 0), written(b, 0))),
        Regex::Product(a, b) => (1, format!("{} {}", written(a, 1), written(b, 1))),
        Regex::Star(body) => (2, format!("{}*", written(body, 3))),
        Regex::Forever(body) => (2, format!("{}^ω", written(body, 3))),
        Regex::Zero => (3, "0".into()),
        Regex::One => (3, "1".into()),
        Regex::Letter(letter) => (3, format!("e{letter}")),
    };
    if binding < context {
        format!("({text})")
    } else {
        text
    }
}

#[test]
fn expressions_are_printed_by_precedence() {
    Cases::new(200, 12).check(|recipe: &Recipe| {
        let Built {
            arena,
            finite,
            infinite,
        } = recipe.build();
        let printer = arena.printer(|edge| format!("e{}", edge.index()));
        let finite = finite
            .iter()
            .map(|&(e, _)| (printer.regular(e), Regex::finite(&arena, e)));
        let infinite = infinite
            .iter()
            .map(|&(f, _)| (printer.omega(f), Regex::infinite(&arena, f)));
        let mut has_parentheses = false;
        for (text, tree) in finite.chain(infinite) {
            ensure(
                text == written(&tree, 0),
                format_args!("{tree:?} is printed as {text}"),
            )?;
            has_parentheses |= text.contains('(');
        }
        Ok(has_parentheses)
    });
}
