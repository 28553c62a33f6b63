//! The forms that a list's items can have, and how one item is kept in each.

use crate::{BigInt, Runtime, Value};
use std::fmt;

/// How a list keeps its items. Each form is one bit, so that a set of them is a byte.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Form {
    /// No items yet, and inline room for items of any form.
    Empty = 0,
    Boxed = 1,
    Float = 2,
    /// Floats and inline ints, each as [`Value::to_unrotated`], so that a float is its own bits.
    Numbers = 4,
    Int32 = 8,
    Int64 = 16,
    /// Ints from 0 to 2^64 - 1.
    Unsigned = 32,
    /// A byte each, 0 or 1.
    Bool = 64,
}

impl Form {
    #[inline(always)]
    pub const fn item_bytes(self) -> usize {
        match self {
            Form::Bool => 1,
            Form::Int32 => 4,
            _ => 8,
        }
    }

    /// The narrowest form that holds `value`.
    #[inline]
    pub fn of(value: Value) -> Form {
        match value.as_inline_int() {
            Some(int) if i32::try_from(int).is_ok() => Form::Int32,
            Some(_) => Form::Int64,
            None if value.as_float().is_some() => Form::Float,
            None if value.as_bool().is_some() => Form::Bool,
            None if value.as_int().is_some() => Form::Int64,
            None if value.cast().and_then(BigInt::as_word).is_some() => Form::Unsigned,
            None => Form::Boxed,
        }
    }

    /// The narrowest form that holds all of `values`.
    #[inline]
    pub fn of_all(values: &[Value]) -> Form {
        Form::of_each(values.iter().copied())
    }

    #[inline]
    pub(super) fn of_each(mut values: impl Iterator<Item = Value> + Clone) -> Form {
        let mut seen = Forms::NONE;
        for value in values.clone() {
            match Form::of(value) {
                Form::Boxed => return Form::Boxed,
                form => seen = seen.with(form),
            }
        }
        // Whether these two will do depends on the ints, and not only on their forms.
        let likely = match seen.joined() {
            Form::Unsigned => Form::Unsigned,
            Form::Boxed => Form::Numbers,
            form => return form,
        };
        if values.all(|value| likely.holds(value)) { likely } else { Form::Boxed }
    }

    #[inline]
    pub fn holds(self, value: Value) -> bool {
        self.encode(value).is_some()
    }

    /// A form for the items of both. If it is `Unsigned`, the caller must rule out negative ints.
    #[inline]
    pub fn join(self, other: Form) -> Form {
        use Form::*;
        match (self, other) {
            _ if self == other => self,
            (Empty, form) | (form, Empty) => form,
            (Int32 | Int64, Int32 | Int64) => Int64,
            (Int32 | Int64 | Unsigned, Int32 | Int64 | Unsigned) => Unsigned,
            (Int32 | Float | Numbers, Int32 | Float | Numbers) => Numbers,
            _ => Boxed,
        }
    }

    /// A word whose low bytes are `value` as an item of this form, if the form holds it.
    #[inline(always)]
    pub(super) fn encode(self, value: Value) -> Option<u64> {
        match self {
            Form::Empty => None,
            Form::Boxed => Some(value.bits()),
            Form::Float => value.as_float().map(f64::to_bits),
            Form::Numbers => (value.as_float().is_some() || value.as_inline_int().is_some())
                .then_some(value.to_unrotated()),
            Form::Int32 => i32::try_from(value.as_inline_int()?).ok().map(|int| int as u64),
            Form::Int64 => value.as_int().map(|int| int as u64),
            Form::Unsigned => value.as_unsigned(),
            Form::Bool => value.as_bool().map(u64::from),
        }
    }

    /// The value of an item, unless it is an int that would have to be allocated.
    ///
    /// # Safety
    /// The low bytes of `raw` must be an item of this form.
    #[inline(always)]
    pub(super) unsafe fn decode_quickly(self, raw: u64) -> Option<Value> {
        // SAFETY: the item was made from a value that the form holds.
        unsafe {
            match self {
                Form::Empty => None,
                Form::Boxed => Some(Value::from_bits(raw)),
                Form::Float | Form::Numbers => Some(Value::from_unrotated(raw)),
                Form::Int32 => Some(Value::small(raw as i32)),
                Form::Int64 => Value::inline_int(raw as i64),
                Form::Unsigned => Value::inline_int(raw.try_into().ok()?),
                Form::Bool => Some(Value::bool(raw as u8 != 0)),
            }
        }
    }

    /// # Safety
    /// The low bytes of `raw` must be an item of this form.
    #[inline(always)]
    pub(super) unsafe fn decode(self, rt: &Runtime, raw: u64) -> Value {
        // SAFETY: this passes on the caller's promise.
        unsafe { self.decode_quickly(raw) }.unwrap_or_else(|| match self {
            Form::Unsigned => Value::unsigned(rt, raw),
            _ => Value::int(rt, raw as i64),
        })
    }

    /// # Safety
    /// `items` must have an initialised item of this form at `index`.
    #[inline(always)]
    pub(super) unsafe fn read(self, items: *const u8, index: usize) -> u64 {
        // SAFETY: the caller vouches for the place.
        unsafe {
            match self {
                Form::Bool => items.add(index).read().into(),
                Form::Int32 => items.cast::<u32>().add(index).read().into(),
                _ => items.cast::<u64>().add(index).read(),
            }
        }
    }

    /// # Safety
    /// `items` must have room for an item of this form at `index`.
    #[inline(always)]
    pub(crate) unsafe fn write(self, items: *mut u8, index: usize, raw: u64) {
        // SAFETY: the caller vouches for the place.
        unsafe {
            match self {
                Form::Bool => items.add(index).write(raw as u8),
                Form::Int32 => items.cast::<u32>().add(index).write(raw as u32),
                _ => items.cast::<u64>().add(index).write(raw),
            }
        }
    }
}

/// A set of forms. [`Form::Empty`] has no bit, and so is in no set.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Forms(u8);

impl Forms {
    pub const NONE: Forms = Forms(0);
    const ALL_BITS: u8 = Form::Bool as u8 * 2 - 1;

    #[inline]
    pub const fn of(form: Form) -> Forms {
        Forms(form as u8)
    }

    #[inline]
    pub const fn bits(self) -> u8 {
        self.0
    }

    /// Bits that stand for no form are dropped.
    #[inline]
    pub const fn from_bits(bits: u8) -> Forms {
        Forms(bits & Forms::ALL_BITS)
    }

    #[inline]
    pub const fn has(self, form: Form) -> bool {
        self.0 & form as u8 != 0
    }

    #[inline]
    pub const fn with(self, form: Form) -> Forms {
        Forms(self.0 | form as u8)
    }

    #[inline]
    pub const fn without(self, form: Form) -> Forms {
        Forms(self.0 & !(form as u8))
    }

    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// In the order of their bits.
    pub fn iter(self) -> impl Iterator<Item = Form> + Clone {
        use Form::*;
        [Boxed, Float, Numbers, Int32, Int64, Unsigned, Bool]
            .into_iter()
            .filter(move |&form| self.has(form))
    }

    /// The [`Form::join`] of them all.
    #[inline]
    pub fn joined(self) -> Form {
        if self.0 & self.0.wrapping_sub(1) == 0 {
            // SAFETY: zero is a form, and so is each single bit that a set can have.
            return unsafe { std::mem::transmute::<u8, Form>(self.0) };
        }
        self.iter().fold(Form::Empty, Form::join)
    }
}

impl From<Form> for Forms {
    #[inline]
    fn from(form: Form) -> Forms {
        Forms::of(form)
    }
}

impl std::ops::BitOr for Forms {
    type Output = Forms;
    #[inline]
    fn bitor(self, other: Forms) -> Forms {
        Forms(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Forms {
    type Output = Forms;
    #[inline]
    fn bitand(self, other: Forms) -> Forms {
        Forms(self.0 & other.0)
    }
}

impl std::ops::Sub for Forms {
    type Output = Forms;
    #[inline]
    fn sub(self, other: Forms) -> Forms {
        Forms(self.0 & !other.0)
    }
}

impl fmt::Debug for Forms {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = self.iter().map(|form| format!("{form:?}").to_lowercase()).collect();
        f.write_str(&if names.is_empty() { "none".into() } else { names.join("|") })
    }
}
