//! Instances. The header's word is the shape, which says how many of the fields are in use; the
//! others, and the overflow pointer until it is needed, are uninitialised.

use super::*;
use crate::Symbol;

handle!(Instance, Instance, Cell<*mut Value>);

impl Instance {
    pub const OVERFLOW: usize = BODY;

    #[inline]
    pub fn new(rt: &Runtime, class: Class) -> Instance {
        let (shape, capacity) = class.instance_layout(rt);
        let object =
            rt.allocate_small(ObjectKind::Instance, shape.0, Instance::FIXED_BYTES + capacity * 8);
        // The shape is valid only while the class is alive.
        std::hint::black_box(class);
        Instance::fill(object, Cell::new(std::ptr::null_mut()))
    }

    #[inline]
    pub fn shape(self) -> Shape {
        Shape(self.0.word())
    }

    pub fn class(self, rt: &Runtime) -> Class {
        self.shape().class(rt)
    }

    #[inline]
    fn address_of(self, slot: FieldSlot) -> *mut u64 {
        match slot {
            FieldSlot::Inline(offset) | FieldSlot::UnrotatedInline(offset) => {
                self.0.at_offset(offset as usize)
            }
            FieldSlot::Overflow(offset) => {
                self.body().get().wrapping_byte_add(offset as usize).cast()
            }
        }
    }

    /// # Safety
    /// `slot` must be a field of this instance's shape.
    #[inline]
    pub unsafe fn read(self, slot: FieldSlot) -> Value {
        // SAFETY: the shape's fields are initialised, each in the layout that its slot names.
        unsafe {
            let bits = self.address_of(slot).read();
            match slot {
                FieldSlot::UnrotatedInline(_) => Value::from_unrotated(bits),
                _ => Value::from_bits(bits),
            }
        }
    }

    /// Stores a field and takes on `shape`.
    ///
    /// # Safety
    /// Either `shape` is the instance's own and has `slot`, or it adds just `slot`, which has room.
    #[inline]
    pub unsafe fn write(self, rt: &Runtime, shape: Shape, slot: FieldSlot, value: Value) {
        let bits = match slot {
            FieldSlot::UnrotatedInline(_) => value.to_unrotated(),
            _ => value.bits(),
        };
        // SAFETY: the caller vouches for the slot.
        unsafe { self.address_of(slot).write(bits) };
        self.0.set_word(shape.0);
        rt.write_barrier(self.0, value);
    }

    pub fn field(self, rt: &Runtime, name: Symbol) -> Option<Value> {
        if let Member::Field(slot) = self.shape().member(rt, name) {
            // SAFETY: the slot comes from this instance's shape.
            Some(unsafe { self.read(slot) })
        } else {
            None
        }
    }

    /// The fields in the order that they were added.
    pub fn fields(self, rt: &Runtime) -> Vec<(Symbol, Value)> {
        // SAFETY: the slots come from this instance's shape.
        self.shape()
            .fields(rt)
            .into_iter()
            .map(|(name, slot)| (name, unsafe { self.read(slot) }))
            .collect()
    }

    pub fn set_field(self, rt: &Runtime, name: Symbol, value: Value) -> Result<()> {
        let (shape, slot) = match self.shape().member(rt, name) {
            Member::Field(slot) => (self.shape(), slot),
            _ => {
                Shape::make_room(rt)?;
                rt.settle_field_layout(name, FieldLayout::for_first(value));
                let (shape, slot) = self.shape().with_field(rt, name);
                if let FieldSlot::Overflow(offset) = slot {
                    self.make_overflow_room(rt, offset as usize / 8)?;
                    let fields = rt.shapes.borrow().get(shape).field_count;
                    self.class(rt).expect_fields(fields as usize);
                }
                (shape, slot)
            }
        };
        // SAFETY: the slot is an existing field, or the next one, for which there is now room.
        unsafe { self.write(rt, shape, slot, value) };
        Ok(())
    }

    /// The buffer doubles, so its capacity follows from the number of fields in it.
    fn make_overflow_room(self, rt: &Runtime, used: usize) -> Result<()> {
        if used == 0 || used.is_power_of_two() {
            let fields = allocate_buffer::<Value>(rt, ObjectKind::Values, (used * 2).max(1))?;
            // SAFETY: the old buffer has `used` fields, and the new one has just been allocated.
            unsafe {
                if used > 0 {
                    fields.copy_from_nonoverlapping(self.body().get(), used);
                }
                rt.adopt_buffer(self.0, buffer_of(fields));
            }
            self.body().set(fields);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn trace(self, shapes: &Shapes, visitor: &mut impl Visitor) {
        let shape = shapes.get(self.shape());
        visitor.object(shape.class.object());
        let inline = shape.field_count.min(shape.capacity) as usize;
        let overflow = shape.field_count as usize - inline;
        // SAFETY: the shape says how many fields of each sort are initialised.
        unsafe {
            let fields = self.0.at_offset::<Value>(Instance::FIXED_BYTES);
            if shape.unrotated == 0 {
                visitor.values(std::slice::from_raw_parts(fields, inline));
            } else {
                for index in 0..inline {
                    visitor.value(self.read(shape.slot(index as u32)));
                }
            }
            if overflow > 0 {
                visitor.object(buffer_of(self.body().get()));
                visitor.values(std::slice::from_raw_parts(self.body().get(), overflow));
            }
        }
    }
}
