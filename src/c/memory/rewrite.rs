//! Turns each access into assignments of the cells that it may touch.

use std::mem;

use super::cells::{Cell, Layout, MAX_CELLS};
use super::offset::Offset;
use super::points_to::{PointsTo, Targets};
use crate::c::ir::{
    Access, Builder, Object, ObjectId, ObjectKind, Op, Size, Slot, Stmt, Term, Var,
};
use crate::lang::BinaryOperator::{Equal, Greater, Less, NotEqual};
use crate::lang::Line;

/// The most objects that one bounds check lists.
const MAX_CHECKED_OBJECTS: usize = 8;

const UNTRACKED: &str = "a value in memory that is not tracked";
const IN_BOUNDS: &str = "every memory access stays within the bounds of a live object";

/// The state of the rewriting.
pub struct Rewriter<'m> {
    objects: &'m [Object],
    pointers: &'m PointsTo,
    layout: &'m Layout,
    /// The escaped objects' cells, and a function with a body among those objects.
    escaped_cells: Vec<&'m Cell>,
    callback: Option<&'m Object>,
    block: Vec<Stmt>,
    line: Line,
}

/// The address of an access, and where it may point.
struct Pointer {
    address: Term,
    targets: Targets,
    /// The bytes from it to the end of a named object, if it is a constant offset into one.
    room: Option<u64>,
}

impl Builder for Rewriter<'_> {
    fn output(&mut self) -> (&mut Vec<Stmt>, Line) {
        (&mut self.block, self.line)
    }
}

impl<'m> Rewriter<'m> {
    /// A rewriter for this layout.
    pub fn new(objects: &'m [Object], pointers: &'m PointsTo, layout: &'m Layout) -> Self {
        let escaped_cells = pointers
            .escaped
            .iter()
            .flat_map(|id| &layout.0[id.0].cells)
            .collect();
        let mut escaped = pointers.escaped.iter().map(|id| &objects[id.0]);
        let callback =
            escaped.find(|object| object.kind == ObjectKind::Function { is_defined: true });
        Rewriter {
            objects,
            pointers,
            layout,
            escaped_cells,
            callback,
            block: Vec::new(),
            line: Line(1),
        }
    }

    /// Rewrites the statements of one block, but not the blocks within them.
    pub fn rewrite(&mut self, block: &mut Vec<Stmt>) {
        for Stmt { mut op, line } in mem::take(block) {
            self.line = line;
            if let Op::Memory(access) = op {
                self.access(access);
            } else {
                op.change_terms(|term| self.resolve(term));
                self.emit(op);
            }
        }
        *block = mem::take(&mut self.block);
    }

    /// Puts in the address of each object.
    fn resolve(&self, term: &Term) -> Term {
        term.replace(&|leaf| {
            if let Term::Address(id) = leaf {
                Some(self.layout.0[id.0].start.clone())
            } else {
                None
            }
        })
    }

    /// What is known of an address.
    fn pointer(&self, address: &Term) -> Pointer {
        let room = match address.clone().split() {
            (Some(Term::Address(id)), offset) => {
                match (self.objects[id.0].size, u64::try_from(offset)) {
                    (Size::Fixed(size), Ok(offset)) => size.checked_sub(offset),
                    _ => None,
                }
            }
            _ => None,
        };
        Pointer {
            address: self.resolve(address),
            targets: self.pointers.targets(address),
            room,
        }
    }

    /// Rewrites one access.
    fn access(&mut self, access: Access) {
        match access {
            Access::Allocate {
                object,
                size,
                zeroed,
            } => self.allocate(object, self.resolve(&size), zeroed),
            Access::Load {
                target,
                address,
                slot,
            } => {
                let from = self.pointer(&address);
                self.load(target, &from, slot);
                self.check(&from, Term::number(slot.size()), target.into());
            }
            Access::Store {
                address,
                slot,
                value,
            } => {
                let to = self.pointer(&address);
                self.check(&to, Term::number(slot.size()), Term::FALSE);
                self.store(&to, slot, &self.resolve(&value));
            }
            Access::Overwrite {
                address,
                length,
                zeroed,
            } => {
                self.overwrite(
                    &self.pointer(&address),
                    length.map(|length| self.resolve(&length)),
                    zeroed,
                );
            }
            Access::Expose { address, length } => {
                self.check(&self.pointer(&address), self.resolve(&length), Term::FALSE)
            }
            Access::Escape(_) => {}
            Access::External { name, through, .. } => self.external(&name, through.as_ref()),
        }
    }

    /// Starts an object's life.
    fn allocate(&mut self, id: ObjectId, size: Term, zeroed: bool) {
        let placed = &self.layout.0[id.0];
        if let Term::Variable(newest) = placed.start {
            let is_not_null = Term::from(newest).with(Greater, Term::FALSE);
            self.approximate(newest, "the address of one of many objects", is_not_null);
        }
        if let Some(Term::Variable(held)) = placed.size {
            self.assign(held, size);
        }
        for cell in &placed.cells {
            if let Term::Variable(latest) = cell.address {
                self.assign(
                    latest,
                    placed.start.clone() + Term::Constant(cell.offset.residue.clone()),
                );
            }
            if zeroed {
                self.assign(cell.value, Term::FALSE)
            } else {
                self.forget(cell)
            }
        }
    }

    /// Makes the value of a cell unknown.
    fn forget(&mut self, cell: &Cell) {
        self.approximate(cell.value, UNTRACKED, cell.slot.fact(cell.value));
    }

    /// Makes every cell unknown that an unknown pointer may reach.
    fn forget_escaped(&mut self) {
        self.escaped_cells
            .clone()
            .into_iter()
            .for_each(|cell| self.forget(cell));
    }

    /// Each cell of each object that `pointer` may point into, with the pointer's offset there.
    fn cells<'p>(&self, pointer: &'p Pointer) -> Vec<(&'m Cell, &'p Offset)> {
        let of_object = |(id, offset): (&ObjectId, _)| {
            self.layout.0[id.0]
                .cells
                .iter()
                .map(move |cell| (cell, offset))
        };
        pointer.targets.objects.iter().flat_map(of_object).collect()
    }

    /// The cell that is known to hold `slot` at `pointer`, or that moves there.
    fn own_cell(&self, pointer: &Pointer, slot: Slot) -> Option<&'m Cell> {
        let (id, offset) = pointer.targets.sole()?;
        self.layout.0[id.0]
            .cells
            .iter()
            .find(|cell| cell.slot == slot && cell.offset == *offset)
    }

    /// Reads the first cell that lies at the address, or else `?`.
    fn load(&mut self, target: Var, from: &Pointer, slot: Slot) {
        let own = self.own_cell(from, slot);
        if let Some(cell) = own.filter(|cell| cell.offset.is_exact()) {
            return self.assign(target, cell.value.into());
        }
        let mut candidates = self.cells(from);
        candidates.retain(|(cell, offset)| {
            cell.slot == slot
                && cell.offset.is_exact()
                && offset.overlap(1, &cell.offset, 1).same_start
        });
        let mut code = self
            .capture(|this| this.load_untracked(target, &from.address, slot, own))
            .0;
        for (cell, _) in candidates.into_iter().take(MAX_CELLS).rev() {
            let is_there = from.address.clone().with(Equal, cell.address.clone());
            let read = |this: &mut Self| this.assign(target, cell.value.into());
            code = self
                .capture(|this| this.either(is_there, read, |this| this.block.extend(code)))
                .0;
        }
        self.block.extend(code);
    }

    /// Reads `?`, unless the `latest` access was at the same address.
    fn load_untracked(&mut self, target: Var, address: &Term, slot: Slot, latest: Option<&Cell>) {
        let Some(
            cell @ Cell {
                address: Term::Variable(at),
                ..
            },
        ) = latest
        else {
            return self.approximate(target, UNTRACKED, slot.fact(target));
        };
        self.when(address.clone().with(NotEqual, (*at).into()), |this| {
            this.assign(*at, address.clone());
            this.forget(cell);
        });
        self.assign(target, cell.value.into());
    }

    /// Assigns each cell that lies at the address, and forgets each that it overlaps in another way.
    fn store(&mut self, to: &Pointer, slot: Slot, value: &Term) {
        if to.targets.unknown {
            self.forget_escaped();
        }
        let own = self.own_cell(to, slot);
        for (cell, offset) in self.cells(to) {
            if own.is_some_and(|own| own.value == cell.value) {
                if let Term::Variable(at) = cell.address {
                    self.assign(at, to.address.clone());
                }
                self.assign(cell.value, value.clone());
                continue;
            }
            let overlap = offset.overlap(slot.size(), &cell.offset, cell.slot.size());
            if overlap.shifted
                || (overlap.same_start && cell.slot != slot && !are_apart(cell.slot, slot))
            {
                self.when(
                    touches(&to.address, Some(Term::number(slot.size())), cell),
                    |this| this.forget(cell),
                );
            }
            if overlap.same_start && cell.slot == slot {
                self.when(
                    to.address.clone().with(Equal, cell.address.clone()),
                    |this| this.assign(cell.value, value.clone()),
                );
            }
        }
    }

    /// Forgets each cell in a range, or zeroes it if the range covers it.
    fn overwrite(&mut self, to: &Pointer, length: Option<Term>, zeroed: bool) {
        match &length {
            Some(length) => self.check(to, length.clone(), Term::FALSE),
            None => self.unchecked(),
        }
        if to.targets.unknown {
            self.forget_escaped();
        }
        for (cell, _) in self.cells(to) {
            let zeroes = length
                .clone()
                .filter(|_| zeroed)
                .map_or(Term::FALSE, |length| {
                    let last = to.address.clone() + length - Term::number(cell.slot.size());
                    cell.address.clone().between(to.address.clone(), last)
                });
            let forget = |this: &mut Self| {
                this.when(touches(&to.address, length.clone(), cell), |this| {
                    this.forget(cell)
                })
            };
            self.either(zeroes, |this| this.assign(cell.value, Term::FALSE), forget);
        }
    }

    /// Runs unknown code, which may change what has escaped, and may end the run.
    fn external(&mut self, name: &str, through: Option<&Term>) {
        self.emit(Op::MayStop);
        if !self.pointers.may_leave(through) {
            return;
        }
        self.assumed(&format!("{name} terminates, and changes this file's variables only through pointers that it is given"));
        if let Some(function) = self.callback {
            self.unsupported(&format!(
                "a callback (`{}`, which {name} may call)",
                function.name
            ));
        }
        self.forget_escaped();
    }

    /// Checks that `length` bytes at `pointer` lie within one of its objects.
    fn check(&mut self, pointer: &Pointer, length: Term, loaded: Term) {
        if pointer
            .room
            .zip(length.constant())
            .is_some_and(|(room, length)| *length <= room.into())
        {
            return;
        }
        let within = |id: &ObjectId| {
            let placed = &self.layout.0[id.0];
            let last = placed.start.clone() + placed.size.clone()? - length.clone();
            Some(pointer.address.clone().between(placed.start.clone(), last))
        };
        let Targets { objects, unknown } = &pointer.targets;
        match objects.keys().map(within).collect::<Option<Vec<Term>>>() {
            Some(cases) if !unknown && (1..=MAX_CHECKED_OBJECTS).contains(&cases.len()) => {
                let condition = cases.into_iter().fold(!length, Term::or);
                self.emit(Op::Check {
                    condition,
                    loaded,
                    assumption: IN_BOUNDS,
                });
            }
            _ => self.unchecked(),
        }
    }

    /// An access that may be invalid, for all that is known.
    fn unchecked(&mut self) {
        self.assumed(IN_BOUNDS);
        self.emit(Op::MayStop);
    }
}

/// Whether `length` bytes at `address`, or all bytes from there, overlap `cell`.
fn touches(address: &Term, length: Option<Term>, cell: &Cell) -> Term {
    let starts_before_end = address
        .clone()
        .with(Less, cell.address.clone() + Term::number(cell.slot.size()));
    starts_before_end.and(length.map_or(Term::TRUE, |length| {
        cell.address.clone().with(Less, address.clone() + length)
    }))
}

/// Whether these are bit-fields that share no bit when they start in the same byte.
fn are_apart(one: Slot, other: Slot) -> bool {
    let (Slot::Int(one), Slot::Int(other)) = (one, other) else {
        return false;
    };
    one.first_bit
        .zip(other.first_bit)
        .is_some_and(|(first, second)| first + one.bits <= second || second + other.bits <= first)
}
