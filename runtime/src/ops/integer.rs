//! Arithmetic on ints of any size.

use super::big;
use crate::{BigInt, BinaryOp, Fault, IBig, Result, Runtime, Value};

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
        Some(big) => big.as_word().map(i128::from).or_else(|| i128::try_from(big.get()).ok()),
        None => value.as_int().map(i128::from),
    };
    let (left, right) = (widen(left)?, widen(right)?);
    let count = || u32::try_from(right).ok().filter(|&count| count < i128::BITS);
    let words = u64::try_from(left).ok().zip(u64::try_from(right).ok());
    let result = match op {
        BinaryOp::Mul if let Some((left, right)) = words => {
            let product = u128::from(left) * u128::from(right);
            match i128::try_from(product) {
                Ok(product) => product,
                Err(_) => return Some(BigInt::new(rt, product.into()).into()),
            }
        }
        BinaryOp::FloorDiv if let Some((left, right)) = words => left.checked_div(right)?.into(),
        BinaryOp::Mod if let Some((left, right)) = words => left.checked_rem(right)?.into(),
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
    Some(match (i64::try_from(result), u64::try_from(result)) {
        (Ok(narrow), _) => Value::int(rt, narrow),
        (_, Ok(word)) => Value::unsigned(rt, word),
        _ => BigInt::new(rt, result.into()).into(),
    })
}

/// Runs `work` on two ints as big ints, without copying those that are.
pub(super) fn with_big<T>(left: Value, right: Value, work: impl FnOnce(&IBig, &IBig) -> T) -> T {
    let result =
        work(&big::view(&left).unwrap_or_default(), &big::view(&right).unwrap_or_default());
    // The digits are outside the heap, where a pointer to them keeps nothing alive.
    std::hint::black_box((left, right));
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
    match op {
        BinaryOp::Add => big::add(rt, left, right),
        BinaryOp::Sub => big::subtract(rt, left, right),
        BinaryOp::Mul => big::multiply(rt, left, right),
        BinaryOp::TruncDiv => Ok(big::divide(rt, left, right)?.0),
        BinaryOp::FloorDiv => Ok(big::floor_divide(rt, left, right)?.0),
        BinaryOp::Mod => Ok(big::floor_divide(rt, left, right)?.1),
        BinaryOp::Pow => big::power(rt, left, right),
        BinaryOp::Shl => big::shift_left(rt, left, count()?),
        BinaryOp::Shr => big::shift_right(rt, left, count()?),
        _ => big::bitwise(rt, op, left, right),
    }
}
