//! A backward pass: drops whatever cannot reach a branch or an assumption.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;

use super::jumps::Irregular;
use super::live::Live;
use crate::input::c::ir::{
    Code, Flows, Label, MAIN, Op, Role, Routine, RoutineId, Source, Stmt, Term, Var, walk,
};
use crate::input::c::options::{Options, Purpose};

/// A walk follows one backward jump of a chain. After so many, the labels pool their variables.
const MAX_EXACT_WALKS: usize = 8;

/// A point whose live variables are needed before the walk gets there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Label(Label),
    Entry(RoutineId),
    Exit(RoutineId),
}

/// The state of the pass. Its sets grow until a walk over the program changes none.
struct Pruner<'c> {
    code: &'c Code,
    irregular: Irregular,
    changed_by_calls: BTreeSet<Var>,
    /// What matters when the run ends.
    observed: Live,
    live_at: HashMap<Point, Live>,
    called: BTreeSet<RoutineId>,
    /// The routines whose result matters.
    asked: BTreeSet<RoutineId>,
    grew: bool,
    keeps_choices: bool,
    walks: usize,
    routine: RoutineId,
    /// The variables that may hold a `?`, so that no refutation can use a test of them.
    inexact: HashSet<Var>,
}

/// Runs the pass. A routine that is never called is left with no body.
pub fn prune(code: &mut Code, options: &Options) {
    let is_observed =
        |variable: &Var| options.keep_globals && code.variables[variable.0].role == Role::Static;
    let mut pruner = Pruner {
        code,
        irregular: Irregular::find(code),
        changed_by_calls: code.changed_by_calls(),
        observed: (0..code.variables.len())
            .map(Var)
            .filter(is_observed)
            .collect(),
        live_at: HashMap::new(),
        called: [MAIN].into(),
        asked: BTreeSet::new(),
        grew: false,
        keeps_choices: options.purpose == Purpose::Replay,
        walks: 0,
        routine: MAIN,
        inexact: inexact(code),
    };
    code.routines = loop {
        pruner.walks += 1;
        let routines = (0..code.routines.len())
            .map(|index| pruner.routine(RoutineId(index)))
            .collect();
        if !mem::take(&mut pruner.grew) {
            break routines;
        }
    };
}

/// The variables that may depend on a `?` or on a product of variables.
fn inexact(code: &Code) -> HashSet<Var> {
    let mut sources = Vec::new();
    code.walk(&mut |statement| match &statement.op {
        Op::Havoc(target, Source::Unmodelled(_), _) => sources.push(*target),
        Op::Assign(target, value) if !value.is_linear() => sources.push(*target),
        _ => {}
    });
    Flows::of(code).from(sources)
}

/// Whether all that `block` does is perhaps to stop.
fn only_stops(block: &[Stmt]) -> bool {
    block.iter().all(|statement| match &statement.op {
        Op::If(_, then, otherwise) => only_stops(then) && only_stops(otherwise),
        op => matches!(op, Op::MayStop),
    })
}

/// Makes the variables of `term` live.
fn need(term: &Term, live: &mut Live) {
    term.visit(&mut |variable| live.insert(variable));
}

impl Pruner<'_> {
    /// What is known so far to be live at `point`.
    fn live(&self, point: Point) -> Live {
        self.live_at.get(&point).cloned().unwrap_or_default()
    }

    /// Adds to what is live at `point`.
    fn record(&mut self, point: Point, live: &Live) {
        self.grew |= self.live_at.entry(point).or_default().absorb(live);
    }

    /// Makes live at each irregular label of `body` what is live at any of them.
    fn pool_labels(&mut self, body: &[Stmt]) {
        let mut points = Vec::new();
        walk(body, &mut |statement| match statement.op {
            Op::Label(label) if self.irregular.contains(label) => points.push(Point::Label(label)),
            _ => {}
        });
        let mut pooled = Live::default();
        for point in &points {
            pooled.absorb(&self.live(*point));
        }
        for point in points {
            self.record(point, &pooled);
        }
    }

    /// Prunes one routine. A variable that it may read before writing, by a jump, starts as `?`.
    fn routine(&mut self, id: RoutineId) -> Routine {
        let Routine {
            name,
            parameters,
            body,
            site,
        } = &self.code.routines[id.0];
        if !self.called.contains(&id) {
            return Routine::default();
        }
        self.routine = id;
        if self.walks > MAX_EXACT_WALKS {
            self.pool_labels(body);
        }
        let mut live = if id == MAIN {
            self.observed.clone()
        } else {
            self.live(Point::Exit(id))
        };
        let pruned = self.block(body, &mut live);
        self.record(Point::Entry(id), &live);
        let is_unset = |variable: &Var| {
            let declared = &self.code.variables[variable.0];
            declared.owner == id && declared.role != Role::Input && !parameters.contains(variable)
        };
        let unset = |variable| {
            Op::Havoc(
                variable,
                Source::Unmodelled("a variable that may not be set".into()),
                Term::TRUE,
            )
        };
        let body = live
            .iter()
            .filter(is_unset)
            .map(|variable| Stmt {
                op: unset(variable),
                site: *site,
            })
            .chain(pruned)
            .collect();
        let parameters = parameters
            .iter()
            .copied()
            .filter(|parameter| live.contains(*parameter))
            .collect();
        Routine {
            name: name.clone(),
            parameters,
            body,
            site: *site,
        }
    }

    /// Prunes a block, and moves `live` from its end to its start.
    fn block(&mut self, block: &[Stmt], live: &mut Live) -> Vec<Stmt> {
        let pruned = block.iter().rev().filter_map(|statement| {
            let op = self.statement(statement, live)?;
            Some(Stmt { op, ..*statement })
        });
        let mut kept = Vec::from_iter(pruned);
        kept.reverse();
        kept
    }

    /// Prunes a statement.
    fn statement(&mut self, Stmt { op, site }: &Stmt, live: &mut Live) -> Option<Op> {
        match op {
            Op::Loop(head, body) => {
                *live = self.live(Point::Label(*head));
                let body = self.block(body, live);
                self.record(Point::Label(*head), live);
                return Some(Op::Loop(*head, body));
            }
            Op::Havoc(target, source, fact)
                if live.contains(*target)
                    || (self.keeps_choices && matches!(source, Source::Choice)) =>
            {
                need(fact, live);
                live.remove(*target);
            }
            Op::Havoc(..) => return None,
            Op::Assign(target, _) if !live.remove(*target) => return None,
            Op::Assign(_, term) | Op::Assume(term) => need(term, live),
            Op::Check {
                condition, loaded, ..
            } => {
                let matters = loaded.reads(|variable| live.contains(variable));
                if !matters && condition.reads(|variable| !live.contains(variable)) {
                    let stop = Stmt {
                        op: Op::MayStop,
                        site: *site,
                    };
                    return self.branch(&!condition.clone(), &[stop], &[], live);
                }
                need(condition, live);
                return Some(Op::Assume(condition.clone()));
            }
            Op::MayStop => {}
            Op::If(condition, then, otherwise) => {
                return self.branch(condition, then, otherwise, live);
            }
            Op::Label(label) => self.record(Point::Label(*label), live),
            Op::Goto(label) => *live = self.live(Point::Label(*label)),
            Op::Call(result, callee, arguments) => {
                return Some(self.call(*result, *callee, arguments, live));
            }
            Op::Return(value) => {
                *live = self.live(Point::Exit(self.routine));
                let value = value.clone().filter(|_| self.asked.contains(&self.routine));
                value.iter().for_each(|value| need(value, live));
                return Some(Op::Return(value));
            }
            Op::Halt => live.clone_from(&self.observed),
            Op::Forget { .. } | Op::NoOverflow(_) | Op::Note(..) | Op::Memory(_) => {
                unreachable!("these are dealt with earlier")
            }
        }
        Some(op.clone())
    }

    /// Prunes a branch, which goes altogether if nothing is left of its arms.
    fn branch(
        &mut self,
        condition: &Term,
        then: &[Stmt],
        otherwise: &[Stmt],
        live: &mut Live,
    ) -> Option<Op> {
        let mut other_live = live.clone();
        let otherwise = self.block(otherwise, &mut other_live);
        let then = self.block(then, live);
        live.absorb(&other_live);
        if then.is_empty() && otherwise.is_empty() {
            return None;
        }
        // A test that only guards a stop serves refutations, and is worth no variable if it cannot.
        let is_useless =
            |read| !live.contains(read) && (self.inexact.contains(&read) || !condition.is_linear());
        if only_stops(&then) && only_stops(&otherwise) && condition.reads(is_useless) {
            return Some(Op::MayStop);
        }
        need(condition, live);
        Some(Op::If(condition.clone(), then, otherwise))
    }

    /// Prunes a call down to the arguments and the result that matter.
    fn call(
        &mut self,
        result: Option<Var>,
        callee: RoutineId,
        arguments: &[Term],
        live: &mut Live,
    ) -> Op {
        let result = result.filter(|result| live.remove(*result));
        self.grew |= self.called.insert(callee) | (result.is_some() && self.asked.insert(callee));
        let changed = live
            .iter()
            .filter(|variable| self.changed_by_calls.contains(variable));
        self.record(Point::Exit(callee), &changed.collect());
        let at_entry = self.live(Point::Entry(callee));
        let globals = at_entry
            .iter()
            .filter(|variable| self.code.variables[variable.0].owner == MAIN);
        live.absorb(&globals.collect());
        let passed = self.code.routines[callee.0]
            .parameters
            .iter()
            .zip(arguments);
        let arguments: Vec<Term> = passed
            .filter(|(parameter, _)| at_entry.contains(**parameter))
            .map(|(_, argument)| argument.clone())
            .collect();
        arguments.iter().for_each(|argument| need(argument, live));
        Op::Call(result, callee, arguments)
    }
}
