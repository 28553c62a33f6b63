//! Number theory on ints of any size, with quick paths for those that fit a register.

use super::arguments;
use steelhead_runtime::ops::{self, big};
use steelhead_runtime::{BinaryOp, Builtin, Intrinsic, Kinds, Result, Runtime, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("gcd", 2, Builtin::VARIADIC, gcd).pure().returns(Kinds::INT),
    Builtin::new("isqrt", 1, 1, isqrt).pure().returns(Kinds::INT),
    Builtin::new("pow", 2, 3, pow).pure().returns(Kinds::NUMBER).intrinsic(Intrinsic::Power),
];

fn gcd(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    arguments[1..].iter().try_fold(arguments[0], |left, &right| {
        if let (Some(left), Some(right)) = (left.as_int(), right.as_int()) {
            let divisor = binary_gcd(left.unsigned_abs(), right.unsigned_abs());
            return Ok(i64::try_from(divisor)
                .map_or_else(|_| Value::big(rt, divisor.into()), |small| Value::int(rt, small)));
        }
        let big = |value| arguments::big(rt, "gcd", value);
        let divisor = big::gcd(rt, &*big(&left)?, &*big(&right)?)?;
        // The divisor so far is no argument, so only this keeps its digits alive.
        std::hint::black_box(left);
        Ok(Value::big(rt, divisor))
    })
}

fn binary_gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

fn isqrt(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if arguments::int(rt, "isqrt", arguments[0])? < 0 {
        return Err(rt.error("ValueError", "`isqrt` needs an int that is not negative"));
    }
    Ok(match arguments[0].as_int() {
        // Within 48 bits a root is never near enough to the next int to be rounded up to it.
        Some(number @ ..=Value::INLINE_MAX) => Value::int(rt, (number as f64).sqrt() as i64),
        Some(number) => Value::int(rt, number.isqrt()),
        None => Value::big(rt, big::isqrt(rt, &*arguments::big(rt, "isqrt", &arguments[0])?)?),
    })
}

fn pow(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let [base, exponent, modulus] = arguments else {
        return match arguments.iter().find(|argument| !argument.is(Kinds::NUMBER)) {
            Some(&other) => Err(arguments::wrong_type(rt, "pow", "a number", other)),
            None => ops::binary(rt, BinaryOp::Pow, arguments[0], arguments[1]),
        };
    };
    if let (Some(base), Some(exponent @ 0..), Some(modulus @ 1..)) =
        (base.as_int(), exponent.as_int(), modulus.as_int())
    {
        let power = machine_power(base.rem_euclid(modulus) as u64, exponent as u64, modulus as u64);
        return Ok(Value::int(rt, power as i64));
    }
    let big = |value| arguments::big(rt, "pow", value);
    let (base, exponent, modulus) = (big(base)?, big(exponent)?, big(modulus)?);
    if modulus.is_zero() {
        return Err(rt.error("ValueError", "the modulus of `pow` cannot be zero"));
    }
    match big::modular_power(rt, &base, &exponent, &modulus)? {
        Some(power) => Ok(Value::big(rt, power)),
        None => Err(rt.error("ValueError", "the base of `pow` has no inverse for this modulus")),
    }
}

fn machine_power(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let multiply = |a: u64, b: u64| match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    };
    let mut power = 1 % modulus;
    while exponent != 0 {
        if exponent & 1 == 1 {
            power = multiply(power, base);
        }
        base = multiply(base, base);
        exponent >>= 1;
    }
    power
}
