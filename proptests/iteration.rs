//! `exp` and `*` (section 3.3, appendix A.1), and closure operators (appendix B.1).

use itertools::{Itertools, iproduct};
use tearless::geometry::{affine_hull, convex_hull};
use tearless::laws::{
    AFTER, BEFORE, Cases, Linear, Loop, Predicate, Refinement, Smt, Stop, Trial, VARIABLES, solver,
    term_text,
};
use tearless::logic::{Relation, Symbol, Term, Variable};
use tearless::paths::RegularAlgebra;
use tearless::transition::{Closure, Exp, Iteration, Tf, Transition};

/// `exp(F, k)` as the analysis computes it.
fn exp(body: &Loop) -> Result<Smt, Stop> {
    Ok(Smt::from(
        &Exp::of(&body.transition(), &mut solver(None)?)?.counted(),
    ))
}

/// `exp(F, k)` as it is defined. Only the hull is the analysis's, and that has its own properties.
pub fn exp_by_definition(body: &Loop) -> Result<Smt, Stop> {
    let variables = (0..VARIABLES).map(Variable::new);
    let differences = variables
        .map(|x| (Symbol::Next(x), x.next() - x.current()))
        .collect_vec();
    let hull = convex_hull(&mut solver(None)?, &body.framed().formula(), &differences)?;
    let totals = (0..VARIABLES)
        .map(|i| Linear::next(i) - Linear::current(i))
        .collect_vec();
    let recurrences = hull.atoms().map(|atom| {
        let (term, constant) = (atom.term(), atom.term().constant());
        let left = term.clone() - constant.clone() + Term::from(Symbol::Count) * constant;
        let sign = if *atom.relation() == Relation::Zero {
            "="
        } else {
            ">="
        };
        Smt::new(format!("({sign} {} 0)", term_text(&left))).with(&AFTER, &totals)
    });
    let f = body.smt();
    let some = Smt::new("(>= k 1)") & f.pre() & f.post() & Smt::all(recurrences);
    Ok((Smt::new("(= k 0)") & Smt::identity()) | some)
}

/// `F*` as the analysis computes it.
pub fn star(iteration: Iteration, body: &Transition) -> Result<Smt, Stop> {
    let mut solver = solver(None)?;
    let mut tf = Tf::new(&mut solver);
    tf.set_iteration(iteration);
    Ok(Smt::from(&tf.star(body)?))
}

/// Whether a loop can run twice, without which its closure is of little interest.
pub fn repeats(body: &Loop) -> Trial {
    body.smt().then(&body.smt()).is_satisfiable()
}

/// `1 ⊨ F*` and `F* ∘ F ⊨ F*`, so that `F*` holds of every run.
pub fn star_holds_every_run(iteration: Iteration, body: &Loop) -> Trial {
    let star = star(iteration, &body.transition())?;
    Smt::identity().must_entail(&star, "1 ⊨ F*")?;
    star.then(&body.smt()).must_entail(&star, "F* ∘ F ⊨ F*")?;
    repeats(body)
}

/// `F ⊨ G` implies `F* ⊨ G*`.
pub fn star_keeps_order(iteration: Iteration, pair: &Refinement) -> Trial {
    let fine = star(iteration, &pair.fine().transition())?;
    fine.must_entail(&star(iteration, &pair.coarse().transition())?, "F* ⊨ G*")?;
    repeats(&pair.fine())
}

#[test]
fn exp_matches_its_definition() {
    Cases::new(60, 40).check(|body: &Loop| {
        exp(body)?.must_equal(&exp_by_definition(body)?, "exp")?;
        repeats(body)
    });
}

#[test]
fn exp_holds_of_each_power() {
    Cases::new(50, 40).check(|body: &Loop| {
        let (exp, mut power) = (exp(body)?, Smt::identity());
        for k in 0..=3 {
            power.must_entail(&exp.with(&["k"], &[k]), format_args!("F^{k} ⊨ exp(F, {k})"))?;
            power = power.then(&body.smt());
        }
        power.is_satisfiable()
    });
}

#[test]
fn exp_is_monotone() {
    Cases::new(50, 30).check(|pair: &Refinement| {
        exp(&pair.fine())?.must_entail(&exp(&pair.coarse())?, "exp(F, k) ⊨ exp(G, k)")?;
        repeats(&pair.fine())
    });
}

#[test]
fn star_matches_its_definition() {
    Cases::new(30, 40).check(|body: &Loop| {
        let star = star(Iteration::default(), &body.transition())?;
        star.must_equal(&exp(body)?.exists(&["k"]), "F* = ∃k. exp(F, k)")?;
        repeats(body)
    });
}

#[test]
fn star_is_monotone() {
    Cases::new(40, 30).check(|pair| star_keeps_order(Iteration::default(), pair));
}

#[test]
fn star_is_reflexive_and_inductive() {
    Cases::new(40, 40).check(|body| star_holds_every_run(Iteration::default(), body));
}

#[test]
fn star_is_transitive() {
    Cases::new(30, 40).check(|body: &Loop| {
        let star = star(Iteration::default(), &body.transition())?;
        star.then(&star).must_equal(&star, "F* ∘ F* = F*")?;
        repeats(body)
    });
}

#[test]
fn wp_of_star_strengthens() {
    Cases::new(30, 30).check(|(body, goal): &(Loop, Predicate)| {
        let mut solver = solver(None)?;
        let star = Tf::new(&mut solver).star(&body.transition())?;
        let wp = !Smt::from(&star.pre_image(&(!goal.formula()).into()));
        wp.must_entail(&goal.smt(), "wp(F*, S) ⊨ S")?;
        Ok(repeats(body)? && goal.smt().is_contingent()?)
    });
}

/// The closure of a transition formula.
fn close(closure: Closure, body: &Transition) -> Result<Transition, Stop> {
    Ok(closure.apply(body, &mut solver(None)?)?)
}

/// `T ⊨ ρ(T)`
pub fn closure_extends(closure: Closure, body: &Loop) -> Trial {
    let closed = Smt::from(&close(closure, &body.transition())?);
    body.smt().must_entail(&closed, "T ⊨ ρ(T)")?;
    closed.is_contingent()
}

/// `T ⊨ U` implies `ρ(T) ⊨ ρ(U)`.
pub fn closure_keeps_order(closure: Closure, pair: &Refinement) -> Trial {
    let fine = Smt::from(&close(closure, &pair.fine().transition())?);
    fine.must_entail(
        &Smt::from(&close(closure, &pair.coarse().transition())?),
        "ρ(T) ⊨ ρ(U)",
    )?;
    fine.is_contingent()
}

/// `ρ(ρ(T)) = ρ(T)`
pub fn closure_settles(closure: Closure, body: &Loop) -> Trial {
    let once = close(closure, &body.transition())?;
    Smt::from(&close(closure, &once)?).must_equal(&Smt::from(&once), "ρ(ρ(T)) = ρ(T)")?;
    Smt::from(&once).is_contingent()
}

#[test]
fn closure_matches_its_definition() {
    Cases::new(20, 50).check(|body: &Loop| {
        let variables = (0..VARIABLES).map(Variable::new);
        let axes = variables
            .flat_map(|x| [Symbol::Current(x), Symbol::Next(x)])
            .map(|x| (x, x.into()));
        let hull = affine_hull(
            &mut solver(None)?,
            &body.framed().formula(),
            &axes.collect_vec(),
        )?;
        let mut defined = Smt::from(&hull);
        for (x, order, y) in iproduct!(BEFORE, ["<", "<=", ">=", ">"], AFTER) {
            let predicate = Smt::new(format!("({order} {x} {y})"));
            if body.smt().entails(&predicate)? {
                defined = defined & predicate;
            }
        }
        Smt::from(&close(Closure::Published, &body.transition())?).must_equal(&defined, "ρ")?;
        defined.is_contingent()
    });
}

#[test]
fn closure_is_extensive() {
    Cases::new(30, 50).check(|body| closure_extends(Closure::Published, body));
}

#[test]
fn closure_is_monotone() {
    Cases::new(30, 40).check(|pair| closure_keeps_order(Closure::Published, pair));
}

#[test]
fn closure_is_idempotent() {
    Cases::new(30, 50).check(|body| closure_settles(Closure::Published, body));
}
