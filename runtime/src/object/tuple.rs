//! Tuples. The header's word is the length, and the items follow.

use super::*;

handle!(Tuple, Tuple, [Value; 0]);

impl Tuple {
    /// The collector must be able to see `items` where they are.
    #[inline(always)]
    pub fn new(rt: &Runtime, items: &[Value]) -> Result<Tuple> {
        let len = u32::try_from(items.len()).map_err(|_| rt.out_of_memory())?;
        let object =
            rt.allocate(ObjectKind::Tuple, len, Tuple::FIXED_BYTES + size_of_val(items))?;
        // SAFETY: the object has just been allocated with room for the items.
        unsafe {
            object
                .at_offset::<Value>(Tuple::FIXED_BYTES)
                .copy_from_nonoverlapping(items.as_ptr(), items.len())
        };
        Ok(Tuple::fill(object, []))
    }

    pub fn from_list(rt: &Runtime, list: List) -> Result<Tuple> {
        // SAFETY: making a tuple changes no list.
        Tuple::new(rt, unsafe { list.as_slice() })
    }

    #[inline]
    pub fn items(&self) -> &[Value] {
        // SAFETY: a tuple's items follow its header and never change.
        unsafe { std::slice::from_raw_parts(self.body().as_ptr(), self.0.word() as usize) }
    }
}
