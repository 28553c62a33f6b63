//! Drawing from [`Runtime::random_state`], by xoshiro256**. A language seeds it. The generator is
//! written out here because a seed's sequence is promised for ever, which no crate promises of its
//! ranges.

use crate::Runtime;

/// A random float is this many of a draw's upper bits, over two to that power.
pub const RANDOM_FLOAT_BITS: u32 = f64::MANTISSA_DIGITS;

/// The state is all zeros until it is seeded, and never again.
#[inline]
pub fn is_seeded(rt: &Runtime) -> bool {
    rt.random_state.get() != [0; 4]
}

#[inline]
pub fn draw(rt: &Runtime) -> u64 {
    let [a, b, c, d] = rt.random_state.get();
    rt.random_state.set([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)]);
    b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
}

/// From 0 to below 1.
#[inline]
pub fn draw_float(rt: &Runtime) -> f64 {
    (draw(rt) >> (u64::BITS - RANDOM_FLOAT_BITS)) as f64 / (1_u64 << RANDOM_FLOAT_BITS) as f64
}

/// Lemire's method: the high half of a product, drawn again in the few cases that bias it.
#[inline]
pub fn scale_draw(rt: &Runtime, mut drawn: u64, limit: u64) -> u64 {
    loop {
        let product = u128::from(drawn) * u128::from(limit);
        if product as u64 >= limit || product as u64 >= limit.wrapping_neg() % limit {
            return (product >> 64) as u64;
        }
        drawn = draw(rt);
    }
}
