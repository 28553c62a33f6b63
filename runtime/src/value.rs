//! A value in 64 bits.
//!
//! A double whose top 16 bits are above `0xFFF8` is a NaN that no arithmetic produces, which frees
//! seven patterns of those bits, each with a 48-bit payload. That is NaN-boxing. Here the word is
//! then rotated left by 16 and 7 is added, which puts the tag at the bottom and makes it small:
//!
//! ```text
//!  63                                    16 15        0
//! ┌────────────────────────────────────────┬───────────┐
//! │ signed 48-bit int                      │ 0         │
//! │ which of nil, false, true, unset       │ 1         │
//! │ address of a heap object               │ 2 to 6    │
//! │ low 48 bits of a double                │ top 16 + 7│
//! └────────────────────────────────────────┴───────────┘
//! ```
//!
//! So every type test is a 16-bit comparison with a tiny constant, no 64-bit mask takes up a
//! register, and two boxed ints add and compare as they are, with the processor's own overflow
//! flag as the range check. The commonest heap types have a tag each; the rest share one and are
//! told apart by their header.
//!
//! Where floats are what matters, in lists of numbers and some fields, a value is stored
//! *unrotated*: as the plain NaN box, in which a float is its own bits.
//!
//! An int has exactly one form: inline if it fits 48 bits, else a [`WideInt`] if it fits 64, else a
//! [`BigInt`].

use crate::object::*;
use crate::{IBig, Kinds, Runtime};
use std::fmt;

/// `==` on this type is identity of the bits. A language's equality is [`crate::ops::equal`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(u64);

/// The low 16 bits of a value that is not a float.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u16)]
pub enum Tag {
    Int,
    Special,
    Instance,
    List,
    String,
    Closure,
    OtherObject,
}

/// A value taken apart, for `match`.
#[derive(Clone, Copy)]
pub enum Unpacked {
    Nil,
    Bool(bool),
    /// Any int that fits 64 bits.
    Int(i64),
    BigInt(BigInt),
    Float(f64),
    String(Str),
    List(List),
    Tuple(Tuple),
    Map(Map),
    Range(Range),
    Instance(Instance),
    Class(Class),
    Closure(Closure),
    Native(Native),
    Host(HostFunction),
    Bound(BoundMethod),
    Module(Module),
    /// [`Value::UNSET`] or a captured variable's cell, which scripts never see.
    Internal,
}

impl Value {
    pub const TAG_BITS: u32 = 16;
    /// Added to a rotated double, and so the lowest tag that a float has.
    pub const FLOAT_BIAS: u64 = 7;
    pub const INLINE_MAX: i64 = (1 << (63 - Self::TAG_BITS)) - 1;
    pub const INLINE_MIN: i64 = -Self::INLINE_MAX - 1;

    pub const NIL: Value = Value::special(0);
    /// What a variable holds before its first assignment.
    pub const UNSET: Value = Value::special(1);
    pub const FALSE: Value = Value::special(2);
    pub const TRUE: Value = Value::special(3);
    /// What native code returns in place of a value when an error is pending.
    pub const THROWN: Value = Value::special(4);

    const fn special(payload: u64) -> Value {
        Value(payload << Self::TAG_BITS | Tag::Special as u64)
    }

    #[inline]
    pub const fn bool(truth: bool) -> Value {
        Value::special(2 + truth as u64)
    }

    /// A NaN loses its payload, with which it could pass for a pointer.
    #[inline]
    pub const fn float(number: f64) -> Value {
        let number = if number.is_nan() { f64::NAN.copysign(number) } else { number };
        // SAFETY: a NaN has just been replaced by the plain one.
        unsafe { Value::float_unchecked(number) }
    }

    /// # Safety
    /// `number` must not be a NaN with a payload. Arithmetic on the floats of values makes none.
    #[inline]
    pub const unsafe fn float_unchecked(number: f64) -> Value {
        Value(number.to_bits().rotate_left(Self::TAG_BITS).wrapping_add(Self::FLOAT_BIAS))
    }

    #[inline]
    pub const fn small(number: i32) -> Value {
        Value(((number as i64) << Self::TAG_BITS) as u64)
    }

    /// A length or a position. No such count comes near 48 bits.
    #[inline]
    pub const fn count(count: usize) -> Value {
        Value((count as u64) << Self::TAG_BITS)
    }

    #[inline]
    pub const fn inline_int(number: i64) -> Option<Value> {
        match number.checked_mul(1 << Self::TAG_BITS) {
            Some(bits) => Some(Value(bits as u64)),
            None => None,
        }
    }

    #[inline]
    pub fn int(rt: &Runtime, number: i64) -> Value {
        Value::inline_int(number).unwrap_or_else(|| WideInt::new(rt, number).into())
    }

    #[inline]
    pub fn unsigned(rt: &Runtime, number: u64) -> Value {
        match i64::try_from(number) {
            Ok(number) => Value::int(rt, number),
            Err(_) => BigInt::from_word(rt, number).into(),
        }
    }

    pub fn big(rt: &Runtime, number: IBig) -> Value {
        match i64::try_from(&number) {
            Ok(number) => Value::int(rt, number),
            Err(_) => BigInt::new(rt, number).into(),
        }
    }

    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    /// `bits` must be the bits of a value whose object, if it has one, is alive.
    #[inline]
    pub const unsafe fn from_bits(bits: u64) -> Value {
        Value(bits)
    }

    /// A float's own bits. Anything else is a NaN with `0xFFF9` plus its tag above its payload.
    #[inline]
    pub const fn to_unrotated(self) -> u64 {
        self.0.rotate_right(Self::TAG_BITS).wrapping_sub(Self::FLOAT_BIAS << (64 - Self::TAG_BITS))
    }

    /// # Safety
    /// `bits` must be [`Value::to_unrotated`] of a value whose object, if it has one, is alive.
    #[inline]
    pub const unsafe fn from_unrotated(bits: u64) -> Value {
        Value(
            bits.wrapping_add(Self::FLOAT_BIAS << (64 - Self::TAG_BITS))
                .rotate_left(Self::TAG_BITS),
        )
    }

    #[inline]
    pub(crate) fn from_object(object: Object, tag: Tag) -> Value {
        Value((object.address() as u64) << Self::TAG_BITS | tag as u64)
    }

    #[inline]
    pub const fn has_tag(self, tag: Tag) -> bool {
        self.0 as u16 == tag as u16
    }

    #[inline]
    pub const fn both_inline_ints(self, other: Value) -> bool {
        (self.0 | other.0) as u16 == Tag::Int as u16
    }

    /// Applies `operation` to the bits of two inline ints.
    ///
    /// # Safety
    /// It must leave the tag bits zero, as adding, subtracting and the bitwise operations do.
    #[inline]
    pub unsafe fn combine_inline(
        self,
        other: Value,
        operation: impl FnOnce(i64, i64) -> Option<i64>,
    ) -> Option<Value> {
        debug_assert!(self.both_inline_ints(other));
        let bits = operation(self.0 as i64, other.0 as i64)?;
        debug_assert!(bits as u16 == 0);
        Some(Value(bits as u64))
    }

    #[inline]
    pub const fn as_inline_int(self) -> Option<i64> {
        if self.has_tag(Tag::Int) { Some(self.0 as i64 >> Self::TAG_BITS) } else { None }
    }

    /// Any int that fits 64 bits.
    #[inline]
    pub fn as_int(self) -> Option<i64> {
        self.as_inline_int().or_else(|| self.cast::<WideInt>().map(WideInt::get))
    }

    /// Any int from 0 to 2^64 - 1.
    #[inline]
    pub fn as_unsigned(self) -> Option<u64> {
        match self.as_int() {
            Some(number) => number.try_into().ok(),
            None => self.cast::<BigInt>()?.as_word(),
        }
    }

    /// An int of any size.
    pub fn as_big(self) -> Option<IBig> {
        self.as_int().map(IBig::from).or_else(|| self.cast::<BigInt>().map(|big| big.get().clone()))
    }

    #[inline]
    pub const fn as_float(self) -> Option<f64> {
        if self.0 as u16 >= Self::FLOAT_BIAS as u16 {
            Some(f64::from_bits(self.0.wrapping_sub(Self::FLOAT_BIAS).rotate_right(Self::TAG_BITS)))
        } else {
            None
        }
    }

    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        (self == Value::TRUE || self == Value::FALSE).then_some(self == Value::TRUE)
    }

    #[inline]
    pub fn as_object(self) -> Option<Object> {
        // SAFETY: the payload of a value with an object's tag is that object's address.
        Value::object_address(self.0).map(|address| unsafe { Object::at(address) })
    }

    /// The address in `bits`, if they have an object's tag.
    #[inline]
    pub(crate) fn object_address(bits: u64) -> Option<usize> {
        (Tag::Instance as u16..=Tag::OtherObject as u16)
            .contains(&(bits as u16))
            .then_some((bits >> Self::TAG_BITS) as usize)
    }

    /// The handle of a heap object of one type: `value.cast::<List>()`.
    #[inline]
    pub fn cast<T: Handle>(self) -> Option<T> {
        let tag = T::KIND.tag();
        if !self.has_tag(tag) {
            return None;
        }
        // SAFETY: the tag is an object's, so the payload is its address.
        let object = unsafe { Object::at((self.0 >> Self::TAG_BITS) as usize) };
        // SAFETY: a tag of its own, or else the header, says that the object is a `T`.
        (tag != Tag::OtherObject || object.kind() == T::KIND).then(|| unsafe { T::wrap(object) })
    }

    #[inline]
    pub fn unpack(self) -> Unpacked {
        if let Some(number) = self.as_inline_int() {
            return Unpacked::Int(number);
        }
        if let Some(number) = self.as_float() {
            return Unpacked::Float(number);
        }
        match self.as_object() {
            Some(object) => object.unpack(),
            None if self == Value::NIL => Unpacked::Nil,
            None => self.as_bool().map_or(Unpacked::Internal, Unpacked::Bool),
        }
    }

    /// The items of a tuple, or of a list whose items are not raw.
    ///
    /// # Safety
    /// The value must stay alive and unchanged while the slice is in use.
    #[inline]
    pub unsafe fn boxed_items<'a>(self) -> Option<&'a [Value]> {
        // SAFETY: this passes on the caller's promise.
        unsafe {
            match self.cast::<List>() {
                Some(list) => list.boxed_items(),
                None => self.cast::<Tuple>().map(|tuple| &*std::ptr::from_ref(tuple.items())),
            }
        }
    }

    /// The one kind that this value has.
    #[inline]
    pub fn kind(self) -> Kinds {
        match self.as_object() {
            Some(object) => object.kind().kinds(),
            None if self.has_tag(Tag::Int) => Kinds::INLINE_INT,
            None if !self.has_tag(Tag::Special) => Kinds::FLOAT,
            None if self == Value::NIL => Kinds::NIL,
            None if self == Value::UNSET => Kinds::UNSET,
            None => Kinds::BOOL,
        }
    }

    #[inline]
    pub fn is(self, kinds: Kinds) -> bool {
        self.kind().intersects(kinds)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::bool(truth)
    }
}

/// For dumps: short, and the same in every run.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.unpack() {
            Unpacked::Bool(truth) => write!(f, "{truth}"),
            Unpacked::Int(number) => write!(f, "{number}"),
            Unpacked::BigInt(number) => write!(f, "{}", number.get()),
            Unpacked::Float(number) => write!(f, "{number:?}"),
            Unpacked::String(text) => write!(f, "{:?}", text.as_str()),
            Unpacked::Closure(closure) => write!(f, "<fn {}>", closure.info().name),
            Unpacked::Native(native) => write!(f, "<fn {}>", native.builtin().name),
            Unpacked::Class(class) => write!(f, "<class {}>", class.name()),
            _ if self.has_tag(Tag::Special) => write!(f, "{:?}", self.kind()),
            _ => write!(f, "<{:?}>", self.kind()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_keep_their_bits_and_look_like_nothing_else() {
        let default_x86_nan = f64::from_bits(0xFFF8 << 48);
        for number in
            [0.0, -0.0, 1.5, f64::MIN, 5e-324, f64::NEG_INFINITY, f64::NAN, default_x86_nan]
        {
            let value = Value::float(number);
            assert_eq!(value.as_float().map(f64::to_bits), Some(number.to_bits()));
            assert_eq!(value.kind(), Kinds::FLOAT);
        }
    }

    #[test]
    fn no_nan_passes_for_anything_else_even_when_negated() {
        for top in (0x7FF0..=0x7FFF_u64).chain(0xFFF0..=0xFFFF) {
            let stored = Value::float(f64::from_bits(top << 48 | 0x1000)).as_float().unwrap();
            assert!(stored.is_nan());
            assert_eq!(stored.abs().to_bits(), f64::NAN.to_bits());
        }
    }

    #[test]
    fn ints_are_inline_up_to_48_bits() {
        for number in [0, -1, Value::INLINE_MAX, Value::INLINE_MIN] {
            assert_eq!(Value::inline_int(number).and_then(Value::as_inline_int), Some(number));
        }
        assert!(Value::inline_int(Value::INLINE_MAX + 1).is_none());
        assert!(Value::inline_int(Value::INLINE_MIN - 1).is_none());
    }
}
