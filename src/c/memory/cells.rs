//! Gives objects their addresses, and chooses the parts of them that variables track.

use std::collections::BTreeSet;

use super::offset::Offset;
use super::points_to::PointsTo;
use crate::Integer;
use crate::c::ir::{
    Access, Code, MAIN, Object, ObjectId, ObjectKind, Op, Role, Size, Slot, Term, Var,
};

/// The most cells in one object, and in all escaped objects together. A store may touch each.
pub const MAX_CELLS: usize = 64;

/// The most entries in a table that is tracked whole because a varying index reads it.
const MAX_TABLE_CELLS: usize = 8;

/// Objects start at multiples of this, and at least this far apart.
const SPACING: u64 = 1000;

/// An object whose size is not constant gets `2^ROOM_BITS` addresses, more than any machine has.
const ROOM_BITS: usize = 65;

/// A variable that always equals what a load of `slot` at `address` would give.
pub struct Cell {
    pub value: Var,
    /// A constant, or a variable that follows the latest access.
    pub address: Term,
    pub offset: Offset,
    pub slot: Slot,
}

/// Where an object lies, and what is tracked of it.
pub struct Placed {
    pub start: Term,
    /// Its size, if accesses can be checked against it.
    pub size: Option<Term>,
    pub cells: Vec<Cell>,
}

/// Every object, in order.
pub struct Layout(pub Vec<Placed>);

/// A part of an object that an access may touch.
type Part = (ObjectId, Offset, Slot);

impl Layout {
    /// Places `objects`, and adds the variables that track them to `code`.
    pub fn choose(code: &mut Code, objects: &[Object], pointers: &PointsTo) -> Self {
        let mut layout = Layout::place(code, objects);
        let mut escaped_cells = 0;
        for (id, offset, slot) in wanted_parts(code, pointers) {
            let (object, placed, has_escaped) = (
                &objects[id.0],
                &mut layout.0[id.0],
                pointers.escaped.contains(&id),
            );
            let is_single = matches!(object.kind, ObjectKind::Single | ObjectKind::External);
            let is_new = placed
                .cells
                .iter()
                .all(|cell| (&cell.offset, cell.slot) != (&offset, slot));
            if is_single
                && is_new
                && placed.cells.len() < MAX_CELLS
                && (!has_escaped || escaped_cells < MAX_CELLS)
            {
                escaped_cells += usize::from(has_escaped);
                placed
                    .cells
                    .push(new_cell(code, object, &placed.start, offset, slot));
            }
        }
        layout
    }

    /// Lays objects of constant size end to end, and the others beyond them all.
    fn place(code: &mut Code, objects: &[Object]) -> Self {
        let (mut near, mut far) = (Integer::from(SPACING), Integer::ZERO);
        let place = |object: &Object| {
            let (start, size) = match (object.kind, object.size) {
                (ObjectKind::Many(newest), _) => (newest.into(), None),
                (_, Size::Fixed(size)) => {
                    let start = Term::Constant(near.clone());
                    near += size.next_multiple_of(SPACING) + SPACING;
                    (start, Some(Term::number(size)).filter(|_| size > 0))
                }
                (_, size) => {
                    far += Integer::ONE << ROOM_BITS;
                    let name = format!("{}_size", object.name);
                    let held = matches!(size, Size::Dynamic)
                        .then(|| code.variable(&name, Role::Temporary, MAIN, false));
                    (Term::Constant(far.clone()), held.map(Term::from))
                }
            };
            Placed {
                start,
                size,
                cells: Vec::new(),
            }
        };
        Layout(objects.iter().map(place).collect())
    }
}

/// The parts that loads read, and then the entries of small tables.
fn wanted_parts(code: &Code, pointers: &PointsTo) -> Vec<Part> {
    let (mut loaded, mut indexed, mut stored) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    code.walk(&mut |statement| match &statement.op {
        Op::Memory(Access::Load {
            address,
            slot: slot @ (Slot::Int(_) | Slot::Pointer(_)),
            ..
        }) => {
            let targets = pointers.targets(address);
            for (object, offset) in &targets.objects {
                if !offset.is_exact() {
                    indexed.insert((*object, *slot));
                }
                if offset.is_exact() || targets.sole().is_some() {
                    loaded.push((*object, offset.clone(), *slot));
                }
            }
        }
        Op::Memory(Access::Store { address, slot, .. }) => {
            let exact = pointers
                .targets(address)
                .objects
                .into_iter()
                .filter(|(_, offset)| offset.is_exact());
            stored.extend(exact.map(|(object, offset)| (object, *slot, offset)));
        }
        _ => {}
    });
    let stored = Vec::from_iter(stored);
    let tables = stored.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1));
    let small = tables.filter(|table| {
        table.len() <= MAX_TABLE_CELLS && indexed.contains(&(table[0].0, table[0].1))
    });
    loaded.extend(
        small
            .flatten()
            .map(|(object, slot, offset)| (*object, offset.clone(), *slot)),
    );
    loaded
}

/// A cell at a constant offset, or else one that follows the latest access at such offsets.
fn new_cell(code: &mut Code, object: &Object, start: &Term, offset: Offset, slot: Slot) -> Cell {
    let mut variable = |suffix: &str| {
        code.variable(
            &format!("{}{suffix}", object.name),
            Role::Named,
            MAIN,
            false,
        )
    };
    if !offset.is_exact() {
        return Cell {
            value: variable("_latest"),
            address: variable("_at").into(),
            offset,
            slot,
        };
    }
    let is_whole = matches!(object.size, Size::Fixed(size) if size == slot.size());
    let suffix = if is_whole {
        String::new()
    } else {
        format!("_{}", offset.residue).replace('-', "_")
    };
    Cell {
        value: variable(&suffix),
        address: start.clone() + Term::Constant(offset.residue.clone()),
        offset,
        slot,
    }
}
