//! The interpretation of path expressions in TF and MP (section 5.1, appendix A).

use itertools::Itertools;
use tearless::laws::paper::logic;
use tearless::laws::{
    Cases, Refinement, Smt, State, ensure, immortal, model, reachable, states_in_box,
};
use tearless::paper::algebras::{analyze, paths_to};
use tearless::paper::default_operator;
use tearless::paper::for_free::mp_exp;
use tearless::paper::llrf::mp_llrf;
use tearless::paper::products::ordered_product;
use tearless::paths::Algorithm;

use crate::cases::Cfg;
use crate::oracles::definitions::admits;
use crate::oracles::graph::is_irreducible;
use crate::run::ALGORITHMS;

/// The states that are searched.
fn small_states() -> Vec<State> {
    states_in_box(2, 3)
}

/// The steps of the finely labelled graph that end in a small state.
fn steps(case: &Cfg) -> impl Fn(&(usize, State)) -> Vec<(usize, State)> {
    let states = small_states();
    let labels = case.labels.iter().map(Refinement::fine).collect_vec();
    move |(vertex, from)| {
        let edges = case.graph.edges.iter().zip(&labels);
        let leaving = edges
            .filter(|(edge, _)| edge.0 == *vertex)
            .cartesian_product(&states);
        let taken = leaving.filter(|((_, label), to)| label.body.holds(from, to));
        taken.map(|((edge, _), to)| (edge.1, *to)).collect()
    }
}

#[test]
fn lemma_a_3_finite_paths_are_interpreted_soundly() {
    Cases::new(40, 12).check(|(case, start): &(Cfg, u8)| {
        let start = small_states()
            .into_iter()
            .cycle()
            .nth(usize::from(*start))
            .unwrap();
        let (program, reached) = (
            case.labelled(Refinement::fine),
            reachable([(0, start)], steps(case)),
        );
        let (goal, _) = reached.last().unwrap();
        let vertex = program.graph().vertices().nth(*goal).unwrap();
        let value = Smt::from(&paths_to(&logic()?, &program, vertex)?);
        let ends = reached.iter().filter(|(at, _)| at == goal).collect_vec();
        for (_, end) in ends.iter().step_by(1 + ends.len() / 8) {
            ensure(
                admits(&value, &start, end)?,
                format_args!("{start:?} reaches {end:?} at {goal}"),
            )?;
        }
        Ok(ends.len() > 1)
    });
}

#[test]
fn proposition_5_1_the_analysis_is_sound() {
    Cases::new(50, 15).check(|case: &Cfg| {
        let endless = immortal(
            small_states().into_iter().map(|state| (0, state)),
            steps(case),
        );
        let (logic, program) = (&logic()?, &case.labelled(Refinement::fine));
        for algorithm in ALGORITHMS {
            let mortal = analyze(logic, program, algorithm, default_operator())?;
            for (_, state) in endless.iter().filter(|(vertex, _)| *vertex == 0) {
                let is_claimed = model(state, state).satisfies(&mortal);
                ensure(
                    !is_claimed,
                    format_args!("{algorithm:?}: {state:?} is immortal"),
                )?;
            }
        }
        Ok(!endless.is_empty())
    });
}

#[test]
fn proposition_5_2_the_analysis_is_monotone() {
    Cases::new(50, 15).check(|case: &Cfg| {
        let (logic, mp) = (&logic()?, &ordered_product(mp_llrf, mp_exp));
        let under = |side| analyze(logic, &case.labelled(side), Algorithm::Sparse, mp);
        let coarse = Smt::from(&under(Refinement::coarse)?);
        coarse.must_entail(&Smt::from(&under(Refinement::fine)?), "monotonicity")?;
        coarse.is_contingent()
    });
}

#[test]
fn both_algorithms_agree_on_reducible_graphs() {
    Cases::new(40, 12).check(|case: &Cfg| {
        if is_irreducible(&case.graph) {
            return Ok(false);
        }
        let (logic, program) = (&logic()?, &case.labelled(Refinement::fine));
        let by = |algorithm| analyze(logic, program, algorithm, default_operator());
        let sparse = Smt::from(&by(Algorithm::Sparse)?);
        sparse.must_equal(&Smt::from(&by(Algorithm::Dense)?), "sparse and dense")?;
        sparse.is_contingent()
    });
}
