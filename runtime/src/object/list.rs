//! Lists. A short list keeps its items right behind itself, so making one is one allocation; a list
//! that outgrows that moves them to a buffer. The header's word is the capacity.

use super::*;

handle!(List, List, ListBody);

#[repr(C)]
struct ListBody {
    len: Cell<usize>,
    items: Cell<*mut Value>,
}

impl List {
    pub const LEN: usize = BODY + offset_of!(ListBody, len);
    pub const ITEMS: usize = BODY + offset_of!(ListBody, items);
    pub const MOST_INLINE_ITEMS: usize = 30;
    /// An empty list is about to be pushed to.
    const EMPTY_CAPACITY: usize = 4;

    /// The inline capacity of a list made with `len` items.
    pub const fn capacity_for(len: usize) -> usize {
        if len == 0 { List::EMPTY_CAPACITY } else { len }
    }

    pub fn new(rt: &Runtime) -> List {
        List::with_inline_capacity(rt, List::EMPTY_CAPACITY)
    }

    #[inline]
    fn with_inline_capacity(rt: &Runtime, capacity: usize) -> List {
        let object =
            rt.allocate_small(ObjectKind::List, capacity as u32, List::FIXED_BYTES + capacity * 8);
        List::fill(
            object,
            ListBody { len: Cell::new(0), items: Cell::new(object.at_offset(List::FIXED_BYTES)) },
        )
    }

    #[inline]
    pub fn with_capacity(rt: &Runtime, capacity: usize) -> Result<List> {
        if capacity <= List::MOST_INLINE_ITEMS {
            return Ok(List::with_inline_capacity(rt, List::capacity_for(capacity)));
        }
        let list = List::with_inline_capacity(rt, 0);
        list.grow_to(rt, capacity)?;
        Ok(list)
    }

    /// The collector must be able to see `items` where they are.
    #[inline]
    pub fn from_slice(rt: &Runtime, items: &[Value]) -> Result<List> {
        let list = List::with_capacity(rt, items.len())?;
        list.extend(rt, items)?;
        Ok(list)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.body().len.get()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn capacity(self) -> usize {
        self.0.word() as usize
    }

    /// # Safety
    /// The list must not change while the slice is in use, so no script may be called.
    #[inline]
    pub unsafe fn as_slice(&self) -> &[Value] {
        // SAFETY: the first `len` items are initialised.
        unsafe { std::slice::from_raw_parts(self.body().items.get(), self.len()) }
    }

    #[inline]
    fn cells(&self) -> &[Cell<Value>] {
        // SAFETY: the first `len` items are initialised, and no caller grows the list meanwhile.
        unsafe { std::slice::from_raw_parts(self.body().items.get().cast(), self.len()) }
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<Value> {
        self.cells().get(index).map(Cell::get)
    }

    /// False if there is no such item.
    #[inline]
    pub fn set(self, rt: &Runtime, index: usize, value: Value) -> bool {
        let Some(cell) = self.cells().get(index) else { return false };
        cell.set(value);
        rt.write_barrier(self.0, value);
        true
    }

    /// The items, one at a time. The list may change meanwhile.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Value> {
        (0..).map_while(move |index| self.get(index))
    }

    #[inline]
    pub fn push(self, rt: &Runtime, value: Value) -> Result<()> {
        let len = self.len();
        self.reserve(rt, 1)?;
        // SAFETY: there is room for one more item.
        unsafe { self.body().items.get().add(len).write(value) };
        self.body().len.set(len + 1);
        rt.write_barrier(self.0, value);
        Ok(())
    }

    /// `items` must not be this list's own, and the collector must be able to see them.
    #[inline]
    pub fn extend(self, rt: &Runtime, items: &[Value]) -> Result<()> {
        let len = self.len();
        self.reserve(rt, items.len())?;
        // SAFETY: there is room for the items.
        unsafe { rt.copy(items, self.body().items.get().add(len))? };
        self.body().len.set(len + items.len());
        if self.0.mark() != 0 {
            items.iter().for_each(|&item| rt.write_barrier(self.0, item));
        }
        Ok(())
    }

    /// A new list of `items`, `times` over.
    pub fn repeat(rt: &Runtime, items: &[Value], times: usize) -> Result<List> {
        let len = items.len().saturating_mul(times);
        let list = List::with_capacity(rt, len)?;
        // SAFETY: the list is new, and has room for `len` items.
        unsafe { rt.fill(items, len, list.body().items.get())? };
        list.body().len.set(len);
        // Making room for the items may have collected, and so made the list old.
        if len > 0 && list.0.mark() != 0 {
            items.iter().for_each(|&item| rt.write_barrier(list.0, item));
        }
        Ok(list)
    }

    #[inline]
    pub fn pop(self) -> Option<Value> {
        let last = self.get(self.len().wrapping_sub(1))?;
        self.truncate(self.len() - 1);
        Some(last)
    }

    #[inline]
    pub fn truncate(self, len: usize) {
        self.body().len.set(len.min(self.len()));
    }

    /// Puts `value` before the item at `index`, which is at most the length.
    pub fn insert(self, rt: &Runtime, index: usize, value: Value) -> Result<()> {
        self.push(rt, value)?;
        // SAFETY: this only moves items.
        unsafe { self.rearrange(|items| items[index..].rotate_right(1)) };
        Ok(())
    }

    /// `index` is less than the length.
    pub fn remove(self, index: usize) {
        // SAFETY: this only moves items.
        unsafe { self.rearrange(|items| items.copy_within(index + 1.., index)) };
        self.truncate(self.len() - 1);
    }

    pub fn reverse(self) {
        // SAFETY: this only moves items.
        unsafe { self.rearrange(<[Value]>::reverse) };
    }

    /// Lets `rearrange` reorder the items.
    ///
    /// # Safety
    /// It must not allocate, use the list, or store a value that the list did not hold.
    pub unsafe fn rearrange<T>(self, rearrange: impl FnOnce(&mut [Value]) -> T) -> T {
        // SAFETY: the first `len` items are initialised, and nothing else runs meanwhile.
        rearrange(unsafe { std::slice::from_raw_parts_mut(self.body().items.get(), self.len()) })
    }

    #[inline]
    pub fn reserve(self, rt: &Runtime, more: usize) -> Result<()> {
        if more <= self.capacity() - self.len() {
            return Ok(());
        }
        self.grow_to(rt, self.len().saturating_add(more).max(self.capacity() * 2).max(8))
    }

    #[cold]
    fn grow_to(self, rt: &Runtime, capacity: usize) -> Result<()> {
        let word = u32::try_from(capacity).map_err(|_| rt.out_of_memory())?;
        let items = match self.buffer().filter(|buffer| buffer.has_flag(Header::LARGE)) {
            // SAFETY: only this list points to its buffer, and native code reloads after a push.
            Some(buffer) => unsafe { rt.grow_large(buffer, BODY + capacity * 8)? }.at_offset(BODY),
            None => {
                let items = allocate_buffer::<Value>(rt, ObjectKind::Values, capacity)?;
                // SAFETY: the new buffer is larger than the old, and has just been allocated.
                unsafe {
                    items.copy_from_nonoverlapping(self.body().items.get(), self.len());
                    rt.adopt_buffer(self.0, buffer_of(items));
                }
                items
            }
        };
        self.body().items.set(items);
        self.0.set_word(word);
        Ok(())
    }

    #[inline]
    fn buffer(self) -> Option<Object> {
        let items = self.body().items.get();
        // SAFETY: items that are not inline are in a buffer.
        (items != self.0.at_offset(List::FIXED_BYTES)).then(|| unsafe { buffer_of(items) })
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        if let Some(buffer) = self.buffer() {
            visitor.object(buffer);
        }
        // SAFETY: nothing changes lists during a collection.
        visitor.values(unsafe { self.as_slice() });
    }
}
