//! Declarations of variables, functions and type names, and function definitions.

use std::mem;

use lang_c::ast::{
    Declaration, FunctionDefinition, InitDeclarator, Initializer, StorageClassSpecifier,
};
use lang_c::span::{Node, Span};

use super::declarators::{Declared, Parameters, Specified, adjusted};
use super::packing::{Packing, UNUSUAL_LAYOUT};
use super::statements::Body;
use super::{Elaborator, Meaning, Result, fault};
use crate::input::c::models;
use crate::input::c::read::ASM;
use crate::input::c::tree::{
    self, Definition, Function, FunctionId, Stmt, StmtKind, Storage, VariableId,
};
use crate::input::c::types::{Length, Type};

/// One declarator with a name, and what surrounds it.
struct Item<'s> {
    name: &'s str,
    ty: Type,
    storage: Option<&'s StorageClassSpecifier>,
    is_const: bool,
    initializer: Option<&'s Node<Initializer>>,
    /// The specifiers and the declarator, where its attributes stand.
    spans: [Span; 2],
}

impl Elaborator<'_> {
    /// Declares names, and gives the statements that the declaration runs.
    pub(super) fn declaration(&mut self, syntax: &Node<Declaration>) -> Result<Vec<Stmt>> {
        self.hide_outer_tag(&syntax.node);
        let earlier = self.lengths.len();
        let specified = self.specifiers(&syntax.node.specifiers)?;
        let mut statements = self.lengths.split_off(earlier);
        if specified.is_volatile {
            let assumption = "nothing outside the program changes a `volatile` variable";
            statements.push(self.at(syntax.span, StmtKind::Assumed(assumption)));
        }
        for declarator in &syntax.node.declarators {
            let item = self.item(&specified, declarator)?;
            statements.extend(self.lengths.split_off(earlier));
            statements.extend(self.declare(item)?);
        }
        Ok(statements)
    }

    /// Works out the name and type of one declarator.
    fn item<'s>(
        &mut self,
        specified: &Specified<'s>,
        syntax: &'s Node<InitDeclarator>,
    ) -> Result<Item<'s>> {
        let initializer = syntax.node.initializer.as_ref();
        let base = match initializer.map(|initializer| &initializer.node) {
            Some(Initializer::Expression(value)) if specified.is_inferred => self.value(value)?.ty,
            _ => specified.ty.clone(),
        };
        let declared = self.declarator(base, Some(&syntax.node.declarator))?;
        let Some(name) = declared.name else {
            return fault(syntax.span, "this declaration has no name");
        };
        let end = initializer.map_or(syntax.span.end, |initializer| initializer.span.start);
        let spans = [specified.span, Span::span(syntax.span.start, end)];
        let ty = self.with_attributes(declared.ty, &spans);
        let mut element = &ty;
        while let Type::Array(inner, _) = element {
            element = inner;
        }
        Ok(Item {
            // Before a `*`, `const` speaks of what is pointed to.
            is_const: specified.is_const && !matches!(element, Type::Pointer(_)),
            name: &name.node.name,
            ty,
            storage: specified.storage,
            initializer,
            spans,
        })
    }

    /// Whether the declaration may have this attribute. A `noreturn` parameter does not count.
    fn has_attribute(&self, item: &Item<'_>, name: &str) -> bool {
        let mut attributes = item.spans.iter().flat_map(|span| self.attributes(*span));
        attributes
            .any(|attribute| attribute.name == name && (!attribute.nested || name != "noreturn"))
    }

    /// Records what a declaration tells the linker.
    fn record_linkage(&mut self, item: &Item<'_>) {
        for attribute in item
            .spans
            .map(|span| self.attributes(span))
            .into_iter()
            .flatten()
        {
            let pair = (!attribute.argument.is_empty())
                .then(|| (item.name.to_owned(), attribute.argument.clone()));
            match attribute.name.as_str() {
                ASM => self.linkage.symbols.extend(pair),
                "alias" | "weakref" => self.linkage.aliases.extend(pair),
                _ => {}
            }
            if matches!(attribute.name.as_str(), "weak" | "weakref") {
                self.linkage.weak.push(item.name.to_owned());
            }
        }
    }

    /// Declares one name. Only an automatic variable gives a statement.
    fn declare(&mut self, item: Item<'_>) -> Result<Option<Stmt>> {
        let (span, is_local) = (item.spans[1], self.function.is_some());
        let is_linked = !is_local || item.storage == Some(&StorageClassSpecifier::Extern);
        if is_linked || matches!(item.ty, Type::Function(_)) {
            self.record_linkage(&item);
        }
        match (item.storage, &item.ty) {
            (Some(StorageClassSpecifier::Typedef), _) => {
                let Packing {
                    alignment,
                    is_unusual,
                    ..
                } = self.packing_of_declaration(item.spans);
                let natural = item
                    .ty
                    .layout(self.unit.model)
                    .map(|layout| layout.alignment);
                let unusual = is_unusual || (alignment != 0 && Some(alignment) != natural);
                let ty = if unusual {
                    Type::Unsupported(UNUSUAL_LAYOUT)
                } else {
                    item.ty
                };
                self.bind(item.name, Meaning::Type(ty));
            }
            (_, Type::Function(_)) => {
                let id = self.declare_function(item.name, item.ty.clone(), span)?;
                self.unit.functions[id.0].never_returns |= self.has_attribute(&item, "noreturn");
            }
            (Some(StorageClassSpecifier::Static), _) if is_local => {
                let id = self.new_variable(item.name, item.ty, Storage::External, span);
                self.bind(item.name, Meaning::Variable(id));
                self.unit.variables[id.0].is_const = item.is_const;
                self.define_static(id, item.initializer)?;
            }
            (storage, _) if is_linked => {
                let id = self.declare_linked(item.name, item.ty, span)?;
                if storage == Some(&StorageClassSpecifier::Register) {
                    self.unit.variables[id.0].unsupported =
                        Some("a variable that names a register");
                }
                if storage != Some(&StorageClassSpecifier::Extern) || item.initializer.is_some() {
                    self.unit.variables[id.0].is_const = item.is_const;
                    self.define_static(id, item.initializer)?;
                }
            }
            _ => return self.declare_automatic(&item).map(Some),
        }
        Ok(None)
    }

    /// Declares a variable that lives until its block ends.
    fn declare_automatic(&mut self, item: &Item<'_>) -> Result<Stmt> {
        let span = item.spans[1];
        let id = self.new_variable(item.name, item.ty.clone(), Storage::Automatic, span);
        self.bind(item.name, Meaning::Variable(id));
        if self.has_attribute(item, "cleanup") {
            self.unit.variables[id.0].unsupported = Some("the `cleanup` attribute");
        }
        let values = item
            .initializer
            .map(|initializer| self.initial_values(id, initializer))
            .transpose()?;
        if tree::Expr::size_of(&self.unit.variables[id.0].ty, self.unit.model).is_none() {
            return fault(span, format!("the size of `{}` is not known", item.name));
        }
        Ok(self.at(span, StmtKind::Declare(id, values)))
    }

    /// Declares a variable with linkage, perhaps again.
    fn declare_linked(&mut self, name: &str, ty: Type, span: Span) -> Result<VariableId> {
        let id = match self.linked.get(name) {
            Some(Meaning::Variable(id)) => *id,
            Some(_) => return fault(span, format!("`{name}` is already a function")),
            None => self.new_variable(name, ty.clone(), Storage::External, span),
        };
        if matches!(
            self.unit.variables[id.0].ty,
            Type::Array(_, Length::Unknown)
        ) {
            self.unit.variables[id.0].ty = ty;
        }
        self.linked.insert(name.to_owned(), Meaning::Variable(id));
        self.bind(name, Meaning::Variable(id));
        Ok(id)
    }

    /// Gives a variable static storage. Without an initialiser it keeps an earlier one, or is zero.
    fn define_static(
        &mut self,
        id: VariableId,
        initializer: Option<&Node<Initializer>>,
    ) -> Result<()> {
        if let Some(initializer) = initializer {
            let outer = mem::take(&mut self.uses);
            let values = self.initial_values(id, initializer);
            self.unit.variables[id.0].uses = mem::replace(&mut self.uses, outer);
            self.unit.variables[id.0].storage = Storage::Static(values?);
        } else if matches!(self.unit.variables[id.0].storage, Storage::External) {
            self.unit.variables[id.0].storage = Storage::Static(Vec::new());
        }
        Ok(())
    }

    /// Declares a function, perhaps again.
    pub(super) fn declare_function(
        &mut self,
        name: &str,
        ty: Type,
        span: Span,
    ) -> Result<FunctionId> {
        let id = match self.linked.get(name) {
            Some(Meaning::Function(id)) => *id,
            Some(_) => return fault(span, format!("`{name}` is already a variable")),
            None => {
                self.unit.functions.push(Function {
                    name: name.to_owned(),
                    symbol: name.to_owned(),
                    ty: ty.clone(),
                    definition: None,
                    never_returns: false,
                    may_be_absent: false,
                });
                FunctionId(self.unit.functions.len() - 1)
            }
        };
        let function = &mut self.unit.functions[id.0];
        if matches!(&function.ty, Type::Function(earlier) if earlier.parameters.is_empty()) {
            function.ty = ty;
        }
        self.linked.insert(name.to_owned(), Meaning::Function(id));
        self.bind(name, Meaning::Function(id));
        Ok(id)
    }

    /// Defines a function.
    pub(super) fn definition(&mut self, syntax: &Node<FunctionDefinition>) -> Result<()> {
        let FunctionDefinition {
            specifiers,
            declarator,
            declarations,
            statement,
        } = &syntax.node;
        let Specified {
            ty: base,
            storage,
            span,
            ..
        } = self.specifiers(specifiers)?;
        self.uses = tree::Uses::default();
        let Declared {
            name: Some(name),
            ty: Type::Function(signature),
            parameters,
        } = self.declarator(base, Some(declarator))?
        else {
            return fault(declarator.span, "only a function can have a body");
        };
        let id = self.declare_function(
            &name.node.name,
            Type::Function(signature.clone()),
            name.span,
        )?;
        let is_inline_only = storage == Some(&StorageClassSpecifier::Extern)
            && self
                .attributes(span)
                .iter()
                .any(|attribute| attribute.name == "gnu_inline");
        // Such a body does what the library's own function does, as those for `_FORTIFY_SOURCE` do.
        if is_inline_only && models::named(&name.node.name).is_some() {
            return Ok(());
        }
        let unsupported_before = self.unsupported_count;
        if self.unit.functions[id.0].definition.is_some() && !self.linkage.inline_only.remove(&id) {
            return fault(name.span, format!("`{}` is defined twice", name.node.name));
        }
        let Parameters {
            variables,
            scope,
            lengths: mut body,
        } = parameters;
        self.function = Some(Body::new(&name.node.name, signature.result.clone()));
        self.within(scope, |this| {
            declarations
                .iter()
                .try_for_each(|declaration| this.old_style_parameters(declaration))?;
            body.append(&mut this.lengths);
            body.push(this.statement(statement)?);
            Ok(())
        })?;
        self.function.take().map_or(Ok(()), Body::check_labels)?;
        if is_inline_only && self.unsupported_count > unsupported_before {
            return Ok(());
        }
        self.linkage
            .inline_only
            .extend(is_inline_only.then_some(id));
        let extent = self.site(syntax.span)..=self.syntax.places.site(syntax.span.end - 1);
        self.sites.functions.push((extent, name.node.name.clone()));
        self.unit.functions[id.0].definition = Some(Definition {
            parameters: variables,
            result: signature.result.clone(),
            body: self.at(statement.span, StmtKind::Block(body)),
            site: self.site(name.span),
            uses: mem::take(&mut self.uses),
        });
        Ok(())
    }

    /// Gives types to parameters, as in `int f(n) long n; { … }`.
    fn old_style_parameters(&mut self, syntax: &Node<Declaration>) -> Result<()> {
        let specified = self.specifiers(&syntax.node.specifiers)?;
        for declarator in &syntax.node.declarators {
            let item = self.item(&specified, declarator)?;
            let Some(&Meaning::Variable(id)) = self.scope().names.get(item.name) else {
                return fault(
                    declarator.span,
                    format!("`{}` is not a parameter", item.name),
                );
            };
            self.unit.variables[id.0].ty = adjusted(item.ty);
        }
        Ok(())
    }
}
