//! Conversions between types.

use super::arguments::{self, quoted, wrong_type};
use super::text;
use std::borrow::Cow;
use steelhead_runtime::{
    Builtin, ErrorText, IBig, Intrinsic, Kinds, List, Result, Runtime, Str, Tuple, Unpacked, Value,
    ops,
};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("str", 1, 1, to_str).pure().returns(Kinds::STRING),
    Builtin::new("repr", 1, 1, repr).pure().returns(Kinds::STRING),
    Builtin::new("int", 1, 1, int).pure().returns(Kinds::INT).intrinsic(Intrinsic::Truncate),
    Builtin::new("float", 1, 1, float).pure().returns(Kinds::FLOAT).intrinsic(Intrinsic::ToFloat),
    Builtin::new("list", 0, 1, list).pure().returns(Kinds::LIST),
    Builtin::new("tuple", 0, 1, tuple).pure().returns(Kinds::TUPLE),
    Builtin::new("type", 1, 1, type_of).pure().returns(Kinds::STRING),
    Builtin::new("ord", 1, 1, ord).pure().returns(Kinds::INLINE_INT).intrinsic(Intrinsic::Ord),
    Builtin::new("chr", 1, 1, chr).pure().returns(Kinds::STRING).intrinsic(Intrinsic::Chr),
];

fn to_str(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::to_str(rt, arguments[0]).map(Value::from)
}

fn repr(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    rt.build_string(|out| ops::write_repr(rt, arguments[0], out))
}

fn type_of(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::type_string(rt, arguments[0]).map(Value::from)
}

fn int(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    match arguments[0].unpack() {
        Unpacked::Int(_) | Unpacked::BigInt(_) => Ok(arguments[0]),
        Unpacked::Float(number) => int_of_whole_float(rt, number.trunc()),
        Unpacked::Bool(truth) => Ok(Value::small(truth.into())),
        Unpacked::String(text) => parse_int(rt, text.text(rt)?),
        _ => Err(wrong_type(rt, "int", "a number or a string", arguments[0])),
    }
}

#[inline]
pub fn int_of_whole_float(rt: &Runtime, whole: f64) -> Result<Value> {
    if whole.abs() < i64::MAX as f64 {
        return Ok(Value::int(rt, whole as i64));
    } else if let Some(big) = whole.is_finite().then(|| IBig::try_from(whole).ok()).flatten() {
        return Ok(Value::big(rt, big));
    }
    let shown = ops::to_string(rt, Value::float(whole))?;
    Err(rt.error("ValueError", format!("cannot convert {shown} to an int")))
}

fn parse_int(rt: &Runtime, text: &str) -> Result<Value> {
    if let Some(number) = short_int(text) {
        return Ok(Value::int(rt, number));
    }
    let bare = bare_number(rt, text)?;
    let digits = bare.strip_prefix(['+', '-']).unwrap_or(&bare);
    if !digits.is_empty() && text::all(rt, digits, |digit| digit.is_ascii_digit())? {
        return int_of_digits(rt, &bare);
    }
    let error = ErrorText::new("ValueError", format!("cannot convert {} to an int", quoted(text)));
    Err(rt.raise(match rt.parse_float(&bare)? {
        Some(number) if number.is_finite() => error.hint("`int(float(text))` drops the fraction"),
        _ => error,
    }))
}

/// `text` is ASCII digits, after an optional sign.
pub fn int_of_digits(rt: &Runtime, text: &str) -> Result<Value> {
    if let Some(number) = short_int(text) {
        return Ok(Value::int(rt, number));
    }
    let magnitude = ops::big::parse_digits(rt, text.trim_start_matches(['+', '-']))?;
    Ok(Value::big(rt, if text.starts_with('-') { -magnitude } else { magnitude }))
}

/// Longer text could only be an `i64` by its leading zeros, of which there may be billions.
#[inline]
fn short_int(text: &str) -> Option<i64> {
    const LONGEST: usize = "-9223372036854775808".len();
    if text.len() <= LONGEST { text.parse().ok() } else { None }
}

/// Without the space round it, and without underscores if each stands between two digits.
fn bare_number<'a>(rt: &Runtime, text: &'a str) -> Result<Cow<'a, str>> {
    let text = text::trim(rt, text, char::is_whitespace)?;
    let is_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let (mut bare, mut copied) = (String::new(), 0);
    for at in ops::occurrences(rt, text, "_") {
        let at = at?;
        if !(is_digit_at(at.wrapping_sub(1)) && is_digit_at(at + 1)) {
            return Ok(text.into());
        }
        rt.write_text(&mut bare, &text[copied..at])?;
        copied = at + 1;
    }
    if copied == 0 {
        return Ok(text.into());
    }
    rt.write_text(&mut bare, &text[copied..]).map(|()| bare.into())
}

fn float(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let number = match arguments[0].unpack() {
        Unpacked::Bool(truth) => f64::from(u8::from(truth)),
        Unpacked::String(text) => {
            rt.parse_float(&bare_number(rt, text.text(rt)?)?)?.ok_or_else(|| {
                rt.error(
                    "ValueError",
                    format!("cannot convert {} to a float", quoted(text.as_str())),
                )
            })?
        }
        _ => ops::to_float(rt, arguments[0])?
            .ok_or_else(|| wrong_type(rt, "float", "a number or a string", arguments[0]))?,
    };
    Ok(Value::float(number))
}

fn list(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let Some(&sequence) = arguments.first() else { return Ok(List::new(rt).into()) };
    ops::to_list(rt, sequence).map(Value::from)
}

fn tuple(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let Some(&sequence) = arguments.first() else { return Ok(Tuple::new(rt, &[])?.into()) };
    let items = match sequence.unpack() {
        Unpacked::Tuple(_) => return Ok(sequence),
        Unpacked::List(list) => list,
        _ => ops::to_list(rt, sequence)?,
    };
    Tuple::from_list(rt, items).map(Value::from)
}

fn ord(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = arguments::string(rt, "ord", arguments[0])?;
    match text.as_str().chars().next() {
        Some(character) if text.len() == 1 => Ok(Value::count(character as usize)),
        _ => Err(rt.error(
            "TypeError",
            format!("`ord` needs one character, not a string of length {}", text.len()),
        )),
    }
}

fn chr(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let code = arguments::int(rt, "chr", arguments[0])?;
    match u32::try_from(code).ok().and_then(char::from_u32) {
        Some(character) => Ok(Str::from_char(rt, character).into()),
        None => {
            let code = ops::to_string(rt, arguments[0])?;
            Err(rt.error("ValueError", format!("no character has the code {code}")))
        }
    }
}
