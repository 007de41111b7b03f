//! Numbers, characters and strings.

use std::rc::Rc;

use lang_c::ast::{self, Constant, FloatFormat, IntegerBase, IntegerSize};
use lang_c::span::{Node, Span};

use super::declarators::{interchange_size, long_double_size};
use super::operators::floating;
use super::{Elaborator, Result, fault};
use crate::Integer;
use crate::c::DataModel;
use crate::c::tree::{Expr, ExprKind, Initializer, Storage};
use crate::c::types::{IntType, Layout, Length, Rank, Type};

/// The length of the longest string whose characters are tracked.
const MAX_TRACKED_LENGTH: usize = 64;

impl Elaborator<'_> {
    /// A number or a character.
    pub(super) fn literal(&self, syntax: &Node<Constant>) -> Result<Expr> {
        let model = self.unit.model;
        match &syntax.node {
            Constant::Integer(literal) if literal.suffix.imaginary => {
                fault(syntax.span, "a complex integer is not supported")
            }
            Constant::Integer(literal) => match integer(literal, model) {
                Some(value) => Ok(value),
                None => fault(syntax.span, "this number is too large for any type"),
            },
            Constant::Character(literal) => Ok(character(literal)),
            Constant::Float(literal) => {
                let size = match &literal.suffix.format {
                    FloatFormat::Float => 4,
                    FloatFormat::Double => 8,
                    FloatFormat::LongDouble => long_double_size(model),
                    FloatFormat::TS18661Format(float) => interchange_size(float, model),
                };
                let parts = 1 + u64::from(literal.suffix.imaginary);
                Ok(floating(
                    Vec::new(),
                    Type::Float(Layout {
                        size: size * parts,
                        ..model.scalar(size)
                    }),
                ))
            }
        }
    }

    /// A string literal: a static array without a name.
    pub(super) fn string(&mut self, pieces: &[String], span: Span) -> Expr {
        let (codes, int) = string_codes(pieces);
        let ty = Type::Array(Rc::new(Type::Int(int)), Length::Fixed(codes.len() as u64));
        let id = self.new_variable("text", ty, Storage::Static(characters(&codes, int)), span);
        self.unit.variables[id.0].text =
            Some(codes.into_iter().filter_map(char::from_u32).collect());
        self.variable(id)
    }
}

/// An integer literal, with the first type of its list that holds it.
fn integer(literal: &ast::Integer, model: DataModel) -> Option<Expr> {
    let radix = match literal.base {
        IntegerBase::Decimal => 10,
        IntegerBase::Octal => 8,
        IntegerBase::Hexadecimal => 16,
        IntegerBase::Binary => 2,
    };
    let value = Integer::from(u64::from_str_radix(&literal.number, radix).ok()?);
    let least = match literal.suffix.size {
        IntegerSize::Int => Rank::Int,
        IntegerSize::Long => Rank::Long,
        IntegerSize::LongLong => Rank::LongLong,
    };
    let signs: &[bool] = match (literal.suffix.unsigned, radix) {
        (true, _) => &[false],
        (false, 10) => &[true],
        (false, _) => &[true, false],
    };
    let ranks = [Rank::Int, Rank::Long, Rank::LongLong, Rank::Int128]
        .into_iter()
        .filter(|rank| *rank >= least);
    let mut types = ranks.flat_map(|rank| {
        signs
            .iter()
            .map(move |signed| IntType::new(rank, *signed, model))
    });
    types
        .find(|ty| ty.holds(&value))
        .map(|ty| Expr::integer(value, ty))
}

/// A character constant. As in GNU C, several plain characters are the bytes of one `int`.
fn character(literal: &str) -> Expr {
    let unit = unit_type(literal);
    let codes = decode(literal, unit);
    match codes[..] {
        [_, _, ..] if unit == IntType::CHAR => {
            let bytes = codes
                .iter()
                .fold(0_u32, |earlier, code| earlier << 8 | code & 0xff);
            Expr::integer(bytes.cast_signed(), IntType::INT)
        }
        _ => {
            let value = unit.wrap(&codes.last().copied().unwrap_or(0).into());
            Expr::integer(
                value,
                if unit == IntType::CHAR {
                    IntType::INT
                } else {
                    unit
                },
            )
        }
    }
}

/// The code units of adjacent string literals, with the final zero, and their type.
pub fn string_codes(pieces: &[String]) -> (Vec<u32>, IntType) {
    let unit = pieces
        .iter()
        .map(|piece| unit_type(piece))
        .max()
        .unwrap_or(IntType::CHAR);
    (
        pieces
            .iter()
            .flat_map(|piece| decode(piece, unit))
            .chain([0])
            .collect(),
        unit,
    )
}

/// The initialiser of an array of `unit` that holds `codes`.
pub fn characters(codes: &[u32], unit: IntType) -> Initializer {
    if codes.len() > MAX_TRACKED_LENGTH {
        let whole = Type::Array(Rc::new(Type::Int(unit)), Length::Fixed(codes.len() as u64));
        return vec![(
            0,
            Expr::new(ExprKind::Approximate(Vec::new(), "a long string"), whole),
        )];
    }
    let values = codes
        .iter()
        .map(|code| Expr::integer(unit.wrap(&(*code).into()), unit));
    (0..).step_by(unit.size() as usize).zip(values).collect()
}

/// The type of a code unit, by the literal's prefix.
fn unit_type(literal: &str) -> IntType {
    match literal.split(['"', '\'']).next() {
        Some("L") => IntType::INT,
        Some("U") => IntType {
            signed: false,
            ..IntType::INT
        },
        Some("u") => IntType::new(Rank::Short, false, DataModel::default()),
        _ => IntType::CHAR,
    }
}

/// The code units between the quotes of a literal.
fn decode(literal: &str, unit: IntType) -> Vec<u32> {
    let start = literal.find(['"', '\'']).map_or(0, |quote| quote + 1);
    let mut rest = literal
        .get(start..literal.len() - 1)
        .unwrap_or("")
        .chars()
        .peekable();
    let mut codes = Vec::new();
    while let Some(first) = rest.next() {
        if first != '\\' {
            encode(first, unit, &mut codes);
            continue;
        }
        let kind = rest.next_if(|kind| !kind.is_digit(8));
        let mut number = |radix: u32, length: usize| {
            let digits =
                std::iter::from_fn(|| rest.next_if(|c| c.is_digit(radix))?.to_digit(radix));
            digits.take(length).fold(0_u32, |value, digit| {
                value.wrapping_mul(radix).wrapping_add(digit)
            })
        };
        match kind {
            None => codes.push(number(8, 3)),
            Some('x') => codes.push(number(16, usize::MAX)),
            Some(kind @ ('u' | 'U')) => {
                let named = char::from_u32(number(16, if kind == 'u' { 4 } else { 8 }));
                encode(
                    named.unwrap_or(char::REPLACEMENT_CHARACTER),
                    unit,
                    &mut codes,
                );
            }
            Some('e') => codes.push(27),
            Some(kind) => codes.push(
                "abtnvfr"
                    .find(kind)
                    .map_or(kind.into(), |index| 7 + index as u32),
            ),
        }
    }
    codes
}

/// Appends a character in UTF-8, UTF-16 or UTF-32.
fn encode(character: char, unit: IntType, codes: &mut Vec<u32>) {
    match unit.rank {
        Rank::Char => codes.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
        Rank::Short => codes.extend(
            character
                .encode_utf16(&mut [0; 2])
                .iter()
                .map(|code| u32::from(*code)),
        ),
        _ => codes.push(character.into()),
    }
}
