//! Functions without a body: SV-COMP's, the C library's, and unknown ones.

use super::Lowerer;
use super::arithmetic::Value;
use super::models::{KEPT_BUFFER, Model, model};
use super::places::is_address;
use crate::Integer;
use crate::input::c::ir::{Access, Builder, Op, Size, Source, Term};
use crate::input::c::tree::{Expr, ExprKind, Function};
use crate::input::c::types::{IntType, Type};
use crate::input::lang::BinaryOperator::Less;

/// An argument that has been evaluated.
pub struct Argument<'e> {
    pub expression: &'e Expr,
    pub value: Value,
}

impl Argument<'_> {
    /// Its term.
    fn term(&self) -> Term {
        self.value.term.clone()
    }

    /// Whether it is an integer.
    fn is_integer(&self) -> bool {
        matches!(self.expression.ty, Type::Int(_))
    }

    /// Whether it is a pointer.
    fn is_pointer(&self) -> bool {
        matches!(self.expression.ty, Type::Pointer(_))
    }
}

impl Lowerer<'_> {
    /// Calls a function without a body. A call that does not fit the model of its name is unknown
    /// code.
    pub(super) fn call_library(
        &mut self,
        function: &Function,
        arguments: &[Argument<'_>],
        ty: &Type,
    ) -> Value {
        let (name, model) = (format!("`{}`", function.name), model(&function.name));
        if matches!(
            model,
            Model::Harmless
                | Model::SetsBuffer
                | Model::AtLeast(_)
                | Model::Reads
                | Model::Prints(_)
                | Model::Scans(_)
        ) {
            self.emit(Op::Memory(Access::Library));
        }
        let exact = self.exact_result(model, &function.name, arguments, ty);
        if let Some(result) = exact.or_else(|| self.write_memory(model, arguments, ty)) {
            return result;
        }
        if self.effect(model, &name, arguments).is_some() {
            return self.unknown(ty, &format!("the result of {name}"));
        }
        let result = self.call_unknown(None, &name, arguments, ty);
        if function.never_returns {
            self.emit(Op::Halt);
        }
        result
    }

    /// Calls code that is assumed to end, and to change only what it can reach through pointers.
    pub(super) fn call_unknown(
        &mut self,
        through: Option<Term>,
        name: &str,
        arguments: &[Argument<'_>],
        ty: &Type,
    ) -> Value {
        let pointers = arguments
            .iter()
            .filter(|argument| is_address(&argument.expression.ty))
            .map(Argument::term)
            .collect();
        self.emit(Op::Memory(Access::External {
            name: name.into(),
            through,
            pointers,
        }));
        self.unknown(ty, &format!("the result of {name}"))
    }

    /// The result of a function whose result is modelled.
    fn exact_result(
        &mut self,
        model: Model,
        name: &str,
        arguments: &[Argument<'_>],
        ty: &Type,
    ) -> Option<Value> {
        match (model, arguments, ty) {
            (Model::Choice, _, Type::Int(int)) => Some(self.choice(*int)),
            (Model::Identity, [first, ..], _) => {
                Some(self.convert(first.value.clone(), &first.expression.ty, ty))
            }
            (Model::Absolute, [number], Type::Int(int)) if int.is_unbounded() => {
                let value = self.convert(number.value.clone(), &number.expression.ty, ty);
                let held = self.hold(value.term, false);
                self.when(Term::from(held).with(Less, Term::FALSE), |this| {
                    this.assign(held, Term::FALSE - held.into())
                });
                Some(Value::typed(held.into(), ty))
            }
            (Model::AtLeast(least), _, Type::Int(int)) if int.signed => {
                let (result, range) = (
                    self.temporary("unknown", false),
                    [least.into(), int.greatest()],
                );
                let [low, high] = range.clone().map(Term::Constant);
                self.approximate(
                    result,
                    &format!("the result of `{name}`"),
                    Term::from(result).between(low, high),
                );
                Some(Value {
                    term: result.into(),
                    range: Some(range),
                })
            }
            (Model::Allocate { zeroed }, [_, ..], Type::Pointer(_))
                if arguments.iter().all(Argument::is_integer) =>
            {
                let size = arguments
                    .iter()
                    .fold(Term::TRUE, |size, factor| size * factor.term());
                Some(Value::typed(self.allocate_block(size, zeroed), ty))
            }
            _ => None,
        }
    }

    /// A free choice of type `int`.
    fn choice(&mut self, int: IntType) -> Value {
        let (chosen, ty) = (self.temporary("choice", false), Type::Int(int));
        let is_free = int.is_unbounded() || int == IntType::BOOL;
        self.emit(Op::Havoc(
            chosen,
            if int.is_unbounded() {
                Source::Unbounded(int)
            } else {
                Source::Choice
            },
            if is_free {
                Term::TRUE
            } else {
                self.slot(&ty).fact(chosen)
            },
        ));
        if int == IntType::BOOL {
            Value::truth(chosen.into())
        } else {
            Value::typed(chosen.into(), &ty)
        }
    }

    /// The address of a new block. A call that may run twice stands for many blocks.
    fn allocate_block(&mut self, size: Term, zeroed: bool) -> Term {
        self.assumed("allocation never fails");
        let known = size.constant().and_then(|size| u32::try_from(size).ok());
        let object = self.new_object(
            "block",
            known.map_or(Size::Dynamic, |size| Size::Fixed(size.into())),
            !self.repeats,
        );
        self.emit(Op::Memory(Access::Allocate {
            object,
            size,
            zeroed,
        }));
        self.hold(Term::Address(object), true).into()
    }

    /// Calls a function that writes at its first argument and gives it back.
    fn write_memory(
        &mut self,
        model: Model,
        arguments: &[Argument<'_>],
        ty: &Type,
    ) -> Option<Value> {
        let target = arguments.first().filter(|first| first.is_pointer())?;
        let address = target.term();
        match (model, &arguments[1..]) {
            (Model::Fill, [byte, length]) if byte.is_integer() && length.is_integer() => {
                let zeroed = byte.value.term.constant() == Some(&Integer::ZERO);
                self.emit(Op::Memory(Access::Overwrite {
                    address,
                    length: Some(length.term()),
                    zeroed,
                }));
            }
            (Model::Copy, [from, length]) if from.is_pointer() && length.is_integer() => {
                self.copy_bytes(address, from.term(), length.term());
            }
            (Model::WritesText, _) => self.emit(Op::Memory(Access::Overwrite {
                address,
                length: None,
                zeroed: false,
            })),
            _ => return None,
        }
        Some(self.convert(target.value.clone(), &target.expression.ty, ty))
    }

    /// The effect of a function whose result is not modelled, if the call fits its model.
    fn effect(&mut self, model: Model, name: &str, arguments: &[Argument<'_>]) -> Option<()> {
        match (model, arguments) {
            (Model::Choice | Model::Harmless, _) => {}
            (Model::Assume, [tested]) if tested.expression.ty.is_modelled() => {
                self.emit(Op::Assume(tested.term().truth()))
            }
            (Model::Assert, [tested]) if tested.expression.ty.is_modelled() => {
                self.when(!tested.term(), |this| this.emit(Op::Halt));
            }
            (Model::Halt, _) => self.emit(Op::Halt),
            (Model::Reads, _) => self.read_strings(arguments),
            (Model::Prints(format), _) if !may_store_count(self.text(arguments.get(format)?)?) => {
                self.read_strings(&arguments[format..]);
            }
            (Model::Scans(first), _) => {
                for target in arguments
                    .iter()
                    .skip(first)
                    .filter(|argument| argument.is_pointer())
                {
                    self.emit(Op::Memory(Access::Overwrite {
                        address: target.term(),
                        length: None,
                        zeroed: false,
                    }));
                }
            }
            (Model::SetsBuffer, [_, buffer, ..]) if buffer.term() == Term::FALSE => {}
            (Model::SetsBuffer, _) => self.unsupported(&format!("{KEPT_BUFFER} ({name})")),
            (Model::Unsupported(what), _) => self.unsupported(&format!("{what} ({name})")),
            _ => return None,
        }
        Some(())
    }

    /// Reading through any pointer but a literal may end the run.
    fn read_strings(&mut self, arguments: &[Argument<'_>]) {
        if arguments
            .iter()
            .any(|argument| argument.is_pointer() && self.text(argument).is_none())
        {
            self.emit(Op::MayStop);
        }
    }

    /// The characters of an argument that is a string literal.
    fn text(&self, argument: &Argument<'_>) -> Option<&str> {
        let mut expression = argument.expression;
        while let ExprKind::Convert(inner) | ExprKind::Address(inner) = &expression.kind {
            expression = inner;
        }
        let ExprKind::Variable(id) = expression.kind else {
            return None;
        };
        self.unit.variables[id.0].text.as_deref()
    }
}

/// Whether a format may hold `%n`, which writes through a pointer.
fn may_store_count(format: &str) -> bool {
    let is_modifier = |c: char| !c.is_ascii_alphabetic() || "hlLqjzZtI".contains(c);
    format
        .split('%')
        .skip(1)
        .any(|rest| rest.trim_start_matches(is_modifier).starts_with('n'))
}
