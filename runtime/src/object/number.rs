//! Numbers on the heap: ints too wide to be inline, and ranges.

use super::*;
use crate::IBig;
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;

handle!(
    /// An int that fits 64 bits but not 48.
    WideInt, WideInt, i64
);

impl WideInt {
    pub const VALUE: usize = BODY;
    /// The header's form byte.
    pub const FORM: u8 = 1;

    #[inline(never)]
    pub(crate) fn new(rt: &Runtime, number: i64) -> WideInt {
        let object = rt.allocate_small(ObjectKind::WideInt, 0, WideInt::FIXED_BYTES);
        object.set_form(WideInt::FORM);
        WideInt::fill(object, number)
    }

    #[inline]
    pub fn get(self) -> i64 {
        *self.body()
    }
}

handle!(
    /// An int that does not fit an `i64`.
    ///
    /// Hashes and generators make many that fit a `u64`. Such a one is made by writing just the
    /// header and that word. The header's word says whether its [`IBig`] has been built since.
    BigInt, BigInt, BigIntBody
);

#[repr(C)]
struct BigIntBody {
    /// The value, if the form is [`BigInt::WORD_FORM`].
    word: u64,
    digits: UnsafeCell<MaybeUninit<IBig>>,
}

const _: () = assert!(BODY + offset_of!(BigIntBody, word) == WideInt::VALUE);
// Cells are aligned to eight bytes only.
const _: () = assert!(align_of::<IBig>() <= 8);

impl BigInt {
    /// The form byte of one that fits a `u64`, which it has at [`WideInt::VALUE`].
    pub const WORD_FORM: u8 = 2;
    pub(super) const DIGITS: usize = BODY + offset_of!(BigIntBody, digits);
    /// The header's word, once the digits are there.
    const HAS_DIGITS: u32 = 1;

    pub(crate) fn new(rt: &Runtime, number: IBig) -> BigInt {
        if let Ok(word) = u64::try_from(&number) {
            return BigInt::from_word(rt, word);
        }
        let object = rt.allocate_small(ObjectKind::BigInt, BigInt::HAS_DIGITS, BigInt::FIXED_BYTES);
        let digits = UnsafeCell::new(MaybeUninit::new(number));
        let big = BigInt::fill(object, BigIntBody { word: 0, digits });
        // Up to two words of digits are kept inline, and need no freeing.
        if big.digit_bytes() > size_of::<u128>() {
            rt.finalize_when_dead(big.0);
        }
        big
    }

    /// `word` must be at least 2^63.
    #[inline(never)]
    pub(crate) fn from_word(rt: &Runtime, word: u64) -> BigInt {
        let object = rt.allocate_small(ObjectKind::BigInt, 0, BigInt::FIXED_BYTES);
        object.set_form(BigInt::WORD_FORM);
        BigInt::fill(object, BigIntBody { word, digits: UnsafeCell::new(MaybeUninit::uninit()) })
    }

    /// The value, if it fits a `u64`.
    #[inline]
    pub fn as_word(self) -> Option<u64> {
        (self.0.form() == BigInt::WORD_FORM).then(|| self.body().word)
    }

    #[inline]
    pub fn get(&self) -> &IBig {
        let digits = self.body().digits.get();
        // SAFETY: the digits are written once, before any reference to them is given out. Those
        // of one word own no memory.
        unsafe {
            if self.0.word() != BigInt::HAS_DIGITS {
                (*digits).write(self.body().word.into());
                self.0.set_word(BigInt::HAS_DIGITS);
            }
            (*digits).assume_init_ref()
        }
    }

    pub(super) fn digit_bytes(self) -> usize {
        size_of_val(self.get().as_sign_words().1)
    }
}

handle!(
    /// `len` ints from `start`, `step` apart, all of which fit 64 bits.
    Range, Range, RangeBody
);

#[repr(C)]
struct RangeBody {
    start: i64,
    stop: i64,
    step: i64,
    len: i64,
}

impl Range {
    pub const START: usize = BODY + offset_of!(RangeBody, start);
    pub const STOP: usize = BODY + offset_of!(RangeBody, stop);
    pub const STEP: usize = BODY + offset_of!(RangeBody, step);
    pub const LEN: usize = BODY + offset_of!(RangeBody, len);

    /// `step` must not be zero. A length beyond the inline ints is cut to their largest, which
    /// no loop will reach.
    pub fn new(rt: &Runtime, start: i64, stop: i64, step: i64) -> Range {
        let len = Range::count(start, stop, step).min(Value::INLINE_MAX as u64) as i64;
        let object = rt.allocate_small(ObjectKind::Range, 0, Range::FIXED_BYTES);
        Range::fill(object, RangeBody { start, stop, step, len })
    }

    fn count(start: i64, stop: i64, step: i64) -> u64 {
        let ahead = if step > 0 { start < stop } else { start > stop };
        if ahead { start.abs_diff(stop).div_ceil(step.unsigned_abs()) } else { 0 }
    }

    /// Start, stop and step.
    pub fn bounds(self) -> (i64, i64, i64) {
        (self.body().start, self.body().stop, self.body().step)
    }

    /// The true length, however large.
    pub fn exact_len(self) -> u64 {
        Range::count(self.body().start, self.body().stop, self.body().step)
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<i64> {
        let body = self.body();
        (index < body.len as usize)
            .then(|| body.start.wrapping_add(body.step.wrapping_mul(index as i64)))
    }
}
