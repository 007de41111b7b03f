//! The optimisation on which the hulls and the ranking functions rest.

use itertools::Itertools;
use quickcheck::{Arbitrary, Gen};
use tearless::Integer;
use tearless::geometry::internals::{Extreme, Minimum, Optimum, extreme, maximise, minimum};
use tearless::laws::internals::within;
use tearless::laws::{
    Cases, Linear, Predicate, Random, Smt, State, Test, VARIABLES, ensure, model, omissions,
    solver, states_in_box,
};
use tearless::logic::{Model, Symbol, Variable};

use super::logic::Skewed;

/// An objective, and equations and inequalities that the origin meets.
#[derive(Clone, Debug)]
struct Program {
    objective: Linear,
    equations: Vec<Linear>,
    inequalities: Vec<Linear>,
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        let linear = |g: &mut Gen| {
            let monomials = (0..VARIABLES).map(|i| Linear::current(i) * g.within(-5..=5));
            monomials.fold(Linear::default(), |sum, monomial| sum + monomial)
        };
        let equations = g.pick(&[0, 0, 0, 1, 2]);
        Program {
            objective: linear(g),
            equations: g.several(equations..=equations, linear),
            inequalities: g.several(2..=9, |g| linear(g) + g.pick(&[0, 1, 2, 5, 9, 14, 20])),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        let fewer = omissions(&self.inequalities).into_iter();
        Box::new(fewer.map(move |inequalities| Program {
            inequalities,
            ..whole.clone()
        }))
    }
}

impl Program {
    /// The constraints on `(x, y, z) / x'`, or on a direction if `x'` is 0.
    fn homogeneous(&self) -> Predicate {
        let scaled = |&term: &Linear| term - term.constant + Linear::next(0) * term.constant;
        let equations = self.equations.iter().map(|term| term.equals(0));
        Predicate::All(
            equations
                .chain(
                    self.inequalities
                        .iter()
                        .map(|term| scaled(term).at_least(0)),
                )
                .collect(),
        )
    }
}

/// The values that a model gives to the unprimed variables.
fn state_of(model: &Model) -> State {
    std::array::from_fn(|i| i64::try_from(model.get(Symbol::Current(Variable::new(i)))).unwrap())
}

/// How much a term grows along a direction.
fn slope(term: &Linear, ray: &State) -> i64 {
    term.value(ray, ray) - term.constant
}

#[test]
fn the_simplex_method_finds_the_optimum_or_a_ray() {
    Cases::new(300, 30).check(|program: &Program| {
        let terms = |terms: &[Linear]| terms.iter().map(Linear::term).collect_vec();
        let (objective, feasible) = (program.objective, program.homogeneous());
        match maximise(
            &objective.term(),
            &terms(&program.equations),
            &terms(&program.inequalities),
            &mut solver(None)?.assuming(&tearless::logic::Formula::truth(true)),
        )? {
            Optimum::Unbounded(ray) => {
                let ray = state_of(&ray);
                let is_least = (2..50).all(|d| ray.iter().any(|entry| entry % d != 0));
                ensure(
                    feasible.holds(&ray, &[0; 3]) && slope(&objective, &ray) > 0 && is_least,
                    format_args!("the ray {ray:?}"),
                )?;
                Ok(false)
            }
            Optimum::At {
                numerators,
                denominator,
            } => {
                let (point, scale) = (state_of(&numerators), i64::try_from(denominator).unwrap());
                ensure(
                    scale > 0 && feasible.holds(&point, &[scale, 0, 0]),
                    format_args!("the point {point:?} / {scale}"),
                )?;
                let best = slope(&objective, &point);
                let no_better = (Linear::next(0) * best).at_least(objective * scale);
                (feasible & Linear::next(0).at_least(1))
                    .smt()
                    .must_entail(&no_better.smt(), "the optimum")?;
                Ok(best > 0)
            }
        }
    });
}

#[test]
fn the_extreme_of_a_bounded_cube_is_its_least_integer_point() {
    const RADIUS: i64 = 5;
    Cases::new(100, 40).check(|(program, modulus): &(Program, u8)| {
        let Program {
            objective,
            inequalities,
            ..
        } = program;
        let sides =
            (0..VARIABLES).flat_map(|i| [1, -1].map(|sign| Linear::current(i) * sign + RADIUS));
        let bounds = inequalities
            .iter()
            .copied()
            .chain(sides)
            .map(|term| term.at_least(0));
        let on_lattice = Predicate::Atom(
            Test::Multiple(i64::from(modulus % 4) + 1),
            inequalities.first().copied().unwrap_or_default(),
        );
        let cube = Predicate::All(bounds.collect()) & on_lattice;
        let points = states_in_box(VARIABLES, RADIUS)
            .into_iter()
            .filter(|s| cube.holds(s, s));
        let Some((least, start)) = points.minmax_by_key(|s| slope(objective, s)).into_option()
        else {
            return Ok(false);
        };
        let (formula, solver) = (cube.formula(), &mut solver(None)?);
        let found = extreme(
            &mut solver.assuming(&formula),
            &formula,
            &model(&start, &start),
            &objective.term(),
        )?;
        let Extreme::Point(point) = &found else {
            panic!("a bounded cube has no ray")
        };
        let is_least = found.measure(&objective.term()) == Integer::from(slope(objective, &least));
        ensure(
            point.satisfies(&formula) && is_least,
            format_args!("{point:?} for {least:?}"),
        )?;
        Ok(least != start)
    });
}

#[test]
fn an_integral_optimum_needs_no_question() {
    Cases::new(20, 50).check(|&Program { objective, .. }| {
        let sides = (0..VARIABLES)
            .flat_map(|i| [1, -1].map(|sign| (Linear::current(i) * sign).at_least(-9)));
        let (cube, start) = (Predicate::All(sides.collect()).formula(), [1, -2, 3]);
        let found = within(0, &mut solver(None)?, |solver| {
            extreme(
                &mut solver.assuming(&cube),
                &cube,
                &model(&start, &start),
                &objective.term(),
            )
        })?;
        let corner = objective.before.map(|factor| -9 * factor.signum());
        let least = found.map(|found| found.measure(&objective.term()));
        ensure(
            least == Some(slope(&objective, &corner).into()),
            format_args!("{least:?}"),
        )?;
        Ok(corner != [0; 3])
    });
}

#[test]
fn the_minimum_of_a_term_is_exact() {
    Cases::new(100, 20).check(|(Skewed(predicate), nth): &(Skewed, u8)| {
        let atoms = predicate.atoms();
        let Some(&(_, objective)) = atoms.iter().cycle().nth(usize::from(*nth)) else {
            return Ok(false);
        };
        let (formula, solver) = (predicate.formula(), &mut solver(None)?);
        match minimum(&mut solver.assuming(&formula), &formula, &objective.term())? {
            Minimum::Empty => predicate.smt().must_entail(&Smt::new(false), "no model")?,
            Minimum::Unbounded { start, ray } => {
                let (start, ray) = (state_of(&start), state_of(&ray));
                // Each modulus divides the length of this step.
                let far = std::array::from_fn(|i| start[i] + 1200 * ray[i]);
                ensure(
                    predicate.holds(&far, &far) && slope(&objective, &ray) < 0,
                    format_args!("the ray {ray:?} from {start:?}"),
                )?;
            }
            Minimum::Value(least) => {
                let least = i64::try_from(least).unwrap();
                predicate
                    .smt()
                    .must_entail(&objective.at_least(least).smt(), "the minimum")?;
                let attained =
                    (predicate.smt() & objective.equals(least).smt()).is_satisfiable()?;
                return ensure(attained, format_args!("{least} is not attained")).map(|()| true);
            }
        }
        Ok(false)
    });
}
