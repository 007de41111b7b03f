//! Phase analysis (section 6.2, appendix A.1).

use std::rc::Rc;

use itertools::{Itertools, iproduct};
use quickcheck::{Arbitrary, Gen};
use tearless::laws::{
    self, AFTER, BEFORE, Cases, Linear, Loop, Predicate, Random, Smt, Stop, Trial, ensure, model,
    mp, reachable, solver,
};
use tearless::mortal::{Closed, Llrf, MpExp, Operator, Phase};
use tearless::paths::Vertex;
use tearless::transition::{Cell, Iteration, PhaseGraph, Predicates};

use crate::iteration::star;
use crate::operators::{PAPER, is_monotone, is_sound};
use crate::oracles::regex::{Lasso, Regex};

/// The reduced phase transition graph for the paper's predicates.
pub fn phases(body: &Loop) -> Result<PhaseGraph, Stop> {
    Ok(PhaseGraph::of(
        &body.transition(),
        Predicates::Directions,
        &mut solver(None)?,
    )?)
}

/// The paper's combinator.
fn phase<A>(operator: A) -> Phase<A> {
    Phase(Predicates::Directions, operator)
}

/// Whether a transition of one cell can be followed by a transition of another.
fn can_follow(first: &Cell, second: &Cell) -> Trial {
    Smt::from(&first.transition)
        .then(&Smt::from(&second.transition))
        .is_satisfiable()
}

/// The vertices one edge on, but for the vertex itself.
fn successors(phases: &PhaseGraph, vertex: Vertex) -> Vec<Vertex> {
    let targets = phases
        .graph()
        .outgoing(vertex)
        .map(|edge| phases.graph().target(edge));
    targets.filter(|&target| target != vertex).collect()
}

/// The cells along each simple path from the root.
pub fn chains(phases: &PhaseGraph) -> Vec<Vec<&Cell>> {
    let extend = |path: &Vec<Vertex>| {
        let next = successors(phases, path[path.len() - 1]).into_iter();
        next.map(|vertex| [path, &[vertex][..]].concat()).collect()
    };
    let cell = |&vertex: &Vertex| phases.cells().iter().find(|cell| cell.vertex == vertex);
    let paths = reachable([vec![phases.graph().root()]], extend)
        .into_iter()
        .skip(1);
    paths
        .map(|path| path.iter().filter_map(cell).collect())
        .collect()
}

/// The value in MP of `c₁* … cₖ* cₖ₊₁^ω`.
fn canonical_value(operator: &dyn Operator, cells: &[&Cell]) -> Result<Smt, Stop> {
    let (last, stem) = cells.split_last().expect("there is a body");
    let mut value = Smt::from(&laws::precondition(operator, &last.transition)?);
    for cell in stem.iter().rev() {
        value = star(Iteration::default(), &cell.transition)?.wp(&value);
    }
    Ok(value)
}

#[test]
fn cells_are_the_partition_by_invariant_predicates() {
    Cases::new(40, 10).check(|body: &Loop| {
        let (f, phases) = (body.smt(), phases(body)?);
        let mut invariant = Vec::new();
        for (i, order) in iproduct!(0..body.dimension, ["<", "=", ">"]) {
            let p = Smt::new(format!("({order} {} {})", BEFORE[i], AFTER[i]));
            if !(f.clone() & p.clone())
                .then(&(f.clone() & !p.clone()))
                .is_satisfiable()?
            {
                invariant.push(p);
            }
        }
        let cells = phases
            .cells()
            .iter()
            .map(|cell| Smt::from(&cell.transition))
            .collect_vec();
        Smt::any(cells.clone()).must_equal(&f, "the cells cover F")?;
        let mut valuations = Vec::new();
        for cell in &cells {
            let holds: Vec<bool> = invariant.iter().map(|p| cell.entails(p)).try_collect()?;
            let literals = invariant
                .iter()
                .zip(&holds)
                .map(|(p, &holds)| if holds { p.clone() } else { !p.clone() });
            cell.must_equal(&(f.clone() & Smt::all(literals)), "a cell is a valuation")?;
            ensure(cell.is_satisfiable()?, "a cell is empty")?;
            valuations.push(holds);
        }
        ensure(valuations.iter().all_unique(), "two cells overlap")?;
        Ok(cells.len() > 1)
    });
}

#[test]
fn phase_graph_is_complete() {
    Cases::new(80, 20).check(|body: &Loop| {
        let phases = phases(body)?;
        let (graph, cells) = (phases.graph(), phases.cells());
        let after = |vertex| reachable([vertex], |&v| successors(&phases, v));
        ensure(
            after(graph.root()).len() == cells.len() + 1,
            "a cell is unreachable",
        )?;
        for (first, second) in iproduct!(cells, cells) {
            let connected = after(first.vertex).contains(&second.vertex);
            ensure(
                connected || !can_follow(first, second)?,
                "a phase transition is missing",
            )?;
        }
        for edge in graph.edges() {
            let ends = (graph.source(edge), graph.target(edge));
            let looping = cells.iter().find(|cell| ends == (cell.vertex, cell.vertex));
            let expected = looping.map_or(Smt::identity(), |cell| Smt::from(&cell.transition));
            Smt::from(&phases.label(edge)).must_equal(&expected, "a label")?;
        }
        let loops = graph
            .edges()
            .filter(|&edge| graph.source(edge) == graph.target(edge));
        ensure(loops.count() == cells.len(), "each cell has one self-loop")?;
        Ok(cells.len() > 1)
    });
}

#[test]
fn phase_graph_is_reduced() {
    Cases::new(120, 3).check(|body: &Loop| {
        let phases = phases(body)?;
        let cell = |vertex| phases.cells().iter().find(|cell| cell.vertex == vertex);
        for source in phases.graph().vertices() {
            let targets = successors(&phases, source);
            let two_on = targets
                .iter()
                .flat_map(|&target| successors(&phases, target));
            let further = reachable(two_on, |&v| successors(&phases, v));
            ensure(targets.iter().all_unique(), "parallel edges")?;
            for target in targets {
                ensure(!further.contains(&target), "an edge repeats a longer path")?;
                if let Some((first, second)) = cell(source).zip(cell(target)) {
                    ensure(can_follow(first, second)?, "an edge is no phase transition")?;
                }
            }
        }
        Ok(phases.cells().len() > 2)
    });
}

#[test]
fn phase_analysis_is_a_sum_of_canonical_forms() {
    Cases::new(50, 20).check(|body: &Loop| {
        let phases = phases(body)?;
        let values: Vec<Smt> = chains(&phases)
            .iter()
            .map(|cells| canonical_value(&PAPER.1, cells))
            .try_collect()?;
        mp(&PAPER, body)?.must_equal(&Smt::all(values), "the sum of canonical forms")?;
        Ok(phases.cells().len() > 1)
    });
}

/// The letters of `c₁* … cₖ* cₖ₊₁^ω`.
#[derive(Clone, Debug)]
struct Canonical(Vec<usize>);

impl Arbitrary for Canonical {
    fn arbitrary(g: &mut Gen) -> Self {
        Canonical(g.several(1..=4, |g| g.below(2)))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(
            self.0
                .shrink()
                .filter(|letters| !letters.is_empty())
                .map(Canonical),
        )
    }
}

impl Canonical {
    /// The expression.
    fn regex(&self) -> Rc<Regex> {
        let mut letters = self
            .0
            .iter()
            .rev()
            .map(|&letter| Rc::new(Regex::Letter(letter)));
        let body = Rc::new(Regex::Forever(letters.next().unwrap()));
        letters.fold(body, |rest, letter| {
            Rc::new(Regex::Product(Rc::new(Regex::Star(letter)), rest))
        })
    }

    /// Whether each word that takes no star more than twice is in one of the other languages.
    fn is_within(&self, others: &[Canonical]) -> bool {
        let (&body, stem) = self.0.split_last().unwrap();
        let runs = stem
            .iter()
            .map(|&letter| (0..3).map(move |times| vec![letter; times]));
        runs.multi_cartesian_product()
            .map(|runs| runs.concat())
            .all(|stem| {
                let lasso = Lasso {
                    knot: stem.len(),
                    word: [stem, vec![body]].concat(),
                };
                others.iter().any(|other| other.regex().recognises(&lasso))
            })
    }
}

#[test]
fn a_canonical_form_within_a_sum_is_within_a_summand() {
    Cases::new(300, 20).check(
        |(p, q, r, s): &(Canonical, Canonical, Canonical, Canonical)| {
            let sum = [q, r, s].map(Clone::clone);
            let within = p.is_within(&sum);
            ensure(
                within == sum.chunks(1).any(|summand| p.is_within(summand)),
                "no one summand",
            )?;
            Ok(within && p.0.len() > 1)
        },
    );
}

#[test]
fn inclusion_of_canonical_forms_is_a_monotone_map() {
    Cases::new(300, 8).check(|(p, q): &(Canonical, Canonical)| {
        let mut maps = (0..q.0.len()).combinations_with_replacement(p.0.len());
        let matches = |f: &[usize]| f.iter().map(|&i| q.0[i]).eq(p.0.iter().copied());
        let exists = maps.any(|f| f.last() == Some(&(q.0.len() - 1)) && matches(&f));
        ensure(
            p.is_within(std::slice::from_ref(q)) == exists,
            "inclusion and map disagree",
        )?;
        Ok(exists && p.0.len() > 1)
    });
}

#[test]
fn phase_analysis_entails_each_feasible_chain() {
    Cases::new(40, 12).check(|(body, choices): &(Loop, [u8; 3])| {
        let (phases, operator) = (phases(body)?, Closed(MpExp));
        let mut chain: Vec<&Cell> = Vec::new();
        for &choice in choices {
            let mut options = Vec::new();
            for cell in phases.cells() {
                if chain
                    .last()
                    .map_or(Ok(true), |last| can_follow(last, cell))?
                {
                    options.push(cell);
                }
            }
            chain.extend(options.iter().cycle().nth(usize::from(choice)));
        }
        if !chain.is_empty() {
            mp(&phase(operator), body)?
                .must_entail(&canonical_value(&operator, &chain)?, "a chain")?;
        }
        Ok(phases.cells().len() > 1)
    });
}

#[test]
fn phase_analysis_is_sound() {
    is_sound(phase(Llrf), 60);
    is_sound(PAPER, 100);
}

#[test]
fn phase_analysis_improves_under_its_hypothesis() {
    Cases::new(60, 20).check(|body: &Loop| {
        mp(&Llrf, body)?.must_entail(&mp(&phase(Llrf), body)?, "llrf")?;
        mp(&Closed(MpExp), body)?.must_entail(&mp(&phase(Closed(MpExp)), body)?, "closed(exp)")?;
        Ok(phases(body)?.cells().len() > 1)
    });
}

#[test]
fn phase_analysis_is_monotone_under_its_hypothesis() {
    is_monotone(phase(Llrf), 50);
    is_monotone(phase(Closed(MpExp)), 50);
}

#[test]
fn the_published_default_is_not_monotone() -> Result<(), Stop> {
    let ([x, y], [next_x, next_y]) = ([0, 1].map(Linear::current), [0, 1].map(Linear::next));
    let coarse = Loop::new(2, !x.equals(0) & next_x.equals(x - 2));
    let counting: Predicate = y.at_least(1) & next_y.equals(y - 1);
    let fine = coarse.restricted(counting | (!y.at_least(1) & next_y.equals(y)));
    let proves = |operator: &dyn Operator, body: &Loop| -> Trial {
        let state = [4, 10, 0];
        Ok(model(&state, &state).satisfies(&laws::precondition(operator, &body.transition())?))
    };
    assert!(
        matches!(laws::closed(&MpExp, &coarse), Err(Stop::Refuted(_))),
        "the hypothesis fails"
    );
    assert!(proves(&PAPER, &coarse)? && proves(&PAPER.1, &fine)?);
    assert!(
        !proves(&PAPER, &fine)?,
        "monotonicity and guaranteed improvement fail"
    );
    assert!(!PAPER.is_monotone());
    Ok(())
}
