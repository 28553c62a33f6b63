//! Big ints to and from digits.

use super::linear::{add, magnitude};
use super::power::power;
use super::product::multiply;
use super::quotient::divide;
use super::{WORD_BITS, length, step, words};
use crate::{IBig, Result, Runtime};
use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::fmt::Write;

/// So many decimal digits convert in one step. More are split in halves.
const QUICK_DIGITS: usize = if cfg!(test) { 50 } else { 1 << 18 };
/// What such a step holds at once, for each word of the number.
const HELD_PER_WORD: usize = 17;
const DIGITS_PER_WORD: usize = WORD_BITS * 3 / 10;

fn power_of_ten(rt: &Runtime, exponent: usize) -> Result<IBig> {
    power(rt, &IBig::from(10), &exponent.into())
}

/// `digits` is one or more ASCII digits.
pub fn parse_digits(rt: &Runtime, digits: &str) -> Result<IBig> {
    if digits.len() <= QUICK_DIGITS {
        step(rt, HELD_PER_WORD * digits.len() / DIGITS_PER_WORD)?;
        return Ok(digits.parse().expect("the caller has checked the digits"));
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let mut high = parse_digits(rt, high)?;
    if !high.is_zero() {
        high = multiply(rt, &high, &power_of_ten(rt, low.len())?)?;
    }
    add(rt, &high, &parse_digits(rt, low)?)
}

/// In decimal, with its sign.
pub fn write_digits(rt: &Runtime, number: &IBig, out: &mut String) -> Result<()> {
    rt.make_room_for_text(out, number.bit_len() / 3)?;
    if *number < IBig::ZERO {
        out.push('-');
    }
    write_padded(rt, &*magnitude(rt, number)?, 0, out)
}

fn write_padded(rt: &Runtime, number: &IBig, width: usize, out: &mut String) -> Result<()> {
    let fewest_digits = number.bit_len() * 3 / 10;
    if fewest_digits <= QUICK_DIGITS {
        step(rt, HELD_PER_WORD * length(number))?;
        if width == 0 {
            _ = write!(out, "{number}");
            return Ok(());
        }
        let digits = number.to_string();
        rt.write_repeated(out, '0', width.saturating_sub(digits.len()))?;
        return rt.write_text(out, &digits);
    }
    let low_digits = fewest_digits / 2;
    let (high, low) = divide(rt, number, &power_of_ten(rt, low_digits)?)?;
    write_padded(rt, &high, width.saturating_sub(low_digits), out)?;
    write_padded(rt, &low, low_digits, out)
}

/// The magnitude, in the base that Rust's formats call `x`, `X`, `o` or `b`.
pub fn write_in_base(rt: &Runtime, number: &IBig, base: char, out: &mut String) -> Result<()> {
    /// A whole number of digits in every base, and no more than a format can pad to.
    const PIECE_WORDS: usize = if cfg!(test) { 3 } else { 3 << 8 };
    let bits_per_digit = match base {
        'b' => 1,
        'o' => 3,
        _ => 4,
    };
    rt.make_room_for_text(out, number.bit_len() / bits_per_digit)?;
    if number.is_zero() {
        out.push('0');
    }
    let mut width = 0;
    for piece in words(number).chunks(PIECE_WORDS).rev() {
        rt.poll()?;
        let piece = UBig::from_words(piece);
        _ = match base {
            'x' => write!(out, "{piece:0width$x}"),
            'X' => write!(out, "{piece:0width$X}"),
            'o' => write!(out, "{piece:0width$o}"),
            _ => write!(out, "{piece:0width$b}"),
        };
        width = PIECE_WORDS * WORD_BITS / bits_per_digit;
    }
    Ok(())
}
