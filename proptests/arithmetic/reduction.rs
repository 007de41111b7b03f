//! The steps that keep formulas small on the way to their projection.

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::laws::internals::{
    at_infinity, definitions, project_by_dark_shadows, reduced, shorten_cover, shrink,
};
use tearless::laws::{
    Cases, Linear, Predicate, Random, Smt, State, Stop, Test, VARIABLES, ensure, model, omissions,
    solver, states_in_box,
};
use tearless::logic::{Atom, Formula, Relation, Symbol, Variable, project_cube};

use super::logic::Skewed;
use crate::oracles::definitions::must_hold_just_where;

const Z: Symbol = Symbol::Current(Variable::new(2));

fn is_z(symbol: Symbol) -> bool {
    symbol == Z
}

#[test]
fn reduction_keeps_the_meaning_and_adds_no_atom() {
    Cases::new(200, 10).check(|predicate: &Predicate| {
        let (long, short) = (predicate.formula(), reduced(&predicate.formula()));
        must_hold_just_where(&short, states_in_box(VARIABLES, 3), |s| {
            predicate.holds(s, s)
        })?;
        ensure(short.atoms().count() <= long.atoms().count(), &short)?;
        Ok(short.atoms().count() < long.atoms().count())
    });
}

/// A literal on `x` alone, with a modulus that divides 12.
#[derive(Clone, Debug)]
struct OnX(Predicate);

impl Arbitrary for OnX {
    fn arbitrary(g: &mut Gen) -> Self {
        let term = Linear::current(0) * g.pick(&[1, -1]) + g.within(-3..=3);
        let divisible = Predicate::Atom(Test::Multiple(g.pick(&[2, 3, 4, 6])), term);
        OnX(match g.below(12) {
            0 => term.equals(0),
            1 | 2 => !term.equals(0),
            3 | 4 => divisible,
            5..=7 => !divisible,
            _ => (term + 2).at_least(0),
        })
    }
}

/// The values of `x` that tell apart any two conjunctions of such literals.
fn along_x() -> impl Iterator<Item = State> + Clone {
    (-40..=40).map(|x| [x, 0, 0])
}

#[test]
fn reduction_decides_the_atoms_on_one_term() {
    Cases::new(600, 30).check(|(a, b, c, OnX(question)): &(OnX, OnX, OnX, OnX)| {
        let known = Predicate::All([a, b, c].map(|literal| literal.0.clone()).into());
        let short = reduced(&known.formula());
        must_hold_just_where(&short, along_x(), |s| known.holds(s, s))?;
        let models = along_x().filter(|s| known.holds(s, s)).collect_vec();
        let is_tight = |atom: &Atom| match atom.relation() {
            Relation::NonNegative => {
                models.len() > 1
                    && models
                        .iter()
                        .any(|s| model(s, s).value(atom.term()).is_zero())
            }
            Relation::NonZero => along_x().any(|s| {
                let fails =
                    |other: &&Atom| !model(&s, &s).satisfies(&Formula::from((*other).clone()));
                short.atoms().filter(fails).eq([atom])
            }),
            _ => true,
        };
        ensure(
            short.atoms().all(is_tight),
            format_args!("`{short}` has a loose bound or a needless hole"),
        )?;
        ensure(
            (short.as_truth() == Some(false)) == models.is_empty(),
            format_args!("`{short}` is empty"),
        )?;
        ensure(
            reduced(&!known.formula()) == !&short,
            "the negation is reduced otherwise",
        )?;
        let other = Linear::current(2).at_least(0);
        let nested = reduced(&(known & (question.clone() | other.clone())).formula());
        let answers = models.iter().map(|s| question.holds(s, s)).collect_vec();
        ensure(
            nested.symbols().contains(&Z) == answers.contains(&false),
            &nested,
        )?;
        let is_conjunct = nested.conjuncts().contains(&other.formula());
        ensure(
            models.is_empty() || is_conjunct != answers.contains(&true),
            &nested,
        )?;
        Ok(models.len() > 1)
    });
}

#[test]
fn residues_that_make_one_class_become_one_atom() {
    let class = |m, r| Predicate::Atom(Test::Multiple(m), Linear::current(0) - r);
    for (modulus, residue, times) in iproduct!(2..=6, 0..6, 2..=4) {
        let parts = (0..times).map(|n| class(modulus * times, residue + n * modulus));
        let (split, whole) = (
            Predicate::Any(parts.collect()).formula(),
            class(modulus, residue).formula(),
        );
        assert_eq!(reduced(&split), whole);
        assert_eq!(
            reduced(&(split & class(modulus * times, residue).formula()))
                .atoms()
                .count(),
            1
        );
    }
    assert_eq!(
        reduced(&(class(2, 1) & class(3, 2)).formula()),
        class(6, 5).formula()
    );
    let large = class(1 << 32, 1);
    assert_eq!(
        reduced(&(large.clone() & !large.clone()).formula()).as_truth(),
        Some(false)
    );
    assert_eq!(
        reduced(&(large.clone() & large.clone()).formula()),
        large.formula()
    );
}

/// A formula in which `z` is confined to one conjunction, of a kind that needs no case split.
#[derive(Clone, Debug)]
struct Easy(Predicate);

impl Arbitrary for Easy {
    fn arbitrary(g: &mut Gen) -> Self {
        let z = Linear::current(2);
        let sign = g.pick(&[1, -1]);
        let term = |g: &mut Gen| z * sign * g.within(1..=3) + Linear::random(g, 2);
        let literal = |g: &mut Gen| {
            let term = term(g);
            Predicate::random_literal(g, term)
        };
        let unit = |g: &mut Gen| z * -sign + Linear::random(g, 2);
        let mut formula = Predicate::All(match g.below(4) {
            0 => vec![literal(g)],
            1 => vec![literal(g) | literal(g), unit(g).equals(0), literal(g)],
            2 => vec![term(g).at_least(0), !term(g).equals(0), term(g).at_least(0)],
            _ => [term(g), term(g), unit(g), unit(g)]
                .map(|bound| bound.at_least(0))
                .into(),
        });
        for _ in 0..g.below(4) {
            let free = Linear::random(g, 2).at_least(0);
            formula = if g.one_in(2) {
                free & formula
            } else {
                free | formula
            };
        }
        Easy(formula)
    }
}

#[test]
fn shrinking_keeps_the_projection_and_does_what_is_easy() {
    let shrunk = |predicate: &Predicate| {
        let small = shrink(&predicate.formula(), &is_z);
        Smt::from(&small)
            .exists(&["z"])
            .must_equal(&predicate.smt().exists(&["z"]), "shrinking")?;
        Ok::<_, Stop>(small)
    };
    Cases::new(60, 40).check(|Easy(predicate)| {
        let small = shrunk(predicate)?;
        ensure(
            !small.symbols().contains(&Z),
            format_args!("z is left in `{small}`"),
        )?;
        Ok(small.as_truth().is_none())
    });
    Cases::new(60, 20)
        .check(|Skewed(predicate)| Ok(shrunk(predicate)? != reduced(&predicate.formula())));
}

#[test]
fn the_formula_at_infinity_holds_far_out() {
    Cases::new(200, 20).check(|(Skewed(predicate), up): &(Skewed, bool)| {
        let sign = if *up { 1 } else { -1 };
        let limit = at_infinity(&predicate.formula(), Z, sign);
        ensure(!limit.symbols().contains(&Z), "z is left")?;
        let is_periodic = |(test, term): &(Test, Linear)| {
            matches!(test, Test::Multiple(_)) && term.before[2] != 0
        };
        let periodic = predicate.atoms().iter().any(is_periodic);
        must_hold_just_where(&limit, states_in_box(2, 3), |state @ &[x, y, _]| {
            let far = (100..112)
                .map(|z| [x, y, sign * z])
                .all(|s| predicate.holds(&s, &s));
            // A divisibility on `z` counts as false, which may lose a state.
            far && (!periodic || model(state, state).satisfies(&limit))
        })?;
        Ok(limit.as_truth().is_none())
    });
}

/// Lower and upper bounds `factor · z ⋈ term`, on terms that are not parallel, and a state.
#[derive(Clone, Debug)]
struct Bounded([Vec<(i64, Linear)>; 2], State);

impl Arbitrary for Bounded {
    fn arbitrary(g: &mut Gen) -> Self {
        let [x, y] = [0, 1].map(Linear::current);
        let count = g.pick(&[1, 1, 2, 2, 4]);
        let mut side = |terms: [Linear; 4], margin: i64| {
            let bound = |&term: &Linear| (g.within(1..=4), term + margin * g.within(0..=4));
            terms[..count].iter().map(bound).collect()
        };
        let sides = [
            side([x, x * -1, x + y * 5, x - y * 7], -1),
            side([y, y * -1, y + x * 11, y - x * 13], 1),
        ];
        Bounded(sides, [(); VARIABLES].map(|()| g.pick(&[0, 0, 0, 1, -1])))
    }
}

#[test]
fn few_bounds_project_to_their_dark_shadow() {
    Cases::new(400, 15).check(|Bounded([lower, upper], state)| {
        let z = Linear::current(2);
        let above = lower.iter().map(|&(a, term)| (z * a).at_least(term));
        let cube = Predicate::All(
            above
                .chain(upper.iter().map(|&(b, term)| term.at_least(z * b)))
                .collect(),
        );
        if !cube.holds(state, state) {
            return Ok(false);
        }
        let wide_gap = |(&(a, low), &(b, high)): (&(i64, Linear), &(i64, Linear))| {
            (high * a - low * b).at_least((a - 1) * (b - 1))
        };
        let dark = Predicate::All(iproduct!(lower, upper).map(wide_gap).collect());
        let model = model(state, state);
        let atoms = model.cube(&cube.formula());
        let (exact, wide) = (
            project_cube(atoms.clone(), &model, is_z),
            project_by_dark_shadows(atoms.clone(), &model, is_z),
        );
        ensure(
            exact.atoms().count() <= atoms.len() + 2,
            format_args!("`{exact}` is long"),
        )?;
        let is_few = lower.len() <= 2;
        if is_few && dark.holds(state, state) {
            must_hold_just_where(&exact, states_in_box(2, 6), |s| dark.holds(s, s))?;
        }
        if lower.len() == 1 {
            must_hold_just_where(&wide, states_in_box(2, 6), |s| dark.holds(s, s))?;
        }
        Ok(is_few)
    });
}

#[test]
fn a_cube_projected_for_any_valuation_entails_the_projection() {
    Cases::new(80, 25).check(|(Skewed(predicate), nth): &(Skewed, u8)| {
        let cube = Formula::all(predicate.formula().atoms().cloned().map(Formula::from));
        let state = states_in_box(VARIABLES, 3)[usize::from(*nth)];
        let is_bound = |symbol| symbol != Symbol::Current(Variable::new(0));
        let wide = project_by_dark_shadows(
            cube.atoms().cloned().collect(),
            &model(&state, &state),
            is_bound,
        );
        ensure(
            !wide.symbols().into_iter().any(is_bound),
            "a bound variable is left",
        )?;
        Smt::from(&wide).must_entail(&Smt::from(&cube).exists(&["y", "z"]), "the wide cube")?;
        Smt::from(&wide).is_satisfiable()
    });
}

#[test]
fn a_shortened_cover_is_equivalent_and_its_cubes_are_prime() {
    type Case = (Skewed, Skewed, OnX, OnX, OnX);
    Cases::new(40, 40).check(
        |(Skewed(a), Skewed(b), OnX(split), OnX(more), OnX(context)): &Case| {
            let [a, b] = [a, b]
                .map(|p| Formula::all(p.formula().atoms().take(2).cloned().map(Formula::from)));
            let cubes = vec![
                a.clone() & split.formula(),
                b.clone(),
                a & !split.formula(),
                b & more.formula(),
            ];
            let short = shorten_cover(cubes.clone(), &context.formula(), &mut solver(None)?)?;
            let within = |formula: Formula| context.smt() & Smt::from(&formula);
            let whole = within(Formula::any(cubes));
            within(Formula::any(short.clone())).must_equal(&whole, "the shorter cover")?;
            let congruences = |cube: &Formula| {
                cube.atoms()
                    .filter(|atom| {
                        matches!(
                            atom.relation(),
                            Relation::Multiple(_) | Relation::NonMultiple(_)
                        )
                    })
                    .count()
            };
            ensure(
                short.iter().map(congruences).is_sorted(),
                "the cheap cubes are not preferred",
            )?;
            for (index, cube) in short.iter().enumerate() {
                let earlier = Smt::from(&Formula::any(short[..index].to_vec()));
                ensure(
                    !within(cube.clone()).entails(&earlier)?,
                    format_args!("`{cube}` is not needed"),
                )?;
                for rest in omissions(cube.conjuncts()) {
                    ensure(
                        !within(Formula::all(rest)).entails(&whole)?,
                        format_args!("`{cube}` is not prime"),
                    )?;
                }
            }
            Ok(short.len() > 1)
        },
    );
}

#[test]
fn definitions_follow_from_the_formula_and_can_be_made_at_once() {
    Cases::new(100, 8).check(|(a, b, c): &(Predicate, Predicate, Predicate)| {
        let equations =
            [a, b, c].map(|predicate| predicate.atoms().first().map(|(_, term)| term.equals(0)));
        let whole = Predicate::All(equations.into_iter().flatten().collect());
        let found = definitions(&whole.formula(), &|symbol| !is_z(symbol));
        for (x, value) in &found {
            ensure(!is_z(*x), "a free symbol is defined")?;
            ensure(
                !value.symbols().any(|y| found.contains_key(&y)),
                "a value mentions a defined symbol",
            )?;
            whole
                .smt()
                .must_entail(&Smt::from(&value.clone().equals(*x)), "a definition")?;
        }
        Ok(found.len() > 1)
    });
}
