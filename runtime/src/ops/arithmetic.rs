//! Unary and binary operators on any operands.

use super::integer::{big_binary, double_word_binary, int_binary, with_big};
use super::{big, contains, equal, truthy};
use crate::{
    BigInt, BinaryOp, DivisionByZero, Fault, IBig, Kinds, MixedNumbers, Result, Runtime, Str,
    UnaryOp, Unpacked, Value,
};
use std::cmp::Ordering;

pub fn binary(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Result<Value> {
    if let (Some(a), Some(b)) = (left.as_int(), right.as_int())
        && let Some(result) = int_binary(op, a, b)
    {
        return Ok(Value::int(rt, result));
    }
    let result = match op {
        BinaryOp::Eq | BinaryOp::Ne => {
            Some(Value::bool(equal(rt, left, right)? == (op == BinaryOp::Eq)))
        }
        BinaryOp::In => contains(rt, right, left)?.map(Value::bool),
        _ if left.is(Kinds::NUMBER) && right.is(Kinds::NUMBER) => {
            number_binary(rt, op, left, right)?
        }
        _ => match (op, left.cast::<Str>(), right.cast::<Str>()) {
            (BinaryOp::Add, Some(left), Some(right)) => Some(left.concat(rt, right)?.into()),
            _ => (rt.rules.mixed_binary)(rt, op, left, right)?,
        },
    };
    result.ok_or_else(|| rt.fault(Fault::Operands(op, left, right)))
}

fn number_binary(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Result<Option<Value>> {
    if op.is_ordering() {
        return Ok(Some(Value::bool(op.holds(compare_numbers(
            rt.rules.mixed_numbers,
            left,
            right,
        )))));
    }
    if left.is(Kinds::INT) && right.is(Kinds::INT) {
        if let Some(result) = double_word_binary(rt, op, left, right) {
            return Ok(Some(result));
        }
        match op {
            BinaryOp::Div if right != Value::small(0) && needs_exact_ratio(rt, left, right) => {
                let ratio = with_big(left, right, |a, b| big::exact_ratio(rt, a, b))?
                    .ok_or_else(|| rt.fault(Fault::IntTooLargeForFloat))?;
                return Ok(Some(Value::float(ratio)));
            }
            BinaryOp::Div => {}
            BinaryOp::Pow if nearest_float(right) < 0.0 => {}
            _ => {
                return Ok(Some(Value::big(
                    rt,
                    with_big(left, right, |a, b| big_binary(rt, op, a, b))?,
                )));
            }
        }
    }
    let apply: fn(f64, f64) -> f64 = match op {
        BinaryOp::Add => |a, b| a + b,
        BinaryOp::Sub => |a, b| a - b,
        BinaryOp::Mul => |a, b| a * b,
        BinaryOp::Div => |a, b| a / b,
        BinaryOp::FloorDiv => |a, b| float_floor_div(a, b),
        BinaryOp::Mod => |a, b| float_mod(a, b),
        BinaryOp::Pow => |a, b| float_pow(a, b),
        _ => return Ok(None),
    };
    let divides_by_zero = match op {
        BinaryOp::Div => {
            nearest_float(right) == 0.0 && rt.rules.division_by_zero == DivisionByZero::Error
        }
        BinaryOp::FloorDiv | BinaryOp::Mod => nearest_float(right) == 0.0,
        BinaryOp::Pow => nearest_float(left) == 0.0 && nearest_float(right) < 0.0,
        _ => false,
    };
    if divides_by_zero {
        return Err(rt.fault(Fault::DivisionByZero(op)));
    }
    Ok(to_float(rt, left)?.zip(to_float(rt, right)?).map(|(a, b)| Value::float(apply(a, b))))
}

fn needs_exact_ratio(rt: &Runtime, left: Value, right: Value) -> bool {
    match rt.rules.mixed_numbers {
        MixedNumbers::Exact => !left.both_inline_ints(right),
        MixedNumbers::Round => {
            nearest_float(left).is_infinite() || nearest_float(right).is_infinite()
        }
    }
}

/// Infinite for an int beyond every float, and NaN for what is not a number.
fn nearest_float(number: Value) -> f64 {
    match number.unpack() {
        Unpacked::Int(number) => number as f64,
        Unpacked::Float(number) => number,
        Unpacked::BigInt(number) => number.get().to_f64().value(),
        _ => f64::NAN,
    }
}

/// A number as a float; `None` for anything else. Fails for an int beyond every float.
#[inline]
pub fn to_float(rt: &Runtime, value: Value) -> Result<Option<f64>> {
    let number = nearest_float(value);
    if number.is_infinite() && value.cast::<BigInt>().is_some() {
        return Err(rt.fault(Fault::IntTooLargeForFloat));
    }
    Ok(value.is(Kinds::NUMBER).then_some(number))
}

/// The order of two numbers; `None` if either is NaN.
pub fn compare_numbers(mixed: MixedNumbers, left: Value, right: Value) -> Option<Ordering> {
    match (left.unpack(), right.unpack()) {
        (Unpacked::Int(left), Unpacked::Int(right)) => Some(left.cmp(&right)),
        (Unpacked::Float(left), Unpacked::Float(right)) => left.partial_cmp(&right),
        (Unpacked::Float(_), _) => compare_numbers(mixed, right, left).map(Ordering::reverse),
        (_, Unpacked::Float(float)) => match nearest_float(left).partial_cmp(&float)? {
            Ordering::Equal if float.is_infinite() => 0.0.partial_cmp(&float),
            Ordering::Equal if mixed == MixedNumbers::Exact && left.as_inline_int().is_none() => {
                Some(left.as_big()?.cmp(&IBig::try_from(float).ok()?))
            }
            order => Some(order),
        },
        _ if let (Some(left), Some(right)) = (left.as_unsigned(), right.as_unsigned()) => {
            Some(left.cmp(&right))
        }
        _ => Some(with_big(left, right, IBig::cmp)),
    }
}

/// Below this, [`float_floor_div`] gives the true quotient; above, rounding may move it.
pub const LARGEST_EXACT_QUOTIENT: f64 = (1_u64 << 50) as f64;

/// The quotient rounded down and the remainder, both exact, for the usual operands. It is many
/// times as fast as the general algorithm, which takes a step for each bit of the quotient.
#[inline]
fn quick_divide(left: f64, right: f64) -> Option<(f64, f64)> {
    let ratio = left / right;
    if !(left > 0.0 && right > 0.0 && right.is_finite() && ratio < LARGEST_EXACT_QUOTIENT) {
        return None;
    }
    // Rounding can make this one too large, but never too small.
    let quotient = ratio as i64 as f64;
    let remainder = (-quotient).mul_add(right, left);
    Some(if remainder < 0.0 {
        (quotient - 1.0, (1.0 - quotient).mul_add(right, left))
    } else {
        (quotient, remainder)
    })
}

/// The remainder with the divisor's sign.
pub fn float_mod(left: f64, right: f64) -> f64 {
    if let Some((_, remainder)) = quick_divide(left, right) {
        return remainder;
    }
    let remainder = left % right;
    if remainder == 0.0 {
        0.0_f64.copysign(right)
    } else if (remainder < 0.0) != (right < 0.0) {
        remainder + right
    } else {
        remainder
    }
}

/// The quotient that goes with [`float_mod`].
pub fn float_floor_div(left: f64, right: f64) -> f64 {
    if let Some((quotient, _)) = quick_divide(left, right) {
        return quotient;
    }
    let remainder = left % right;
    let borrow = remainder != 0.0 && (remainder < 0.0) != (right < 0.0);
    let quotient = (left - remainder) / right - f64::from(u8::from(borrow));
    if quotient == 0.0 {
        return 0.0_f64.copysign(left / right);
    }
    let floor = quotient.floor();
    if quotient - floor > 0.5 { floor + 1.0 } else { floor }
}

pub extern "C" fn float_pow(base: f64, exponent: f64) -> f64 {
    // A square is one multiplication in every tier, and correctly rounded.
    if exponent == 2.0 { base * base } else { base.powf(exponent) }
}

pub fn unary(rt: &Runtime, op: UnaryOp, operand: Value) -> Result<Value> {
    match (op, operand.unpack()) {
        (UnaryOp::Not, _) => Ok(Value::bool(!truthy(rt, operand))),
        (UnaryOp::Neg, Unpacked::Float(number)) => Ok(Value::float(-number)),
        (UnaryOp::Neg, Unpacked::Int(_) | Unpacked::BigInt(_)) => {
            binary(rt, BinaryOp::Sub, Value::small(0), operand)
        }
        (UnaryOp::BitNot, Unpacked::Int(_) | Unpacked::BigInt(_)) => {
            binary(rt, BinaryOp::Sub, Value::small(-1), operand)
        }
        _ => (rt.rules.mixed_unary)(rt, op, operand)?
            .ok_or_else(|| rt.fault(Fault::Operand(op, operand))),
    }
}

/// `(a * b + c) % m` or `(a * b + c) & m`, for machine-size ints and a positive `m`, with no big
/// integer in between.
#[inline]
pub fn multiply_then_reduce(reduce: BinaryOp, [a, b, c, m]: [i64; 4]) -> Option<i64> {
    if m <= 0 {
        return None;
    } else if reduce == BinaryOp::BitAnd {
        return Some(a.wrapping_mul(b).wrapping_add(c) & m);
    }
    let wide = i128::from(a) * i128::from(b) + i128::from(c);
    Some(match u64::try_from(wide) {
        Ok(narrow) => (narrow % m as u64) as i64,
        Err(_) => wide.rem_euclid(m.into()) as i64,
    })
}
