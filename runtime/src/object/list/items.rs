//! A list's items as a slice of what they really are, for built-ins that loop over them.

use super::*;

#[derive(Clone, Copy)]
pub enum Items<'a> {
    /// Also what a list that has no form yet gives.
    Boxed(&'a [Value]),
    Float(&'a [f64]),
    Numbers(&'a [Number]),
    Int32(&'a [i32]),
    Int64(&'a [i64]),
    Unsigned(&'a [u64]),
    Bool(&'a [bool]),
}

pub enum ItemsMut<'a> {
    Boxed(&'a mut [Value]),
    Float(&'a mut [f64]),
    Numbers(&'a mut [Number]),
    Int32(&'a mut [i32]),
    Int64(&'a mut [i64]),
    Unsigned(&'a mut [u64]),
    Bool(&'a mut [bool]),
}

/// An item of [`Form::Numbers`]: a float or an inline int.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Number(u64);

impl Number {
    #[inline]
    pub fn value(self) -> Value {
        // SAFETY: a number is an unrotated value that is not an object.
        unsafe { Value::from_unrotated(self.0) }
    }

    /// This is exact, since an inline int has only 48 bits.
    #[inline]
    pub fn to_float(self) -> f64 {
        self.value().as_inline_int().map_or(f64::from_bits(self.0), |int| int as f64)
    }
}

impl List {
    /// # Safety
    /// The list must not change while the slice is in use, so no script may be called.
    #[inline]
    pub unsafe fn items<'a>(self) -> Items<'a> {
        // SAFETY: each arm names the type of its form's items.
        unsafe {
            match self.form() {
                Form::Empty | Form::Boxed => Items::Boxed(self.slice_of()),
                Form::Float => Items::Float(self.slice_of()),
                Form::Numbers => Items::Numbers(self.slice_of()),
                Form::Int32 => Items::Int32(self.slice_of()),
                Form::Int64 => Items::Int64(self.slice_of()),
                Form::Unsigned => Items::Unsigned(self.slice_of()),
                Form::Bool => Items::Bool(self.slice_of()),
            }
        }
    }

    /// The items, unless they are raw.
    ///
    /// # Safety
    /// As for [`List::items`].
    #[inline]
    pub unsafe fn boxed_items<'a>(self) -> Option<&'a [Value]> {
        // SAFETY: the items of these forms are values.
        matches!(self.form(), Form::Empty | Form::Boxed).then(|| unsafe { self.slice_of() })
    }

    /// The items, to be put in another order.
    ///
    /// # Safety
    /// While the slice is in use, nothing may use the list, or collect if it is boxed. It must be
    /// left with no item that it did not hold.
    #[inline]
    pub unsafe fn items_mut<'a>(self) -> ItemsMut<'a> {
        // SAFETY: each arm names the type of its form's items.
        unsafe {
            match self.form() {
                Form::Empty | Form::Boxed => ItemsMut::Boxed(self.slice_mut()),
                Form::Float => ItemsMut::Float(self.slice_mut()),
                Form::Numbers => ItemsMut::Numbers(self.slice_mut()),
                Form::Int32 => ItemsMut::Int32(self.slice_mut()),
                Form::Int64 => ItemsMut::Int64(self.slice_mut()),
                Form::Unsigned => ItemsMut::Unsigned(self.slice_mut()),
                Form::Bool => ItemsMut::Bool(self.slice_mut()),
            }
        }
    }

    /// Puts the list's own items back in another order, without a change of form.
    ///
    /// # Safety
    /// `items` must give no value that the list does not have, and must not use the list.
    #[inline]
    pub unsafe fn reorder(self, items: impl Iterator<Item = Value>) {
        let form = self.form();
        for (index, item) in (0..self.len()).zip(items) {
            // SAFETY: the item exists, and a value that the list has needs no barrier.
            let is_held = unsafe { self.store_as(form, index, item) };
            debug_assert!(is_held);
        }
    }

    /// How many first items two lists of one raw form have equal. Zero for any other two.
    #[inline]
    pub fn known_equal_items(self, rt: &Runtime, other: List) -> Result<usize> {
        // SAFETY: comparing changes no list.
        match unsafe { (self.items(), other.items()) } {
            (Items::Float(a), Items::Float(b)) => equal_items(rt, a, b, |item| item),
            (Items::Numbers(a), Items::Numbers(b)) => equal_items(rt, a, b, Number::to_float),
            (Items::Int32(a), Items::Int32(b)) => equal_items(rt, a, b, |item| item),
            (Items::Int64(a), Items::Int64(b)) => equal_items(rt, a, b, |item| item),
            (Items::Unsigned(a), Items::Unsigned(b)) => equal_items(rt, a, b, |item| item),
            (Items::Bool(a), Items::Bool(b)) => equal_items(rt, a, b, |item| item),
            _ => Ok(0),
        }
    }

    /// # Safety
    /// `T` must be the type of the form's items, and the list must not change meanwhile.
    #[inline(always)]
    unsafe fn slice_of<'a, T>(self) -> &'a [T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { std::slice::from_raw_parts(self.start().cast(), self.len()) }
    }

    /// # Safety
    /// `T` must have the size of the form's items, and nothing else may use them meanwhile.
    #[inline(always)]
    pub(super) unsafe fn slice_mut<'a, T>(self) -> &'a mut [T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { std::slice::from_raw_parts_mut(self.start().cast(), self.len()) }
    }
}

#[inline]
fn equal_items<T: Copy, Key: PartialEq>(
    rt: &Runtime,
    left: &[T],
    right: &[T],
    key: impl Fn(T) -> Key,
) -> Result<usize> {
    let shorter = left.len().min(right.len());
    for span in rt.spans(shorter) {
        let span = span?;
        let mut pairs = left[span.clone()].iter().zip(&right[span.clone()]);
        if let Some(at) = pairs.position(|(&a, &b)| key(a) != key(b)) {
            return Ok(span.start + at);
        }
    }
    Ok(shorter)
}
