//! Expressions, but for the arithmetic operators.

use std::rc::Rc;

use lang_c::ast::{
    CallExpression, CompoundLiteral, ConditionalExpression, Expression, GenericAssociation,
    GenericSelection, Identifier, MemberOperator, OffsetMember, OffsetOfExpression, TypeName,
};
use lang_c::span::{Node, Span};

use super::operators::dereference;
use super::{Elaborator, Meaning, Result, fault};
use crate::Integer;
use crate::c::read::REPEATED_CONDITION;
use crate::c::tree::{Expr, ExprKind, Stmt, StmtKind, Storage};
use crate::c::types::{Rank, Type};

/// Runs `statements`, and then gives `value`.
pub fn sequence(statements: Vec<Stmt>, value: Expr) -> Expr {
    if statements.is_empty() {
        return value;
    }
    let ty = value.ty.clone();
    Expr::new(ExprKind::Sequence(statements, value.into()), ty)
}

impl Elaborator<'_> {
    /// Checks an expression, which may stand for an object, an array or a function.
    pub(super) fn expression(&mut self, syntax: &Node<Expression>) -> Result<Expr> {
        const UNTYPED: &str = "an expression whose type is not known";
        self.uses.size += 1;
        let before = self.unsupported_count;
        match self.form(syntax) {
            Ok(checked) => Ok(match checked.ty.unsupported() {
                Some(reason) if !matches!(checked.kind, ExprKind::Unsupported(_)) => {
                    self.unsupported(reason, checked.ty)
                }
                _ => checked,
            }),
            Err(_) if self.unsupported_count > before => {
                Ok(self.unsupported(UNTYPED, Type::Unsupported(UNTYPED)))
            }
            Err(fault) => Err(fault),
        }
    }

    /// Checks an expression for its value: an array or a function becomes a pointer.
    pub(super) fn value(&mut self, syntax: &Node<Expression>) -> Result<Expr> {
        let checked = self.expression(syntax)?;
        Ok(self.decay(checked))
    }

    /// The pointer that an array or a function stands for.
    fn decay(&mut self, checked: Expr) -> Expr {
        match checked.ty.clone() {
            Type::Array(element, _) => self.address(checked, Type::Pointer(element)),
            function @ Type::Function(_) => self.address(checked, function.pointer()),
            _ => checked,
        }
    }

    /// The address of `place`, as a `pointer`.
    pub(super) fn address(&mut self, place: Expr, pointer: Type) -> Expr {
        match place.kind {
            ExprKind::Variable(id) => self.unit.variables[id.0].address_taken = true,
            ExprKind::Function(id) => _ = self.uses.addresses.insert(id),
            _ => {}
        }
        Expr::new(ExprKind::Address(place.into()), pointer)
    }

    /// Checks an expression and converts it to `ty`.
    pub(super) fn converted(&mut self, syntax: &Node<Expression>, ty: &Type) -> Result<Expr> {
        let value = self.value(syntax)?;
        self.convert(value, ty, syntax.span)
    }

    /// The value of an integer constant expression.
    pub(super) fn constant(&mut self, syntax: &Node<Expression>) -> Result<Integer> {
        match self.value(syntax)?.kind {
            ExprKind::Constant(value) => Ok(value),
            ExprKind::Unsupported(reason) => fault(
                syntax.span,
                format!("this constant depends on {reason}, which is not supported"),
            ),
            _ => fault(syntax.span, "this is not an integer constant"),
        }
    }

    /// Checks each form of expression.
    fn form(&mut self, syntax: &Node<Expression>) -> Result<Expr> {
        let span = syntax.span;
        match &syntax.node {
            Expression::Identifier(name) => self.identifier(name),
            Expression::Constant(constant) => self.literal(constant),
            Expression::StringLiteral(pieces) => Ok(self.string(&pieces.node, span)),
            Expression::UnaryOperator(unary) => self.unary(&unary.node, span),
            Expression::BinaryOperator(binary) => self.binary(&binary.node),
            Expression::Conditional(conditional) => self.conditional(&conditional.node, span),
            Expression::Call(call) => self.call(&call.node),
            Expression::Member(member) => {
                let whole = match member.node.operator.node {
                    MemberOperator::Direct => self.expression(&member.node.expression)?,
                    MemberOperator::Indirect => {
                        dereference(self.value(&member.node.expression)?, span)?
                    }
                };
                self.member_of(whole, &member.node.identifier)
            }
            Expression::Cast(cast) => self.with_type(&cast.node.type_name, |this, ty| {
                this.converted(&cast.node.expression, &ty)
            }),
            Expression::SizeOfTy(size) => {
                self.with_type(&size.node.0, |this, ty| this.size_of(&ty, span))
            }
            Expression::SizeOfVal(size) => self.size_of_value(&size.node.0, span),
            Expression::AlignOf(align) => self.with_type(&align.node.0, |this, ty| {
                let (model, size_type) = (this.unit.model, this.unit.model.size_type());
                Ok(
                    match ty.layout(model).filter(|_| ty.unsupported().is_none()) {
                        Some(layout) => Expr::integer(layout.alignment, size_type),
                        None => {
                            this.unsupported("the alignment of this type", Type::Int(size_type))
                        }
                    },
                )
            }),
            Expression::OffsetOf(offset) => self.offset_of(&offset.node, span),
            Expression::CompoundLiteral(literal) => self.compound_literal(&literal.node, span),
            Expression::GenericSelection(selection) => self.generic(&selection.node),
            Expression::Statement(statement) => self.statement_expression(statement),
            Expression::VaArg(next) => self.with_type(&next.node.type_name, |this, ty| {
                let list = this.value(&next.node.va_list)?;
                Ok(Expr::new(
                    ExprKind::Approximate(vec![list], "a variable argument"),
                    ty,
                ))
            }),
            Expression::Comma(parts) => {
                let Some((last, first)) = parts.split_last() else {
                    return fault(span, "expected an expression");
                };
                let statements = first
                    .iter()
                    .map(|part| self.evaluation(part))
                    .collect::<Result<_>>()?;
                Ok(sequence(statements, self.value(last)?))
            }
        }
    }

    /// Runs `work` on a named type, after the array lengths in it are computed.
    fn with_type(
        &mut self,
        name: &Node<TypeName>,
        work: impl FnOnce(&mut Self, Type) -> Result<Expr>,
    ) -> Result<Expr> {
        let earlier = self.lengths.len();
        let ty = self.type_name(name)?;
        let lengths = self.lengths.split_off(earlier);
        Ok(sequence(lengths, work(self, ty)?))
    }

    /// A name.
    fn identifier(&mut self, syntax: &Node<Identifier>) -> Result<Expr> {
        let name = syntax.node.name.as_str();
        match (self.lookup(name).cloned(), &self.function) {
            (Some(Meaning::Variable(id)), _) => Ok(self.variable(id)),
            (Some(Meaning::Function(id)), _) => Ok(Expr::new(
                ExprKind::Function(id),
                self.unit.functions[id.0].ty.clone(),
            )),
            (Some(Meaning::Enumerator(value, ty)), _) => Ok(Expr::integer(value, ty)),
            (Some(Meaning::Type(_)), _) => {
                fault(syntax.span, format!("`{name}` is a type, not a value"))
            }
            (None, Some(function))
                if matches!(name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") =>
            {
                Ok(self.string(&[format!("\"{}\"", function.name)], syntax.span))
            }
            (None, _) => fault(syntax.span, format!("`{name}` is not declared")),
        }
    }

    /// `whole.name`
    fn member_of(&mut self, whole: Expr, name: &Node<Identifier>) -> Result<Expr> {
        let path = match &whole.ty {
            Type::Record(record) => record.path_to(&name.node.name),
            _ => None,
        };
        let step = |(outer, ty): (u64, &'_ Type), index: usize| {
            ty.child(index as u64, self.unit.model)
                .map(|(inner, ty)| (outer + inner, ty.clone()))
        };
        let start = (0, whole.ty.clone());
        let found = path.and_then(|path| {
            path.into_iter()
                .try_fold(start, |(offset, ty), index| step((offset, &ty), index))
        });
        match (found, whole.ty.unsupported()) {
            (Some((_, ty)), Some(reason)) => Ok(self.unsupported(reason, ty)),
            (Some((offset, ty)), None) => Ok(Expr::new(ExprKind::Member(whole.into(), offset), ty)),
            (None, Some(reason)) => Ok(self.unsupported(reason, Type::Unsupported(reason))),
            (None, None) => fault(
                name.span,
                format!("there is no member `{}` here", name.node.name),
            ),
        }
    }

    /// `sizeof (ty)`
    pub(super) fn size_of(&mut self, ty: &Type, span: Span) -> Result<Expr> {
        let size_type = Type::Int(self.unit.model.size_type());
        match (ty.unsupported(), Expr::size_of(ty, self.unit.model)) {
            (Some(reason), _) => Ok(self.unsupported(reason, size_type)),
            (None, Some(size)) => self.convert(size, &size_type, span),
            (None, None) => fault(span, "the size of this type is not known"),
        }
    }

    /// `sizeof operand`, which evaluates its operand only if that is an array of variable length.
    fn size_of_value(&mut self, syntax: &Node<Expression>, span: Span) -> Result<Expr> {
        let operand = self.expression(syntax)?;
        let size = self.size_of(&operand.ty, span)?;
        if size.constant().is_some() || !operand.has_effects {
            return Ok(size);
        }
        Ok(sequence(
            vec![self.at(span, StmtKind::Evaluate(operand))],
            size,
        ))
    }

    /// `offsetof(type, member)`
    fn offset_of(&mut self, syntax: &OffsetOfExpression, span: Span) -> Result<Expr> {
        let model = self.unit.model;
        let (mut offset, mut ty) = (0, self.type_name(&syntax.type_name)?);
        let first = Node::new(
            OffsetMember::Member(syntax.designator.node.base.clone()),
            span,
        );
        for step in std::iter::once(&first).chain(&syntax.designator.node.members) {
            let part = match &step.node {
                OffsetMember::Member(name) => {
                    let member =
                        self.member_of(Expr::new(ExprKind::Constant(Integer::ZERO), ty), name)?;
                    let ExprKind::Member(_, inner) = member.kind else {
                        return Ok(member);
                    };
                    Some((inner, member.ty))
                }
                OffsetMember::Index(index) => u64::try_from(self.constant(index)?)
                    .ok()
                    .and_then(|index| ty.child(index, model))
                    .map(|(inner, element)| (inner, element.clone())),
                OffsetMember::IndirectMember(_) => None,
            };
            let Some((inner, part)) = part else {
                return fault(step.span, "this names no part of the type");
            };
            (offset, ty) = (inner.saturating_add(offset), part);
        }
        Ok(Expr::integer(offset, model.size_type()))
    }

    /// `(type) { … }`: a variable without a name.
    fn compound_literal(&mut self, syntax: &CompoundLiteral, span: Span) -> Result<Expr> {
        let ty = self.type_name(&syntax.type_name)?;
        let id = self.new_variable("literal", ty, Storage::Automatic, span);
        let values = self.listed_values(id, &syntax.initializer_list)?;
        let variable = self.variable(id);
        let pointer = variable.ty.clone().pointer();
        let address = self.address(variable, pointer);
        dereference(
            sequence(
                vec![self.at(span, StmtKind::Declare(id, Some(values)))],
                address,
            ),
            span,
        )
    }

    /// `_Generic`, where the choice does not hang on a qualifier or on the three kinds of `char`.
    fn generic(&mut self, syntax: &GenericSelection) -> Result<Expr> {
        const REASON: &str = "`_Generic` on a pointer, a character or a floating value";
        let given = self.value(&syntax.expression)?.ty;
        let is_plain =
            matches!(&given, Type::Int(int) if int.rank != Rank::Char && int.first_bit.is_none());
        if !is_plain && !matches!(given, Type::Record(_)) {
            return Ok(self.unsupported(REASON, Type::Unsupported(REASON)));
        }
        let mut chosen = None;
        for association in &syntax.associations {
            match &association.node {
                GenericAssociation::Default(value) => chosen = chosen.or(Some(value)),
                GenericAssociation::Type(case) => {
                    match (self.type_name(&case.node.type_name)?, &given) {
                        (Type::Int(named), Type::Int(given)) if named == *given => {
                            chosen = Some(&case.node.expression)
                        }
                        (Type::Record(named), Type::Record(given)) if Rc::ptr_eq(&named, given) => {
                            chosen = Some(&case.node.expression);
                        }
                        _ => {}
                    }
                }
            }
        }
        chosen.map_or_else(
            || fault(syntax.expression.span, "no case fits this type"),
            |value| self.expression(value),
        )
    }

    /// `condition ? then : otherwise`. Without `then`, a hidden variable keeps the condition.
    fn conditional(&mut self, syntax: &ConditionalExpression, span: Span) -> Result<Expr> {
        let (mut condition, mut statements) = (self.value(&syntax.condition)?, Vec::new());
        let then = match &syntax.then_expression.node {
            Expression::Identifier(name) if name.node.name == REPEATED_CONDITION => {
                let id =
                    self.new_variable("tested", condition.ty.clone(), Storage::Automatic, span);
                let value = std::mem::replace(&mut condition, self.variable(id));
                statements.push(self.at(span, StmtKind::Declare(id, Some(vec![(0, value)]))));
                self.variable(id)
            }
            _ => self.value(&syntax.then_expression)?,
        };
        let otherwise = self.value(&syntax.else_expression)?;
        let ty = super::operators::merged_type(&then, &otherwise);
        let condition = self.truth(condition, span)?;
        let (then, otherwise) = (
            self.convert(then, &ty, span)?,
            self.convert(otherwise, &ty, span)?,
        );
        let value = match condition.constant() {
            Some(known) => {
                if known.is_zero() {
                    otherwise
                } else {
                    then
                }
            }
            None => Expr::new(
                ExprKind::Conditional(Box::new([condition, then, otherwise])),
                ty,
            ),
        };
        Ok(sequence(statements, value))
    }

    /// A call. Arguments are converted to the types that a prototype gives them.
    fn call(&mut self, syntax: &CallExpression) -> Result<Expr> {
        let callee = match &syntax.callee.node {
            Expression::Identifier(name) if self.lookup(&name.node.name).is_none() => {
                self.undeclared_function(&name.node.name, name.span)?
            }
            _ => self.expression(&syntax.callee)?,
        };
        let callee = match callee.kind {
            ExprKind::Function(id) => {
                self.uses.calls.push(id);
                callee
            }
            ExprKind::Unsupported(reason) => {
                return Ok(self.unsupported(
                    reason,
                    Type::Unsupported("the result of an unsupported function"),
                ));
            }
            _ => {
                self.uses.indirect_calls.insert(syntax.arguments.len());
                let pointer = self.decay(callee);
                dereference(pointer, syntax.callee.span)?
            }
        };
        let Type::Function(signature) = callee.ty.clone() else {
            return fault(syntax.callee.span, "this is not a function");
        };
        if syntax.arguments.len() < signature.parameters.len() {
            let (wanted, given) = (signature.parameters.len(), syntax.arguments.len());
            return fault(
                syntax.callee.span,
                format!("too few arguments: this function takes {wanted}, not {given}"),
            );
        }
        let arguments =
            syntax
                .arguments
                .iter()
                .enumerate()
                .map(|(index, argument)| match signature.parameters.get(index) {
                    Some(ty) => self.converted(argument, ty),
                    None => self.value(argument),
                });
        let arguments = arguments.collect::<Result<_>>()?;
        Ok(Expr::new(
            ExprKind::Call(callee.into(), arguments),
            signature.result.clone(),
        ))
    }
}
