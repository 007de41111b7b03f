//! The forms that a transition formula or a set of states is kept in.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use tearless::laws::internals::{
    changed_by, compact, factors, projected, simplified, tidy, with_true_frame,
};
use tearless::laws::{AFTER, BEFORE, Cases, Loop, Predicate, Smt, VARIABLES, ensure, solver};
use tearless::logic::{BoundVariable, Symbol, Variable};
use tearless::transition::{States, Tf, Transition};

use crate::run::iteration;

/// The bound variables of a transition.
fn bound_variables(transition: &Transition) -> BTreeSet<Symbol> {
    let terms = transition
        .changing()
        .map(|x| transition.next(x))
        .collect_vec();
    let symbols = terms.iter().flat_map(|term| term.symbols());
    symbols
        .chain(transition.guard().symbols())
        .filter(|symbol| symbol.is_fresh())
        .collect()
}

/// Says that a variable keeps its value.
fn is_kept(index: usize) -> Smt {
    Smt::new(format!("(= {} {})", BEFORE[index], AFTER[index]))
}

#[test]
fn each_form_of_a_transition_is_equivalent() {
    Cases::new(30, 40).check(|(f, g): &(Loop, Loop)| {
        let (both, meaning) = (f.transition().then(&g.transition()), f.smt().then(&g.smt()));
        let solver = &mut solver(None)?;
        let (tidied, framed, plain) = (
            tidy(&both),
            with_true_frame(&both, solver)?,
            projected(&both, solver)?,
        );
        let again = Transition::from_relation(&both.relation(), both.changing());
        for form in [&tidied, &framed, &plain, &again] {
            Smt::from(form).must_equal(&meaning, "another form")?;
        }
        let numbered = (0..).map(|number| Symbol::Fresh(BoundVariable::new(number)));
        ensure(
            bound_variables(&tidied)
                .into_iter()
                .zip(numbered)
                .all(|(a, b)| a == b),
            "the numbering",
        )?;
        ensure(
            bound_variables(&plain).len() <= both.changing().count(),
            "a bound variable is left",
        )?;
        for index in 0..VARIABLES {
            let listed = framed.changing().contains(&Variable::new(index));
            ensure(
                listed != meaning.entails(&is_kept(index))?,
                "the true frame",
            )?;
        }
        meaning.is_satisfiable()
    });
}

#[test]
fn a_formula_is_moved_across_a_transition() {
    Cases::new(30, 40).check(|(body, goal): &(Loop, Predicate)| {
        let (transition, expected) = (body.transition(), body.smt() & goal.smt().primed());
        let primed = goal.replace(&mut |test, term| Predicate::Atom(test, term.primed()));
        for moved in [
            transition.afterwards(&goal.formula()),
            transition.bind(&primed.formula()),
        ] {
            let assignment = transition
                .changing()
                .map(|x| (x, transition.after(&x.current())));
            let restricted = Transition::new(transition.guard().clone() & moved, assignment);
            Smt::from(&restricted).must_equal(&expected, "the formula afterwards")?;
        }
        expected.is_satisfiable()
    });
}

#[test]
fn factors_share_nothing_and_make_up_the_whole() {
    Cases::new(60, 10).check(|body: &Loop| {
        let whole = body.transition();
        let parts = factors(&whole);
        ensure(
            parts.iter().flat_map(Transition::variables).all_unique(),
            "a variable is shared",
        )?;
        ensure(
            parts
                .iter()
                .flat_map(Transition::changing)
                .sorted()
                .eq(whole.changing()),
            "what changes",
        )?;
        let product = parts
            .iter()
            .fold(Transition::identity(), |product, part| product.then(part));
        (body.smt().pre() & Smt::from(&product)).must_equal(&body.smt(), "the product")?;
        Ok(parts.len() > 1)
    });
}

#[test]
fn sets_of_states_meet_and_join() {
    Cases::new(30, 30).check(|(f, g): &(Loop, Loop)| {
        let (first, second) = (
            f.transition().post(),
            g.transition().then(&f.transition()).pre(),
        );
        let (a, b) = (Smt::from(&first), Smt::from(&second));
        Smt::from(&first.union(&second)).must_equal(&(a.clone() | b.clone()), "the union")?;
        let (both, expected) = (first.intersection(&second), a & b);
        let short = simplified(&both, &mut solver(None)?)?;
        ensure(
            !short.formula().symbols().iter().any(|x| x.is_fresh()),
            "a bound variable is left",
        )?;
        Smt::from(&both).must_equal(&expected, "the intersection")?;
        Smt::from(&short).must_equal(&expected, "simplified")?;
        expected.is_contingent()
    });
}

#[test]
fn a_large_set_loses_the_bound_variables_of_its_small_parts() {
    Cases::new(15, 30).check(|(f, goal): &(Loop, Predicate)| {
        let has_bound_variables =
            |set: &States| set.formula().symbols().iter().any(|x| x.is_fresh());
        let small = f.transition().pre_image(&goal.formula().into());
        let solver = &mut solver(None)?;
        if !(1..=30).contains(&small.formula().atoms().count()) {
            return Ok(false);
        }
        ensure(
            compact(&small, solver)? == small,
            "a small set is rewritten",
        )?;
        let mut large = small.clone();
        while large.formula().atoms().count() <= 64 {
            large = large.intersection(&small);
        }
        let compacted = compact(&large, solver)?;
        ensure(!has_bound_variables(&compacted), "a bound variable is left")?;
        Smt::from(&compacted).must_equal(&Smt::from(&small), "the compact set")?;
        Ok(has_bound_variables(&small))
    });
}

#[test]
fn a_loop_is_iterated_once_for_each_kind_of_star() {
    Cases::new(10, 50).check(|body: &Loop| {
        let (body, solver) = (body.transition(), &mut solver(None)?);
        let mut tf = Tf::new(solver);
        let (exp, star) = (tf.exp(&body)?, tf.iterate(&body)?);
        ensure(body.changing().eq(changed_by(&exp)), "what exp changes")?;
        tf.set_iteration(iteration(false, true));
        let split = tf.iterate(&body)?;
        let unsplit = tf.unsplit(|tf| tf.iterate(&body))?;
        ensure(tf.iteration() == iteration(false, true), "the `*` in use")?;
        ensure(
            Arc::ptr_eq(&exp, &tf.exp(&body)?) && Arc::ptr_eq(&star, &unsplit),
            "it is found again",
        )?;
        ensure(!Arc::ptr_eq(&star, &split), "two kinds are confused")?;
        Ok(body.changing().count() > 0)
    });
}
