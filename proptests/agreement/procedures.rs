//! Call graphs, the inter-procedural graph, and what a call does (section 5.2, appendix B).

use std::collections::BTreeSet;

use itertools::Itertools;
use tearless::laws::internals::within;
use tearless::laws::{Cases, Graph, Smt, ensure, reachable, solver};
use tearless::program::{
    FlowProgram, Icfg, Invariants, Label, Origin, ProcedureId, Summaries, Summarising,
};
use tearless::transition::Tf;

use crate::cases::With;
use crate::oracles::graph::targets;
use crate::run::lowered;

/// A program with this call graph. Vertex `v` is the procedure `pv`, and has line `v + 1` to itself.
fn calling(graph: &Graph<6>) -> (FlowProgram, Vec<ProcedureId>) {
    let procedure = |v| {
        let calls = targets(&graph.edges, v)
            .into_iter()
            .map(|u| format!("if (*) p{u}(a);"))
            .join(" ");
        format!("proc p{v}(a) {{ {calls} return g; }}\n")
    };
    let program = lowered(&((0..graph.size).map(procedure).join("") + "g := p0(h);"));
    let id = |v| {
        program
            .procedure_ids()
            .find(|&id| program.procedure(id).name == Some(format!("p{v}")))
    };
    let ids = (0..graph.size).map(|v| id(v).unwrap()).collect();
    (program, ids)
}

#[test]
fn recursion_is_read_off_the_call_graph() {
    Cases::new(40, 25).check(|graph: &Graph<6>| {
        let (program, ids) = calling(graph);
        let below = |v| reachable(targets(&graph.edges, v), |&u| targets(&graph.edges, u));
        let solver = &mut solver(None)?;
        for (v, &id) in ids.iter().enumerate() {
            let callees = targets(&graph.edges, v).into_iter().map(|u| ids[u]);
            ensure(
                program
                    .procedure(id)
                    .callees()
                    .sorted()
                    .eq(callees.sorted()),
                "the callees",
            )?;
            ensure(
                program.is_recursive(id) == below(v).contains(&v),
                "recursion",
            )?;
            let group = (0..graph.size)
                .filter(|&u| u == v || below(v).contains(&u) && below(u).contains(&v));
            ensure(
                program
                    .group(id)
                    .iter()
                    .copied()
                    .sorted()
                    .eq(group.map(|u| ids[u]).sorted()),
                "the group",
            )?;
        }
        let mut summaries = Summaries::new(Summarising::default(), Invariants::new());
        summaries.summary(&program, ids[0], &mut Tf::new(solver))?;
        let needed: BTreeSet<_> = below(0).into_iter().chain([0]).map(|u| ids[u]).collect();
        ensure(
            summaries.known().keys().eq(&needed),
            "the summaries that were needed",
        )?;
        Ok(ids.iter().any(|&id| program.group(id).len() > 1))
    });
}

#[test]
fn an_interrupted_summary_is_not_kept() {
    Cases::new(20, 30).check(|(graph, questions): &(Graph<6>, u8)| {
        let ((program, ids), solver) = (calling(graph), &mut solver(None)?);
        let [mut interrupted, mut whole] =
            [(); 2].map(|()| Summaries::new(Summarising::default(), Invariants::new()));
        let summarise = |summaries: &mut Summaries, solver: &mut _| {
            summaries
                .summary(&program, ids[0], &mut Tf::new(solver))
                .cloned()
        };
        let finished = within(usize::from(questions % 16), solver, |solver| {
            summarise(&mut interrupted, solver)
        })?;
        summarise(&mut whole, solver)?;
        for (id, summary) in interrupted.known() {
            ensure(
                whole.known()[id].entails(summary, solver)?,
                "a summary that was still growing is kept",
            )?;
        }
        Ok(finished.is_none())
    });
}

#[test]
fn the_interprocedural_graph_has_each_edge_and_each_call() {
    Cases::new(40, 50).check(|graph: &Graph<6>| {
        let (program, ids) = calling(graph);
        let icfg = Icfg::of(&program);
        let (whole, mut entries) = (icfg.graph(), Vec::new());
        for edge in whole.edges() {
            let [from, to] = [whole.source(edge), whole.target(edge)].map(|v| icfg.point(v));
            let own = &program.procedure(to.procedure).graph;
            match icfg.origin(edge) {
                &Origin::Within(id, e) => {
                    let same = (from.procedure, to.procedure, from.vertex, to.vertex)
                        == (id, id, own.source(e), own.target(e));
                    ensure(same, "an edge is copied wrongly")?;
                }
                Origin::Enter(caller, call) => {
                    ensure(
                        (from.procedure, to.procedure, to.vertex)
                            == (*caller, call.callee, own.root()),
                        "a call",
                    )?;
                    entries.push((*caller, call.callee));
                }
            }
        }
        let calls = graph
            .edges
            .iter()
            .map(|&(v, u)| (ids[v], ids[u]))
            .chain([(ProcedureId::MAIN, ids[0])]);
        ensure(
            entries.iter().copied().sorted().eq(calls.sorted()),
            "the calls",
        )?;
        let own_edges: usize = program
            .procedure_ids()
            .map(|id| program.procedure(id).graph.edges().len())
            .sum();
        ensure(
            whole.edges().len() == own_edges + entries.len(),
            "the number of edges",
        )?;
        for (v, &id) in ids.iter().enumerate() {
            let procedure = program.procedure(id);
            ensure(
                procedure.line(procedure.graph.root()).to_string() == (v + 1).to_string(),
                "the line",
            )?;
            let visible = program
                .visible(id)
                .into_iter()
                .map(|x| (program.name(x), program.is_global(x)));
            ensure(
                visible.eq([("g", true), ("h", true), ("a", false)]),
                "the visible variables",
            )?;
            ensure(
                procedure.locals.iter().all(|&x| !program.is_global(x)),
                "a local is global",
            )?;
        }
        Ok(!graph.edges.is_empty())
    });
}

#[test]
fn a_call_keeps_the_locals_of_its_caller() {
    Cases::new(20, 30).check(|With::<1>(source)| {
        let program = lowered(&source.text());
        let mut solver = solver(None)?;
        let tf = &mut Tf::new(&mut solver);
        let mut summaries = Summaries::new(Summarising::default(), Invariants::new());
        let id = program.procedure_ids().last().unwrap();
        let (procedure, mut returns) = (program.procedure(id), false);
        for edge in procedure.graph.edges() {
            if let Label::Call(call) = procedure.label(edge) {
                let effect = summaries.label(&program, &Origin::Within(id, edge), tf)?;
                let mut changed = effect.changing().filter(|x| Some(*x) != call.target);
                ensure(
                    changed.all(|x| !procedure.locals.contains(&x)),
                    "a local changes",
                )?;
                returns |= Smt::from(&effect).is_satisfiable()?;
            }
        }
        Ok(returns)
    });
}
