//! The invariants that `default` gives to the heads of loops (`spec/additions.md`).

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use tearless::laws::{
    Cases, Predicate, State, Stop, VARIABLES, ensure, model, name, solver, states_in_box,
};
use tearless::logic::{Formula, Syntax};
use tearless::program::{Icfg, Summaries, Summarising, infer_invariants};
use tearless::transition::Tf;

use crate::oracles::definitions::must_hold_just_where;
use crate::run::lowered;

const RADIUS: i64 = 3;

/// The invariant of a loop that starts in the small models of a formula, and those models.
fn invariant(start: &Predicate, body: &str) -> Result<(Formula, BTreeSet<State>), Stop> {
    let small = ["x", "y", "z"]
        .map(|x| format!("assume(-{RADIUS} <= {x} && {x} <= {RADIUS});"))
        .join(" ");
    let condition = start.formula().display(Syntax::While, name).to_string();
    let program = lowered(&format!(
        "{small} assume({condition}); while (*) {{ {body} }}"
    ));
    let solver = &mut solver(None)?;
    let found = infer_invariants(
        &program,
        &Icfg::of(&program),
        Summarising::default(),
        &mut Tf::new(solver),
    )?;
    let models = states_in_box(VARIABLES, RADIUS)
        .into_iter()
        .filter(|s| start.holds(s, s));
    let assumed = Summaries::new(Summarising::default(), found.clone());
    ensure(
        *assumed.invariants() == found,
        "the summaries assume other invariants",
    )?;
    // After `assume(false)` the graph has no loop, and so no invariant.
    Ok((Formula::any(found.into_values()), models.collect()))
}

/// Whether a state has each sign and each ordering of variables that all the `reached` ones have.
fn has_common_signs(reached: &BTreeSet<State>, state: &State) -> bool {
    let terms = |&[x, y, z]: &State| [x, y, z, x - y, x - z, y - z];
    iproduct!(0..6, [1, -1], [0, 1]).all(|(term, sign, least)| {
        let holds = |state| terms(state)[term] * sign >= least;
        holds(state) || !reached.iter().all(holds)
    })
}

#[test]
fn an_idle_loop_gets_the_signs_and_the_box_of_its_start() {
    Cases::new(30, 40).check(|start: &Predicate| {
        let (found, reached) = invariant(start, "skip;")?;
        must_hold_just_where(&found, states_in_box(VARIABLES, RADIUS + 1), |state| {
            let within = |i: usize| {
                reached.iter().any(|s| s[i] <= state[i]) && reached.iter().any(|s| s[i] >= state[i])
            };
            has_common_signs(&reached, state) && (0..VARIABLES).all(within)
        })?;
        Ok(!reached.is_empty())
    });
}

#[test]
fn signs_are_struck_out_until_the_rest_are_inductive() {
    // `(x, y, z)` becomes `(y, z, x)`, so a sign can outlast one iteration and fail in the next.
    const ROTATION: &str = "x := x + y + z; z := x - y - z; y := x - y - z; x := x - y - z;";
    Cases::new(30, 40).check(|(a, b): &(Predicate, Predicate)| {
        let (found, starts) = invariant(&(a.clone() & b.clone()), ROTATION)?;
        let reached: BTreeSet<State> = starts
            .iter()
            .flat_map(|&[x, y, z]| [[x, y, z], [y, z, x], [z, x, y]])
            .collect();
        let claimed = states_in_box(VARIABLES, RADIUS)
            .into_iter()
            .filter(|s| model(s, s).satisfies(&found))
            .collect_vec();
        ensure(
            reached.iter().all(|state| claimed.contains(state)),
            format_args!("`{found}` misses a state"),
        )?;
        ensure(
            claimed
                .iter()
                .all(|state| has_common_signs(&reached, state)),
            format_args!("`{found}` is weak"),
        )?;
        Ok(reached != starts)
    });
}
