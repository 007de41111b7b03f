//! Gives objects their addresses, and chooses the parts of memory that variables track.

use std::collections::{BTreeSet, HashMap};

use super::offset::Offset;
use super::points_to::{PointsTo, Targets};
use crate::Integer;
use crate::input::c::ir::{
    Access, Code, MAIN, Object, ObjectId, ObjectKind, Op, Role, RoutineId, Size, Slot, Term, Var,
    walk,
};
use crate::input::lang::BinaryOperator::Less;

/// The most cells in one object, and the most that unknown code may reach. A store may touch each.
pub const MAX_CELLS: usize = 64;

/// The most entries in a table that is tracked whole because a varying index reads it.
const MAX_TABLE_CELLS: usize = 8;

/// Objects start at multiples of this, and at least this far apart.
const SPACING: u64 = 1000;

/// An object whose size is not constant gets `2^ROOM_BITS` addresses, more than any machine has.
const ROOM_BITS: usize = 65;

/// A variable that always equals what a load of `slot` at `address` would give.
///
/// A fixed cell has a constant address, as `a[3]` does. A moving cell has one that varies, as
/// `a[i]`
/// does: it belongs to one routine, and becomes `?` whenever its address changes.
pub struct Cell {
    pub value: Var,
    pub address: Term,
    pub slot: Slot,
    pub targets: Targets,
    /// The routine of a moving cell.
    pub routine: Option<RoutineId>,
}

impl Cell {
    /// Whether `length` bytes at `address`, or all bytes from there, overlap it.
    pub fn is_touched(&self, address: &Term, length: Option<Term>) -> Term {
        let starts_before_end = address
            .clone()
            .with(Less, self.address.clone() + Term::number(self.slot.size()));
        starts_before_end.and(length.map_or(Term::TRUE, |length| {
            self.address.clone().with(Less, address.clone() + length)
        }))
    }
}

/// An index into [`Layout::cells`].
#[derive(Clone, Copy)]
pub struct CellId(pub usize);

/// Where an object lies.
pub struct Placed {
    pub start: Term,
    /// Its size, if accesses can be checked against it.
    pub size: Option<Term>,
    /// The cells that may lie in it.
    pub cells: Vec<CellId>,
}

/// Every object and every cell.
pub struct Layout {
    pub objects: Vec<Placed>,
    pub cells: Vec<Cell>,
    /// The cells that an unknown pointer may reach.
    pub exposed: Vec<CellId>,
}

/// A load or a store of a value that is modelled.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Use {
    routine: RoutineId,
    address: Term,
    slot: Slot,
}

/// The loads and the stores of a program.
fn uses(code: &Code) -> (Vec<Use>, Vec<Use>) {
    let (mut loads, mut stores) = (Vec::new(), Vec::new());
    for (index, routine) in code.routines.iter().enumerate() {
        walk(&routine.body, &mut |statement| {
            let (list, address, slot) = match &statement.op {
                Op::Memory(Access::Load { address, slot, .. }) => (&mut loads, address, *slot),
                Op::Memory(Access::Store { address, slot, .. }) => (&mut stores, address, *slot),
                _ => return,
            };
            if !matches!(slot, Slot::Opaque(_)) {
                list.push(Use {
                    routine: RoutineId(index),
                    address: address.clone(),
                    slot,
                });
            }
        });
    }
    (loads, stores)
}

/// The constant offsets that loads read, and then the entries of small tables.
fn fixed_parts(
    loads: &[Use],
    stores: &[Use],
    pointers: &PointsTo,
) -> Vec<(ObjectId, Slot, Offset)> {
    let parts = |access: &Use| {
        let slot = access.slot;
        pointers
            .targets(&access.address)
            .objects
            .into_iter()
            .map(move |(object, offset)| (object, slot, offset))
    };
    let (mut read, indexed): (Vec<_>, Vec<_>) = loads
        .iter()
        .flat_map(parts)
        .partition(|part| part.2.is_exact());
    let indexed: BTreeSet<_> = indexed
        .into_iter()
        .map(|(object, slot, _)| (object, slot))
        .collect();
    let is_entry =
        |part: &(ObjectId, Slot, Offset)| part.2.is_exact() && indexed.contains(&(part.0, part.1));
    let entries = Vec::from_iter(
        stores
            .iter()
            .flat_map(parts)
            .filter(is_entry)
            .collect::<BTreeSet<_>>(),
    );
    let tables = entries.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1));
    read.extend(
        tables
            .filter(|table| table.len() <= MAX_TABLE_CELLS)
            .flatten()
            .cloned(),
    );
    read
}

impl Layout {
    /// Places `objects`, and adds the variables that track them to `code`.
    pub fn choose(code: &mut Code, objects: &[Object], pointers: &PointsTo) -> Self {
        let mut layout = Layout {
            objects: place(code, objects),
            cells: Vec::new(),
            exposed: Vec::new(),
        };
        let (loads, stores) = uses(code);
        for (id, slot, offset) in fixed_parts(&loads, &stores, pointers) {
            let object = &objects[id.0];
            if matches!(object.kind, ObjectKind::Single | ObjectKind::External)
                && layout.fixed(id, &offset, slot).is_none()
            {
                let value =
                    code.variable(&part_name(object, &offset, slot), Role::Named, MAIN, false);
                let address =
                    layout.objects[id.0].start.clone() + Term::Constant(offset.residue.clone());
                let targets = Targets {
                    objects: [(id, offset)].into(),
                    unknown: false,
                };
                layout.add(
                    Cell {
                        value,
                        address,
                        slot,
                        targets,
                        routine: None,
                    },
                    pointers,
                );
            }
        }
        layout.add_moving(code, objects, pointers, &loads, &stores);
        layout
    }

    /// Adds a moving cell for each address that is loaded and that occurs twice in its routine.
    fn add_moving(
        &mut self,
        code: &mut Code,
        objects: &[Object],
        pointers: &PointsTo,
        loads: &[Use],
        stores: &[Use],
    ) {
        let mut counts: HashMap<&Use, usize> = HashMap::new();
        loads
            .iter()
            .chain(stores)
            .for_each(|access| *counts.entry(access).or_default() += 1);
        for load in loads.iter().filter(|load| counts.remove(load) > Some(1)) {
            let (targets, address) = (pointers.targets(&load.address), self.resolve(&load.address));
            if targets
                .sole()
                .is_some_and(|(id, offset)| self.fixed(id, offset, load.slot).is_some())
            {
                continue;
            }
            let mut words = Vec::new();
            words.extend(targets.sole().map(|(id, _)| objects[id.0].name.as_str()));
            words.push("at");
            load.address
                .visit(&mut |variable| words.push(&code.variables[variable.0].name));
            let name = words[..words.len().min(4)].join("_");
            let value = code.variable(&name, Role::Named, load.routine, false);
            self.add(
                Cell {
                    value,
                    address,
                    slot: load.slot,
                    targets,
                    routine: Some(load.routine),
                },
                pointers,
            );
        }
    }

    /// Adds a cell, if there is room for it.
    fn add(&mut self, cell: Cell, pointers: &PointsTo) {
        let (id, is_exposed) = (CellId(self.cells.len()), pointers.is_exposed(&cell.targets));
        let is_full = |object: &ObjectId| self.objects[object.0].cells.len() >= MAX_CELLS;
        if cell.targets.objects.keys().any(is_full)
            || (is_exposed && self.exposed.len() >= MAX_CELLS)
        {
            return;
        }
        cell.targets
            .objects
            .keys()
            .for_each(|object| self.objects[object.0].cells.push(id));
        self.exposed.extend(is_exposed.then_some(id));
        self.cells.push(cell);
    }

    /// The fixed cell of `slot` at `offset` in an object.
    pub fn fixed(&self, id: ObjectId, offset: &Offset, slot: Slot) -> Option<&Cell> {
        let mut cells = self.objects[id.0]
            .cells
            .iter()
            .map(|cell| &self.cells[cell.0]);
        cells.find(|cell| {
            cell.routine.is_none() && cell.slot == slot && cell.targets.objects[&id] == *offset
        })
    }

    /// Puts in the address of each object.
    pub fn resolve(&self, term: &Term) -> Term {
        term.replace(&|leaf| {
            if let Term::Address(id) = leaf {
                Some(self.objects[id.0].start.clone())
            } else {
                None
            }
        })
    }
}

/// The object's name, and the offset unless the part is the whole object.
fn part_name(object: &Object, offset: &Offset, slot: Slot) -> String {
    match object.size {
        Size::Fixed(size) if size == slot.size() => object.name.clone(),
        _ => format!("{}_{}", object.name, offset.residue).replace('-', "_"),
    }
}

/// Lays objects of constant size end to end, and the others beyond them all.
fn place(code: &mut Code, objects: &[Object]) -> Vec<Placed> {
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
    objects.iter().map(place).collect()
}
