//! The attributes and pragmas that change a layout.

use std::mem;

use lang_c::ast::ExternalDeclaration;
use lang_c::span::Span;

use super::{Elaborator, Meaning};
use crate::input::c::read::{self, Attribute, PRAGMA_PACK};

/// Why a type has no model.
pub const UNUSUAL_LAYOUT: &str =
    "a type with an unusual layout, such as a vector or an aligned `typedef`,";

/// What `aligned` means without a number.
const LARGEST_ALIGNMENT: u64 = 16;

/// What the attributes of one type or member ask for.
#[derive(Clone, Copy, Default)]
pub struct Packing {
    pub is_packed: bool,
    /// The least alignment, or 0.
    pub alignment: u64,
    /// Whether they ask for something that is not modelled.
    pub is_unusual: bool,
}

/// What `#pragma pack` says at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pragma {
    Natural,
    /// No member is aligned to more than this.
    AtMost(u64),
    Unusual,
}

/// The setting after each `#pragma pack`, with the number of the token that follows it.
pub fn pragmas(attributes: &[Attribute]) -> Vec<(usize, Pragma)> {
    let (mut current, mut saved) = (Pragma::Natural, Vec::new());
    let follow = |pragma: &Attribute| {
        let limit = |number: &str| match number.parse() {
            Ok(0) => Pragma::Natural,
            Ok(most @ (1 | 2 | 4 | 8 | 16)) => Pragma::AtMost(most),
            _ => Pragma::Unusual,
        };
        current = match Vec::from_iter(pragma.argument.split_whitespace())[..] {
            _ if current == Pragma::Unusual => current,
            ["(", ")"] => Pragma::Natural,
            ["(", "pop", ")"] => saved.pop().unwrap_or(current),
            ["(", "push", ")"] => *saved.push_mut(current),
            ["(", "push", ",", number, ")"] => {
                saved.push(current);
                limit(number)
            }
            ["(", number, ")"] => limit(number),
            _ => Pragma::Unusual,
        };
        (pragma.position, current)
    };
    let pragmas = attributes
        .iter()
        .filter(|attribute| attribute.name == PRAGMA_PACK);
    pragmas.map(follow).collect()
}

impl<'a> Elaborator<'a> {
    /// The setting at the end of `span`.
    pub(super) fn pragma_at(&self, span: Span) -> Pragma {
        let last = self.syntax.places.site(span.end.saturating_sub(1)).0;
        let latest = self.pragmas.iter().rfind(|(position, _)| *position <= last);
        latest.map_or(Pragma::Natural, |(_, pragma)| *pragma)
    }

    /// What the attributes after the keyword and after the closing brace of a definition ask for.
    pub(super) fn packing_of_tag(&mut self, span: Span) -> Packing {
        let [first, last] =
            [span.start, span.end.saturating_sub(1)].map(|at| self.syntax.places.site(at).0);
        let is_own = |attribute: &&Attribute| {
            attribute.is_of_tag && [first + 1, last + 1].contains(&attribute.position)
        };
        let own = Vec::from_iter(self.attributes(span).iter().filter(is_own));
        // Compilers differ on which of two alignments a type gets.
        let is_unclear = own
            .iter()
            .filter(|attribute| attribute.name == "aligned")
            .count()
            > 1;
        let packing = self.packing(own);
        Packing {
            is_unusual: packing.is_unusual || is_unclear,
            ..packing
        }
    }

    /// What the attributes of a member or of a `typedef` ask for, but not those of a type that it
    /// defines.
    pub(super) fn packing_of_declaration(&mut self, spans: [Span; 2]) -> Packing {
        let [outer, inner] = spans.map(|span| self.attributes(span));
        let start = self.syntax.places.site(spans[0].start).0;
        let places = &self.syntax.places;
        let is_own = |attribute: &&Attribute| {
            let words = places
                .words_from(spans[0].start)
                .take(attribute.position.saturating_sub(start));
            let depth: i32 = words
                .map(|word| i32::from(word == "{") - i32::from(word == "}"))
                .sum();
            !attribute.is_of_tag && depth == 0
        };
        let is_layout = |attribute: &&Attribute| matches!(&*attribute.name, "packed" | "aligned");
        let own = Vec::from_iter(outer.iter().chain(inner).filter(is_layout).filter(is_own));
        self.packing(own)
    }

    /// Adds up some attributes.
    fn packing(&mut self, attributes: Vec<&'a Attribute>) -> Packing {
        let mut packing = Packing::default();
        for attribute in attributes {
            match attribute.name.as_str() {
                "packed" => packing.is_packed = true,
                "aligned" => match self.alignment(attribute) {
                    Some(alignment) => packing.alignment = packing.alignment.max(alignment),
                    None => packing.is_unusual = true,
                },
                "ms_struct" | "scalar_storage_order" => packing.is_unusual = true,
                _ => {}
            }
        }
        packing
    }

    /// The value of the operand of `aligned` or `_Alignas`, which the parser has not seen.
    fn alignment(&mut self, attribute: &'a Attribute) -> Option<u64> {
        if attribute.argument.is_empty() {
            return Some(LARGEST_ALIGNMENT);
        }
        let is_type = |word: &str| matches!(self.lookup(word), Some(Meaning::Type(_)));
        let parse = || read::constant(&attribute.argument, is_type).map(Box::new);
        let fragment = attribute.parsed.get_or_init(parse).as_deref()?;
        let ExternalDeclaration::StaticAssert(holder) = &fragment.unit.0.last()?.node else {
            return None;
        };
        let file = mem::replace(&mut self.syntax, fragment);
        let value = self.constant(&holder.node.expression);
        self.syntax = file;
        let alignment = u64::try_from(value.ok()?).ok()?;
        (alignment == 0 || (alignment.is_power_of_two() && alignment <= 1 << 28))
            .then_some(alignment)
    }
}
