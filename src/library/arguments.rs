//! Checking the arguments of built-ins, so that all of them word a wrong one alike.

use std::borrow::Cow;
use steelhead_runtime::{BigInt, Handle, IBig, Kinds, Result, Runtime, Str, Thrown, Value, ops};

/// Longer text is cut short in an error message.
const LONGEST_SHOWN: usize = 60;

#[cold]
pub fn wrong_type(rt: &Runtime, function: &str, wanted: &str, given: Value) -> Thrown {
    let given = ops::type_with_article(rt, given);
    rt.error("TypeError", format!("`{function}` needs {wanted}, not {given}"))
}

/// `text` in quotes, for an error message.
pub fn quoted(text: &str) -> String {
    let end = text.char_indices().nth(LONGEST_SHOWN).map_or(text.len(), |(at, _)| at);
    let shown = wholly_quoted(&text[..end]);
    if end < text.len() { shown + "…" } else { shown }
}

/// The same for text that is known to be short.
pub fn wholly_quoted(text: &str) -> String {
    let mut shown = String::from('"');
    for character in text.chars() {
        steelhead_runtime::write_escaped(character, &mut shown);
    }
    shown + "\""
}

#[inline]
pub fn receiver<T: Handle>(arguments: &[Value]) -> T {
    arguments[0].cast().expect("a method is found by the kind of its receiver")
}

/// The string is in one piece, so [`Str::as_str`] takes no memory.
#[inline]
pub fn string(rt: &Runtime, function: &str, value: Value) -> Result<Str> {
    let string: Str = value.cast().ok_or_else(|| wrong_type(rt, function, "a string", value))?;
    string.text(rt).map(|_| string)
}

#[inline]
pub fn float(rt: &Runtime, function: &str, value: Value) -> Result<f64> {
    ops::to_float(rt, value)?.ok_or_else(|| wrong_type(rt, function, "a number", value))
}

/// `value` must be where the collector sees it, as an argument is.
pub fn big<'a>(rt: &Runtime, function: &str, value: &'a Value) -> Result<Cow<'a, IBig>> {
    ops::big::view(value).ok_or_else(|| wrong_type(rt, function, "an int", *value))
}

/// An int for a count or a position, where all that is beyond 64 bits is equally far out.
#[inline]
pub fn int(rt: &Runtime, function: &str, value: Value) -> Result<i64> {
    match value.is(Kinds::INT) {
        true => Ok(saturated(value)),
        false => Err(wrong_type(rt, function, "an int", value)),
    }
}

/// The nearest 64-bit int to an int of any size.
#[inline]
pub fn saturated(int: Value) -> i64 {
    let is_negative = || int.cast::<BigInt>().is_some_and(|big| *big.get() < IBig::ZERO);
    int.as_int().unwrap_or_else(|| if is_negative() { i64::MIN } else { i64::MAX })
}

/// A position counted from either end, moved into `0..=length` as a slice's bound is.
pub fn clamped(position: i64, length: usize) -> usize {
    let length = length as i64;
    (if position < 0 { position + length } else { position }).clamp(0, length) as usize
}

/// The length of what can be iterated over.
#[inline]
pub fn sequence_length(rt: &Runtime, function: &str, value: Value) -> Result<usize> {
    ops::length(value)
        .ok_or_else(|| wrong_type(rt, function, "a list, tuple, string, map or range", value))
}

/// Checked before the first call, so that an empty list does not hide the mistake.
#[inline]
pub fn callable(rt: &Runtime, function: &str, value: Value) -> Result<Value> {
    match value.is(Kinds::CLOSURE | Kinds::CLASS) || ops::function_name(value).is_some() {
        true => Ok(value),
        false => Err(wrong_type(rt, function, "a function", value)),
    }
}
