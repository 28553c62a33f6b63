//! The loop's memory: *streams* of items that move by one each round, and items that stay put.
//!
//! A group loads before it stores. That is the order of the scalar loop unless a round reads what
//! it, or an earlier round of the group, has stored. Two lists never overlap, so that takes one
//! list, and a distance between the indices that is less than a group. Where those are not known
//! now, the prelude compares them.

use super::super::counted::Counted;
use super::super::linear::Linear;
use super::super::prelude::{Cursor, End, moved};
use super::{Outcome, Vectoriser};
use crate::ir::*;
use steelhead_runtime::{BinaryOp, Form, Kinds, List};

/// The prelude makes no more comparisons than this.
const MOST_PAIRS: usize = 40;

pub struct Streams {
    /// In the order of the round.
    accesses: Vec<ItemAccess>,
    /// 1 or -1. Lanes are in the order of memory, so going down the last lane is the first round.
    pub direction: i64,
}

#[derive(Clone)]
struct ItemAccess {
    id: Id,
    block: BlockId,
    access: Access,
    items: Id,
    index: Linear,
    is_store: bool,
    moves: bool,
}

/// One vector to store at the end of the group.
pub struct Store {
    pub access: Access,
    pub base: Id,
    pub value: Id,
    pub site: SiteId,
    /// Its position among the accesses.
    stream: usize,
}

impl ItemAccess {
    fn is_same_place(&self, other: &ItemAccess) -> bool {
        (self.access.memory, self.items, &self.index)
            == (other.access.memory, other.items, &other.index)
    }

    fn lanes(&self) -> Lanes {
        match self.access.memory {
            Memory::ListItem(Form::Float) => Lanes::F64x2,
            Memory::ListItem(Form::Int32) => Lanes::I32x4,
            _ => Lanes::I64x2,
        }
    }
}

impl Streams {
    pub fn find(graph: &Graph, counted: &Counted) -> Outcome<Streams> {
        let (mut accesses, mut direction) = (Vec::new(), None);
        for (block, id) in counted.insts(graph) {
            let inst = &graph[id];
            let access = match inst.op {
                Op::Load(access) | Op::Store(access) => access,
                Op::GrowList | Op::CheckForm(_) => return Err(Obstacle::ChangingList),
                Op::Allocate(_) => return Err(Obstacle::Allocation),
                Op::IsKind(_) | Op::Suits(_) => return Err(Obstacle::MixedTypes),
                // Memory that the loop keeps in a register would have to be put back lane by lane.
                Op::Poll
                    if inst
                        .exit
                        .is_some_and(|exit| graph[exit.state].values().next().is_some()) =>
                {
                    return Err(Obstacle::Objects);
                }
                _ => continue,
            };
            let (items, index) = match access.memory {
                Memory::ListItem(Form::Boxed) if is_row(graph, counted, id) => {
                    return Err(Obstacle::ChangingList);
                }
                Memory::ListItem(Form::Boxed) => return Err(Obstacle::BoxedItems),
                Memory::ListItem(Form::Bool) => return Err(Obstacle::Operation),
                Memory::ListItem(_) if !counted.defined.contains(&inst.args[0]) => {
                    (inst.args[0], inst.args[1])
                }
                Memory::ListItem(_) | Memory::ListHeader => return Err(Obstacle::ChangingList),
                _ => return Err(Obstacle::Objects),
            };
            let is_store = matches!(inst.op, Op::Store(_));
            let index =
                Some(index).filter(|&index| counted.is_affine(index)).ok_or(Obstacle::Stride)?;
            let index = Linear::of(graph, counted, index);
            let moves = match index.stride(graph, counted).and_then(|stride| stride.as_constant()) {
                Some(0) if is_store => return Err(Obstacle::Dependence),
                Some(0) => false,
                Some(stride @ (1 | -1)) if *direction.get_or_insert(stride) == stride => true,
                _ => return Err(Obstacle::Stride),
            };
            if counted.is_behind_a_counter_test(graph, block) {
                return Err(Obstacle::CounterTest);
            }
            accesses.push(ItemAccess { id, block, access, items, index, is_store, moves });
        }
        Ok(Streams { accesses, direction: direction.unwrap_or(1) })
    }

    pub fn has_floats(&self) -> bool {
        self.accesses.iter().any(|access| access.lanes() == Lanes::F64x2)
    }

    /// The last store to the same place before the access at a position.
    fn earlier_store(&self, position: usize) -> Option<usize> {
        let place = &self.accesses[position];
        self.accesses[..position]
            .iter()
            .rposition(|other| other.is_store && other.is_same_place(place))
    }

    /// The positions of the stores that no later one in the round replaces.
    fn last_stores(&self) -> Vec<usize> {
        let is_last = |&position: &usize| {
            let (store, later) = (&self.accesses[position], &self.accesses[position + 1..]);
            store.is_store
                && !later.iter().any(|other| other.is_store && other.is_same_place(store))
        };
        (0..self.accesses.len()).filter(is_last).collect()
    }
}

fn is_row(graph: &Graph, counted: &Counted, load: Id) -> bool {
    counted
        .insts(graph)
        .any(|(_, id)| graph[id].op == Op::Unbox(Kinds::LIST) && graph[id].args[0] == load)
}

impl Vectoriser<'_> {
    /// Has the prelude check that every lane is in range, and that none needs another's store.
    pub(super) fn check_streams(&mut self) -> Outcome<()> {
        let accesses = self.streams.accesses.clone();
        // Every lane is read, also one that a branch would have kept in range without any check.
        for access in &accesses {
            let index = self.fast.graph[access.id].args[1];
            if self.fast.graph[index].op != Op::CheckBounds {
                self.check_in_range(access)?;
            }
        }
        let mut pairs = 0;
        for (position, store) in accesses.iter().enumerate().filter(|(_, access)| access.is_store) {
            for (other_position, other) in accesses.iter().enumerate() {
                if other.access.memory != store.access.memory
                    || other.is_same_place(store)
                    || !other.moves
                {
                    continue;
                }
                let group = self.group as i64;
                let nearest = match (other.is_store, other_position < position) {
                    (true, true) => continue,
                    (true, false) => 1 - group,
                    (false, true) => 1,
                    (false, false) => 0,
                };
                pairs += usize::from(self.check_distance(store, other, nearest..group)?);
            }
        }
        if pairs > MOST_PAIRS { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    fn check_in_range(&mut self, access: &ItemAccess) -> Outcome<()> {
        let (buffer, at) = (&self.fast.graph[access.items], self.fast.prelude);
        let (Op::Load(Access { memory: Memory::ListHeader, .. }), &[list]) =
            (buffer.op, &buffer.args[..])
        else {
            return Err(Obstacle::ChangingList);
        };
        let length = Op::Load(Access::word(Memory::ListHeader, List::LEN));
        let length = self.fast.emit(at, length, &[list], Type::INLINE_INT);
        for end in [End::First, End::Last] {
            let index = self.fast.at(self.fast.graph[access.id].args[1], end);
            self.fast.check(at, Op::CheckBounds, &[index, length], Type::INLINE_INT);
        }
        Ok(())
    }

    /// How many rounds after a store `other` comes to the same index.
    fn distance(&mut self, store: &ItemAccess, other: &ItemAccess) -> Id {
        let (ahead, behind) =
            if self.streams.direction > 0 { (store, other) } else { (other, store) };
        self.first_value(&ahead.index.clone().minus(&behind.index))
    }

    fn first_value(&mut self, sum: &Linear) -> Id {
        self.fast.sum(self.fast.prelude, sum, |fast, term| fast.at(term, End::First))
    }

    /// Says whether the prelude has something to compare.
    fn check_distance(
        &mut self,
        store: &ItemAccess,
        other: &ItemAccess,
        harmful: std::ops::Range<i64>,
    ) -> Outcome<bool> {
        let (distance, at) = (self.distance(store, other), self.fast.prelude);
        match self.fast.graph.const_int(distance).map(|distance| harmful.contains(&distance)) {
            Some(false) => return Ok(false),
            Some(true) if store.items == other.items => return Err(Obstacle::Dependence),
            _ => {}
        }
        let mut is_safe = self.fast.graph.bool(false);
        if store.items != other.items {
            is_safe = self.fast.emit(
                at,
                Op::Compare(BinaryOp::Ne),
                &[store.items, other.items],
                Type::BOOL,
            );
        }
        for (op, limit) in [(BinaryOp::Lt, harmful.start), (BinaryOp::Ge, harmful.end)] {
            let args = [distance, self.fast.graph.int(limit)];
            let is_outside = self.fast.emit(at, Op::Compare(op), &args, Type::BOOL);
            is_safe =
                self.fast.emit(at, Op::Logic(BinaryOp::BitOr), &[is_safe, is_outside], Type::BOOL);
        }
        self.fast.guard(at, is_safe);
        Ok(true)
    }

    /// An item that stays put, such as `d[i][k]` in a loop that stores `d[i][j]`, is loaded only
    /// once. So the one group that stores to it must leave the list as it is.
    pub(super) fn check_fixed_items(&mut self, stores: &[Store]) {
        let accesses = self.streams.accesses.clone();
        for stream in self.streams.last_stores() {
            let store = &accesses[stream];
            for fixed in accesses
                .iter()
                .filter(|other| !other.moves && other.access.memory == store.access.memory)
            {
                let (prelude, distance) = (self.fast.prelude, self.distance(fixed, store));
                let group_start =
                    self.fast.by_constant(prelude, IntOp::And, distance, -(self.group as i64));
                let meeting =
                    self.fast.by_constant(prelude, IntOp::Mul, group_start, self.streams.direction);
                let is_same = self.fast.emit(
                    prelude,
                    Op::Compare(BinaryOp::Eq),
                    &[store.items, fixed.items],
                    Type::BOOL,
                );
                // No group starts at an odd position.
                let never = self.fast.graph.int(1);
                let meeting =
                    self.fast.emit(prelude, Op::Select, &[is_same, meeting, never], Type::INT);
                let meets = self.fast.emit(
                    self.at,
                    Op::Compare(BinaryOp::Eq),
                    &[self.position, meeting],
                    Type::BOOL,
                );
                let [careful, usual, joined] = [(); 3].map(|()| self.fast.add_block());
                self.fast.graph[self.at.block].terminator =
                    Terminator::Branch(meets, [careful, usual]);
                self.fast.graph[careful].cold = true;
                let is_stored_once = self.streams.earlier_store(stream).is_none();
                self.require_unchanged(
                    Cursor { block: careful, ..self.at },
                    stores.iter().filter(|each| each.stream == stream),
                    is_stored_once,
                );
                for block in [careful, usual] {
                    self.fast.graph[block].terminator = Terminator::Jump(joined, Vec::new());
                }
                self.at.block = joined;
            }
        }
    }

    /// A place that is stored twice may change and change back, which its last value does not show.
    fn require_unchanged<'s>(
        &mut self,
        at: Cursor,
        stores: impl Iterator<Item = &'s Store>,
        is_stored_once: bool,
    ) {
        let bits = Type::vector(Lanes::I64x2);
        let may_pass = self.fast.graph.bool(is_stored_once);
        self.fast.guard(at, may_pass);
        for store in stores {
            let old =
                self.fast.emit(at, Op::Load(store.access), &[store.base, self.position], bits);
            let new = self.fast.emit(at, Op::Vector(VectorOp::Cast), &[store.value], bits);
            let changes =
                self.fast.emit(at, Op::Vector(VectorOp::Int(IntOp::Xor)), &[old, new], bits);
            self.fast.require_no_bits(at, changes);
        }
    }

    pub(super) fn stored_vectors(&mut self) -> Outcome<Vec<Store>> {
        let mut stores = Vec::new();
        for stream in self.streams.last_stores() {
            let item = self.streams.accesses[stream].clone();
            for part in 0..self.group / item.lanes().count() {
                let (value, (access, base)) =
                    (self.after(stream, part)?, self.address(&item, part)?);
                stores.push(Store {
                    access,
                    base,
                    value,
                    site: self.fast.graph[item.id].site,
                    stream,
                });
            }
        }
        Ok(stores)
    }

    /// A part of what a load gives, in the lanes of its memory.
    pub(super) fn loaded(&mut self, load: Id, part: usize) -> Outcome<Id> {
        let position = self
            .streams
            .accesses
            .iter()
            .position(|access| access.id == load)
            .ok_or(Obstacle::Objects)?;
        self.before(position, part)
    }

    /// What the place of the access at a position holds just before that.
    fn before(&mut self, position: usize, part: usize) -> Outcome<Id> {
        let item = self.streams.accesses[position].clone();
        if let Some(store) = self.streams.earlier_store(position) {
            return self.after(store, part);
        } else if item.moves {
            let (access, base) = self.address(&item, part)?;
            let plain = Access {
                format: if item.lanes() == Lanes::I32x4 { Format::I32 } else { Format::Word },
                ..access
            };
            return Ok(self.once(
                self.at,
                Op::Load(plain),
                &[base, self.position],
                Type::vector(item.lanes()),
            ));
        }
        let scalar = self.fixed_item(item.id).expect("the access stays put");
        Ok(self.splat(scalar, item.lanes()))
    }

    /// What a load gives, if it stays put. No group changes that, so the prelude reads it.
    pub(super) fn fixed_item(&mut self, load: Id) -> Option<Id> {
        let item =
            self.streams.accesses.iter().find(|access| access.id == load && !access.moves)?.clone();
        let (access, ty) = match item.lanes() {
            Lanes::F64x2 => (Access::item(Form::Float), Type::FLOAT),
            _ => (item.access, Type::INT),
        };
        let index = self.fast.at(self.fast.graph[load].args[1], End::First);
        Some(self.once(self.fast.prelude, Op::Load(access), &[item.items, index], ty))
    }

    /// What the place of the store at a position holds just after that.
    fn after(&mut self, position: usize, part: usize) -> Outcome<Id> {
        let item = self.streams.accesses[position].clone();
        let value = self.part_in(self.fast.graph[item.id].args[2], item.lanes(), part)?;
        let Some(mask) = self.block_mask(item.block, item.lanes().mask(), part)? else {
            return Ok(value);
        };
        let old = self.before(position, part)?;
        Ok(self.select(mask, value, old))
    }

    /// The access and the base for one part of a stream, to be indexed by the group's position.
    fn address(&mut self, item: &ItemAccess, part: usize) -> Outcome<(Access, Id)> {
        let lowest = if self.streams.direction > 0 { 0 } else { 1 - self.group as i64 };
        let ahead = lowest + (part * item.lanes().count()) as i64;
        let (index, access) = match item
            .index
            .constant
            .checked_add(ahead)
            .and_then(|items| moved(item.access, items))
        {
            Some(access) => (item.index.only(|_| true), access),
            None => (item.index.clone(), moved(item.access, ahead).ok_or(Obstacle::Stride)?),
        };
        if let Some(&base) = self.bases.get(&(item.items, index.clone())) {
            return Ok((access, base));
        }
        let first = self.first_value(&index);
        let base = self.fast.address_of(item.items, first, access);
        self.bases.insert((item.items, index), base);
        Ok((access, base))
    }
}
