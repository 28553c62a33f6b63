//! Division, square roots and common divisors of big ints. Huge operands are worked on in parts,
//! with a look at the clock between them.

use super::integer::{SLOW_PRODUCT_BITS, multiply};
use crate::{IBig, Result, Runtime};
use dashu_int::ops::{Abs, BitTest, DivRem, Gcd, SquareRoot, UnsignedAbs};

/// Bits of a divisor beyond the quotient's own that bring its estimate to within one.
const GUARD_BITS: usize = 32;
/// Finding a common divisor takes quadratic time, so it is slow far sooner than a product.
const SLOW_GCD_BITS: usize = 1 << 19;
/// The leading bits that Lehmer's steps work on, so that they stay within an `i128`.
const LEADING_BITS: usize = 124;

/// The quotient, rounded towards zero, and the remainder. `divisor` is not zero.
pub(super) fn divide(rt: &Runtime, dividend: &IBig, divisor: &IBig) -> Result<(IBig, IBig)> {
    let quotient_bits = dividend.bit_len().saturating_sub(divisor.bit_len());
    if quotient_bits.min(divisor.bit_len()) < SLOW_PRODUCT_BITS {
        return Ok(dividend.div_rem(divisor));
    }
    rt.poll()?;
    let (top, bottom) = (dividend.abs(), divisor.abs());
    let (quotient, remainder) = if bottom.bit_len() > quotient_bits + 2 * GUARD_BITS {
        let dropped = bottom.bit_len() - quotient_bits - GUARD_BITS;
        let (estimate, _) = divide(rt, &(&top >> dropped), &(&bottom >> dropped))?;
        match top - multiply(rt, &estimate, &bottom)? {
            remainder if remainder < IBig::ZERO => (estimate - 1, remainder + bottom),
            remainder => (estimate, remainder),
        }
    } else {
        let half = quotient_bits / 2;
        let upper = &top >> half;
        let (high, carried) = divide(rt, &upper, &bottom)?;
        let (low, remainder) = divide(rt, &(top - ((upper - carried) << half)), &bottom)?;
        ((high << half) + low, remainder)
    };
    Ok((quotient * (dividend.sign() * divisor.sign()), remainder * dividend.sign()))
}

/// The square root, rounded down, of a number that is not negative.
pub fn big_isqrt(rt: &Runtime, number: &IBig) -> Result<IBig> {
    if number.bit_len() < SLOW_PRODUCT_BITS {
        return Ok(number.unsigned_abs().sqrt().into());
    }
    // One step of Newton's method from the root of the upper half is at most one too large.
    let shift = number.bit_len() / 4 - 1;
    let guess = (big_isqrt(rt, &(number >> (2 * shift)))? + IBig::ONE) << shift;
    let root = (divide(rt, number, &guess)?.0 + guess) >> 1;
    Ok(if multiply(rt, &root, &root)? > *number { root - 1 } else { root })
}

pub fn big_gcd(rt: &Runtime, left: IBig, right: IBig) -> Result<IBig> {
    let (mut large, mut small) = (left.abs(), right.abs());
    if large < small {
        std::mem::swap(&mut large, &mut small);
    }
    while small.bit_len() > SLOW_GCD_BITS {
        rt.poll()?;
        let leading =
            |number: &IBig| i128::try_from(number >> (large.bit_len() - LEADING_BITS)).unwrap_or(0);
        (large, small) = match lehmer_steps(leading(&large), leading(&small)) {
            [_, 0, _, _] => (small.clone(), divide(rt, &large, &small)?.1),
            [a, b, c, d] => (&large * a + &small * b, large * c + small * d),
        };
    }
    Ok(if small.is_zero() { large } else { large.gcd(small).into() })
}

/// The matrix of those steps of Euclid's algorithm that the leading bits of two numbers settle.
fn lehmer_steps(mut large: i128, mut small: i128) -> [i128; 4] {
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while let Some(quotient) = (large + a).checked_div(small + c)
        && (large + b).checked_div(small + d) == Some(quotient)
    {
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (large, small) = (small, large - quotient * small);
    }
    [a, b, c, d]
}
