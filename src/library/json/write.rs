//! Writes JSON on one line, spaced as Python's `json.dumps` spaces it, with open containers on a
//! stack of its own.

use rustc_hash::FxHashSet;
use std::fmt::Write;
use steelhead_runtime::{Kinds, Result, Runtime, Unpacked, Value, ops};

/// A cycle nests without end, so it is enough to look out for one below this depth.
const UNTRACKED_DEPTH: usize = 32;

/// The caller keeps `value` alive, and with it all the containers on the stack.
pub fn write(rt: &Runtime, mut value: Value, out: &mut String) -> Result<()> {
    let mut open: Vec<(Value, usize)> = Vec::new();
    let mut being_written = FxHashSet::default();
    loop {
        rt.poll()?;
        rt.make_room_for_text(out, 0)?;
        if value.is(Kinds::LIST | Kinds::TUPLE | Kinds::MAP) {
            if open.len() >= UNTRACKED_DEPTH && !rt.insert_in(&mut being_written, value)? {
                return Err(rt.error("ValueError", "JSON cannot hold a value that contains itself"));
            }
            out.push(if value.is(Kinds::MAP) { '{' } else { '[' });
            rt.push_to(&mut open, (value, 0))?;
        } else {
            write_scalar(rt, value, out)?;
        }
        value = loop {
            let Some((container, next)) = open.last_mut() else { return Ok(()) };
            if let Some(item) = next_item(rt, *container, next, out)? {
                break item;
            }
            rt.poll()?;
            rt.make_room_for_text(out, 0)?;
            out.push(if container.is(Kinds::MAP) { '}' } else { ']' });
            being_written.remove(container);
            open.pop();
        };
    }
}

/// Writes what stands before the item at or after position `next`, and gives that item.
fn next_item(
    rt: &Runtime,
    container: Value,
    next: &mut usize,
    out: &mut String,
) -> Result<Option<Value>> {
    let found = match container.unpack() {
        Unpacked::List(list) => list.get(rt, *next).map(|item| (*next, None, item)),
        Unpacked::Tuple(tuple) => tuple.items().get(*next).map(|&item| (*next, None, item)),
        Unpacked::Map(map) => map.entry_from(*next).map(|(at, key, item)| (at, Some(key), item)),
        _ => None,
    };
    let Some((position, key, item)) = found else { return Ok(None) };
    out.push_str(if *next == 0 { "" } else { ", " });
    *next = position + 1;
    if let Some(key) = key {
        if !key.is(Kinds::STRING | Kinds::NUMBER | Kinds::BOOL | Kinds::NIL) {
            let key = ops::type_with_article(rt, key);
            return Err(rt.error("TypeError", format!("JSON cannot hold {key} as a key")));
        }
        let quote = if key.is(Kinds::STRING) { "" } else { "\"" };
        out.push_str(quote);
        write_scalar(rt, key, out)?;
        out.extend([quote, ": "]);
    }
    Ok(Some(item))
}

fn write_scalar(rt: &Runtime, value: Value, out: &mut String) -> Result<()> {
    match value.unpack() {
        Unpacked::Nil => out.push_str("null"),
        Unpacked::String(text) => write_string(rt, text.text(rt)?, out)?,
        Unpacked::Float(number) if !number.is_finite() => {
            let shown = ops::to_string(rt, value)?;
            return Err(rt.error("ValueError", format!("JSON cannot hold {shown}")));
        }
        _ if value.is(Kinds::NUMBER | Kinds::BOOL) => ops::write_value(rt, value, out)?,
        _ => {
            let sort = ops::type_with_article(rt, value);
            return Err(rt.error("TypeError", format!("JSON cannot hold {sort}")));
        }
    }
    Ok(())
}

fn write_string(rt: &Runtime, text: &str, out: &mut String) -> Result<()> {
    rt.make_room_for_text(out, text.len())?;
    out.push('"');
    let mut rest = text;
    loop {
        let is_plain = |byte| byte >= b' ' && byte != b'"' && byte != b'\\';
        let plain = rt.run_length(rest.as_bytes(), is_plain)?;
        rt.write_text(out, &rest[..plain])?;
        let Some(&byte) = rest.as_bytes().get(plain) else { break };
        rt.poll()?;
        rest = &rest[plain + 1..];
        match byte {
            b'"' | b'\\' => out.extend(['\\', byte.into()]),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            b'\x08' => out.push_str("\\b"),
            b'\x0C' => out.push_str("\\f"),
            _ => _ = write!(out, "\\u{byte:04x}"),
        }
    }
    out.push('"');
    Ok(())
}
