//! Lists. A list takes the [`Form`] of what it holds: floats, ints and bools are kept raw, and
//! anything else as boxed values. The form never shows to a script.
//!
//! A short list keeps its items right behind itself, so making one is one allocation; a list that
//! outgrows that moves them to a buffer. The header's word is the capacity, in items.
//!
//! Native code and the collector rely on these rules:
//!
//! - Inline room is eight bytes for each item of capacity, whatever the form.
//! - An [`Form::Empty`] list is inline, so writing the form byte is enough to give it any form.
//! - A buffer is of kind `Values` exactly while its list is boxed. Its header's word is its room
//!   in words, from which the capacity in any form follows.
//! - A list that has items changes its form only by a store or by [`List::adapt`].

mod convert;
mod copy;
mod form;
mod items;
#[cfg(test)]
mod tests;

pub use form::{Form, Forms};
pub use items::{Items, ItemsMut, Number};

use super::*;

handle!(List, List, ListBody);

#[repr(C)]
struct ListBody {
    len: Cell<usize>,
    items: Cell<*mut u8>,
}

impl List {
    pub const LEN: usize = BODY + offset_of!(ListBody, len);
    pub const ITEMS: usize = BODY + offset_of!(ListBody, items);
    pub const MOST_INLINE_ITEMS: usize = 30;
    /// An empty list is about to be pushed to.
    const EMPTY_CAPACITY: usize = 4;
    /// A smaller buffer would be outgrown at once.
    const FEWEST_BUFFER_WORDS: usize = 8;

    /// The inline capacity of a list made with `len` items.
    pub const fn capacity_for(len: usize) -> usize {
        if len == 0 { List::EMPTY_CAPACITY } else { len }
    }

    pub fn new(rt: &Runtime) -> List {
        List::with_inline_capacity(rt, Form::Empty, List::EMPTY_CAPACITY)
    }

    #[inline]
    fn with_inline_capacity(rt: &Runtime, form: Form, capacity: usize) -> List {
        let object =
            rt.allocate_small(ObjectKind::List, capacity as u32, List::FIXED_BYTES + capacity * 8);
        object.set_form(form as u8);
        List::fill(
            object,
            ListBody { len: Cell::new(0), items: Cell::new(object.at_offset(List::FIXED_BYTES)) },
        )
    }

    /// A list with room for `capacity` items of any form.
    #[inline]
    pub fn with_capacity(rt: &Runtime, capacity: usize) -> Result<List> {
        List::with_form(rt, Form::Empty, capacity)
    }

    /// A list that has no form yet, so that pushes can give it any. It has room for `count` items
    /// if so many can be inline. Fails if there is no memory for them all.
    #[inline]
    pub fn expecting(rt: &Runtime, count: usize) -> Result<List> {
        const MOST: usize = (Runtime::LARGEST_SMALL_OBJECT - List::FIXED_BYTES) / 8;
        if count > MOST {
            return rt.reserve(count).map(|()| List::new(rt));
        }
        Ok(List::with_inline_capacity(rt, Form::Empty, List::capacity_for(count)))
    }

    #[inline]
    fn with_form(rt: &Runtime, form: Form, capacity: usize) -> Result<List> {
        if capacity <= List::MOST_INLINE_ITEMS {
            return Ok(List::with_inline_capacity(rt, form, List::capacity_for(capacity)));
        }
        let list = List::with_inline_capacity(rt, form, 0);
        list.grow_to(rt, capacity)?;
        Ok(list)
    }

    #[inline(always)]
    pub fn form(self) -> Form {
        // SAFETY: only a form is ever stored in a list's form byte.
        unsafe { std::mem::transmute::<u8, Form>(self.0.form()) }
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

    /// Where the first item is.
    #[inline(always)]
    fn start(self) -> *mut u8 {
        self.body().items.get()
    }

    /// This may allocate a wide int.
    #[inline]
    pub fn get(self, rt: &Runtime, index: usize) -> Option<Value> {
        // SAFETY: the item exists.
        self.get_quickly(index)
            .or_else(|| (index < self.len()).then(|| unsafe { self.get_raw(rt, index) }))
    }

    /// Not inlined, so that the frames of built-ins that call back stay small.
    ///
    /// # Safety
    /// `index` must be less than the length.
    #[inline(never)]
    unsafe fn get_raw(self, rt: &Runtime, index: usize) -> Value {
        // SAFETY: the item exists, and is read in the list's form.
        unsafe { self.form().decode(rt, self.form().read(self.start(), index)) }
    }

    /// `None` if there is no such item, and also if it takes [`List::get`] to make its value.
    #[inline(always)]
    pub fn get_quickly(self, index: usize) -> Option<Value> {
        if index >= self.len() {
            return None;
        }
        // Tests of bits stay in this order, where a `match` would become an indirect jump.
        let (form, start) = (Forms::of(self.form()), self.start());
        // SAFETY: the item exists, and each branch names the list's form.
        let read = |form: Form| unsafe { form.decode_quickly(form.read(start, index)) };
        if form.has(Form::Boxed) {
            read(Form::Boxed)
        } else if form.has(Form::Int32) {
            read(Form::Int32)
        } else if form.has(Form::Float) || form.has(Form::Numbers) {
            read(Form::Numbers)
        } else if form.has(Form::Bool) {
            read(Form::Bool)
        } else if form.has(Form::Int64) {
            read(Form::Int64)
        } else {
            None
        }
    }

    /// False if there is no such item.
    #[inline]
    pub fn set(self, rt: &Runtime, index: usize, value: Value) -> Result<bool> {
        if index >= self.len() {
            return Ok(false);
        }
        // SAFETY: the item exists, and a change of form keeps it.
        while !unsafe { self.store(rt, index, value) } {
            self.make_room_for(rt, value)?;
        }
        Ok(true)
    }

    /// False if there is no such item, and also if it takes [`List::set`] to store the value.
    #[inline(always)]
    pub fn set_quickly(self, rt: &Runtime, index: usize, value: Value) -> bool {
        // SAFETY: the item exists.
        index < self.len() && unsafe { self.store_quickly(rt, index, value) }
    }

    /// # Safety
    /// `index` must be less than the capacity.
    #[inline(always)]
    unsafe fn store_quickly(self, rt: &Runtime, index: usize, value: Value) -> bool {
        let form = Forms::of(self.form());
        // SAFETY: there is room, and each branch names the list's form.
        unsafe {
            if form.has(Form::Boxed) {
                self.store_as(Form::Boxed, index, value);
                rt.write_barrier(self.0, value);
                true
            } else if form.has(Form::Int32) {
                self.store_as(Form::Int32, index, value)
            } else if form.has(Form::Float) {
                self.store_as(Form::Float, index, value)
            } else if form.has(Form::Bool) {
                self.store_as(Form::Bool, index, value)
            } else if form.has(Form::Numbers) {
                self.store_as(Form::Numbers, index, value)
            } else {
                form.has(Form::Int64) && self.store_as(Form::Int64, index, value)
            }
        }
    }

    /// False if the form does not hold the value.
    ///
    /// # Safety
    /// `index` must be less than the capacity.
    #[inline(always)]
    unsafe fn store(self, rt: &Runtime, index: usize, value: Value) -> bool {
        // SAFETY: this passes on the caller's promise.
        unsafe {
            self.store_quickly(rt, index, value)
                || self.form() == Form::Unsigned && self.store_as(Form::Unsigned, index, value)
        }
    }

    /// # Safety
    /// `form` must be the list's, and `index` less than the capacity. The barrier is the caller's.
    #[inline(always)]
    unsafe fn store_as(self, form: Form, index: usize, value: Value) -> bool {
        let Some(raw) = form.encode(value) else { return false };
        // SAFETY: the caller vouches for the place.
        unsafe { form.write(self.start(), index, raw) };
        true
    }

    /// The items, one at a time. The list may change meanwhile.
    #[inline]
    pub fn iter(self, rt: &Runtime) -> impl Iterator<Item = Value> {
        (0..).map_while(move |index| self.get(rt, index))
    }

    /// A list with no items takes the form of `value`.
    #[inline]
    pub fn push(self, rt: &Runtime, value: Value) -> Result<()> {
        let len = self.len();
        // SAFETY: the list has room for one more item.
        if len == 0 || len == self.capacity() || !unsafe { self.store_quickly(rt, len, value) } {
            return self.push_in_any_form(rt, value);
        }
        self.body().len.set(len + 1);
        Ok(())
    }

    #[inline(never)]
    fn push_in_any_form(self, rt: &Runtime, value: Value) -> Result<()> {
        if self.is_empty() {
            self.label(Form::of(value));
        }
        self.append(rt, value)
    }

    /// Like `push`, but a list with no items keeps a form that holds the value.
    #[inline(always)]
    pub fn append(self, rt: &Runtime, value: Value) -> Result<()> {
        let len = self.len();
        // SAFETY: there is room for one more item.
        while !(len < self.capacity() && unsafe { self.store(rt, len, value) }) {
            self.make_room_for(rt, value)?;
            self.reserve(rt, 1)?;
        }
        self.body().len.set(len + 1);
        Ok(())
    }

    #[inline]
    pub fn pop(self, rt: &Runtime) -> Option<Value> {
        let last = self.get(rt, self.len().wrapping_sub(1))?;
        self.truncate(self.len() - 1);
        Some(last)
    }

    #[inline]
    pub fn truncate(self, len: usize) {
        self.body().len.set(len.min(self.len()));
    }

    /// Puts `value` before the item at `index`, which is at most the length.
    pub fn insert(self, rt: &Runtime, index: usize, value: Value) -> Result<()> {
        let last = self.len();
        assert!(index <= last);
        self.push(rt, value)?;
        let (form, start, size) = (self.form(), self.start(), self.form().item_bytes());
        // SAFETY: this only moves items, within the new length.
        unsafe {
            let (raw, place) = (form.read(start, last), start.add(index * size));
            place.copy_to(place.add(size), (last - index) * size);
            form.write(start, index, raw);
        }
        Ok(())
    }

    /// `index` is less than the length.
    pub fn remove(self, index: usize) {
        let (len, size) = (self.len(), self.form().item_bytes());
        assert!(index < len);
        // SAFETY: this only moves items, within the length.
        unsafe {
            let place = self.start().add(index * size);
            place.copy_from(place.add(size), (len - 1 - index) * size);
        }
        self.truncate(len - 1);
    }

    pub fn reverse(self) {
        // SAFETY: this only moves items, each as a number of its own size.
        unsafe {
            match self.form() {
                Form::Bool => self.slice_mut::<u8>().reverse(),
                Form::Int32 => self.slice_mut::<u32>().reverse(),
                _ => self.slice_mut::<u64>().reverse(),
            }
        }
    }

    /// Makes room for `more` items of the list's form.
    #[inline]
    pub fn reserve(self, rt: &Runtime, more: usize) -> Result<()> {
        if more <= self.capacity() - self.len() {
            return Ok(());
        }
        self.grow_to(rt, self.len().saturating_add(more).max(self.capacity() * 2))
    }

    #[cold]
    fn grow_to(self, rt: &Runtime, capacity: usize) -> Result<()> {
        let words = |capacity| (capacity as usize * self.form().item_bytes()).div_ceil(8);
        u32::try_from(capacity)
            .ok()
            .and_then(|capacity| self.grow_buffer(rt, words(capacity)))
            .ok_or_else(|| rt.out_of_memory())
    }

    /// Gives the list a buffer of `words`, more than it has. `None` if the memory was refused.
    fn grow_buffer(self, rt: &Runtime, words: usize) -> Option<()> {
        let words = words.max(List::FEWEST_BUFFER_WORDS);
        let bytes = BODY + words * 8;
        let buffer = match self.buffer().filter(|buffer| buffer.has_flag(Header::LARGE)) {
            // SAFETY: only this list points to its buffer, and native code reloads after a store.
            Some(buffer) => unsafe { rt.try_grow_large(buffer, bytes)? },
            None => {
                let buffer = rt.try_allocate(ObjectKind::Bytes, 0, bytes)?;
                let used = self.len() * self.form().item_bytes();
                // SAFETY: the new buffer has room for the items, and has just been allocated.
                unsafe { self.start().copy_to_nonoverlapping(buffer.at_offset(BODY), used) };
                rt.adopt_buffer(self.0, buffer);
                buffer
            }
        };
        buffer.set_word(words as u32);
        self.body().items.set(buffer.at_offset(BODY));
        self.label(if self.form() == Form::Empty { Form::Boxed } else { self.form() });
        Some(())
    }

    /// Records that the items are in `form`, with the capacity and kind of buffer that follow.
    #[inline]
    fn label(self, form: Form) {
        self.0.set_form(form as u8);
        if let Some(buffer) = self.buffer() {
            debug_assert_ne!(form, Form::Empty);
            let capacity = buffer.word() as usize * (8 / form.item_bytes());
            self.0.set_word(capacity.try_into().unwrap_or(u32::MAX));
            let kind = if form == Form::Boxed { ObjectKind::Values } else { ObjectKind::Bytes };
            buffer.header().kind.set(kind);
        }
    }

    #[inline]
    fn buffer(self) -> Option<Object> {
        let items = self.start();
        // SAFETY: items that are not inline are in a buffer.
        (items != self.0.at_offset(List::FIXED_BYTES)).then(|| unsafe { buffer_of(items) })
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        if let Some(buffer) = self.buffer() {
            visitor.object(buffer);
        }
        // SAFETY: nothing changes lists during a collection.
        if let Some(items) = unsafe { self.boxed_items() } {
            visitor.values(items);
        }
    }
}
