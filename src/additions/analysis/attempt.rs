//! One method on one slice. Its budget can interrupt it, and it goes on where it stopped.

use std::collections::BTreeMap;

use super::default::SharedOperator;
use super::result::Proof;
use super::stages::Method;
use crate::additions::invariants::{Inference, with_invariants};
use crate::additions::semantics::Summaries;
use crate::additions::slice::Slice;
use crate::additions::unrolling::{entry, unrolled};
use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::Result;
use crate::engine::mortal::{Derivation, Mortal, Mp};
use crate::engine::program::{FlowProgram, Icfg};
use crate::engine::transition::{Tf, Transition};
use crate::paper::paths::{Interpretation, Loop, Omega, OmegaAlgebra, PathExpressions};

/// What all attempts work on.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub program: &'a FlowProgram,
    pub icfg: &'a Icfg,
    pub paths: &'a PathExpressions,
}

pub(super) struct Attempt<'a> {
    subject: Subject<'a>,
    pub method: Method,
    operator: SharedOperator,
    summaries: Summaries,
    /// The invariants that are still to be found.
    pending: Option<Inference>,
    /// The values of finite paths only.
    values: Interpretation<Transition, Mortal>,
    /// The precondition of each loop that it has finished.
    pub loops: BTreeMap<Omega, Mortal>,
}

impl<'a> Attempt<'a> {
    pub fn new(
        subject: Subject<'a>,
        method: Method,
        operator: SharedOperator,
        slice: Slice,
    ) -> Self {
        Attempt {
            subject,
            method,
            operator,
            summaries: Summaries::sliced(method.summarising, slice),
            pending: method.invariants,
            values: Interpretation::default(),
            loops: BTreeMap::new(),
        }
    }

    pub fn slice(&self) -> &Slice {
        self.summaries.slice()
    }

    pub fn invariant(&self, found: &Loop) -> Option<&Formula> {
        (self.summaries.invariants()).get(&self.subject.icfg.point(found.head))
    }

    /// Finds the invariants, which the labels of all else need.
    pub fn prepare(&mut self, tf: &mut Tf) -> Result<()> {
        tf.set_iteration(self.method.iteration);
        if let Some(inference) = self.pending {
            let Subject { program, icfg, .. } = self.subject;
            self.summaries = with_invariants(program, icfg, &self.summaries, inference, tf)?;
            self.pending = None;
        }
        Ok(())
    }

    /// Works out the precondition of a loop.
    pub fn analyze(&mut self, found: &Loop, tf: &mut Tf) -> Result<Mortal> {
        let Subject {
            program,
            icfg,
            paths,
        } = self.subject;
        let mut value = |part, tf: &mut Tf| {
            let label = |tf: &mut Tf, edge| self.summaries.label(program, icfg.origin(edge), tf);
            self.values.interpret(paths.expressions(), part, tf, label)
        };
        let body = value(found.body, tf)?;
        let mut mortal = Mp::new(tf, &self.operator).repeat(&body)?;
        if self.method.unrolling && !mortal.is_true() {
            let entry = entry(paths, found.repeated, tf, value)?;
            mortal = unrolled(&entry, &tf.tidied(&body)?, tf)?.unwrap_or(mortal);
        }
        self.loops.insert(found.repeated, mortal.clone());
        Ok(mortal)
    }

    /// The precondition of the whole program, with the `settled` loops taken over from elsewhere.
    pub fn conclude(&mut self, settled: Vec<(Omega, Mortal)>, tf: &mut Tf) -> Result<Proof> {
        let Subject {
            program,
            icfg,
            paths,
        } = self.subject;
        let mut values = self.with_loops();
        for (repeated, mortal) in settled {
            values.assume_omega(repeated, mortal);
        }
        let label = |mp: &mut Mp, edge| self.summaries.label(program, icfg.origin(edge), mp.tf());
        let mp = &mut Mp::new(tf, &self.operator);
        let mortal = values.interpret_omega(paths.expressions(), paths.omega(), mp, label)?;
        Ok(self.proof(values, mortal, tf))
    }

    /// Whether it would conclude what another attempt does, having got no further with any loop.
    pub fn repeats(&self, other: &Attempt) -> bool {
        let Method {
            operator,
            unrolling,
            ..
        } = self.method;
        let is_same = |(repeated, mortal): (&Omega, &Mortal)| {
            other.loops.get(repeated).map(Mortal::unproved) == Some(mortal.unproved())
        };
        self.method
            == Method {
                operator,
                unrolling,
                ..other.method
            }
            && self.slice() == other.slice()
            && self.loops.iter().all(is_same)
    }

    /// The proof of its loops alone.
    pub fn lemma(&self, tf: &mut Tf) -> Proof {
        tf.set_iteration(self.method.iteration);
        self.proof(self.with_loops(), Mortal::nothing(), tf)
    }

    /// Of a loop that it has not finished it claims nothing.
    fn with_loops(&self) -> Interpretation<Transition, Mortal> {
        let mut values = self.values.clone();
        for found in self.subject.paths.loops(self.subject.icfg.graph()) {
            let mortal = self.loops.get(&found.repeated).cloned();
            values.assume_omega(found.repeated, mortal.unwrap_or_else(Mortal::nothing));
        }
        values
    }

    fn proof(&self, values: Interpretation<Transition, Mortal>, mortal: Mortal, tf: &Tf) -> Proof {
        let Subject { icfg, paths, .. } = self.subject;
        Proof {
            derivation: Derivation {
                stars: tf.stars_in(icfg.graph(), paths, &values),
                paths: paths.clone(),
                values,
                mortal,
            },
            iteration: self.method.iteration,
            summaries: self.summaries.clone(),
            lemmas: Vec::new(),
            borrowed: BTreeMap::new(),
        }
    }
}
