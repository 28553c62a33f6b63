//! The methods of strings. Positions count code points.

use super::arguments::{self, receiver, string};
use super::text;
use steelhead_runtime::{
    Builtin, BuiltinFn, Intrinsic, Kinds, PIECE, Result, Runtime, Str, Value, ops,
};
use unicode_ident::{is_xid_continue, is_xid_start};

const fn method(name: &'static str, arity: usize, returns: Kinds, run: BuiltinFn) -> Builtin {
    Builtin::new(name, arity, arity, run).pure().returns(returns)
}

pub const METHODS: &[Builtin] = &[
    Builtin::new("split", 1, 2, split).pure().returns(Kinds::LIST),
    Builtin::new("find", 2, 3, find).pure().returns(Kinds::INLINE_INT.or(Kinds::NIL)),
    method("trim", 1, Kinds::STRING, trim),
    method("upper", 1, Kinds::STRING, |rt, arguments| {
        recase(rt, arguments, str::to_uppercase, text::write_upper)
    }),
    method("lower", 1, Kinds::STRING, |rt, arguments| {
        recase(rt, arguments, str::to_lowercase, text::write_lower)
    }),
    method("replace", 3, Kinds::STRING, replace),
    method("starts_with", 2, Kinds::BOOL, starts_with).intrinsic(Intrinsic::StartsWith),
    method("ends_with", 2, Kinds::BOOL, ends_with).intrinsic(Intrinsic::EndsWith),
    method("repeat", 2, Kinds::STRING, |rt, arguments| {
        let times = arguments::int(rt, "repeat", arguments[1])?.max(0) as usize;
        receiver::<Str>(arguments).repeat(rt, times).map(Value::from)
    }),
    method("is_digit", 1, Kinds::BOOL, |rt, arguments| all_are(rt, arguments, is_digit))
        .intrinsic(Intrinsic::CharacterTest(is_digit)),
    method("is_alpha", 1, Kinds::BOOL, |rt, arguments| all_are(rt, arguments, is_letter))
        .intrinsic(Intrinsic::CharacterTest(is_letter)),
    method("is_space", 1, Kinds::BOOL, |rt, arguments| all_are(rt, arguments, is_space))
        .intrinsic(Intrinsic::CharacterTest(is_space)),
];

/// Unicode's spaces and, as in Python, the four ASCII separators.
#[inline]
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1C'..='\x1F')
}

/// The digits of every script, and raised and lowered ones; not fractions or Roman numerals.
#[inline]
fn is_digit(character: char) -> bool {
    match character {
        '\0'..='\x7F' => character.is_ascii_digit(),
        '¹' | '²' | '³' | '⁰' | '⁴'..='⁹' | '₀'..='₉' => true,
        _ => character.is_numeric() && is_xid_continue(character) && !is_xid_start(character),
    }
}

#[inline]
fn is_letter(character: char) -> bool {
    match character.is_ascii() {
        true => character.is_ascii_alphabetic(),
        false => character.is_alphabetic() && is_xid_start(character) && !character.is_numeric(),
    }
}

#[inline]
fn all_are(rt: &Runtime, arguments: &[Value], test: impl Fn(char) -> bool) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    Ok(Value::bool(!text.is_empty() && text::all(rt, text.text(rt)?, test)?))
}

fn split(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let text = text.text(rt)?;
    let Some(&separator) = arguments.get(1) else {
        return text::split_where(rt, text, is_space, |part| !part.is_empty());
    };
    let separator = string(rt, "split", separator)?;
    match *separator.as_str().as_bytes() {
        [] => {
            Err(rt.error("ValueError", "the separator is empty; `list(text)` gives the characters"))
        }
        // Parts tend to be short, and then a plain scan beats setting up a search.
        [byte] => text::split_where(rt, text, |character| character == char::from(byte), |_| true),
        _ => text::split_at_each(rt, text, separator.as_str()),
    }
}

fn find(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    /// In characters. Copying so few costs little more than the call.
    const LONGEST_COPIED_END: usize = 4096;
    let (text, part) = (receiver::<Str>(arguments), string(rt, "find", arguments[1])?);
    let start = arguments.get(2).map_or(Ok(0), |&start| arguments::int(rt, "find", start))?;
    if start > text.len() as i64 {
        return Ok(Value::NIL);
    }
    let start = arguments::clamped(start, text.len());
    // A look at the end of a text that is being appended to need not join its parts.
    let (text, skipped) = match text.is_pending() && text.len() - start <= LONGEST_COPIED_END {
        true => (text.slice(rt, start, text.len())?, 0),
        false => (text, start),
    };
    let rest = &text.text(rt)?[text.byte_offset(rt, skipped)?..];
    let Some(at) = ops::find_text(rt, rest, part.as_str())? else { return Ok(Value::NIL) };
    Ok(Value::count(start + if text.is_ascii() { at } else { rt.count_characters(&rest[..at])? }))
}

fn trim(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let trimmed = text::trim(rt, text.text(rt)?, is_space)?;
    if trimmed.len() == text.byte_len() { Ok(arguments[0]) } else { rt.string(trimmed) }
}

fn recase(
    rt: &Runtime,
    arguments: &[Value],
    whole: fn(&str) -> String,
    in_pieces: fn(&Runtime, &str, &mut String) -> Result<()>,
) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let text = text.text(rt)?;
    if text.len() <= PIECE {
        return rt.string(&whole(text));
    }
    rt.build_string(|out| in_pieces(rt, text, out))
}

fn replace(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let (old, new) = (string(rt, "replace", arguments[1])?, string(rt, "replace", arguments[2])?);
    let (text, old, new) = (text.text(rt)?, old.as_str(), new.as_str());
    if new.len() > old.len() && text.len().saturating_mul(new.len()) > rt.memory_limit() {
        let count =
            ops::occurrences(rt, text, old).try_fold(0, |count, at| at.map(|_| count + 1))?;
        rt.reserve((new.len() - old.len()).saturating_mul(count))?;
    }
    rt.build_string(|out| {
        let mut copied = 0;
        for at in ops::occurrences(rt, text, old) {
            let at = at?;
            rt.write_text(out, &text[copied..at])?;
            rt.write_text(out, new)?;
            copied = at + old.len();
        }
        rt.write_text(out, &text[copied..])
    })
}

fn starts_with(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let start = string(rt, "starts_with", arguments[1])?;
    receiver::<Str>(arguments).starts_with(rt, start).map(Value::bool)
}

fn ends_with(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let end = string(rt, "ends_with", arguments[1])?;
    receiver::<Str>(arguments).ends_with(rt, end).map(Value::bool)
}
