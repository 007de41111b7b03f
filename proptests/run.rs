//! Runs either implementation on a generated case.

use itertools::Itertools;
use tearless::analysis::{Analysis, Strategy, analyze};
use tearless::lang;
use tearless::laws::internals::Textbook;
use tearless::laws::{Loop, Refinement, Smt, Stop, solver};
use tearless::logic::Formula;
use tearless::mortal::{Llrf, Mortal, MpExp, Operator, Phase, Then};
use tearless::paper::system::Labelled;
use tearless::paths::{Algorithm, RegularAlgebra};
use tearless::program::FlowProgram;
use tearless::transition::{Iteration, Predicates, Tf, Transition};

use crate::cases::Cfg;

pub const ALGORITHMS: [Algorithm; 2] = [Algorithm::Dense, Algorithm::Sparse];

/// The published default, in the fast engine.
pub const PAPER: Phase<Then<Llrf, MpExp>> = Phase(Predicates::Directions, Then(Llrf, MpExp));

/// The operator for running `paper` on recursion. A call forgets every local, and a recursion that
/// cannot go two deep has a phase for each way in which they all move.
pub const UNPHASED: &str = "then(llrf,exp)";

/// A while-program as flow graphs.
pub fn lowered(text: &str) -> FlowProgram {
    lang::lower(&lang::parse(text).expect(text)).expect(text)
}

fn strategy(text: &str) -> Strategy {
    text.parse().expect(text)
}

/// Analyses a program as `--operator operator` does.
pub fn analysis(operator: &str, text: &str) -> Result<Analysis, Stop> {
    Ok(analyze(
        &lowered(text),
        &strategy(operator),
        &mut solver(None)?,
    )?)
}

/// A function from the text of a program to its precondition.
pub trait Engine: Fn(&str) -> Result<Formula, Stop> {}

impl<T: Fn(&str) -> Result<Formula, Stop>> Engine for T {}

/// `--engine fast --operator operator`
pub fn fast(operator: &str) -> impl Engine {
    move |text: &str| Ok(analysis(operator, text)?.precondition)
}

/// `--engine textbook --operator operator`
pub fn textbook(operator: &str) -> impl Engine {
    let textbook = Textbook::of(&strategy(operator)).expect(operator);
    move |text: &str| Ok(textbook.precondition(&lowered(text), solver(None)?)?)
}

/// `mp(F)` with its reason.
pub fn apply(operator: &dyn Operator, body: &Loop) -> Result<Mortal, Stop> {
    Ok(operator.apply(&body.transition(), &mut Tf::new(&mut solver(None)?))?)
}

/// The `*` with the given additions.
pub fn iteration(bounds: bool, splitting: bool) -> Iteration {
    let mut iteration = Iteration::default();
    (iteration.bounds, iteration.splitting) = (bounds, splitting);
    iteration
}

/// `F*` as the fast engine computes it.
pub fn star(iteration: Iteration, body: &Transition) -> Result<Smt, Stop> {
    let mut solver = solver(None)?;
    let mut tf = Tf::new(&mut solver);
    tf.set_iteration(iteration);
    Ok(Smt::from(&tf.star(body)?))
}

impl Cfg {
    /// The graph for `paper`, under the fine or the coarse labels.
    pub fn labelled(&self, side: fn(&Refinement) -> Loop) -> Labelled {
        let mut program = Labelled::new();
        let others = (1..self.graph.size)
            .map(|_| program.add_vertex())
            .collect_vec();
        let vertices = [vec![program.root()], others].concat();
        for (&(u, v), label) in self.graph.edges.iter().zip(&self.labels) {
            program.add_edge(vertices[u], side(label).formula(), vertices[v]);
        }
        program
    }
}
