//! Iteration. Its whole state is the sequence and one int, the cursor, so a loop allocates nothing.
//!
//! The cursor is an index for lists, tuples and ranges, and a byte offset for strings. For maps
//! its low 32 bits are a position, and the rest are from the map's version when the loop began.

use super::type_with_article;
use crate::{Kinds, List, Map, Result, Runtime, Str, Unpacked, Value};

/// The bits of a map's version that a cursor holds.
pub const CURSOR_VERSION_MASK: u32 = 0x7FFF;

#[inline]
fn version_stamp(map: Map) -> usize {
    ((map.version() & CURSOR_VERSION_MASK) as usize) << u32::BITS
}

/// The first cursor.
pub fn iteration_start(rt: &Runtime, sequence: Value) -> Result<usize> {
    match sequence.cast::<Map>() {
        Some(map) => Ok(version_stamp(map)),
        None if sequence.is(Kinds::LIST | Kinds::TUPLE | Kinds::STRING | Kinds::RANGE) => Ok(0),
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
) -> Result<Option<(Value, usize)>> {
    Ok(match sequence.unpack() {
        Unpacked::List(list) => list.get(cursor).map(|item| (item, cursor + 1)),
        Unpacked::Tuple(tuple) => tuple.items().get(cursor).map(|&item| (item, cursor + 1)),
        Unpacked::Range(range) => {
            range.get(cursor).map(|number| (Value::int(rt, number), cursor + 1))
        }
        Unpacked::String(text) => {
            let character = text.as_str()[cursor..].chars().next();
            character.map(|character| {
                (Str::from_char(rt, character).into(), cursor + character.len_utf8())
            })
        }
        Unpacked::Map(map) => {
            let position = cursor & u32::MAX as usize;
            if cursor - position != version_stamp(map) {
                return Err(
                    rt.error("ValueError", "a map's keys changed while it was being iterated over")
                );
            }
            map.entry_from(position).map(|(found, key, _)| (key, cursor - position + found + 1))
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
        return list.iter().try_for_each(|item| rt.poll().and_then(|()| visit(item)));
    }
    let mut cursor = iteration_start(rt, sequence)?;
    while let Some((item, next)) = iteration_next(rt, sequence, cursor)? {
        rt.poll()?;
        visit(item)?;
        cursor = next;
    }
    Ok(())
}

/// A new list of the items.
pub fn to_list(rt: &Runtime, sequence: Value) -> Result<List> {
    if let Some(list) = sequence.cast::<List>() {
        // SAFETY: making a list changes no other.
        return List::from_slice(rt, unsafe { list.as_slice() });
    }
    let list = List::with_capacity(rt, super::length(sequence).unwrap_or(0))?;
    for_each(rt, sequence, |item| list.push(rt, item))?;
    Ok(list)
}
