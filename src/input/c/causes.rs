//! What may stand in the way of a proof for each loop, in the terms of the source.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use dashu_base::Abs;

use super::ir::{Code, Flows, Op, Role, Source, Stmt, Term, Var, Variable, walk};
use super::sites::Site;
use crate::Integer;

const NOT_LINEAR: &str = "depends on a product or a quotient of variables";

/// The causes for each loop of a program.
#[derive(Clone, Debug, Default)]
pub struct Causes {
    of_loops: HashMap<Site, BTreeSet<String>>,
    /// Those of all the tests, for a recursion or a loop of `goto`s.
    of_program: BTreeSet<String>,
}

impl Causes {
    /// A cause counts for a loop if a test in it depends on that. A wrap must also happen in it.
    pub fn find(code: &Code) -> Self {
        let mut sources: BTreeMap<String, Vec<Var>> = BTreeMap::new();
        let mut wraps: HashMap<Var, HashSet<Site>> = HashMap::new();
        let mut largest: HashMap<Site, Integer> = HashMap::new();
        code.walk(&mut |Stmt { op, site }| match op {
            Op::Havoc(target, Source::Unmodelled(what), _) => sources
                .entry(format!("depends on {what}"))
                .or_default()
                .push(*target),
            Op::Assign(target, value) if !value.is_linear() => {
                sources.entry(NOT_LINEAR.into()).or_default().push(*target)
            }
            Op::Assign(_, value @ Term::Binary(..)) => {
                let known = largest.entry(*site).or_default();
                *known = largest_constant(value).max(known.clone());
            }
            // `if (x > greatest) x := least` adds their difference.
            Op::If(test, then, _) => {
                if let [
                    Stmt {
                        op: Op::Assign(_, Term::Constant(end)),
                        site: inner,
                    },
                ] = &then[..]
                    && inner == site
                {
                    let known = largest.entry(*site).or_default();
                    *known = (largest_constant(test) + end.abs()).max(known.clone());
                }
            }
            _ => {}
        });
        // A statement wraps by adding, or dividing by, about the number of values of the type.
        code.walk(&mut |Stmt { op, site }| {
            if let Op::Assign(target, _) = op
                && let variable = &code.variables[target.0]
                && let Some([low, high]) = variable.range.ends()
                && variable.role != Role::Temporary
                && largest
                    .get(site)
                    .is_some_and(|constant| *constant > (high - low) / 2 + 1)
            {
                wraps.entry(*target).or_default().insert(*site);
            }
        });
        let flows = Flows::of(code);
        let values = sources
            .into_iter()
            .map(|(cause, sources)| (cause, flows.from(sources), None));
        let wraps = wraps.iter().map(|(variable, sites)| {
            let cause = match &code.variables[variable.0] {
                Variable {
                    role: Role::Moving, ..
                } => "a value in memory may wrap".to_owned(),
                Variable { name, .. } => format!("`{name}` may wrap"),
            };
            (cause, flows.from(vec![*variable]), Some(sites))
        });
        let all = Vec::from_iter(values.chain(wraps));
        let within = |body: &[Stmt]| {
            let (mut tested, mut sites, mut found) =
                (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
            walk(body, &mut |Stmt { op, site }| {
                sites.insert(*site);
                if let Op::If(test, ..) = op {
                    test.visit(&mut |variable| _ = tested.insert(variable));
                    found.extend((!test.is_linear()).then(|| NOT_LINEAR.to_owned()));
                }
            });
            let applies = all.iter().filter(|(_, reached, places)| {
                places.is_none_or(|places| places.iter().any(|place| sites.contains(place)))
                    && tested.iter().any(|variable| reached.contains(variable))
            });
            found.extend(applies.map(|(cause, ..)| cause.clone()));
            found
        };
        let mut causes = Causes::default();
        code.walk(&mut |Stmt { op, site }| {
            if let Op::Loop(_, body) = op {
                causes
                    .of_loops
                    .entry(*site)
                    .or_default()
                    .extend(within(body));
            }
        });
        causes.of_program.extend(
            code.routines
                .iter()
                .flat_map(|routine| within(&routine.body)),
        );
        causes
    }

    /// The causes for what repeats at `site`.
    pub fn at(&self, site: Site) -> Vec<String> {
        self.of_loops
            .get(&site)
            .unwrap_or(&self.of_program)
            .iter()
            .cloned()
            .collect()
    }
}

/// The largest magnitude of a constant in `term`.
fn largest_constant(term: &Term) -> Integer {
    match term {
        Term::Constant(value) => value.abs(),
        Term::Binary(_, operands) => {
            largest_constant(&operands[0]).max(largest_constant(&operands[1]))
        }
        _ => Integer::ZERO,
    }
}
