//! Shapes. A shape stands for a class, an inline capacity and a sequence of field names. Instances
//! that got the same fields in the same order share one, so one comparison settles where a field is.
//!
//! The shapes of a class form a tree. A *run* is a path down it, which each shape's first successor
//! carries on and each other successor starts anew. Fields are listed by run, so that finding one
//! takes a look-up for each run above the shape, and not a step for each field.
//!
//! Each field *name* has a [`FieldLayout`], the same in every shape and for the runtime's life. So
//! code that knows a name knows how to read it, and no store ever has to change a shape.

use super::*;
use crate::Symbol;
use rustc_hash::FxHashMap;

/// Valid while its class is alive.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Shape(pub(super) u32);

/// Where a field is, as a byte offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum FieldSlot {
    Inline(u32),
    /// In the buffer for fields beyond the inline capacity.
    Overflow(u32),
    /// Inline, for a name whose layout is [`FieldLayout::Unrotated`].
    UnrotatedInline(u32),
}

/// How the inline fields of one name are stored. Either can hold any value. Overflow fields are
/// always boxed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum FieldLayout {
    Boxed,
    /// As [`Value::to_unrotated`], so that a float costs one load.
    Unrotated,
}

impl FieldLayout {
    /// The layout for a name whose first value this is. The int 0 so often becomes a float.
    pub fn for_first(value: Value) -> FieldLayout {
        if value.as_float().is_some() || value == Value::small(0) {
            FieldLayout::Unrotated
        } else {
            FieldLayout::Boxed
        }
    }
}

impl Runtime {
    /// `None` while it is still open.
    pub fn field_layout(&self, name: Symbol) -> Option<FieldLayout> {
        self.shapes.borrow().layouts.get(&name).copied()
    }

    /// The layout of `name`, which becomes `wanted` if it is still open.
    pub fn settle_field_layout(&self, name: Symbol, wanted: FieldLayout) -> FieldLayout {
        *self.shapes.borrow_mut().layouts.entry(name).or_insert(wanted)
    }
}

/// What a name means on instances of one shape.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Member {
    Field(FieldSlot),
    Method(Value),
    Missing,
}

pub(super) struct ShapeData {
    pub class: Class,
    pub capacity: u32,
    pub field_count: u32,
    /// A bit for each inline field that is unrotated, by its index.
    pub unrotated: u64,
    /// The shape without the last field, and that field's name.
    last: Option<(Shape, Symbol)>,
    /// The first shape of its run.
    run: Shape,
    has_successor: bool,
}

#[derive(Default)]
pub(crate) struct Shapes {
    all: Vec<ShapeData>,
    unused: Vec<Shape>,
    /// By a shape and the name of a field that it lacks.
    successors: FxHashMap<(Shape, Symbol), Shape>,
    /// By a run and the name of a field that was added in it: the field's index.
    indices: FxHashMap<(Shape, Symbol), u32>,
    layouts: FxHashMap<Symbol, FieldLayout>,
    /// How many there may be before [`Shape::make_room`] asks again.
    asked_for: usize,
}

impl ShapeData {
    pub fn slot(&self, index: u32) -> FieldSlot {
        let offset = || Instance::FIXED_BYTES as u32 + index * 8;
        match index.checked_sub(self.capacity) {
            None if self.unrotated >> index & 1 != 0 => FieldSlot::UnrotatedInline(offset()),
            None => FieldSlot::Inline(offset()),
            Some(beyond) => FieldSlot::Overflow(beyond * 8),
        }
    }
}

impl Shapes {
    #[inline]
    pub(super) fn get(&self, shape: Shape) -> &ShapeData {
        &self.all[shape.0 as usize]
    }

    fn add(&mut self, class: Class, capacity: u32, last: Option<(Shape, Symbol)>) -> Shape {
        let shape = self.unused.pop().unwrap_or(Shape(self.all.len() as u32));
        let mut data = ShapeData {
            class,
            capacity,
            field_count: 0,
            unrotated: 0,
            last,
            run: shape,
            has_successor: false,
        };
        if let Some((before, name)) = last {
            let earlier = &mut self.all[before.0 as usize];
            data.field_count = earlier.field_count + 1;
            data.unrotated = earlier.unrotated;
            let layout = *self.layouts.entry(name).or_insert(FieldLayout::Boxed);
            if layout == FieldLayout::Unrotated && earlier.field_count < capacity {
                data.unrotated |= 1 << earlier.field_count;
            }
            if !std::mem::replace(&mut earlier.has_successor, true) {
                data.run = earlier.run;
            }
            self.indices.insert((data.run, name), earlier.field_count);
            self.successors.insert((before, name), shape);
        }
        match self.all.get_mut(shape.0 as usize) {
            Some(slot) => *slot = data,
            None => self.all.push(data),
        }
        class.shapes().borrow_mut().push(shape);
        shape
    }

    pub(super) fn empty(&mut self, class: Class, capacity: usize) -> Shape {
        self.add(class, capacity as u32, None)
    }

    /// Frees the shapes of a dead class.
    pub fn release(&mut self, class: Class) {
        for shape in class.shapes().take() {
            if let &ShapeData { last: Some((before, name)), run, .. } = self.get(shape) {
                self.successors.remove(&(before, name));
                self.indices.remove(&(run, name));
            }
            self.unused.push(shape);
        }
    }

    /// The fields of a shape, last first.
    fn fields(&self, shape: Shape) -> impl Iterator<Item = (Symbol, FieldSlot)> {
        std::iter::successors(self.get(shape).last, |(before, _)| self.get(*before).last)
            .map(move |(before, name)| (name, self.get(shape).slot(self.get(before).field_count)))
    }

    #[cold]
    fn find(&self, shape: Shape, name: Symbol) -> Member {
        let (data, mut next) = (self.get(shape), Some(shape));
        while let Some(end) = next.map(|shape| self.get(shape)) {
            // The run may go on beyond this shape, with fields that it does not have.
            match self.indices.get(&(end.run, name)) {
                Some(&index) if index < end.field_count => return Member::Field(data.slot(index)),
                _ => next = self.get(end.run).last.map(|(before, _)| before),
            }
        }
        data.class.method(name).map_or(Member::Missing, Member::Method)
    }
}

impl Shape {
    /// Matches no instance.
    pub const NONE: Shape = Shape(u32::MAX);

    pub const fn id(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn class(self, rt: &Runtime) -> Class {
        rt.shapes.borrow().get(self).class
    }

    #[inline]
    pub fn member(self, rt: &Runtime, name: Symbol) -> Member {
        rt.member_cache.get_or_insert(self, name, || rt.shapes.borrow().find(self, name))
    }

    /// Asks for the memory of one more shape. Fields that are added in every order make a number of
    /// shapes that is exponential in the size of the script.
    pub(super) fn make_room(rt: &Runtime) -> Result<()> {
        /// Its data, and its place in a list and two tables.
        const BYTES_PER_SHAPE: usize = size_of::<ShapeData>() + 80;
        /// Far enough below [`Shape::NONE`] for the shapes that are made without asking.
        const MOST_SHAPES: usize = 1 << 31;
        /// Shapes that are made between two questions.
        const BATCH: usize = 1 << 10;
        let (count, asked_for) = (rt.shapes.borrow().all.len(), rt.shapes.borrow().asked_for);
        if count >= MOST_SHAPES {
            return Err(rt.out_of_memory());
        } else if count >= asked_for {
            // This counts those that exist too, as the heap does not, and their table may double.
            rt.reserve(count * BYTES_PER_SHAPE)?;
            rt.shapes.borrow_mut().asked_for = count + BATCH;
        }
        Ok(())
    }

    /// The shape after adding a field, and where that field goes. A name whose layout is still open
    /// becomes boxed.
    pub fn with_field(self, rt: &Runtime, name: Symbol) -> (Shape, FieldSlot) {
        let mut shapes = rt.shapes.borrow_mut();
        let data = shapes.get(self);
        let (class, capacity, index) = (data.class, data.capacity, data.field_count);
        let known = shapes.successors.get(&(self, name)).copied();
        let next = known.unwrap_or_else(|| shapes.add(class, capacity, Some((self, name))));
        (next, shapes.get(next).slot(index))
    }

    /// The fields in the order that they were added.
    pub fn fields(self, rt: &Runtime) -> Vec<(Symbol, FieldSlot)> {
        let mut fields: Vec<_> = rt.shapes.borrow().fields(self).collect();
        fields.reverse();
        fields
    }

    /// The size of an instance.
    pub fn instance_bytes(self, rt: &Runtime) -> usize {
        Instance::FIXED_BYTES + rt.shapes.borrow().get(self).capacity as usize * 8
    }
}
