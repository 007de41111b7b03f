//! From C syntax to the typed tree: resolves names, computes types and folds constants.

mod builtins;
mod declarations;
mod declarators;
mod expressions;
mod initializers;
mod literals;
mod operators;
mod overrides;
mod queries;
mod records;
mod statements;

use std::collections::HashMap;

use lang_c::ast::ExternalDeclaration;
use lang_c::span::Span;

use super::options::Options;
use super::read::{Attribute, Fault, Syntax};
use super::tree::{
    Expr, ExprKind, FunctionId, Stmt, StmtKind, Storage, Unit, Uses, Variable, VariableId,
};
use super::types::{IntType, Type};
use crate::Integer;
use crate::input::lang::Line;

type Result<T> = std::result::Result<T, Fault>;

/// What an ordinary identifier stands for.
#[derive(Clone)]
enum Meaning {
    Variable(VariableId),
    Function(FunctionId),
    Enumerator(Integer, IntType),
    Type(Type),
}

/// The names that one block declares.
#[derive(Default)]
struct Scope {
    names: HashMap<String, Meaning>,
    tags: HashMap<String, Type>,
}

/// The state of one walk over a file.
struct Elaborator<'a> {
    syntax: &'a Syntax,
    unit: Unit,
    /// The file's scope comes first.
    scopes: Vec<Scope>,
    /// The functions and variables that have linkage, wherever they were declared.
    linked: HashMap<String, Meaning>,
    /// The names that are declared `weak`.
    weak: Vec<String>,
    /// What the current body or static initialiser mentions.
    uses: Uses,
    /// Assignments of array lengths, which must run before the current declaration.
    lengths: Vec<Stmt>,
    /// The function being defined.
    function: Option<statements::Body>,
    /// How many expressions so far have no model. The types around one cannot be trusted.
    unsupported_count: usize,
    /// The number of the token after the first `#pragma pack`.
    packed_from: Option<usize>,
}

/// Checks a whole file.
pub(super) fn elaborate(syntax: &Syntax, options: &Options) -> Result<Unit> {
    let pragma = syntax
        .attributes
        .iter()
        .find(|attribute| attribute.name == super::read::PRAGMA_PACK);
    let weak = syntax
        .attributes
        .iter()
        .filter(|attribute| attribute.name == super::read::PRAGMA_WEAK);
    let mut elaborator = Elaborator {
        syntax,
        unit: Unit {
            model: options.data_model,
            integers: options.integers,
            ..Unit::default()
        },
        scopes: vec![Scope::default()],
        linked: HashMap::new(),
        weak: weak.map(|pragma| pragma.argument.clone()).collect(),
        uses: Uses::default(),
        lengths: Vec::new(),
        function: None,
        unsupported_count: 0,
        packed_from: pragma.map(|pragma| pragma.position),
    };
    elaborator.declare_builtin_types();
    for item in &syntax.unit.0 {
        match &item.node {
            ExternalDeclaration::Declaration(declaration) => {
                _ = elaborator.declaration(declaration)?
            }
            ExternalDeclaration::FunctionDefinition(function) => elaborator.definition(function)?,
            ExternalDeclaration::StaticAssert(_) => {}
        }
    }
    elaborator.find_hidden_code();
    elaborator.find_absent_names();
    Ok(elaborator.unit)
}

/// Whether what lies in this section runs before or after `main`.
fn runs_by_itself(section: &str) -> bool {
    let name = section.split([',', ' ']).next().unwrap_or(section);
    let lists = [
        ".preinit_array",
        ".init_array",
        ".fini_array",
        ".ctors",
        ".dtors",
    ];
    matches!(name, ".init" | ".fini") || lists.iter().any(|list| name.starts_with(list))
}

/// Fails at `span`.
fn fault<T>(span: Span, cause: impl Into<String>) -> Result<T> {
    Err(Fault {
        offset: span.start,
        cause: cause.into(),
    })
}

impl<'a> Elaborator<'a> {
    /// The user's line where `span` starts.
    fn line(&self, span: Span) -> Line {
        self.syntax.places.line(span.start)
    }

    /// A statement that starts at `span`.
    fn at(&self, span: Span, kind: StmtKind) -> Stmt {
        Stmt {
            kind,
            line: self.line(span),
        }
    }

    /// The attributes within `span` and on either side of it.
    fn attributes(&self, span: Span) -> &'a [Attribute] {
        let token = |offset| self.syntax.places.index(offset).unwrap_or(0);
        let (first, last) = (token(span.start), token(span.end.saturating_sub(1)));
        let all = &self.syntax.attributes;
        let from = &all[all.partition_point(|attribute| attribute.position < first)..];
        &from[..from.partition_point(|attribute| attribute.position <= last + 1)]
    }

    /// Notes code that runs, or is replaced, without any call showing it.
    fn find_hidden_code(&mut self) {
        for attribute in &self.syntax.attributes {
            let is_defined = |meaning: &Meaning| match meaning {
                Meaning::Function(id) => self.unit.functions[id.0].definition.is_some(),
                Meaning::Variable(id) => {
                    matches!(self.unit.variables[id.0].storage, Storage::Static(_))
                }
                _ => false,
            };
            let reason = match attribute.name.as_str() {
                "constructor" | "destructor" => "a constructor or destructor function",
                "section" if runs_by_itself(&attribute.argument) => {
                    "a constructor or destructor section"
                }
                "file_asm" => "inline assembly",
                "alias" | "weakref" | "ifunc" | super::read::PRAGMA_ALIAS => {
                    "a second name for a function or variable"
                }
                "asm" if self.linked.get(&attribute.argument).is_some_and(is_defined) => {
                    "a second name for a function or variable"
                }
                _ => continue,
            };
            self.unit
                .unsupported
                .push((self.syntax.places.line_of_token(attribute.position), reason));
        }
    }

    /// Marks what is weak and has no definition, since its address may be null.
    fn find_absent_names(&mut self) {
        for meaning in self.weak.iter().filter_map(|name| self.linked.get(name)) {
            match *meaning {
                Meaning::Function(id) => {
                    let function = &mut self.unit.functions[id.0];
                    function.may_be_absent = function.definition.is_none();
                }
                Meaning::Variable(id) => {
                    let variable = &mut self.unit.variables[id.0];
                    if matches!(variable.storage, Storage::External) {
                        variable.unsupported = Some("a weak variable without a definition");
                    }
                }
                _ => {}
            }
        }
    }

    /// Runs `work` inside `scope`, and gives the scope back.
    fn within<T>(
        &mut self,
        scope: Scope,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Scope)> {
        self.scopes.push(scope);
        let result = work(self);
        let scope = self.scopes.pop().unwrap_or_default();
        Ok((result?, scope))
    }

    /// Runs `work` inside a new scope.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        Ok(self.within(Scope::default(), work)?.0)
    }

    /// The innermost scope.
    fn scope(&mut self) -> &mut Scope {
        self.scopes
            .last_mut()
            .expect("the file's scope is never left")
    }

    /// Declares `name` in the innermost scope.
    fn bind(&mut self, name: &str, meaning: Meaning) {
        self.scope().names.insert(name.to_owned(), meaning);
    }

    /// What `name` stands for here.
    fn lookup(&self, name: &str) -> Option<&Meaning> {
        self.scopes
            .iter()
            .rev()
            .find_map(|scope| scope.names.get(name))
    }

    /// A variable that no scope holds yet.
    fn new_variable(&mut self, name: &str, ty: Type, storage: Storage, span: Span) -> VariableId {
        self.unit.variables.push(Variable {
            name: name.to_owned(),
            ty,
            line: self.line(span),
            storage,
            address_taken: false,
            text: None,
            uses: Uses::default(),
            unsupported: None,
        });
        VariableId(self.unit.variables.len() - 1)
    }

    /// A use of a variable.
    fn variable(&mut self, id: VariableId) -> Expr {
        let variable = &self.unit.variables[id.0];
        if !matches!(variable.storage, Storage::Automatic) {
            self.uses.statics.insert(id);
        }
        Expr::new(ExprKind::Variable(id), variable.ty.clone())
    }

    /// An expression that has no model.
    fn unsupported(&mut self, reason: impl Into<String>, ty: Type) -> Expr {
        self.unsupported_count += 1;
        Expr::new(ExprKind::Unsupported(reason.into()), ty)
    }
}
