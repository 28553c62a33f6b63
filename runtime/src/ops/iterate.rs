//! Iteration. Its whole state is the sequence and two ints, so a loop allocates nothing.
//!
//! The *cursor* starts at zero. It is an index for lists, tuples and ranges, a byte offset for
//! strings, and an entry's position for maps. The *version* is a map's when the loop began.

use super::type_with_article;
use crate::{Column, Kinds, List, Map, Result, Runtime, Str, Unpacked, Value};

/// Gives the version, which is zero for what is not a map.
pub fn iteration_start(rt: &Runtime, sequence: Value) -> Result<Value> {
    match sequence.cast::<Map>() {
        Some(map) => Ok(Value::int(rt, map.version())),
        None if sequence.is(Kinds::LIST | Kinds::TUPLE | Kinds::STRING | Kinds::RANGE) => {
            Ok(Value::small(0))
        }
        None => Err(rt.error(
            "TypeError",
            format!("cannot iterate over {}", type_with_article(rt, sequence)),
        )),
    }
}

/// The item at `cursor` and the cursor after it, or `None` at the end.
#[inline]
pub fn iteration_next(
    rt: &Runtime,
    sequence: Value,
    cursor: usize,
    version: Value,
) -> Result<Option<(Value, usize)>> {
    Ok(match sequence.unpack() {
        Unpacked::List(list) => list.get(rt, cursor).map(|item| (item, cursor + 1)),
        Unpacked::Tuple(tuple) => tuple.items().get(cursor).map(|&item| (item, cursor + 1)),
        Unpacked::Range(range) => {
            range.get(cursor).map(|number| (Value::int(rt, number), cursor + 1))
        }
        Unpacked::String(text) => {
            let character = text.text(rt)?[cursor..].chars().next();
            character.map(|character| {
                (Str::from_char(rt, character).into(), cursor + character.len_utf8())
            })
        }
        Unpacked::Map(map) => {
            if version.as_int() != Some(map.version()) {
                return Err(
                    rt.error("ValueError", "a map's keys changed while it was being iterated over")
                );
            }
            map.entry_from(cursor).map(|(found, key, _)| (key, found + 1))
        }
        _ => None,
    })
}

/// Visits each item as a `for` loop would, and stops if the script is asked to.
#[inline]
pub fn for_each(
    rt: &Runtime,
    sequence: Value,
    mut visit: impl FnMut(Value) -> Result<()>,
) -> Result<()> {
    if let Some(list) = sequence.cast::<List>() {
        return list.iter(rt).try_for_each(|item| rt.poll().and_then(|()| visit(item)));
    }
    let (mut cursor, version) = (0, iteration_start(rt, sequence)?);
    while let Some((item, next)) = iteration_next(rt, sequence, cursor, version)? {
        rt.poll()?;
        visit(item)?;
        cursor = next;
    }
    Ok(())
}

/// A new list of the items.
pub fn to_list(rt: &Runtime, sequence: Value) -> Result<List> {
    match sequence.unpack() {
        Unpacked::List(list) => return list.copy(rt),
        Unpacked::Tuple(tuple) => return List::from_slice(rt, tuple.items()),
        Unpacked::Range(range) => return List::from_range(rt, range),
        _ => {}
    }
    let list = List::with_capacity(rt, super::length(sequence).unwrap_or(0))?;
    for_each(rt, sequence, |item| list.push(rt, item))?;
    Ok(list)
}

/// That part of the value as it is now, in a sequence that nothing else can change and that is
/// quick to index. Nil if the value has no such part.
pub fn column(rt: &Runtime, column: Column, value: Value) -> Result<Value> {
    Ok(match (column, value.unpack()) {
        (Column::Start, _) if value.is(Kinds::INT) => value,
        (Column::Items, Unpacked::Tuple(_) | Unpacked::Range(_)) => value,
        (Column::Items, Unpacked::String(text)) if text.is_ascii() => value,
        (Column::Items, Unpacked::List(_) | Unpacked::String(_)) => to_list(rt, value)?.into(),
        (Column::Items | Column::Keys, Unpacked::Map(map)) => {
            list_from_map(rt, map, |key, _| Ok(key))?
        }
        (Column::Values, Unpacked::Map(map)) => list_from_map(rt, map, |_, value| Ok(value))?,
        _ => Value::NIL,
    })
}

/// A new list with an item for each key and value.
#[inline]
pub fn list_from_map(
    rt: &Runtime,
    map: Map,
    item: impl Fn(Value, Value) -> Result<Value>,
) -> Result<Value> {
    let list = List::with_capacity(rt, map.len())?;
    for (key, value) in map.iter() {
        rt.poll()?;
        list.push(rt, item(key, value)?)?;
    }
    Ok(list.into())
}
