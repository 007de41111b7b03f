//! The way from the loops back to the root of the ω-path expression.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::document::{Block, MOST_ENTRIES, Row, omission, prose, row};
use super::narrator::Narrator;
use super::strings::{clipped, columns};
use crate::arithmetic::logic::hanging;
use crate::arithmetic::smt::Result;
use crate::engine::transition::Transition;
use crate::paper::paths::{Expressions, Omega, OmegaNode, Regular};

/// The formula of a path is not put together from more factors or atoms than this.
const LONGEST_TO_COMPOSE: usize = 200;
const LONGEST_SUM: usize = 500;

/// A step of the way. A run of prefixes is one step, and so is a sum of several.
enum Step {
    Loop,
    Prefix(Vec<Regular>, Omega),
    Sum(Vec<Omega>),
}

impl Step {
    /// The step that ends at an ω-expression.
    fn to(omega: Omega, arena: &Expressions) -> Step {
        let (mut stems, mut rest) = (Vec::new(), omega);
        while let OmegaNode::Prefix(stem, next) = arena.omega(rest) {
            stems.push(stem);
            rest = next;
        }
        match arena.omega(omega) {
            OmegaNode::Prefix(..) => Step::Prefix(stems, rest),
            OmegaNode::Sum(..) => Step::Sum(summands(omega, arena)),
            OmegaNode::Repeat(_) | OmegaNode::Zero => Step::Loop,
        }
    }

    /// The ω-expressions that it starts from.
    fn operands(&self) -> &[Omega] {
        match self {
            Step::Loop => &[],
            Step::Prefix(_, rest) => std::slice::from_ref(rest),
            Step::Sum(parts) => parts,
        }
    }
}

/// The operands of nested sums, in order.
fn summands(omega: Omega, arena: &Expressions) -> Vec<Omega> {
    let (mut pending, mut found) = (vec![omega], Vec::new());
    while let Some(next) = pending.pop() {
        match arena.omega(next) {
            OmegaNode::Sum(left, right) => pending.extend([right, left]),
            _ => found.push(next),
        }
    }
    found
}

/// All steps to the root, each after those that it starts from.
fn steps(root: Omega, arena: &Expressions) -> BTreeMap<Omega, Step> {
    let (mut pending, mut steps) = (vec![root], BTreeMap::new());
    while let Some(omega) = pending.pop() {
        steps.entry(omega).or_insert_with(|| {
            let step = Step::to(omega, arena);
            pending.extend(step.operands());
            step
        });
    }
    steps
}

impl Narrator<'_, '_> {
    /// The steps from the loops to the root, or the last of them if there are many.
    pub fn ascent(&mut self) -> Result<Vec<Block>> {
        let (paths, expression) = (&self.analysis.proof.derivation.paths, self.expression);
        let loop_name = |found| format!("{}^ω", expression.name(found));
        let mut names: BTreeMap<Omega, String> = expression
            .loops
            .iter()
            .map(|found| (found.repeated, loop_name(found)))
            .collect();
        let (mut shown, mut numbers) = (Vec::new(), 1..);
        for (omega, step) in steps(paths.omega(), paths.expressions()) {
            match &step {
                Step::Prefix(stems, rest) if !stems.iter().any(|stem| expression.shows(*stem)) => {
                    names.insert(omega, names[rest].clone());
                    continue;
                }
                Step::Loop => {}
                _ => names.extend(numbers.next().map(|number| (omega, format!("w{number}")))),
            }
            shown.push((omega, step));
        }
        let mut blocks = vec![prose(
            "`⟦w⟧` is the mortal precondition of the infinite paths `w`. A choice needs the \
             preconditions of all its sides. A finite path `F` in front takes the weakest \
             precondition `wp`. The last step covers every infinite path from the root.",
        )];
        let tracked = self.tracked(&self.analysis.proof);
        blocks.extend(tracked.map(|names| prose(format!("These steps track only {names}."))));
        blocks.extend(omission(shown.len(), MOST_ENTRIES, "steps"));
        let last = &shown[shown.len().saturating_sub(MOST_ENTRIES)..];
        let rows = last
            .iter()
            .map(|(omega, step)| self.step(*omega, step, &names));
        blocks.push(Block::Definitions(rows.flatten_ok().try_collect()?));
        Ok(blocks)
    }

    /// A step's expression, and how its precondition follows, if the analysis took it.
    fn step(
        &mut self,
        omega: Omega,
        step: &Step,
        names: &BTreeMap<Omega, String>,
    ) -> Result<Option<Row>> {
        let values = &self.analysis.proof.derivation.values;
        let (Some(mortal), name) = (values.omega_value(omega), &names[&omega]) else {
            return Ok(None);
        };
        let (value, meaning) = (self.precondition(mortal)?, |part| {
            format!("⟦{}⟧", names[part])
        });
        let (definition, rule, path) = match step {
            Step::Loop => return Ok(Some(row(name, value))),
            Step::Sum(parts) => {
                let sum = clipped(
                    &parts.iter().map(|part| &names[part]).join(" + "),
                    LONGEST_SUM,
                );
                (
                    sum,
                    clipped(&parts.iter().map(meaning).join(" && "), LONGEST_SUM),
                    None,
                )
            }
            Step::Prefix(stems, rest) => {
                let definition = format!("{} {}", self.expression.product(stems), names[rest]);
                match values.omega_value(*rest).is_some_and(|rest| rest.is_true()) {
                    true => (definition, "wp(…, true)".into(), None),
                    false => (
                        definition,
                        format!("wp(F, {})", meaning(rest)),
                        Some(self.path(stems)?),
                    ),
                }
            }
        };
        let gap = if columns(&rule) + columns(&value) < 70 {
            " "
        } else {
            "\n"
        };
        let mut text = format!("{rule}{gap}≡ {}", hanging(&value, 2));
        text.extend(path.map(|path| format!("\nwhere F is {}", hanging(&path, 11))));
        Ok(Some(row(format!("{name} = {definition}"), text)))
    }

    /// The transition formula of some paths, one after the other.
    fn path(&mut self, stems: &[Regular]) -> Result<String> {
        let values = &self.analysis.proof.derivation.values;
        let factors: Option<Vec<_>> = stems.iter().map(|stem| values.value(*stem)).collect();
        let size =
            |factors: &[&Transition]| factors.iter().map(|f| 1 + f.guard().size()).sum::<usize>();
        match factors.filter(|factors| size(factors) <= LONGEST_TO_COMPOSE) {
            Some(factors) => self.transition(
                &factors
                    .iter()
                    .fold(Transition::identity(), |f, g| f.then(g)),
            ),
            None => Ok("the formula of that path".into()),
        }
    }
}
