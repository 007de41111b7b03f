//! From integer code to the while-language: chooses names, and restores `while` and `break`.

use std::collections::{BTreeSet, HashMap, HashSet};

use itertools::Itertools;

use super::ir::{Code, Interval, Label, MAIN, Op, RoutineId, Source, Stmt, Term, Var, walk};
use super::note::{Note, NoteKind};
use super::sites::Site;
use crate::Integer;
use crate::input::lang::{
    self, BinaryOperator, Expr, Line, Name, Procedure, Program, Statement, StatementKind,
};

/// Hands out names that differ from one another and from every keyword.
#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    last_suffix: HashMap<String, usize>,
}

impl Names {
    /// `wish` if it is free, and else `wish` with a number.
    fn claim(&mut self, wish: &str) -> Name {
        let mut name = wish.to_owned();
        while lang::is_keyword(&name) || !self.taken.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wish.to_owned()).or_insert(1);
            *suffix += 1;
            name = format!("{wish}_{suffix}");
        }
        name.as_str().into()
    }
}

/// The state of the writing of one program.
struct Writer<'c> {
    code: &'c Code,
    line: &'c dyn Fn(Site) -> Line,
    variables: HashMap<Var, Name>,
    routines: Vec<Name>,
    jumped_to: HashSet<Name>,
    /// The labels that `break` and `continue` reach from here.
    after_loop: Vec<Label>,
    end_of_body: Vec<Label>,
}

/// Writes `code`, and names its inputs. If a note rules out a verdict, the program starts with a loop that may not end.
pub(super) fn program(
    code: &Code,
    notes: &[Note],
    line: &dyn Fn(Site) -> Line,
) -> (Program, Vec<(Name, Interval)>) {
    let mut writer = Writer {
        code,
        line,
        variables: HashMap::new(),
        routines: Vec::new(),
        jumped_to: HashSet::new(),
        after_loop: Vec::new(),
        end_of_body: Vec::new(),
    };
    let (mut names, mut globals) = (Names::default(), BTreeSet::new());
    code.walk(&mut |statement| {
        statement
            .op
            .visit_variables(&mut |variable| _ = globals.insert(variable))
    });
    writer.name_variables(globals, MAIN, &mut names);
    writer.routines = code
        .routines
        .iter()
        .map(|routine| names.claim(&routine.name))
        .collect();
    let called = (1..code.routines.len()).filter(|index| !code.routines[*index].name.is_empty());
    let called = called.sorted_by_key(|index| code.routines[*index].site);
    let procedures = called
        .map(|index| writer.procedure(RoutineId(index)))
        .collect();
    let unsupported = notes.iter().find(|note| note.kind == NoteKind::Unsupported);
    let anything = unsupported.map(|note| Statement {
        kind: StatementKind::While(Expr::Unmodelled, Vec::new()),
        line: note.line,
    });
    let main = anything.into_iter().chain(writer.body(MAIN)).collect();
    let named = |(input, range)| Some((writer.variables.get(&input)?.clone(), range));
    (
        Program { procedures, main },
        code.inputs.iter().cloned().filter_map(named).collect(),
    )
}

/// The labels that `statements` start with.
fn leading_labels<'s>(statements: impl Iterator<Item = &'s Stmt>) -> Vec<Label> {
    statements
        .map_while(|statement| {
            if let Op::Label(label) = statement.op {
                Some(label)
            } else {
                None
            }
        })
        .collect()
}

/// Drops the labels that no `goto` names.
fn keep_labels(block: &mut Vec<Statement>, named: &HashSet<Name>) {
    block.retain_mut(|statement| {
        match &mut statement.kind {
            StatementKind::Label(name) => return named.contains(name),
            StatementKind::If(_, then, otherwise) => [then, otherwise]
                .into_iter()
                .for_each(|arm| keep_labels(arm, named)),
            StatementKind::While(_, body) => keep_labels(body, named),
            _ => {}
        }
        true
    });
}

impl Writer<'_> {
    /// Names those of `variables` that belong to `owner`, and gives them.
    fn name_variables(
        &mut self,
        variables: BTreeSet<Var>,
        owner: RoutineId,
        names: &mut Names,
    ) -> Vec<Var> {
        let mut own: Vec<Var> = variables
            .into_iter()
            .filter(|variable| self.code.variables[variable.0].owner == owner)
            .collect();
        own.sort_by_key(|variable| self.code.variables[variable.0].role);
        self.variables.extend(own.iter().map(|variable| {
            (
                *variable,
                names.claim(&self.code.variables[variable.0].name),
            )
        }));
        own
    }

    /// Writes a procedure, whose own names avoid those of the globals that it mentions.
    fn procedure(&mut self, id: RoutineId) -> Procedure {
        let routine = &self.code.routines[id.0];
        let mut variables = BTreeSet::from_iter(routine.parameters.iter().copied());
        walk(&routine.body, &mut |statement| {
            statement
                .op
                .visit_variables(&mut |variable| _ = variables.insert(variable))
        });
        let globals = variables
            .iter()
            .filter_map(|variable| self.variables.get(variable));
        let mut names = Names {
            taken: globals.map(Name::to_string).collect(),
            ..Names::default()
        };
        let mut locals = self.name_variables(variables, id, &mut names);
        locals.retain(|variable| !routine.parameters.contains(variable));
        let [parameters, locals] = [&routine.parameters, &locals]
            .map(|list| list.iter().map(|variable| self.name(*variable)).collect());
        Procedure {
            name: self.routines[id.0].clone(),
            parameters,
            locals,
            body: self.body(id),
            line: (self.line)(routine.site),
        }
    }

    /// Writes the statements of a routine.
    fn body(&mut self, id: RoutineId) -> Vec<Statement> {
        let mut body = self.block(&self.code.routines[id.0].body);
        keep_labels(&mut body, &self.jumped_to.drain().collect());
        body
    }

    /// The name of a variable.
    fn name(&self, variable: Var) -> Name {
        self.variables[&variable].clone()
    }

    /// The name of a label.
    fn label(label: Label) -> Name {
        format!("L{}", label.0).as_str().into()
    }

    /// Writes a block.
    fn block(&mut self, block: &[Stmt]) -> Vec<Statement> {
        let mut written = Vec::new();
        for (index, Stmt { op, site }) in block.iter().enumerate() {
            let line = (self.line)(*site);
            let at = |kind| Statement { kind, line };
            written.push(at(match op {
                Op::Loop(_, body) => self.repeat(body, leading_labels(block[index + 1..].iter())),
                Op::MayStop => {
                    StatementKind::If(Expr::Unmodelled, vec![at(StatementKind::Halt)], Vec::new())
                }
                other => self.statement(other),
            }));
            if let Op::Havoc(_, _, fact) = op
                && *fact != Term::TRUE
            {
                written.push(at(StatementKind::Assume(self.condition(fact))));
            }
        }
        written
    }

    /// Writes a loop. The tests that leave it at its very start become its condition.
    fn repeat(&mut self, mut body: &[Stmt], after_loop: Vec<Label>) -> StatementKind {
        let mut condition = Term::TRUE;
        while let [
            Stmt {
                op: Op::If(leaves, then, otherwise),
                ..
            },
            rest @ ..,
        ] = body
            && let (
                [
                    Stmt {
                        op: Op::Goto(label),
                        ..
                    },
                ],
                [],
            ) = (&then[..], &otherwise[..])
            && after_loop.contains(label)
        {
            (condition, body) = (condition.and(!leaves.clone()), rest);
        }
        let outer_after = std::mem::replace(&mut self.after_loop, after_loop);
        let outer_end = std::mem::replace(&mut self.end_of_body, leading_labels(body.iter().rev()));
        let body = self.block(body);
        (self.after_loop, self.end_of_body) = (outer_after, outer_end);
        StatementKind::While(self.condition(&condition), body)
    }

    /// Writes any other statement.
    fn statement(&mut self, op: &Op) -> StatementKind {
        match op {
            Op::Assign(target, value) => {
                StatementKind::Assign(self.name(*target), self.expression(value))
            }
            Op::Havoc(target, source, _) => {
                let is_free = match source {
                    Source::Choice => true,
                    Source::Uninitialised => !self.code.variables[target.0].is_pointer,
                    Source::Unmodelled(_) => false,
                };
                StatementKind::Assign(
                    self.name(*target),
                    if is_free {
                        Expr::Choice
                    } else {
                        Expr::Unmodelled
                    },
                )
            }
            Op::Assume(condition) => StatementKind::Assume(self.condition(condition)),
            Op::If(condition, then, otherwise) if then.is_empty() => StatementKind::If(
                self.condition(&!condition.clone()),
                self.block(otherwise),
                Vec::new(),
            ),
            Op::If(condition, then, otherwise) => StatementKind::If(
                self.condition(condition),
                self.block(then),
                self.block(otherwise),
            ),
            Op::Label(label) => StatementKind::Label(Self::label(*label)),
            Op::Goto(label) if self.after_loop.contains(label) => StatementKind::Break,
            Op::Goto(label) if self.end_of_body.contains(label) => StatementKind::Continue,
            Op::Goto(label) => {
                self.jumped_to.insert(Self::label(*label));
                StatementKind::Goto(Self::label(*label))
            }
            Op::Call(result, callee, arguments) => {
                let callee = self.routines[callee.0].clone();
                let arguments = arguments
                    .iter()
                    .map(|argument| self.expression(argument))
                    .collect();
                match result {
                    Some(result) => {
                        StatementKind::Assign(self.name(*result), Expr::Call(callee, arguments))
                    }
                    None => StatementKind::Call(callee, arguments),
                }
            }
            Op::Return(value) => {
                StatementKind::Return(value.as_ref().map(|value| self.expression(value)))
            }
            Op::Halt => StatementKind::Halt,
            Op::Loop(..)
            | Op::MayStop
            | Op::Check { .. }
            | Op::Forget { .. }
            | Op::NoOverflow(_)
            | Op::Note(..)
            | Op::Memory(_) => {
                unreachable!("these are dealt with earlier")
            }
        }
    }

    /// Writes a term that is tested.
    fn condition(&self, term: &Term) -> Expr {
        match term {
            Term::Constant(value) => Expr::Boolean(!value.is_zero()),
            Term::Binary(BinaryOperator::NotEqual | BinaryOperator::Equal, operands)
                if matches!(
                    &**operands,
                    [Term::Choice | Term::Unmodelled, Term::Constant(_)]
                ) =>
            {
                self.expression(&operands[0])
            }
            Term::Binary(connective @ (BinaryOperator::And | BinaryOperator::Or), operands) => {
                Expr::binary(
                    *connective,
                    self.condition(&operands[0]),
                    self.condition(&operands[1]),
                )
            }
            other => self.expression(other),
        }
    }

    /// Writes a term, with minus signs where a person would put them.
    fn expression(&self, term: &Term) -> Expr {
        match term {
            Term::Constant(value) => Expr::Integer(value.clone()),
            Term::Variable(variable) => Expr::Variable(self.name(*variable)),
            Term::Choice => Expr::Choice,
            Term::Unmodelled => Expr::Unmodelled,
            Term::Address(_) => unreachable!("memory has been replaced by variables"),
            Term::Binary(operator, operands) => match (operator, &**operands) {
                (BinaryOperator::Add, [left, Term::Constant(value)]) if *value < Integer::ZERO => {
                    Expr::binary(
                        BinaryOperator::Subtract,
                        self.expression(left),
                        Expr::Integer(-value),
                    )
                }
                (BinaryOperator::Multiply, [Term::Constant(factor), right])
                    if *factor == Integer::NEG_ONE =>
                {
                    Expr::Negate(Box::new(self.expression(right)))
                }
                (_, [left, right]) => {
                    Expr::binary(*operator, self.expression(left), self.expression(right))
                }
            },
        }
    }
}
