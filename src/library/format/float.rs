//! The digits of a float in the styles `f`, `e` and `g`, correctly rounded.

use super::spec::Spec;
use std::fmt::Write;
use steelhead_runtime::{Result, Runtime, write_float_repr};

const DEFAULT_PRECISION: usize = 6;
/// Beyond this many places every float's digits are zeros, and Rust's formatter has a limit.
const EXACT_PLACES: usize = 1100;

/// `number` is not negative. `out` starts empty.
pub fn write(rt: &Runtime, number: f64, spec: &Spec, out: &mut String) -> Result<()> {
    let precision = spec.precision.unwrap_or(DEFAULT_PRECISION);
    let number = if spec.style == Some('%') { number * 100.0 } else { number };
    match spec.style {
        _ if !number.is_finite() => write_float_repr(number, out),
        Some('f' | 'F' | '%') => fixed(rt, number, precision, out)?,
        Some('e' | 'E') => _ = scientific(rt, number, precision, out)?,
        None if spec.precision.is_none() => write_float_repr(number, out),
        _ => general(rt, number, precision.max(1), spec, out)?,
    }
    if spec.alternate && number.is_finite() && !out.contains('.') {
        out.insert(out.find('e').unwrap_or(out.len()), '.');
    }
    match spec.style {
        Some('%') => out.push('%'),
        Some('F' | 'E' | 'G') => out.make_ascii_uppercase(),
        _ => {}
    }
    Ok(())
}

fn fixed(rt: &Runtime, number: f64, places: usize, out: &mut String) -> Result<()> {
    _ = write!(out, "{number:.*}", places.min(EXACT_PLACES));
    rt.write_repeated(out, '0', places.saturating_sub(EXACT_PLACES))
}

/// Gives the exponent.
fn scientific(rt: &Runtime, number: f64, places: usize, out: &mut String) -> Result<i64> {
    _ = write!(out, "{number:.*e}", places.min(EXACT_PLACES));
    let mark = out.rfind('e').expect("it has just been written");
    let exponent = out[mark + 1..].parse().unwrap_or(0);
    out.truncate(mark);
    rt.write_repeated(out, '0', places.saturating_sub(EXACT_PLACES))?;
    _ = write!(out, "e{exponent:+03}");
    Ok(exponent)
}

/// With no style, the result always shows that it is a float: by `.0` or by an exponent.
fn general(rt: &Runtime, number: f64, digits: usize, spec: &Spec, out: &mut String) -> Result<()> {
    // Zeros that would be trimmed again need not be written.
    let digits = if spec.alternate { digits } else { digits.min(EXACT_PLACES) };
    let shows_point = spec.style.is_none();
    let exponent = scientific(rt, number, digits - 1, out)?;
    let is_fixed = (-4..digits as i64 - i64::from(shows_point)).contains(&exponent);
    if is_fixed {
        out.clear();
        fixed(rt, number, (digits as i64 - 1 - exponent) as usize, out)?;
    }
    if !spec.alternate && out.contains('.') {
        let end = out.find('e').unwrap_or(out.len());
        let kept = out[..end].trim_end_matches('0').trim_end_matches('.').len();
        out.replace_range(kept..end, "");
    }
    if is_fixed && shows_point && !out.contains('.') {
        out.push_str(".0");
    }
    Ok(())
}
