//! Each published operator gives in the engine what it gives in `paper`, however it is asked.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::analysis::Strategy;
use tearless::laws::internals::Textbook;
use tearless::laws::paper::{logic, value};
use tearless::laws::{self, Cases, Loop, Random, Smt, Stop, Trial, ensure, mp, solver};
use tearless::mortal::{Llrf, Operator, Reason};
use tearless::paper::default_operator;
use tearless::paper::llrf::llrf;
use tearless::paper::phases::{directions, phase_transition_graph};
use tearless::smt::SolverKind;
use tearless::transition::{PhaseGraph, Predicates, Tf};

use crate::cases::{Large, Overshooting, Ranked};
use crate::oracles::definitions::ranked_by;
use crate::run::{PAPER, apply};

/// An operator that is made of the paper's, as `--operator` takes it.
#[derive(Clone, Debug)]
struct Published(String);

impl Arbitrary for Published {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut text = g.pick(&["llrf", "exp"]).to_string();
        for _ in 0..g.below(3) {
            let other = g.pick(&["llrf", "exp"]);
            text = g.pick(&[
                format!("phase({text})"),
                format!("phase({text})"),
                format!("or({text},{other})"),
                format!("then({text},{other})"),
                format!("then({other},{text})"),
            ]);
        }
        Published(text)
    }
}

#[test]
fn operators_agree() {
    Cases::new(120, 30).check(|(Published(text), body): &(Published, Loop)| {
        let strategy: Strategy = text.parse().unwrap();
        let expected = value(Textbook::of(&strategy).unwrap().operator, body)?;
        mp(strategy.operator(), body)?.must_equal(&expected, text)?;
        expected.is_contingent()
    });
}

#[test]
fn paper_is_the_published_default() {
    let named: Strategy = "paper".parse().unwrap();
    assert_eq!(named.operator().to_string(), PAPER.to_string());
    let agrees = |body: &Loop| -> Trial {
        let expected = value(default_operator(), body)?;
        mp(named.operator(), body)?.must_equal(&expected, "paper")?;
        expected.is_contingent()
    };
    Cases::new(30, 30).check(|Overshooting(pair)| agrees(&pair.fine()));
    Cases::new(20, 30).check(|Large::<Loop>(body)| agrees(body));
}

/// The engine ranks a loop just when `paper` does, by terms that rank it. Gives their number.
fn ranks_alike(body: &Loop) -> Result<usize, Stop> {
    let (mortal, expected) = (apply(&Llrf, body)?, llrf(&logic()?, &body.formula())?);
    ensure(
        mortal.is_true() == expected.is_some(),
        format_args!("`paper` finds {expected:?}"),
    )?;
    let Reason::Ranking(ranking) = mortal.reason() else {
        return ensure(expected.is_none(), "no ranking function is given").map(|()| 0);
    };
    body.smt()
        .must_entail(&ranked_by(ranking), "the ranking function ranks")?;
    Ok(ranking.len())
}

#[test]
fn the_same_loops_are_ranked() {
    Cases::new(100, 10).check(|body: &Loop| Ok(ranks_alike(body)? > 0));
    Cases::new(40, 10).check(|Ranked(body)| Ok(ranks_alike(body)? > 1));
}

#[test]
fn phase_graphs_agree() {
    Cases::new(40, 30).check(|Overshooting(pair)| {
        let (body, logic) = (pair.fine(), &logic()?);
        let found = PhaseGraph::of(
            &body.transition(),
            Predicates::Directions,
            &mut solver(None)?,
        )?;
        let expected = phase_transition_graph(logic, &body.formula(), &directions(logic))?;
        let (graph, mut image) = (found.graph(), vec![expected.root()]);
        for cell in found.cells() {
            let transition = logic.model(&(body.formula() & cell.literals.clone()))?;
            let holds_it = |(u, label, v): &(_, &_, _)| {
                u == v && transition.iter().any(|t| t.satisfies(label))
            };
            let (vertex, label, _) = expected.edges().find(holds_it).expect("a cell is empty");
            Smt::from(&cell.transition).must_equal(&Smt::from(label), "a cell")?;
            image.push(vertex);
        }
        let ends = |edge| {
            (
                image[graph.source(edge).index()],
                image[graph.target(edge).index()],
            )
        };
        let expected = expected.edges().map(|(u, _, v)| (u, v));
        ensure(
            graph.edges().map(ends).sorted().eq(expected.sorted()),
            "the edges",
        )?;
        Ok(found.cells().len() > 1)
    });
}

#[test]
fn renaming_changes_nothing() {
    Cases::new(25, 20).check(|body| laws::ignores_names(&PAPER, body));
}

#[test]
fn rewriting_changes_nothing() {
    Cases::new(25, 20).check(|(body, split)| laws::ignores_syntax(&PAPER, body, split));
}

#[test]
fn the_solver_changes_nothing() {
    let installed = SolverKind::ALL
        .iter()
        .map(|&kind| Some(kind))
        .filter(|&kind| solver(kind).is_ok());
    let installed: Vec<_> = installed.collect();
    assert!(
        installed.len() > 1,
        "this needs two of yices-smt2, z3 and cvc5 on the PATH"
    );
    Cases::new(12, 30).check(|body: &Loop| {
        let expected = mp(&PAPER, body)?;
        for &kind in &installed[1..] {
            let solver = &mut solver(kind)?;
            let found = PAPER
                .apply(&body.transition(), &mut Tf::new(solver))?
                .precondition(solver)?;
            Smt::from(&found).must_equal(&expected, solver.kind())?;
        }
        expected.is_contingent()
    });
}
