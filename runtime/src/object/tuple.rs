//! Tuples. The header's word is the length, and the items follow.

use super::*;

handle!(Tuple, Tuple, [Value; 0]);

impl Tuple {
    /// The collector must be able to see `items` where they are.
    #[inline(always)]
    pub fn new(rt: &Runtime, items: &[Value]) -> Result<Tuple> {
        Tuple::of_parts(rt, items, &[])
    }

    pub fn concat(self, rt: &Runtime, other: Tuple) -> Result<Tuple> {
        Tuple::of_parts(rt, self.items(), other.items())
    }

    #[inline(always)]
    fn of_parts(rt: &Runtime, first: &[Value], second: &[Value]) -> Result<Tuple> {
        let len = u32::try_from(first.len() + second.len()).map_err(|_| rt.out_of_memory())?;
        let bytes = Tuple::FIXED_BYTES + size_of_val(first) + size_of_val(second);
        let object = rt.allocate(ObjectKind::Tuple, 0, bytes)?;
        let items = object.at_offset::<Value>(Tuple::FIXED_BYTES);
        // SAFETY: the object has just been allocated with room for both parts.
        unsafe {
            rt.copy(first, items)?;
            rt.copy(second, items.add(first.len()))?;
        }
        // The collector may meet a tuple whose copying was stopped, so it is empty until now.
        object.set_word(len);
        Ok(Tuple::fill(object, []))
    }

    pub fn from_list(rt: &Runtime, list: List) -> Result<Tuple> {
        // SAFETY: making a tuple changes no list.
        if let Some(items) = unsafe { list.boxed_items() } {
            return Tuple::new(rt, items);
        } else if list.has_wide_ints() {
            // Their boxes must be where the collector sees them until the tuple is whole.
            return Tuple::from_list(rt, list.boxed_copy(rt)?);
        }
        let object = rt.allocate(ObjectKind::Tuple, 0, Tuple::FIXED_BYTES + list.len() * 8)?;
        let items = object.at_offset::<Value>(Tuple::FIXED_BYTES);
        for span in rt.spans(list.len()) {
            for index in span? {
                // SAFETY: the object has just been allocated with room for every item.
                unsafe { items.add(index).write(list.get(rt, index).unwrap_or(Value::NIL)) };
            }
        }
        object.set_word(list.len() as u32);
        Ok(Tuple::fill(object, []))
    }

    #[inline]
    pub fn items(&self) -> &[Value] {
        // SAFETY: a tuple's items follow its header and never change.
        unsafe { std::slice::from_raw_parts(self.body().as_ptr(), self.0.word() as usize) }
    }
}
