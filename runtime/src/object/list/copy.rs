//! Making lists of many items at once. Items that keep their form are copied as bytes.

use super::*;

impl List {
    /// A list in the narrowest form for `items`, which the collector must be able to see.
    #[inline]
    pub fn from_slice(rt: &Runtime, items: &[Value]) -> Result<List> {
        List::literal(rt, Form::of_all(items), items)
    }

    /// A list in `form`, which is widened if it does not hold all of `items`. The collector must
    /// be able to see them.
    #[inline]
    pub fn literal(rt: &Runtime, form: Form, items: &[Value]) -> Result<List> {
        let list = List::with_form(rt, form, items.len())?;
        list.append_values(rt, items)?;
        Ok(list)
    }

    pub fn from_range(rt: &Runtime, range: Range) -> Result<List> {
        let (len, (first, _, step)) = (range.exact_len() as usize, range.bounds());
        let item = |index: usize| first.wrapping_add(step.wrapping_mul(index as i64));
        let Some(last) = len.checked_sub(1).map(item) else { return Ok(List::new(rt)) };
        let is_narrow = i32::try_from(first).is_ok() && i32::try_from(last).is_ok();
        let form = if is_narrow { Form::Int32 } else { Form::Int64 };
        let list = List::with_form(rt, form, len)?;
        let start = list.start();
        for span in rt.spans(len) {
            for index in span? {
                // SAFETY: the list is new, and has room for `len` items.
                unsafe { form.write(start, index, item(index) as u64) };
            }
        }
        list.body().len.set(len);
        Ok(list)
    }

    /// `items` must not be this list's own, and the collector must be able to see them.
    #[inline]
    pub fn extend(self, rt: &Runtime, items: &[Value]) -> Result<()> {
        if self.is_empty() && !items.is_empty() {
            self.label(Form::of_all(items));
        }
        self.reserve(rt, items.len())?;
        self.append_values(rt, items)
    }

    /// A copy of the items at `positions`, in the same form.
    #[inline]
    pub fn slice(self, rt: &Runtime, positions: std::ops::Range<usize>) -> Result<List> {
        let size = self.form().item_bytes();
        let list = List::with_form(rt, self.form(), positions.len())?;
        // SAFETY: the new list has the same form and enough room, and making it changed no other.
        unsafe {
            let bytes = &self.bytes()[positions.start * size..positions.end * size];
            list.append_bytes(rt, bytes, positions.len())?;
        }
        Ok(list)
    }

    #[inline]
    pub fn copy(self, rt: &Runtime) -> Result<List> {
        self.slice(rt, 0..self.len())
    }

    /// A copy whose items are values, and whose form no store will change.
    pub fn boxed_copy(self, rt: &Runtime) -> Result<List> {
        let list = List::with_form(rt, Form::Boxed, self.len())?;
        list.append_list(rt, self)?;
        Ok(list)
    }

    pub fn concat(self, rt: &Runtime, other: List) -> Result<List> {
        let form_of = |list: List| if list.is_empty() { Form::Empty } else { list.form() };
        let form = match form_of(self).join(form_of(other)) {
            Form::Unsigned if self.has_negative_ints() || other.has_negative_ints() => Form::Boxed,
            form => form,
        };
        let both = List::with_form(rt, form, self.len() + other.len())?;
        both.append_list(rt, self)?;
        both.append_list(rt, other)?;
        Ok(both)
    }

    /// A new list of this one's items, `times` over and in the same form.
    pub fn repeated(self, rt: &Runtime, times: usize) -> Result<List> {
        // SAFETY: making a list changes no other.
        unsafe { List::of_pattern(rt, self.form(), self.bytes(), self.len(), times) }
    }

    /// A new boxed list of `items`, `times` over.
    pub fn repeat(rt: &Runtime, items: &[Value], times: usize) -> Result<List> {
        // SAFETY: values are the items of a boxed list.
        unsafe { List::of_pattern(rt, Form::Boxed, bytes_of(items), items.len(), times) }
    }

    /// # Safety
    /// `pattern` must be `count` items of `form`.
    #[inline]
    unsafe fn of_pattern(
        rt: &Runtime,
        form: Form,
        pattern: &[u8],
        count: usize,
        times: usize,
    ) -> Result<List> {
        let len = count.saturating_mul(times);
        let list = List::with_form(rt, form, len)?;
        // SAFETY: the list is new, and has room for `len` items.
        unsafe { rt.fill(pattern, len * form.item_bytes(), list.start())? };
        list.body().len.set(len);
        // Making room for the items may have collected, and so made the list old.
        list.write_barriers(rt, 0..count.min(len));
        Ok(list)
    }

    /// There must be room for the items in the list's present form.
    #[inline]
    fn append_values(self, rt: &Runtime, items: &[Value]) -> Result<()> {
        if self.form() == Form::Boxed {
            // SAFETY: values are the items of a boxed list, and there is room.
            return unsafe { self.append_bytes(rt, bytes_of(items), items.len()) };
        }
        for piece in rt.pieces(items) {
            for &item in piece? {
                self.append(rt, item)?;
            }
        }
        Ok(())
    }

    /// There must be room for the items, in a form that holds them.
    #[inline]
    fn append_list(self, rt: &Runtime, other: List) -> Result<()> {
        if self.form() == other.form() {
            // SAFETY: the forms agree, and there is room.
            return unsafe { self.append_bytes(rt, other.bytes(), other.len()) };
        }
        self.append_converted(rt, other)
    }

    #[inline(never)]
    fn append_converted(self, rt: &Runtime, other: List) -> Result<()> {
        // A wide int that fills the list, as a sentinel does, gets one box and not one for each item.
        let mut last: Option<(u64, Value)> = None;
        for span in rt.spans(other.len()) {
            for index in span? {
                // SAFETY: the item exists, and is read in the list's form.
                let raw = unsafe { other.form().read(other.start(), index) };
                let same = last.filter(|&(earlier, _)| earlier == raw).map(|(_, item)| item);
                let item = same.or_else(|| other.get(rt, index)).expect("the item exists");
                if item.as_object().is_some() {
                    last = Some((raw, item));
                }
                self.append(rt, item)?;
            }
        }
        Ok(())
    }

    /// # Safety
    /// `bytes` must be `count` items of the list's form, not its own, for which it has room.
    #[inline]
    unsafe fn append_bytes(self, rt: &Runtime, bytes: &[u8], count: usize) -> Result<()> {
        let len = self.len();
        debug_assert!(len + count <= self.capacity());
        // SAFETY: there is room for the items.
        unsafe { rt.copy(bytes, self.start().add(len * self.form().item_bytes()))? };
        self.body().len.set(len + count);
        self.write_barriers(rt, len..len + count);
        Ok(())
    }

    /// Must follow a copy of items to `positions`.
    #[inline]
    pub(super) fn write_barriers(self, rt: &Runtime, positions: std::ops::Range<usize>) {
        if self.0.mark() == 0 {
            return;
        }
        // SAFETY: the barrier changes no list.
        if let Some(items) = unsafe { self.boxed_items() } {
            for &item in &items[positions] {
                rt.write_barrier(self.0, item);
            }
        }
    }

    /// # Safety
    /// The list must not change while the slice is in use.
    #[inline]
    unsafe fn bytes<'a>(self) -> &'a [u8] {
        // SAFETY: the first `len` items are initialised.
        unsafe { std::slice::from_raw_parts(self.start(), self.len() * self.form().item_bytes()) }
    }
}

#[inline]
fn bytes_of(values: &[Value]) -> &[u8] {
    // SAFETY: a value is eight bytes without padding.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}
