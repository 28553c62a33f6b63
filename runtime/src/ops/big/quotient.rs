//! Division and square roots.

use super::linear::{add, from_words, join, magnitude, shift_left, shift_right, split, subtract};
use super::product::{SPLITTING_FACTOR, multiply};
use super::{QUICK_WORK, length, piece_words, product_work, step, words};
use crate::{IBig, Result, Runtime};
use dashu_int::ops::{BitTest, DivRem, SquareRoot, UnsignedAbs};

/// A division takes about as long as this many products of its quotient and its divisor.
const PRODUCTS_PER_DIVISION: usize = 3;
/// From this length of both quotient and divisor, a division needs scratch space that matters.
const SCRATCH_FROM_WORDS: usize = 512;
/// For each word of the dividend. A square root needs less.
const SCRATCH_PER_WORD: usize = 9;
/// Words of a divisor beyond the quotient's own that bring its estimate to within one.
const GUARD_WORDS: usize = 2;

/// The quotient, rounded towards zero, and the remainder. `divisor` is not zero.
pub fn divide(rt: &Runtime, dividend: &IBig, divisor: &IBig) -> Result<(IBig, IBig)> {
    const WORK: usize = QUICK_WORK / PRODUCTS_PER_DIVISION;
    let (total, divisor_words) = (length(dividend), length(divisor));
    let quotient_words = total.saturating_sub(divisor_words);
    if product_work(quotient_words, divisor_words) <= WORK {
        let has_scratch = quotient_words.min(divisor_words) >= SCRATCH_FROM_WORDS;
        let scratch = if has_scratch { SCRATCH_PER_WORD * total } else { 0 };
        return step(rt, total + divisor_words + scratch).map(|()| dividend.div_rem(divisor));
    }
    step(rt, SPLITTING_FACTOR * total)?;
    let (bottom, piece) = (magnitude(rt, divisor)?, piece_words(divisor_words, WORK));
    let (quotient, remainder) = if quotient_words >= 2 * piece {
        by_pieces(rt, dividend, &bottom, piece)?
    } else if divisor_words > quotient_words + GUARD_WORDS {
        by_estimate(rt, &*magnitude(rt, dividend)?, &bottom)?
    } else {
        let half = quotient_words / 2;
        let (low, high) = split(rt, dividend, half)?;
        let (high, carried) = divide(rt, &high, &bottom)?;
        let (low, remainder) = divide(rt, &join(rt, &carried, half, &low)?, &bottom)?;
        (join(rt, &high, half, &low)?, remainder)
    };
    Ok((quotient * (dividend.sign() * divisor.sign()), remainder * dividend.sign()))
}

/// Of the dividend's magnitude, as in long division with digits of `piece` words.
fn by_pieces(rt: &Runtime, dividend: &IBig, divisor: &IBig, piece: usize) -> Result<(IBig, IBig)> {
    let mut highest_first = rt.vector(length(dividend))?;
    let mut remainder = IBig::ZERO;
    for digit in words(dividend).rchunks(piece) {
        let part = join(rt, &remainder, digit.len(), &from_words(rt, digit)?)?;
        let quotient;
        (quotient, remainder) = divide(rt, &part, divisor)?;
        highest_first.resize(highest_first.len() + digit.len() - length(&quotient), 0);
        highest_first.extend(words(&quotient).iter().rev());
    }
    highest_first.reverse();
    Ok((from_words(rt, &highest_first)?, remainder))
}

/// For positive operands and a short quotient, which the leading words all but settle.
fn by_estimate(rt: &Runtime, dividend: &IBig, divisor: &IBig) -> Result<(IBig, IBig)> {
    let dropped = 2 * length(divisor) - length(dividend) - GUARD_WORDS;
    let leading = |number| from_words(rt, &words(number)[dropped..]);
    let (estimate, _) = divide(rt, &leading(dividend)?, &leading(divisor)?)?;
    let remainder = subtract(rt, dividend, &multiply(rt, &estimate, divisor)?)?;
    if remainder < IBig::ZERO {
        return Ok((subtract(rt, &estimate, &IBig::ONE)?, add(rt, &remainder, divisor)?));
    }
    Ok((estimate, remainder))
}

/// The quotient, rounded down, and the remainder, which has the sign of the divisor.
pub fn floor_divide(rt: &Runtime, dividend: &IBig, divisor: &IBig) -> Result<(IBig, IBig)> {
    let (quotient, remainder) = divide(rt, dividend, divisor)?;
    if remainder.is_zero() || remainder.sign() == divisor.sign() {
        return Ok((quotient, remainder));
    }
    Ok((subtract(rt, &quotient, &IBig::ONE)?, add(rt, &remainder, divisor)?))
}

/// The square root, rounded down, of a number that is not negative.
pub fn isqrt(rt: &Runtime, number: &IBig) -> Result<IBig> {
    let half = length(number) / 2;
    if PRODUCTS_PER_DIVISION * product_work(half, half) <= QUICK_WORK {
        step(rt, SCRATCH_PER_WORD * length(number))?;
        return Ok(number.unsigned_abs().sqrt().into());
    }
    // One step of Newton's method from the root of the upper half is at most one too large.
    let shift = number.bit_len() / 4 - 1;
    let upper_root = isqrt(rt, &shift_right(rt, number, 2 * shift)?)?;
    let guess = shift_left(rt, &add(rt, &upper_root, &IBig::ONE)?, shift)?;
    let root = shift_right(rt, &add(rt, &divide(rt, number, &guess)?.0, &guess)?, 1)?;
    if multiply(rt, &root, &root)? > *number { subtract(rt, &root, &IBig::ONE) } else { Ok(root) }
}

/// The float nearest to `left / right`, or `None` if that is too large. `right` is not zero.
pub fn exact_ratio(rt: &Runtime, left: &IBig, right: &IBig) -> Result<Option<f64>> {
    const MANTISSA_BITS: isize = 53;
    const LEAST_EXPONENT: isize = -1074;
    /// No float has an exponent so high.
    const EXCESSIVE_EXPONENT: isize = 1100;
    let mut exponent = left.bit_len() as isize - right.bit_len() as isize;
    if exponent > EXCESSIVE_EXPONENT {
        return Ok(None);
    }
    let (numerator, denominator) = (magnitude(rt, left)?, magnitude(rt, right)?);
    let scaled = |exponent: isize| {
        let top = shift_left(rt, &numerator, (-exponent).max(0) as usize)?;
        Ok((top, shift_left(rt, &denominator, exponent.max(0) as usize)?))
    };
    let reaches = scaled(exponent).map(|(top, bottom)| top >= bottom)?;
    exponent = (exponent + isize::from(reaches) - MANTISSA_BITS).max(LEAST_EXPONENT);
    let (top, bottom) = scaled(exponent)?;
    let (quotient, remainder) = divide(rt, &top, &bottom)?;
    let Ok(quotient) = u64::try_from(quotient) else { return Ok(None) };
    let order = shift_left(rt, &remainder, 1)?.cmp(&bottom);
    let rounded = quotient + u64::from(order.is_gt() || order.is_eq() && quotient % 2 == 1);
    let size = libm::scalbn(rounded as f64, exponent as i32);
    Ok(size.is_finite().then_some(if left.sign() == right.sign() { size } else { -size }))
}
