//! Each operation of the engine's TF and MP gives what that of `paper` gives.

use quickcheck::{Arbitrary, Gen};
use tearless::laws::paper::{logic, value};
use tearless::laws::{Cases, Loop, Predicate, Random, Refinement, Smt, ensure, solver};
use tearless::mortal::{Llrf, Mortal, Mp};
use tearless::paper::algebras::Algebras;
use tearless::paper::{summaries, transition};
use tearless::paths::{OmegaAlgebra, RegularAlgebra};
use tearless::transition::{Closure, Exp, Iteration, Tf};

use crate::run::star;

/// An expression without `*`. Its parts share bound variables in the engine, as single loops do not.
#[derive(Clone, Debug)]
enum Expression {
    Zero,
    One,
    Step(Loop),
    Sum(Box<[Expression; 2]>),
    Product(Box<[Expression; 2]>),
}

impl Expression {
    fn random(g: &mut Gen, depth: usize) -> Expression {
        let operands = |g: &mut Gen| {
            Box::new([depth - 1, g.below(depth)].map(|depth| Expression::random(g, depth)))
        };
        match depth {
            0 if g.one_in(8) => g.pick(&[Expression::Zero, Expression::One]),
            0 if g.one_in(3) => Expression::Step(Loop::edge(g)),
            0 => Expression::Step(Loop::arbitrary(g)),
            _ if g.one_in(2) => Expression::Sum(operands(g)),
            _ => Expression::Product(operands(g)),
        }
    }

    fn value<A: RegularAlgebra>(
        &self,
        algebra: &mut A,
        step: fn(&Loop) -> A::Value,
    ) -> Result<A::Value, A::Error> {
        let (operands, operation): (_, fn(&mut A, &_, &_) -> _) = match self {
            Expression::Zero => return Ok(algebra.zero()),
            Expression::One => return Ok(algebra.one()),
            Expression::Step(body) => return Ok(step(body)),
            Expression::Sum(operands) => (operands, A::sum),
            Expression::Product(operands) => (operands, A::product),
        };
        let (left, right) = (
            operands[0].value(algebra, step)?,
            operands[1].value(algebra, step)?,
        );
        operation(algebra, &left, &right)
    }
}

impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        let depth = g.pick(&[1, 2, 2, 3]);
        Expression::random(g, depth)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self.clone() {
            Expression::Zero | Expression::One => quickcheck::empty_shrinker(),
            Expression::Step(body) => Box::new(body.shrink().map(Expression::Step)),
            Expression::Sum(operands) | Expression::Product(operands) => {
                Box::new((*operands).into_iter())
            }
        }
    }
}

#[test]
fn sums_and_products_agree() {
    Cases::new(60, 40).check(|expression: &Expression| {
        let found = expression.value(&mut Tf::new(&mut solver(None)?), Loop::transition)?;
        let expected = expression.value(
            &mut Algebras {
                logic: &logic()?,
                mp: (),
            },
            Loop::formula,
        )?;
        Smt::from(&found).must_equal(&Smt::from(&expected), "the value in TF")?;
        Smt::from(&expected).is_contingent()
    });
}

#[test]
fn pre_post_and_restriction_agree() {
    Cases::new(30, 40).check(|(body, other): &(Loop, Loop)| {
        let (f, domain) = (body.transition(), value(transition::pre, body)?);
        Smt::from(&f.pre()).must_equal(&domain, "Pre")?;
        Smt::from(&f.post())
            .primed()
            .must_equal(&value(transition::post, body)?, "Post")?;
        let restricted = Smt::from(&other.transition().restrict(f.pre().formula()));
        restricted.must_equal(&(other.smt() & domain), "∧")?;
        restricted.is_contingent()
    });
}

#[test]
fn entailment_is_decided() {
    Cases::new(30, 15).check(|pair: &Refinement| {
        let (fine, coarse, solver) = (pair.fine(), pair.coarse(), &mut solver(None)?);
        ensure(
            fine.transition().entails(&coarse.transition(), solver)?,
            "an entailment is missed",
        )?;
        let converse = coarse.smt().entails(&fine.smt())?;
        ensure(
            coarse.transition().entails(&fine.transition(), solver)? == converse,
            "the converse",
        )?;
        Ok(!converse)
    });
}

#[test]
fn preconditions_agree() {
    Cases::new(40, 30).check(|(f, g, r, s): &(Loop, Loop, Predicate, Predicate)| {
        let (mut solver, logic) = (solver(None)?, &logic()?);
        let (tf, mortal) = (&mut Tf::new(&mut solver), |goal: &Predicate| {
            Mortal::new(&goal.formula(), "given")
        });
        let mut mp = Mp::new(tf, &Llrf);
        let (left, right) = (
            mp.prefix(&f.transition(), &mortal(r))?,
            mp.prefix(&g.transition(), &mortal(s))?,
        );
        let both = mp.omega_sum(&left, &right)?;
        let found = mp
            .prefix(&g.transition(), &both)?
            .precondition(&mut solver)?;
        let wp = |body: &Loop, goal| transition::wp(logic, &body.formula(), &goal);
        let expected = Smt::from(&wp(g, wp(f, r.formula())? & wp(g, s.formula())?)?);
        Smt::from(&found).must_equal(&expected, "G · (F · R + G · S)")?;
        expected.is_contingent()
    });
}

#[test]
fn exp_and_star_agree() {
    Cases::new(40, 40).check(|body: &Loop| {
        let exp = Exp::of(&body.transition(), &mut solver(None)?)?.counted();
        Smt::from(&exp).must_equal(&value(transition::exp, body)?, "exp")?;
        star(Iteration::default(), &body.transition())?
            .must_equal(&value(transition::star, body)?, "*")?;
        body.can_repeat()
    });
}

#[test]
fn closures_agree() {
    Cases::new(25, 50).check(|body: &Loop| {
        let found = Closure::Published.apply(&body.transition(), &mut solver(None)?)?;
        let expected = value(summaries::rho, body)?;
        Smt::from(&found).must_equal(&expected, "ρ")?;
        expected.is_contingent()
    });
}
