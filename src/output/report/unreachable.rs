//! Loops that no run gets to. A verdict says nothing of those, which can surprise.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use petgraph::graphmap::DiGraphMap;
use serde::Serialize;

use crate::arithmetic::logic::Formula;
use crate::arithmetic::smt::{Result, Solver};
use crate::engine::mortal::Derivation;
use crate::engine::program::{FlowProgram, Icfg, Line};
use crate::engine::transition::States;
use crate::paper::paths::{DominatorTree, Omega, OmegaNode, Vertex};

/// For all the loops together.
const QUESTIONS: usize = 200;

/// Something about the program that its author may not have meant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Warning {
    pub line: Line,
    pub text: String,
}

/// One for each cycle that no path from the root leads to, or for its procedure if none calls that.
pub(super) fn warnings(program: &FlowProgram, icfg: &Icfg) -> Vec<Warning> {
    let (graph, reached) = (icfg.graph(), DominatorTree::of(icfg.graph()));
    let (live, dead): (Vec<_>, Vec<_>) = graph.vertices().partition(|v| reached.contains(*v));
    let called: BTreeSet<_> = live.iter().map(|v| icfg.point(*v).procedure).collect();
    let edges = dead.iter().flat_map(|vertex| graph.outgoing(*vertex));
    let rest: DiGraphMap<Vertex, ()> = edges.map(|e| (graph.source(e), graph.target(e))).collect();
    let warning = |cycle: Vec<Vertex>| {
        let points = cycle.iter().map(|vertex| icfg.point(*vertex));
        let first = points.min_by_key(|at| program.procedure(at.procedure).line(at.vertex))?;
        let procedure = program.procedure(first.procedure);
        Some(match &procedure.name {
            Some(name) if !called.contains(&first.procedure) => Warning {
                line: procedure.line(procedure.graph.root()),
                text: format!(
                    "{name} can repeat, but is never called, so it is not analysed; \
                     a run starts at the statements outside all procedures"
                ),
            },
            _ => Warning {
                line: procedure.line(first.vertex),
                text: "no path leads to this loop, so it is not analysed".into(),
            },
        })
    };
    let components = petgraph::algo::kosaraju_scc(&rest).into_iter();
    let cycles = components.filter(|all| all.len() > 1 || rest.contains_edge(all[0], all[0]));
    cycles.filter_map(warning).sorted().dedup().collect()
}

/// Some of the given loops that the recorded stems show no run to get to.
pub(super) fn unreachable(
    derivation: &Derivation,
    loops: impl Iterator<Item = Omega>,
    solver: &mut Solver,
) -> Result<BTreeSet<Omega>> {
    let mut found = BTreeSet::new();
    solver.within(QUESTIONS, |solver| {
        for repeated in loops {
            found.extend(is_unreachable(derivation, repeated, solver)?.then_some(repeated));
        }
        Ok(())
    })?;
    Ok(found)
}

fn is_unreachable(derivation: &Derivation, repeated: Omega, solver: &mut Solver) -> Result<bool> {
    let (arena, values) = (derivation.paths.expressions(), &derivation.values);
    let anywhere = States::from(Formula::truth(true));
    let mut leading = HashMap::from([(repeated, anywhere.clone())]);
    solver.spend(values.omega_values().count())?;
    for (part, _) in values.omega_values() {
        let node = arena.omega(part);
        let sets = node.operands().filter_map(|operand| leading.get(&operand));
        let Some(mut set) = sets.cloned().reduce(|a, b| a.union(&b)) else {
            continue;
        };
        if let OmegaNode::Prefix(stem, _) = node {
            set = match values.value(stem) {
                Some(stem) => {
                    solver.spend(stem.size() + set.formula().size())?;
                    stem.plain_pre_image(&set)
                }
                None if solver.is_satisfiable(set.formula())? => anywhere.clone(),
                None => States::none(),
            };
        }
        leading.insert(part, set);
    }
    let whole = leading.get(&derivation.paths.omega()).unwrap_or(&anywhere);
    Ok(!solver.is_satisfiable(whole.formula())?)
}
