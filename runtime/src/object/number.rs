//! Numbers on the heap: ints too wide to be inline, and ranges.

use super::*;
use crate::IBig;

handle!(
    /// An int that fits 64 bits but not 48.
    WideInt, WideInt, i64
);

impl WideInt {
    pub const VALUE: usize = BODY;

    #[inline(never)]
    pub(crate) fn new(rt: &Runtime, number: i64) -> WideInt {
        WideInt::fill(rt.allocate_small(ObjectKind::WideInt, 0, WideInt::FIXED_BYTES), number)
    }

    #[inline]
    pub fn get(self) -> i64 {
        *self.body()
    }
}

handle!(
    /// An int that does not fit 64 bits.
    BigInt, BigInt, IBig
);

// Cells are aligned to eight bytes only.
const _: () = assert!(align_of::<IBig>() <= 8);

impl BigInt {
    pub(crate) fn new(rt: &Runtime, number: IBig) -> BigInt {
        let big =
            BigInt::fill(rt.allocate_small(ObjectKind::BigInt, 0, BigInt::FIXED_BYTES), number);
        // Up to two words of digits are kept inline, and need no freeing.
        if big.digit_bytes() > size_of::<u128>() {
            rt.finalize_when_dead(big.0);
        }
        big
    }

    pub fn get(&self) -> &IBig {
        self.body()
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
