//! Powers, plain and modular.

use super::euclid::inverse;
use super::linear::{add, magnitude, shift_left};
use super::product::{SPLITTING_FACTOR, multiply};
use super::quotient::{divide, floor_divide};
use super::{QUICK_WORK, WORD_BITS, length, product_work, step, words};
use crate::{IBig, Result, Runtime};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{Sign, UBig};

/// What a plain power holds at once, for each word of the result.
const POWER_PER_WORD: usize = 7;
/// `dashu`'s modular arithmetic is used up to this size, beyond which its inverse is too slow.
const LARGEST_RING_BITS: usize = if cfg!(test) { 1 << 9 } else { 1 << 18 };
/// What that arithmetic holds at once, for each word of the modulus.
const RING_PER_WORD: usize = 24;
/// Up to this size of modulus and exponent, a whole modular power is one step.
const QUICK_POWER_BITS: usize = if cfg!(test) { 1 << 7 } else { 1 << 13 };

/// The exponent is not negative.
pub fn power(rt: &Runtime, base: &IBig, exponent: &IBig) -> Result<IBig> {
    let bits = base.bit_len();
    if bits <= 1 {
        let parity = 2 - usize::from(exponent.bit(0));
        return Ok(if exponent.is_zero() { IBig::ONE } else { base.pow(parity) });
    }
    let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
    let fewest_bits = (bits - 1).saturating_mul(exponent);
    if base.trailing_zeros() == Some(bits - 1) {
        let sign = if exponent % 2 == 1 { base.sign() } else { Sign::Positive };
        return Ok(shift_left(rt, &IBig::ONE, fewest_bits)? * sign);
    }
    let most_words = bits.saturating_mul(exponent) / WORD_BITS;
    if exponent == 0
        || most_words < QUICK_WORK && product_work(most_words, most_words) <= QUICK_WORK
    {
        step(rt, POWER_PER_WORD * most_words)?;
        return Ok(if exponent == 0 { IBig::ONE } else { base.pow(exponent) });
    }
    step(rt, fewest_bits / WORD_BITS * SPLITTING_FACTOR)?;
    let root = power(rt, base, &(exponent / 2).into())?;
    let square = multiply(rt, &root, &root)?;
    if exponent % 2 == 1 { multiply(rt, &square, base) } else { Ok(square) }
}

/// The result has the sign of the modulus, which is not zero. A negative exponent inverts the base,
/// and gives `None` if that has no inverse.
pub fn modular_power(
    rt: &Runtime,
    base: &IBig,
    exponent: &IBig,
    modulus: &IBig,
) -> Result<Option<IBig>> {
    let size = magnitude(rt, modulus)?;
    if size.is_one() {
        return Ok(Some(IBig::ZERO));
    }
    let base = floor_divide(rt, base, &size)?.1;
    let power = if size.bit_len() <= LARGEST_RING_BITS {
        power_in_ring(rt, base, exponent, &size)?
    } else {
        power_by_division(rt, base, exponent, &size)?
    };
    match power {
        Some(power) if *modulus < IBig::ZERO && !power.is_zero() => {
            add(rt, &power, modulus).map(Some)
        }
        power => Ok(power),
    }
}

fn power_in_ring(
    rt: &Runtime,
    base: IBig,
    exponent: &IBig,
    modulus: &IBig,
) -> Result<Option<IBig>> {
    step(rt, RING_PER_WORD * length(modulus))?;
    let ring = ConstDivisor::new(modulus.unsigned_abs());
    let base = ring.reduce(base);
    let Some(base) = (if *exponent < IBig::ZERO { base.inv() } else { Some(base) }) else {
        return Ok(None);
    };
    if modulus.bit_len().max(exponent.bit_len()) <= QUICK_POWER_BITS {
        return Ok(Some(base.pow(&exponent.unsigned_abs()).residue().into()));
    }
    let mut power = ring.reduce(UBig::ONE);
    for is_set in bits_from_the_top(exponent) {
        rt.poll()?;
        power = if is_set { power.sqr() * &base } else { power.sqr() };
    }
    Ok(Some(power.residue().into()))
}

fn power_by_division(
    rt: &Runtime,
    base: IBig,
    exponent: &IBig,
    modulus: &IBig,
) -> Result<Option<IBig>> {
    let base = if *exponent < IBig::ZERO { inverse(rt, base, modulus)? } else { Some(base) };
    let Some(base) = base else { return Ok(None) };
    let times = |a: &IBig, b: &IBig| Ok(divide(rt, &multiply(rt, a, b)?, modulus)?.1);
    let mut power = IBig::ONE;
    for is_set in bits_from_the_top(exponent) {
        power = times(&power, &power)?;
        if is_set {
            power = times(&power, &base)?;
        }
    }
    Ok(Some(power))
}

/// Of the magnitude.
fn bits_from_the_top(number: &IBig) -> impl Iterator<Item = bool> {
    let bit = |index| words(number)[index / WORD_BITS] >> (index % WORD_BITS) & 1 == 1;
    (0..number.bit_len()).rev().map(bit)
}
