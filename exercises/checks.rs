//! What each answer must do, as properties over random loops.

use tearless::laws::paper::{
    Function, closed, holds_of_every_run, keeps_order, logic, monotone, sound, value,
};
use tearless::laws::{Linear, Loop, Predicate, Smt, Stop, VARIABLES};
use tearless::logic::Formula;
use tearless::paper::for_free::mp_exp;
use tearless::paper::logic::Logic;
use tearless::paper::transition;
use tearless::smt;

use crate::trials::{Outcome, holds};

/// Exercise 4
pub fn wp(answer: impl Fn(&Logic, &Formula, &Formula) -> smt::Result<Formula>) -> Outcome {
    holds(30, &answer, |(f, s): &(Loop, Predicate)| {
        let found = Smt::from(&answer(&logic()?, &f.formula(), &s.formula())?);
        let defined = f.smt().wp(&s.smt());
        found.must_entail(&defined, "it admits a state with a successor outside S")?;
        defined.must_entail(&found, "it misses a state whose successors are all in S")?;
        Ok(true)
    })
}

/// Exercise 5
pub fn star(answer: impl Function) -> Outcome {
    holds(20, &answer, |f| holds_of_every_run(&answer, f))?;
    holds(20, &answer, |pair| keeps_order(&answer, pair))?;
    holds(15, &answer, |f: &Loop| {
        let found = value(&answer, f)?;
        let ends = Smt::identity() | (f.smt().pre() & f.smt().post());
        found.must_entail(&ends, "it forgets Pre(F) or Post(F)")?;
        for x in (0..VARIABLES).map(Linear::current) {
            for order in [x.at_least(x.primed()).smt(), x.primed().at_least(x).smt()] {
                if f.smt().entails(&order)? {
                    found.must_entail(&order, "it forgets which way a variable moves")?;
                }
            }
        }
        Ok(true)
    })
}

/// The operator is sound and monotone, and proves at least what `least` gives.
fn operator(answer: impl Function, least: impl Fn(&Loop) -> Result<Smt, Stop>) -> Outcome {
    holds(30, &answer, |f| sound(&answer, f))?;
    holds(20, &answer, |pair| monotone(&answer, pair))?;
    holds(20, &answer, |f: &Loop| {
        least(f)?.must_entail(&value(&answer, f)?, "it proves too little")?;
        Ok(true)
    })
}

/// Exercise 6
pub fn mp_three(answer: impl Function) -> Outcome {
    operator(answer, |f| Ok(!f.smt().then(&f.smt()).then(&f.smt()).pre()))
}

/// Exercise 7
pub fn mp_closed(answer: impl Function) -> Outcome {
    holds(30, &answer, |f| closed(&answer, f))?;
    operator(answer, |f| {
        Ok(value(transition::star, f)?.wp(&value(mp_exp, f)?))
    })
}

/// Exercise 8. On success it prints the pair of loops that shows it.
pub fn mp_erratic(answer: impl Function) -> Outcome {
    const PAIRS: u64 = 100;
    holds(30, &answer, |f| sound(&answer, f))?;
    match holds(PAIRS, &answer, |pair| monotone(&answer, pair)) {
        Ok(()) => Err(format!(
            "the operator is monotone on all of {PAIRS} random pairs of loops"
        )),
        Err(pair) if pair.contains("is not monotone") => {
            println!("As it should be, {pair}");
            Ok(())
        }
        other => other,
    }
}
