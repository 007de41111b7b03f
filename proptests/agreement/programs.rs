//! Whole analyses give in the engine what they give in `paper`.

use tearless::laws::paper::logic;
use tearless::laws::{Cases, Linear, Loop, Refinement, Smt, Source, Stop, Trial, ensure, solver};
use tearless::mortal::{Llrf, Mp};
use tearless::paper::{algebras, default_operator};
use tearless::paths::{Algorithm, Edge, FlowGraph};
use tearless::transition::Tf;

use crate::cases::{Cfg, Large, With};
use crate::run::{ALGORITHMS, PAPER, UNPHASED, fast, textbook};

#[test]
fn labelled_graphs_agree() {
    Cases::new(50, 15).check(|(case, is_sparse): &(Cfg, bool)| {
        let (algorithm, solver) = (ALGORITHMS[usize::from(*is_sparse)], &mut solver(None)?);
        let program = case.labelled(Refinement::fine);
        let expected = Smt::from(&algebras::analyze(
            &logic()?,
            &program,
            algorithm,
            default_operator(),
        )?);
        let label = |_: &mut Tf, edge: Edge| Ok(case.labels[edge.index()].fine().transition());
        let found =
            Mp::new(&mut Tf::new(solver), &PAPER).analyze(program.graph(), algorithm, label)?;
        Smt::from(&found.mortal.precondition(solver)?).must_equal(&expected, "the precondition")?;
        expected.is_contingent()
    });
}

fn engines_agree(operator: &str, source: &Source) -> Trial {
    let expected = Smt::from(&textbook(operator)(&source.text())?);
    Smt::from(&fast(operator)(&source.text())?).must_equal(&expected, "the precondition")?;
    expected.is_contingent()
}

#[test]
fn programs_agree() {
    Cases::new(50, 25).check(|With::<0>(source)| engines_agree("paper", source));
    Cases::new(20, 15).check(|Large::<Source>(source)| engines_agree("llrf", source));
}

#[test]
fn programs_with_procedures_agree() {
    Cases::new(15, 20).check(|With::<1>(source)| engines_agree(UNPHASED, source));
    Cases::new(10, 20).check(|With::<2>(source)| engines_agree(UNPHASED, source));
}

#[test]
fn a_stem_before_a_mortal_loop_is_not_evaluated() -> Result<(), Stop> {
    let mut graph = FlowGraph::new();
    let head = graph.add_vertex();
    let stem = graph.add_edge(graph.root(), head);
    graph.add_edge(head, head);
    let x = Linear::current(0);
    let countdown = Loop::new(1, x.at_least(1) & x.primed().equals(x - 1));
    let label = |_: &mut Tf, edge| {
        assert_ne!(edge, stem);
        Ok(countdown.transition())
    };
    let derivation = Mp::new(&mut Tf::new(&mut solver(None)?), &Llrf).analyze(
        &graph,
        Algorithm::Sparse,
        label,
    )?;
    ensure(derivation.mortal.is_true(), "the loop is ranked")
}
