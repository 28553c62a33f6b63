//! Big ints to and from decimal digits. Huge ones are split in halves, with a look at the clock
//! and the memory limit between the parts.

use super::division::divide;
use super::integer::{multiply, power};
use super::make_room;
use crate::{IBig, Result, Runtime};
use dashu_int::ops::BitTest;
use std::fmt::Write;

/// So many digits convert too quickly to need stopping.
const QUICK_DIGITS: usize = 1 << 18;

fn power_of_ten(rt: &Runtime, exponent: usize) -> Result<IBig> {
    power(rt, &IBig::from(10), &exponent.into())
}

/// `digits` is one or more ASCII digits.
pub fn parse_digits(rt: &Runtime, digits: &str) -> Result<IBig> {
    rt.poll()?;
    if digits.len() <= QUICK_DIGITS {
        return Ok(digits.parse().expect("the caller has checked the digits"));
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scaled = multiply(rt, &parse_digits(rt, high)?, &power_of_ten(rt, low.len())?)?;
    Ok(scaled + parse_digits(rt, low)?)
}

pub fn write_digits(rt: &Runtime, mut number: IBig, out: &mut String) -> Result<()> {
    make_room(rt, out, number.bit_len() / 3 + 2)?;
    if number < IBig::ZERO {
        out.push('-');
        number = -number;
    }
    write_padded(rt, number, 0, out)
}

fn write_padded(rt: &Runtime, number: IBig, width: usize, out: &mut String) -> Result<()> {
    rt.poll()?;
    let fewest_digits = number.bit_len() * 3 / 10;
    if fewest_digits <= QUICK_DIGITS {
        let start = out.len();
        _ = write!(out, "{number}");
        out.insert_str(start, &"0".repeat(width.saturating_sub(out.len() - start)));
        return Ok(());
    }
    let low_digits = fewest_digits / 2;
    let (high, low) = divide(rt, &number, &power_of_ten(rt, low_digits)?)?;
    write_padded(rt, high, width.saturating_sub(low_digits), out)?;
    write_padded(rt, low, low_digits, out)
}
