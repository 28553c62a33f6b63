//! A field of an f-string that has a format, as Python's `format` writes it. What is not a number
//! is formatted as its text.

mod float;
mod spec;

use super::{arguments, text};
use spec::{Align, Spec};
use std::fmt::Write;
use steelhead_runtime::{
    Builtin, ErrorText, Kinds, PIECE, Result, Runtime, ShortText, Str, Thrown, Value, ops,
};

/// Takes a value and its format.
pub static FORMAT: Builtin = Builtin::new("format", 2, 2, format).pure().returns(Kinds::STRING);

/// Finds the faults that do not depend on the value, for the parser to report.
pub fn check_format_spec(text: &str) -> std::result::Result<(), String> {
    Spec::parse(text).map(drop)
}

fn format(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    /// The widest character, in the copies that are built on the way.
    const BYTES_PER_COLUMN: usize = 8;
    let (value, text) = (arguments[0], arguments::string(rt, "format", arguments[1])?);
    let spec = Spec::parse(text.as_str()).map_err(|message| rt.error("ValueError", message))?;
    if let Some(padded) = value.as_inline_int().and_then(|number| padded_int(rt, number, &spec)) {
        return Ok(padded.into());
    }
    let is_number = value.is(Kinds::NUMBER) && spec.style != Some('s');
    let places = spec.precision.filter(|_| is_number).unwrap_or(0);
    rt.reserve(spec.width.max(places).saturating_mul(BYTES_PER_COLUMN))?;
    let mismatch = |wanted: &str| {
        let given = ops::type_with_article(rt, value);
        ErrorText::new(
            "ValueError",
            format!("format `{}` needs {wanted}, not {given}", text.as_str()),
        )
    };
    rt.build_string(|out| {
        if is_number {
            return write_number(rt, value, &spec, out, |wanted| rt.raise(mismatch(wanted)));
        } else if spec.needs_number() {
            return Err(rt.raise(mismatch("a number")));
        }
        ops::write_value(rt, value, out)?;
        if let Some(most) = spec.precision {
            out.truncate(text::first_characters(rt, out, most)?.len());
        }
        pad(rt, &spec, spec.align.unwrap_or(Align::Left), 0, out)
    })
}

/// The commonest formats of an int, such as `02d` and `>6`. `None` for the others.
#[inline(always)]
fn padded_int(rt: &Runtime, number: i64, spec: &Spec) -> Option<Str> {
    let is_plain = matches!(spec.style, None | Some('d'))
        && matches!(spec.align, None | Some(Align::Right))
        && (spec.sign, spec.separator, spec.precision) == (None, None, None);
    let magnitude = u64::try_from(number).ok().filter(|_| is_plain)?;
    ShortText::build(rt, |text| {
        if fill(spec) == '0' && spec.width <= ShortText::MOST_PADDED_DIGITS {
            return text.push_digits(magnitude, spec.width);
        }
        let digits = magnitude.checked_ilog10().unwrap_or(0) as usize + 1;
        text.push_repeated(fill(spec).try_into().ok()?, spec.width.saturating_sub(digits))?;
        text.push_digits(magnitude, 1)
    })
}

fn write_number(
    rt: &Runtime,
    number: Value,
    spec: &Spec,
    out: &mut String,
    mismatch: impl Fn(&str) -> Thrown,
) -> Result<()> {
    let is_negative = match (spec.style, number.is(Kinds::INT)) {
        (None, true) if spec.precision.is_some() => return Err(mismatch("a float")),
        (None | Some('d' | 'x' | 'X' | 'o' | 'b'), true) => write_int(rt, number, spec.style, out)?,
        (Some('d' | 'x' | 'X' | 'o' | 'b'), false) => return Err(mismatch("an int")),
        _ => {
            let number = arguments::float(rt, "format", number)?;
            float::write(rt, number.abs(), spec, out)?;
            number.is_sign_negative() && !number.is_nan()
        }
    };
    let base = spec.style.filter(|style| matches!(style, 'x' | 'X' | 'o' | 'b'));
    let sign = if is_negative { Some('-') } else { spec.sign.filter(|&sign| sign != '-') };
    let prefix = [sign, base.and(spec.alternate.then_some('0')), base.filter(|_| spec.alternate)];
    let prefix_length = prefix.iter().flatten().count();
    let align = spec.align.unwrap_or(if spec.zero { Align::AfterSign } else { Align::Right });
    if let Some(separator) = spec.separator {
        let (radix, size) = if base.is_some() { (16, 4) } else { (10, 3) };
        let whole = rt.run_length(out.as_bytes(), |byte| char::from(byte).is_digit(radix))?;
        // Zeros that pad a number are grouped like its other digits.
        let pads_with_digits = fill(spec) == '0' && align == Align::AfterSign && whole > 0;
        let width = if pads_with_digits { spec.width } else { 0 };
        let width = width.saturating_sub(prefix_length + out.len() - whole);
        let mut grouped = group(rt, &out.as_bytes()[..whole], size, separator, width)?;
        rt.write_text(&mut grouped, &out[whole..])?;
        *out = grouped;
    }
    prefix.into_iter().flatten().rev().for_each(|character| out.insert(0, character));
    pad(rt, spec, align, prefix_length, out)
}

/// Writes the magnitude, and tells whether the int is negative.
fn write_int(rt: &Runtime, int: Value, style: Option<char>, out: &mut String) -> Result<bool> {
    let is_negative = arguments::saturated(int) < 0;
    match (style.filter(|&style| style != 'd'), int.as_int()) {
        (None, _) => {
            ops::write_value(rt, int, out)?;
            out.drain(..usize::from(is_negative));
        }
        (Some(base), Some(small)) => write_in_base(small.unsigned_abs(), base, out),
        (Some(base), None) => {
            ops::big::write_in_base(rt, &*arguments::big(rt, "format", &int)?, base, out)?
        }
    }
    Ok(is_negative)
}

fn write_in_base(number: u64, base: char, out: &mut String) {
    _ = match base {
        'x' => write!(out, "{number:x}"),
        'X' => write!(out, "{number:X}"),
        'o' => write!(out, "{number:o}"),
        _ => write!(out, "{number:b}"),
    };
}

/// `digits` in groups of `size`, with zeros in front until they fill `width`.
fn group(
    rt: &Runtime,
    digits: &[u8],
    size: usize,
    separator: char,
    width: usize,
) -> Result<String> {
    let count = digits.len().max(width - width.saturating_sub(1) / (size + 1));
    let (zeros, mut grouped) = (count - digits.len(), String::new());
    rt.make_room_for_text(&mut grouped, count + count / size)?;
    for span in rt.spans(count) {
        for index in span? {
            if index > 0 && (count - index).is_multiple_of(size) {
                grouped.push(separator);
            }
            grouped.push(index.checked_sub(zeros).map_or('0', |at| digits[at].into()));
        }
    }
    Ok(grouped)
}

fn fill(spec: &Spec) -> char {
    spec.fill.unwrap_or(if spec.zero { '0' } else { ' ' })
}

/// `sign_bytes` is how much of `out` stands before the padding of [`Align::AfterSign`].
fn pad(rt: &Runtime, spec: &Spec, align: Align, sign_bytes: usize, out: &mut String) -> Result<()> {
    if spec.width == 0 {
        return Ok(());
    }
    let missing = spec.width.saturating_sub(rt.count_characters(out)?);
    let (at, before) = match align {
        Align::Left => (0, 0),
        Align::Right => (0, missing),
        Align::Centre => (0, missing / 2),
        Align::AfterSign => (sign_bytes, missing),
    };
    if before > 0 {
        // Appending and moving the text behind it needs no second buffer.
        let end = out.len();
        rt.make_room_for_text(out, end + missing * fill(spec).len_utf8())?;
        rt.write_repeated(out, fill(spec), before)?;
        let mut moved = at;
        while moved < end {
            rt.poll_if_long(moved)?;
            let next = out.floor_char_boundary(end.min(moved + PIECE));
            out.extend_from_within(moved..next);
            moved = next;
        }
        out.drain(at..end);
    }
    rt.write_repeated(out, fill(spec), missing - before)
}
