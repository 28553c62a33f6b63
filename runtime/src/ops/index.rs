//! Indexing, slicing and unpacking.

use super::{repr, type_with_article};
use crate::{Fault, IBig, Kinds, List, Result, Runtime, Str, Tuple, Unpacked, Value};

/// Longer keys are cut short in an error message.
const LONGEST_KEY_SHOWN: usize = 200;

/// The number of items, characters or keys.
#[inline]
pub fn length(value: Value) -> Option<usize> {
    match value.unpack() {
        Unpacked::List(list) => Some(list.len()),
        Unpacked::String(text) => Some(text.len()),
        Unpacked::Tuple(tuple) => Some(tuple.items().len()),
        Unpacked::Map(map) => Some(map.len()),
        Unpacked::Range(range) => Some(range.exact_len().min(Value::INLINE_MAX as u64) as usize),
        _ => None,
    }
}

fn position(rt: &Runtime, sequence: Value, index: Value) -> Result<usize> {
    let length = length(sequence).ok_or_else(|| rt.fault(Fault::NotIndexable(sequence)))?;
    if !index.is(Kinds::INT) {
        return Err(rt.fault(Fault::IndexNotAnInt { sequence, index }));
    }
    let signed = index.as_inline_int().unwrap_or(Value::INLINE_MAX);
    let position =
        if signed < 0 && rt.rules.negative_indices { signed + length as i64 } else { signed }
            as usize;
    if position < length {
        Ok(position)
    } else {
        Err(rt.fault(Fault::IndexOutOfRange { sequence, index: &repr(rt, index)?, length }))
    }
}

pub fn get_index(rt: &Runtime, container: Value, index: Value) -> Result<Value> {
    let at = || position(rt, container, index);
    match container.unpack() {
        Unpacked::Map(map) => match map.get(rt, index)? {
            Some(value) => Ok(value),
            None => {
                let mut key = repr(rt, index)?;
                if let Some((cut, _)) = key.char_indices().nth(LONGEST_KEY_SHOWN) {
                    key.replace_range(cut.., "…");
                }
                Err(rt.error("KeyError", format!("key {key} is not in the map")))
            }
        },
        Unpacked::List(list) => Ok(list.get(rt, at()?).unwrap_or(Value::NIL)),
        Unpacked::Tuple(tuple) => Ok(tuple.items()[at()?]),
        Unpacked::String(text) => at().and_then(|at| text.character(rt, at)).map(Value::from),
        Unpacked::Range(range) => {
            // A range can be longer than `position` counts.
            let (length, (start, _, step)) = (i128::from(range.exact_len()), range.bounds());
            let from_start =
                |at: i128| if at < 0 && rt.rules.negative_indices { at + length } else { at };
            let inside = index
                .as_int()
                .map(i128::from)
                .map(from_start)
                .filter(|at| (0..length).contains(at));
            let at = inside.map_or_else(|| at().map(|at| at as i128), Ok)?;
            Ok(Value::int(rt, (i128::from(start) + at * i128::from(step)) as i64))
        }
        _ => Err(rt.fault(Fault::NotIndexable(container))),
    }
}

pub fn set_index(rt: &Runtime, container: Value, index: Value, value: Value) -> Result<()> {
    match container.unpack() {
        Unpacked::Map(map) => map.set(rt, index, value),
        Unpacked::List(list) => list.set(rt, position(rt, container, index)?, value).map(drop),
        Unpacked::Tuple(_) | Unpacked::String(_) | Unpacked::Range(_) => Err(rt.error(
            "TypeError",
            format!(
                "cannot assign to an item of {}: it is immutable",
                type_with_article(rt, container)
            ),
        )),
        _ => Err(rt.fault(Fault::NotIndexable(container))),
    }
}

/// A copy of part of a sequence. A bound that was left out is nil.
#[inline]
pub fn slice(rt: &Runtime, sequence: Value, start: Value, end: Value) -> Result<Value> {
    let usual_bounds = |length: usize| {
        let clamp = |bound: Value, default: usize| match bound.as_inline_int() {
            Some(at) => Some(clamp_bound(at, length)),
            None => (bound == Value::NIL).then_some(default),
        };
        let start = clamp(start, 0)?;
        Some(start..clamp(end, length)?.max(start))
    };
    if let Some(text) = sequence.cast::<Str>()
        && let Some(bounds) = usual_bounds(text.len())
    {
        return text.slice(rt, bounds.start, bounds.end).map(Value::from);
    }
    if let Some(list) = sequence.cast::<List>()
        && let Some(bounds) = usual_bounds(list.len())
    {
        return list.slice(rt, bounds).map(Value::from);
    }
    any_slice(rt, sequence, start, end)
}

#[inline]
fn clamp_bound(at: i64, length: usize) -> usize {
    (if at < 0 { at + length as i64 } else { at }).clamp(0, length as i64) as usize
}

#[inline(never)]
fn any_slice(rt: &Runtime, sequence: Value, start: Value, end: Value) -> Result<Value> {
    let cannot =
        || rt.error("TypeError", format!("cannot slice {}", type_with_article(rt, sequence)));
    let length =
        length(sequence).filter(|_| !sequence.is(Kinds::MAP | Kinds::RANGE)).ok_or_else(cannot)?;
    let clamp = |bound: Value, default: usize| match bound.unpack() {
        Unpacked::Nil => Ok(default),
        Unpacked::Int(at) => Ok(clamp_bound(at, length)),
        Unpacked::BigInt(at) => Ok(if *at.get() < IBig::ZERO { 0 } else { length }),
        _ => Err(rt.error(
            "TypeError",
            format!("a slice bound must be an int, not {}", type_with_article(rt, bound)),
        )),
    };
    let start = clamp(start, 0)?;
    let end = clamp(end, length)?.max(start);
    Ok(match sequence.unpack() {
        Unpacked::String(text) => text.slice(rt, start, end)?.into(),
        Unpacked::Tuple(tuple) => Tuple::new(rt, &tuple.items()[start..end])?.into(),
        Unpacked::List(list) => list.slice(rt, start..end)?.into(),
        _ => return Err(cannot()),
    })
}

/// Hands `store` each item of a tuple or list that must have exactly `count`.
#[inline]
pub fn unpack(
    rt: &Runtime,
    value: Value,
    count: usize,
    mut store: impl FnMut(usize, Value),
) -> Result<()> {
    let found = match value.unpack() {
        Unpacked::Tuple(tuple) if tuple.items().len() == count => {
            tuple.items().iter().enumerate().for_each(|(index, &item)| store(index, item));
            return Ok(());
        }
        Unpacked::List(list) if list.len() == count => {
            list.iter(rt).enumerate().for_each(|(index, item)| store(index, item));
            return Ok(());
        }
        Unpacked::Tuple(tuple) => tuple.items().len(),
        Unpacked::List(list) => list.len(),
        _ => {
            return Err(
                rt.error("TypeError", format!("cannot unpack {}", type_with_article(rt, value)))
            );
        }
    };
    let plural = if count == 1 { "" } else { "s" };
    Err(rt
        .error("ValueError", format!("expected {count} value{plural} to unpack, but got {found}")))
}
