//! Section 5.2: procedures. Endless recursion becomes an infinite path, like an endless loop.

use std::collections::BTreeMap;

use super::logic::Logic;
use super::paths::Vertex;
use super::system::Labelled;
use super::transition::{TransitionFormula, identity, unchanged};
use crate::arithmetic::logic::Variable;

/// A procedure, known by its two ends. Arguments and results pass through globals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Procedure {
    /// `entry(p)`
    pub entry: Vertex,
    /// `exit(p)`
    pub exit: Vertex,
}

/// `Λ(e)`: what an edge does.
#[derive(Clone, Debug)]
pub enum Command {
    /// A transition.
    Step(TransitionFormula),
    /// A call.
    Call(Procedure),
}

/// `⟨V, E, Proc, Λ, entry, exit⟩`
#[derive(Clone, Debug)]
pub struct Program {
    /// `V`, `E` and `Λ`. The root has no edge: it is kept for the start of a run.
    pub graph: Labelled<Command>,
    /// `Proc`
    pub procedures: Vec<Procedure>,
    /// `LVar`. The other variables are `GVar`.
    pub locals: Vec<Variable>,
}

/// A summary assignment `S`: for each procedure, a formula that holds of each call that returns.
pub type Summaries = BTreeMap<Procedure, TransitionFormula>;

impl Command {
    /// `L_S(e)`: the formula of a step, or the summary of the procedure that is called.
    fn meaning(&self, summaries: &Summaries) -> TransitionFormula {
        match self {
            Command::Step(f) => f.clone(),
            Command::Call(p) => summaries[p].clone(),
        }
    }
}

impl Program {
    /// `⟨V, E⟩` under `L_S`, with an edge `1` from the root to `start`.
    pub fn cfg(&self, logic: &Logic, summaries: &Summaries, start: Vertex) -> Labelled {
        let mut cfg = self.graph.without_edges();
        cfg.add_edge(cfg.root(), identity(logic), start);
        for (u, command, v) in self.graph.edges() {
            cfg.add_edge(u, command.meaning(summaries), v);
        }
        cfg
    }

    /// The ICFG. For the calls that never return it also has the edges
    /// `Interproc ≜ { ⟨u, entry(p)⟩ : Λ(u, v) = p }`, which keep the globals and forget the locals.
    ///
    /// Its [analysis](super::algebras::analyze) is a mortal precondition at `start` (Theorem 5.3).
    pub fn icfg(&self, logic: &Logic, summaries: &Summaries, start: Vertex) -> Labelled {
        let globals = logic.variables().filter(|x| !self.locals.contains(x));
        let mut icfg = self.cfg(logic, summaries, start);
        for (u, command, _) in self.graph.edges() {
            if let Command::Call(p) = command {
                icfg.add_edge(u, unchanged(globals.clone()), p.entry);
            }
        }
        icfg
    }
}
