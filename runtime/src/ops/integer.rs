//! Arithmetic on ints of any size.

use super::division::divide;
use crate::{BigInt, BinaryOp, Fault, IBig, Result, Runtime, Value};
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use std::borrow::Cow;

/// Scratch space that a multiplication needs, as a multiple of its result.
const SCRATCH_FACTOR: usize = 4;
/// A product of this many bits takes long enough to be worth splitting, so that it can be stopped.
pub(super) const SLOW_PRODUCT_BITS: usize = 1 << 22;

/// `None` if the divisor is zero or the result does not fit.
#[inline]
pub fn floor_div(left: i64, right: i64) -> Option<i64> {
    let quotient = left.checked_div(right)?;
    Some(quotient - i64::from(left % right != 0 && (left ^ right) < 0))
}

#[inline]
pub fn floor_mod(left: i64, right: i64) -> Option<i64> {
    let remainder = left.checked_rem(right)?;
    Some(if remainder != 0 && (remainder ^ right) < 0 { remainder + right } else { remainder })
}

/// An operator that gives an int, where all goes well within 64 bits.
#[inline]
pub fn int_binary(op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Mul => left.checked_mul(right),
        BinaryOp::FloorDiv => floor_div(left, right),
        BinaryOp::Mod => floor_mod(left, right),
        BinaryOp::TruncDiv => left.checked_div(right),
        BinaryOp::Pow => left.checked_pow(right.try_into().ok()?),
        BinaryOp::BitAnd => Some(left & right),
        BinaryOp::BitOr => Some(left | right),
        BinaryOp::BitXor => Some(left ^ right),
        BinaryOp::Shl => {
            left.checked_shl(right.try_into().ok()?).filter(|shifted| shifted >> right == left)
        }
        BinaryOp::Shr => (right >= 0).then(|| left >> right.min(63)),
        _ => None,
    }
}

/// The same within 128 bits, where hashes and generators that keep 64 unsigned bits do their work.
#[inline]
pub(super) fn double_word_binary(
    rt: &Runtime,
    op: BinaryOp,
    left: Value,
    right: Value,
) -> Option<Value> {
    let widen = |value: Value| match value.cast::<BigInt>() {
        Some(big) => i128::try_from(big.get()).ok(),
        None => value.as_int().map(i128::from),
    };
    let (left, right) = (widen(left)?, widen(right)?);
    let count = || u32::try_from(right).ok().filter(|&count| count < i128::BITS);
    let result = match op {
        BinaryOp::Add => left.checked_add(right)?,
        BinaryOp::Sub => left.checked_sub(right)?,
        BinaryOp::Mul => left.checked_mul(right)?,
        BinaryOp::FloorDiv if right > 0 => left.div_euclid(right),
        BinaryOp::Mod if right > 0 => left.rem_euclid(right),
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::Shl => Some(left << count()?).filter(|shifted| shifted >> right == left)?,
        BinaryOp::Shr => left >> count()?,
        _ => return None,
    };
    Some(
        i64::try_from(result).map_or_else(
            |_| BigInt::new(rt, result.into()).into(),
            |narrow| Value::int(rt, narrow),
        ),
    )
}

/// Runs `work` on two ints as big ints, without copying those that are.
pub(super) fn with_big<T>(left: Value, right: Value, work: impl FnOnce(&IBig, &IBig) -> T) -> T {
    fn view(value: Value, handle: &Option<BigInt>) -> Cow<'_, IBig> {
        handle.as_ref().map_or_else(
            || Cow::Owned(value.as_int().unwrap_or(0).into()),
            |big| Cow::Borrowed(big.get()),
        )
    }
    let handles = (left.cast::<BigInt>(), right.cast::<BigInt>());
    let result = work(&view(left, &handles.0), &view(right, &handles.1));
    // The digits are outside the heap, where a pointer to them keeps nothing alive.
    std::hint::black_box(handles);
    result
}

/// An arithmetic or bitwise operator other than `/` on two ints. The exponent is not negative.
pub(super) fn big_binary(rt: &Runtime, op: BinaryOp, left: &IBig, right: &IBig) -> Result<IBig> {
    let dividing = matches!(op, BinaryOp::FloorDiv | BinaryOp::Mod | BinaryOp::TruncDiv);
    if dividing && right.is_zero() {
        return Err(rt.fault(Fault::DivisionByZero(op)));
    }
    let count = || match usize::try_from(right) {
        Err(_) if *right < IBig::ZERO => Err(rt.error("ValueError", "negative shift count")),
        count => Ok(count.unwrap_or(usize::MAX)),
    };
    Ok(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => multiply(rt, left, right)?,
        BinaryOp::TruncDiv => divide(rt, left, right)?.0,
        BinaryOp::FloorDiv | BinaryOp::Mod => {
            let (quotient, remainder) = divide(rt, left, right)?;
            match (op, !remainder.is_zero() && remainder.sign() != right.sign()) {
                (BinaryOp::Mod, true) => remainder + right,
                (BinaryOp::Mod, false) => remainder,
                (_, true) => quotient - 1,
                (_, false) => quotient,
            }
        }
        BinaryOp::Pow => power(rt, left, right)?,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::Shl => {
            let count = if left.is_zero() { count().map(|_| 0)? } else { count()? };
            rt.reserve(count / 8 + left.bit_len() / 8)?;
            left << count
        }
        _ => left >> count()?.min(left.bit_len() + 1),
    })
}

pub(super) fn multiply(rt: &Runtime, left: &IBig, right: &IBig) -> Result<IBig> {
    let (long, short) =
        if left.bit_len() >= right.bit_len() { (left, right) } else { (right, left) };
    rt.reserve((long.bit_len() + short.bit_len()) / 8 * SCRATCH_FACTOR)?;
    if short.bit_len() < SLOW_PRODUCT_BITS {
        return Ok(left * right);
    }
    // Karatsuba's split, with a look at the clock between the parts.
    rt.poll()?;
    let half = long.bit_len() / 2;
    let split = |number: &IBig| {
        let high = number >> half;
        (number - (&high << half), high)
    };
    let ((left_low, left_high), (right_low, right_high)) = (split(left), split(right));
    let (low, high) =
        (multiply(rt, &left_low, &right_low)?, multiply(rt, &left_high, &right_high)?);
    let middle = multiply(rt, &(left_low + left_high), &(right_low + right_high))? - &low - &high;
    Ok((((high << half) + middle) << half) + low)
}

pub(super) fn power(rt: &Runtime, base: &IBig, exponent: &IBig) -> Result<IBig> {
    let magnitude = base.unsigned_abs();
    if magnitude.bit_len() <= 1 {
        return Ok(if exponent.is_zero() {
            IBig::ONE
        } else {
            base.pow(2 - usize::from(exponent.bit(0)))
        });
    }
    let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
    rt.reserve(
        ((magnitude.bit_len() - 1).saturating_mul(exponent) / 8).saturating_mul(SCRATCH_FACTOR),
    )?;
    if magnitude.count_ones() == 1
        || magnitude.bit_len().saturating_mul(exponent) < SLOW_PRODUCT_BITS
    {
        return Ok(base.pow(exponent));
    }
    let root = power(rt, base, &(exponent / 2).into())?;
    let square = multiply(rt, &root, &root)?;
    if exponent % 2 == 1 { multiply(rt, &square, base) } else { Ok(square) }
}

/// The float nearest to `left / right`, or `None` if that is too large. `right` is not zero.
pub(super) fn exact_ratio(left: &IBig, right: &IBig) -> Option<f64> {
    const MANTISSA_BITS: isize = 53;
    const LEAST_EXPONENT: isize = -1074;
    let (numerator, denominator) = (left.unsigned_abs(), right.unsigned_abs());
    let scaled = |exponent: isize| {
        (&numerator << (-exponent).max(0) as usize, &denominator << exponent.max(0) as usize)
    };
    let mut exponent = numerator.bit_len() as isize - denominator.bit_len() as isize;
    let (top, bottom) = scaled(exponent);
    exponent = (exponent + isize::from(top >= bottom) - MANTISSA_BITS).max(LEAST_EXPONENT);
    let (top, bottom) = scaled(exponent);
    let (quotient, remainder) = top.div_rem(&bottom);
    let quotient = u64::try_from(quotient).ok()?;
    let order = (remainder << 1).cmp(&bottom);
    let rounded = quotient + u64::from(order.is_gt() || order.is_eq() && quotient % 2 == 1);
    let magnitude = libm::scalbn(rounded as f64, exponent.min(2000) as i32);
    magnitude.is_finite().then_some(if left.sign() == right.sign() {
        magnitude
    } else {
        -magnitude
    })
}
