//! The methods of strings. Positions count code points.

use super::arguments::{self, receiver, string};
use steelhead_runtime::{
    Builtin, BuiltinFn, Intrinsic, Kinds, List, Result, Runtime, Str, Value, ops, same_bytes,
};
use unicode_ident::{is_xid_continue, is_xid_start};

const fn method(name: &'static str, arity: usize, returns: Kinds, run: BuiltinFn) -> Builtin {
    Builtin::new(name, arity, arity, run).pure().returns(returns)
}

pub const METHODS: &[Builtin] = &[
    Builtin::new("split", 1, 2, split).pure().returns(Kinds::LIST),
    Builtin::new("find", 2, 3, find).pure().returns(Kinds::INLINE_INT.or(Kinds::NIL)),
    method("trim", 1, Kinds::STRING, trim),
    method("upper", 1, Kinds::STRING, |rt, arguments| recase(rt, arguments, str::to_uppercase)),
    method("lower", 1, Kinds::STRING, |rt, arguments| recase(rt, arguments, str::to_lowercase)),
    method("replace", 3, Kinds::STRING, replace),
    method("starts_with", 2, Kinds::BOOL, starts_with),
    method("ends_with", 2, Kinds::BOOL, ends_with),
    method("repeat", 2, Kinds::STRING, |rt, arguments| {
        repeat(rt, receiver(arguments), arguments::int(rt, "repeat", arguments[1])?.max(0) as usize)
    }),
    method("is_digit", 1, Kinds::BOOL, |_, arguments| all_are(arguments, is_digit))
        .intrinsic(Intrinsic::CharacterTest(is_digit)),
    method("is_alpha", 1, Kinds::BOOL, |_, arguments| all_are(arguments, is_letter))
        .intrinsic(Intrinsic::CharacterTest(is_letter)),
    method("is_space", 1, Kinds::BOOL, |_, arguments| all_are(arguments, is_space))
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
fn all_are(arguments: &[Value], test: impl Fn(char) -> bool) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    Ok(Value::bool(!text.is_empty() && text.as_str().chars().all(test)))
}

/// A new list of new strings.
pub fn list_of_strings<'a>(rt: &Runtime, parts: impl Iterator<Item = &'a str>) -> Result<Value> {
    let list = List::new(rt);
    for part in parts {
        rt.poll()?;
        list.push(rt, rt.string(part)?)?;
    }
    Ok(list.into())
}

fn split(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let text = text.as_str();
    let Some(&separator) = arguments.get(1) else {
        return list_of_strings(rt, text.split(is_space).filter(|part| !part.is_empty()));
    };
    let separator = string(rt, "split", separator)?;
    match *separator.as_str().as_bytes() {
        [] => {
            Err(rt.error("ValueError", "the separator is empty; `list(text)` gives the characters"))
        }
        // Parts tend to be short, and then a plain scan beats setting up a search.
        [byte] => list_of_strings(rt, text.split(|character| character == char::from(byte))),
        _ => list_of_strings(rt, text.split(separator.as_str())),
    }
}

fn find(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let (text, part) = (receiver::<Str>(arguments), string(rt, "find", arguments[1])?);
    let start = arguments.get(2).map_or(Ok(0), |&start| arguments::int(rt, "find", start))?;
    if start > text.len() as i64 {
        return Ok(Value::NIL);
    }
    let start = arguments::clamped(start, text.len());
    let rest = &text.as_str()[text.byte_offset(rt, start)?..];
    let found = ops::find_text(rest, part.as_str());
    Ok(found.map_or(Value::NIL, |at| {
        Value::count(start + if text.is_ascii() { at } else { rest[..at].chars().count() })
    }))
}

fn trim(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let trimmed = text.as_str().trim_matches(is_space);
    if trimmed.len() == text.as_str().len() { Ok(arguments[0]) } else { rt.string(trimmed) }
}

fn recase(rt: &Runtime, arguments: &[Value], convert: fn(&str) -> String) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    rt.reserve(2 * text.as_str().len())?;
    rt.string(&convert(text.as_str()))
}

fn replace(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let text = receiver::<Str>(arguments);
    let (old, new) = (string(rt, "replace", arguments[1])?, string(rt, "replace", arguments[2])?);
    let (text, old, new) = (text.as_str(), old.as_str(), new.as_str());
    if new.len() > old.len() && text.len().saturating_mul(new.len()) > rt.memory_limit() {
        rt.reserve(text.matches(old).count().saturating_mul(new.len() - old.len()))?;
    }
    rt.build_string(|out| {
        let mut copied = 0;
        for at in occurrences(text, old) {
            rt.poll()?;
            ops::make_room(rt, out, at - copied + new.len())?;
            out.extend([&text[copied..at], new]);
            copied = at + old.len();
        }
        ops::make_room(rt, out, text.len() - copied).map(|()| out.push_str(&text[copied..]))
    })
}

/// An empty `part` is found before each character, and at the end.
fn occurrences(text: &str, part: &str) -> impl Iterator<Item = usize> {
    std::iter::successors(ops::find_text(text, part), move |&last| {
        let skipped =
            if part.is_empty() { text[last..].chars().next()?.len_utf8() } else { part.len() };
        ops::find_text(&text[last + skipped..], part).map(|at| last + skipped + at)
    })
}

fn starts_with(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let start = string(rt, "starts_with", arguments[1])?;
    let (text, start) = (receiver::<Str>(arguments), start.as_str().as_bytes());
    Ok(text
        .as_str()
        .as_bytes()
        .get(..start.len())
        .is_some_and(|head| same_bytes(head, start))
        .into())
}

fn ends_with(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let end = string(rt, "ends_with", arguments[1])?;
    let (text, end) = (receiver::<Str>(arguments), end.as_str().as_bytes());
    let at = text.as_str().len().checked_sub(end.len());
    Ok(at.is_some_and(|at| same_bytes(&text.as_str().as_bytes()[at..], end)).into())
}

pub fn repeat(rt: &Runtime, text: Str, times: usize) -> Result<Value> {
    if text.is_empty() {
        return Ok(text.into());
    }
    // Once as it is built, and once on the heap.
    rt.reserve(text.as_str().len().saturating_mul(times).saturating_mul(2))?;
    rt.string(&text.as_str().repeat(times))
}
