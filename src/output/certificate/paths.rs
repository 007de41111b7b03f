//! Path expressions once more, in an algebra whose values are formulas of the script.

use std::collections::BTreeMap;

use super::expr::Expr;
use super::relation::Relation;
use super::script::Script;
use crate::arithmetic::smt::{Error, Result, Solver};
use crate::engine::program::{FlowProgram, Line};
use crate::engine::transition::{States, Transition};
use crate::paper::paths::{Omega, OmegaNode, PathExpressions, Regular, RegularAlgebra};

/// A formula with more parts gets a name, so that what the expression shares stays shared.
const LARGEST_UNNAMED: usize = 24;

/// A set of paths, as the script defines it and as the analysis saw it.
#[derive(Clone)]
pub(super) struct Paths {
    pub relation: Relation,
    /// Only says what to claim of a loop. No obligation rests on it.
    pub transition: Transition,
    /// Where the paths start.
    pub line: Line,
}

impl Paths {
    /// Other paths from the same place.
    pub fn with(&self, relation: Relation, transition: &Transition) -> Paths {
        Paths {
            relation,
            transition: transition.clone(),
            line: self.line,
        }
    }
}

/// An algebra of the analysis whose `*` can be justified.
pub(super) trait Iterates:
    RegularAlgebra<Value = Transition, Error = Error> + Sized
{
    fn solver(&mut self) -> &mut Solver;

    /// What the script has for `body*`, with the obligations for it.
    fn justify_star(writer: &mut Writer<Self>, body: &Paths) -> Result<Relation>;
}

/// Runs an algebra of the analysis, and writes the script alongside.
pub(super) struct Writer<'a, A> {
    pub program: &'a FlowProgram,
    pub script: &'a mut Script,
    pub algebra: A,
}

impl<A: Iterates> RegularAlgebra for Writer<'_, A> {
    type Value = Paths;
    type Error = Error;

    fn zero(&mut self) -> Paths {
        Paths {
            relation: Relation::zero(),
            transition: self.algebra.zero(),
            line: Line::default(),
        }
    }

    fn one(&mut self) -> Paths {
        self.zero().with(Relation::one(), &self.algebra.one())
    }

    fn sum(&mut self, left: &Paths, right: &Paths) -> Result<Paths> {
        Ok(Paths {
            relation: self.kept_small(left.relation.or(&right.relation)),
            transition: self.algebra.sum(&left.transition, &right.transition)?,
            line: left.line.max(right.line),
        })
    }

    fn product(&mut self, first: &Paths, second: &Paths) -> Result<Paths> {
        let relation = self.kept_small(first.relation.then(&second.relation));
        let transition = self
            .algebra
            .product(&first.transition, &second.transition)?;
        Ok(first.with(relation, &transition))
    }

    fn star(&mut self, body: &Paths) -> Result<Paths> {
        let body = self.loop_body(body);
        let relation = A::justify_star(self, &body)?;
        Ok(body.with(relation, &self.algebra.star(&body.transition)?))
    }
}

impl<'a, A: Iterates> Writer<'a, A> {
    pub fn new(program: &'a FlowProgram, script: &'a mut Script, algebra: A) -> Self {
        Writer {
            program,
            script,
            algebra,
        }
    }

    /// The relation, under a name if it is large.
    pub fn kept_small(&mut self, relation: Relation) -> Relation {
        match relation.expr.leaves().len() > LARGEST_UNNAMED {
            true => self.script.define("paths", "Some paths.", relation),
            false => relation,
        }
    }

    /// The paths of a loop, under a name.
    pub fn loop_body(&mut self, body: &Paths) -> Paths {
        if matches!(body.relation.expr, Expr::Holds(_)) {
            return body.clone();
        }
        let what = format!("One iteration of the loop at line {}.", body.line);
        let relation = self.script.define("body", &what, body.relation.clone());
        body.with(relation, &body.transition)
    }

    /// The states from which an ω-expression leads to one of its loops, in the set given for that
    /// loop. The `parts` of the expression come operands first, each with what the analysis found.
    pub fn leading_to<'s>(
        &mut self,
        mut sets: BTreeMap<Omega, Relation>,
        paths: &PathExpressions,
        parts: impl Iterator<Item = (Omega, &'s States)>,
        mut stem: impl FnMut(&mut Self, Regular) -> Result<Paths>,
    ) -> Result<Relation> {
        for (part, found) in parts {
            let mut set = match paths.expressions().omega(part) {
                OmegaNode::Repeat(_) => continue,
                OmegaNode::Zero => Relation::zero(),
                OmegaNode::Sum(left, right) => sets[&left].or(&sets[&right]),
                OmegaNode::Prefix(_, rest) if sets[&rest].is_zero() => Relation::zero(),
                OmegaNode::Prefix(first, rest) => {
                    stem(self, first)?.relation.pre_image(&sets[&rest])
                }
            };
            // The analysis did not look at the paths before an empty set, so the script does not.
            if found.formula().is_false() && !set.is_zero() {
                let what = "no path from here leads to a loop in a state that is left open";
                self.script.require(what, &set, Expr::truth(false));
                set = Relation::zero();
            }
            sets.insert(part, self.kept_small(set));
        }
        Ok(sets[&paths.omega()].clone())
    }
}
