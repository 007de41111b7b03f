//! The values of an initialiser, of which a later one may override an earlier one.

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

use crate::input::c::options::DataModel;
use crate::input::c::tree::{Expr, ExprKind, Initializer};
use crate::input::c::types::{Record, Type};

/// The values so far.
#[derive(Default)]
pub struct Values {
    pub list: Initializer,
    /// Why the object has no model, if it has none.
    pub unsupported: Option<&'static str>,
    /// Whether a string of unknown length gives an array its length.
    pub has_unknown_length: bool,
    model: DataModel,
    /// The offset after the last byte that has a value.
    end: u64,
    /// Whether storing a scalar over one of the values may not be enough to override it.
    has_delicate_value: bool,
    /// The member that was last initialised, of the union at each offset.
    members: HashMap<(u64, *const Record), u64>,
}

impl Values {
    /// No values yet.
    pub fn new(model: DataModel) -> Self {
        Values {
            model,
            ..Values::default()
        }
    }

    /// The offset after a value of type `ty` at `offset`.
    fn end_of(&self, offset: u64, ty: &Type) -> u64 {
        offset + ty.layout(self.model).map_or(0, |layout| layout.size)
    }

    /// Adds a value, which overrides what its part held.
    pub fn push(&mut self, offset: u64, value: Expr) {
        if self.has_delicate_value {
            self.clear(offset, &value.ty);
        }
        self.has_delicate_value |= value.has_effects || matches!(value.ty, Type::Record(_));
        self.end = self.end.max(self.end_of(offset, &value.ty));
        self.list.push((offset, value));
    }

    /// Turns to a part of an aggregate. A union forgets its other members.
    pub fn enter(&mut self, offset: u64, ty: &Type, part: u64) {
        if let Type::Record(record) = ty
            && record.is_union
            && let Some(earlier) = self.members.insert((offset, Rc::as_ptr(record)), part)
            && earlier != part
        {
            self.clear(offset, ty);
        }
    }

    /// Drops the earlier values of a part. Compilers differ on what is left of a structure that
    /// is overridden in part, and on whether an overridden value is evaluated.
    pub fn clear(&mut self, start: u64, ty: &Type) {
        if start >= self.end {
            return;
        }
        let end = self.end_of(start, ty);
        for (offset, value) in mem::take(&mut self.list) {
            let stop = self.end_of(offset, &value.ty);
            if stop <= start || end <= offset || are_other_bits(ty, &value.ty, start == offset) {
                self.list.push((offset, value));
            } else if value.has_effects {
                self.unsupported = Some("overriding an initialiser that has a side effect");
            } else if offset < start || end < stop {
                self.list.push((offset, blurred(value)));
            }
        }
    }
}

/// Whether these are two bit-fields, which may share a byte, rather than the same one.
fn are_other_bits(one: &Type, other: &Type, same_offset: bool) -> bool {
    matches!((one, other), (Type::Int(one), Type::Int(other))
        if one.first_bit.is_some() && !(same_offset && one == other))
}

/// An unknown value in the place of `value`.
fn blurred(value: Expr) -> Expr {
    if matches!(value.kind, ExprKind::Approximate(..)) {
        return value;
    }
    let ty = value.ty.clone();
    let what = "an initialiser that is overridden in part";
    Expr::new(ExprKind::Approximate(vec![value], what), ty)
}
