//! Runs a translation on partly known values: whatever depends on a `?` is unknown.

use std::collections::{BTreeMap, HashMap};

use tearless::Integer;
use tearless::lang::{BinaryOperator, Expr, Name, Program, Statement, StatementKind};

/// The variables whose values are known.
pub type Known = BTreeMap<Name, Integer>;

/// One step. Blocks are flattened, so that a `goto` can enter them.
enum Step<'p> {
    Plain(&'p StatementKind),
    JumpUnless(&'p Expr, Name),
    Jump(Name),
    Return,
}

/// A program as a list of steps.
#[derive(Default)]
struct Flat<'p> {
    steps: Vec<Step<'p>>,
    places: HashMap<Name, usize>,
    label_count: usize,
}

impl<'p> Flat<'p> {
    /// Puts a label at the next step.
    fn place(&mut self, label: &Name) {
        self.places.insert(label.clone(), self.steps.len());
    }

    /// Adds a block. `exits` are where `continue` and `break` lead.
    fn add(&mut self, block: &'p [Statement], exits: &[Name]) {
        for Statement { kind, .. } in block {
            self.label_count += 1;
            let [first, end] =
                ["first", "end"].map(|word| Name::from(&*format!("{word} {}", self.label_count)));
            match kind {
                StatementKind::If(condition, then, otherwise) => {
                    self.steps.push(Step::JumpUnless(condition, first.clone()));
                    self.add(then, exits);
                    self.steps.push(Step::Jump(end.clone()));
                    self.place(&first);
                    self.add(otherwise, exits);
                }
                StatementKind::While(condition, body) => {
                    self.place(&first);
                    self.steps.push(Step::JumpUnless(condition, end.clone()));
                    self.add(body, &[first.clone(), end.clone()]);
                    self.steps.push(Step::Jump(first));
                }
                StatementKind::Continue => self.steps.push(Step::Jump(exits[0].clone())),
                StatementKind::Break => self.steps.push(Step::Jump(exits[1].clone())),
                StatementKind::Goto(label) => self.steps.push(Step::Jump(label.clone())),
                StatementKind::Label(label) => self.place(label),
                plain => self.steps.push(Step::Plain(plain)),
            }
            self.place(&end);
        }
    }
}

/// A call that has not returned.
#[derive(Clone)]
struct Frame<'p> {
    /// The names that the callee hides, with their values.
    hidden: Vec<(&'p Name, Option<Integer>)>,
    result: Option<&'p Name>,
    back: usize,
}

/// A run so far.
#[derive(Clone)]
struct Path<'p> {
    next: usize,
    known: Known,
    frames: Vec<Frame<'p>>,
}

impl<'p> Path<'p> {
    /// The value of an expression without calls.
    fn value(&self, expression: &Expr) -> Option<Integer> {
        use BinaryOperator::*;
        let (operator, left, right) = match expression {
            Expr::Integer(value) => return Some(value.clone()),
            Expr::Boolean(value) => return Some((*value).into()),
            Expr::Variable(name) => return self.known.get(name).cloned(),
            Expr::Negate(inner) => return self.value(inner).map(|value| -value),
            Expr::Binary(operator, left, right) => {
                (operator, self.value(left)?, self.value(right)?)
            }
            _ => return None,
        };
        Some(match operator {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide | Remainder if right.is_zero() => return None,
            Divide => left / right,
            Remainder => left % right,
            Less => (left < right).into(),
            LessOrEqual => (left <= right).into(),
            Greater => (left > right).into(),
            GreaterOrEqual => (left >= right).into(),
            Equal => (left == right).into(),
            NotEqual => (left != right).into(),
            And => (!left.is_zero() && !right.is_zero()).into(),
            _ => (!left.is_zero() || !right.is_zero()).into(),
        })
    }

    /// Sets a variable, and gives its old value.
    fn set(&mut self, name: &Name, value: Option<Integer>) -> Option<Integer> {
        match value {
            Some(value) => self.known.insert(name.clone(), value),
            None => self.known.remove(name),
        }
    }

    /// Enters a procedure.
    fn call(
        &mut self,
        program: &'p Program,
        flat: &Flat<'_>,
        name: &Name,
        arguments: &[Expr],
        result: Option<&'p Name>,
    ) {
        let callee = program
            .procedures
            .iter()
            .find(|procedure| procedure.name == *name)
            .unwrap();
        let mut values =
            Vec::from_iter(arguments.iter().map(|argument| self.value(argument))).into_iter();
        let own = callee.parameters.iter().chain(&callee.locals);
        let hidden = own
            .map(|name| (name, self.set(name, values.next().flatten())))
            .collect();
        self.frames.push(Frame {
            hidden,
            result,
            back: self.next,
        });
        self.next = flat.places[name];
    }

    /// Leaves a procedure.
    fn leave(&mut self, value: Option<Integer>) {
        let Frame {
            hidden,
            result,
            back,
        } = self.frames.pop().unwrap();
        for (name, value) in hidden
            .into_iter()
            .chain(result.map(|result| (result, value)))
        {
            self.set(name, value);
        }
        self.next = back;
    }
}

/// What is known at the end of some run that `accepts` it. `Err` says whether every run was tried.
pub fn find_run(
    program: &Program,
    inputs: Known,
    accepts: impl Fn(&Known) -> bool,
) -> Result<Known, bool> {
    let mut flat = Flat::default();
    for procedure in &program.procedures {
        flat.place(&procedure.name);
        flat.add(&procedure.body, &[]);
        flat.steps.push(Step::Return);
    }
    let mut paths = vec![Path {
        next: flat.steps.len(),
        known: inputs,
        frames: Vec::new(),
    }];
    flat.add(&program.main, &[]);
    for _ in 0..200_000 {
        let Some(mut path) = paths.pop() else {
            return Err(true);
        };
        path.next += 1;
        match flat.steps.get(path.next - 1) {
            None if accepts(&path.known) => return Ok(path.known),
            None | Some(Step::Plain(StatementKind::Halt)) => continue,
            Some(Step::Jump(label)) => path.next = flat.places[label],
            Some(Step::JumpUnless(condition, label)) => match path.value(condition) {
                Some(value) if value.is_zero() => path.next = flat.places[label],
                Some(_) => {}
                None => paths.push(Path {
                    next: flat.places[label],
                    ..path.clone()
                }),
            },
            Some(Step::Return | Step::Plain(StatementKind::Return(None))) => path.leave(None),
            Some(Step::Plain(kind)) => match kind {
                StatementKind::Assume(condition)
                    if path.value(condition) == Some(Integer::ZERO) =>
                {
                    continue;
                }
                StatementKind::Return(Some(value)) => path.leave(path.value(value)),
                StatementKind::Call(name, arguments) => {
                    path.call(program, &flat, name, arguments, None)
                }
                StatementKind::Assign(result, Expr::Call(name, arguments)) => {
                    path.call(program, &flat, name, arguments, Some(result))
                }
                StatementKind::Assign(name, value) => _ = path.set(name, path.value(value)),
                _ => {}
            },
        }
        paths.push(path);
    }
    Err(false)
}
