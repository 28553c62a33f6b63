//! Values as text. Containers are written from an explicit stack, so depth and cycles do no harm.

use crate::{
    Instance, Kinds, Result, Runtime, ShortText, Str, Symbol, Unpacked, Value, bytes, ops,
};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::fmt::Write;

const CONTAINERS: Kinds = Kinds::LIST.or(Kinds::TUPLE).or(Kinds::MAP).or(Kinds::INSTANCE);

/// What `type(value)` gives.
pub fn type_name(rt: &Runtime, value: Value) -> String {
    match value.unpack() {
        Unpacked::Nil | Unpacked::Internal => "nil",
        Unpacked::Bool(_) => "bool",
        Unpacked::Int(_) | Unpacked::BigInt(_) => "int",
        Unpacked::Float(_) => "float",
        Unpacked::String(_) => "string",
        Unpacked::List(_) => "list",
        Unpacked::Tuple(_) => "tuple",
        Unpacked::Map(_) => "map",
        Unpacked::Range(_) => "range",
        Unpacked::Class(_) => "class",
        Unpacked::Module(_) => "module",
        Unpacked::Closure(_) | Unpacked::Native(_) | Unpacked::Host(_) | Unpacked::Bound(_) => {
            "function"
        }
        Unpacked::Instance(instance) => return instance.class(rt).name().to_owned(),
    }
    .to_owned()
}

/// The same as a literal string, which compares with other literals by its address.
#[inline]
pub fn type_string(rt: &Runtime, value: Value) -> Result<Str> {
    let class = value.cast::<Instance>().map(|instance| instance.class(rt));
    let unshared = Cell::new(None);
    let known = match &class {
        Some(class) => class.name_string(),
        None if value.is(Kinds::OTHER) => &unshared,
        None => &rt.type_strings[value.kind().position()],
    };
    let name = known.get().map_or_else(|| Str::literal(rt, &type_name(rt, value)), Ok)?;
    known.set(Some(name));
    Ok(name)
}

/// "an int", "a list", "nil": a type as it stands in a message.
pub fn type_with_article(rt: &Runtime, value: Value) -> String {
    match type_name(rt, value) {
        name if value == Value::NIL => name,
        name if value.is(Kinds::INSTANCE) => format!("an instance of {name}"),
        name if value.is(Kinds::INT) => format!("an {name}"),
        name => format!("a {name}"),
    }
}

pub fn to_string(rt: &Runtime, value: Value) -> Result<String> {
    let mut text = String::new();
    write_value(rt, value, &mut text).map(|()| text)
}

pub fn repr(rt: &Runtime, value: Value) -> Result<String> {
    let mut text = String::new();
    write_repr(rt, value, &mut text).map(|()| text)
}

pub fn to_str(rt: &Runtime, value: Value) -> Result<Str> {
    value.cast::<Str>().map_or_else(|| concatenate(rt, &[value]), Ok)
}

/// The values as `print` shows them, joined into one string.
pub fn concatenate(rt: &Runtime, values: &[Value]) -> Result<Str> {
    let short = ShortText::build(rt, |text| {
        for &value in values {
            match value.cast::<Str>() {
                Some(part) => text.push_str(part)?,
                None => text.push_int(value.as_inline_int()?)?,
            }
        }
        Some(())
    });
    short.map_or_else(|| concatenate_any(rt, values), Ok)
}

#[inline(never)]
fn concatenate_any(rt: &Runtime, values: &[Value]) -> Result<Str> {
    // Appending to the first keeps `s = f"{s}{x}"` linear.
    let (start, rest) = match values.first().and_then(|first| first.cast::<Str>()) {
        Some(first) => (first, &values[1..]),
        None => (rt.empty_string(), values),
    };
    rt.with_text_buffer(|text| {
        rest.iter().try_for_each(|&value| write_value(rt, value, text))?;
        start.append(rt, text, rt.count_characters(text)?)
    })
}

impl Runtime {
    /// Lends `work` an empty buffer that is likely to have room already.
    #[inline]
    pub fn with_text_buffer<T>(&self, work: impl FnOnce(&mut String) -> T) -> T {
        /// A larger buffer is not worth holding on to.
        const LARGEST_SPARE: usize = 1 << 16;
        let mut text = self.spare_text.take();
        let result = work(&mut text);
        if text.capacity() <= LARGEST_SPARE {
            text.clear();
            self.spare_text.set(text);
        }
        result
    }

    /// A string of what `write` writes.
    #[inline]
    pub fn build_string(&self, write: impl FnOnce(&mut String) -> Result<()>) -> Result<Value> {
        self.with_text_buffer(|text| write(text).and_then(|()| self.string(text)))
    }
}

/// Writes a value as `print` shows it.
#[inline]
pub fn write_value(rt: &Runtime, value: Value, out: &mut String) -> Result<()> {
    match value.cast::<Str>() {
        Some(text) => rt.write_text(out, text.text(rt)?),
        None if let Some(number) = value.as_inline_int() => {
            rt.write_text(out, itoa::Buffer::new().format(number))
        }
        None if value.is(CONTAINERS) => write_repr(rt, value, out),
        None => write_start(rt, value, out).map(drop),
    }
}

/// A container that is being written, and how many of its parts have been.
struct Open {
    container: Value,
    /// The position of the next item; for a map, twice that of its entry, plus one for the value.
    next: usize,
}

/// The fields that open instances have yet to write, the next one last. `None` ends an instance.
type Unwritten = Vec<Option<(Symbol, Value)>>;

/// Writes a value as it shows inside a list.
pub fn write_repr(rt: &Runtime, mut value: Value, out: &mut String) -> Result<()> {
    let root = value;
    let mut open: Vec<Open> = Vec::new();
    let mut unwritten = Unwritten::new();
    let mut being_written = FxHashSet::default();
    loop {
        rt.poll_if_long(out.len())?;
        if write_start(rt, value, out)? {
            if rt.insert_in(&mut being_written, value)? {
                rt.push_to(&mut open, Open { container: value, next: 0 })?;
                if let Some(instance) = value.cast::<Instance>() {
                    let fields = instance.fields(rt).into_iter().rev();
                    rt.make_room_in(&mut unwritten, fields.len() + 1)?;
                    unwritten.extend([None].into_iter().chain(fields.map(Some)));
                }
            } else {
                out.push_str("...");
                out.push(closing_bracket(value));
            }
        }
        value = loop {
            let Some(innermost) = open.last_mut() else {
                // The open containers were safe from the collector because the root was.
                std::hint::black_box(root);
                return Ok(());
            };
            if let Some(part) = next_part(rt, innermost, &mut unwritten, out)? {
                break part;
            }
            rt.poll_if_long(out.len())?;
            rt.make_room_for_text(out, 0)?;
            if innermost.next == 1 && innermost.container.is(Kinds::TUPLE) {
                out.push(',');
            }
            out.push(closing_bracket(innermost.container));
            being_written.remove(&innermost.container);
            open.pop();
        };
    }
}

/// Writes all of a simple value, or the start of a container and returns true.
fn write_start(rt: &Runtime, value: Value, out: &mut String) -> Result<bool> {
    let named = |before: &str, name: &str, after: &str, out: &mut String| {
        rt.make_room_for_text(out, name.len()).map(|()| out.extend([before, name, after]))
    };
    rt.make_room_for_text(out, 0)?;
    if value.as_inline_int().is_none() && (rt.rules.write_value)(rt, value, out) {
        return Ok(false);
    }
    match value.unpack() {
        Unpacked::Nil | Unpacked::Internal => out.push_str("nil"),
        Unpacked::Bool(truth) => out.push_str(if truth { "true" } else { "false" }),
        Unpacked::Int(number) => bytes::push(out, itoa::Buffer::new().format(number)),
        Unpacked::BigInt(number) => ops::big::write_digits(rt, number.get(), out)?,
        Unpacked::Float(number) => write_float_repr(number, out),
        Unpacked::String(text) => (rt.rules.write_quoted)(rt, text.text(rt)?, out)?,
        Unpacked::Class(class) => named("<class ", class.name(), ">", out)?,
        Unpacked::Module(module) => named("<module ", module.name(), ">", out)?,
        Unpacked::Range(range) => match range.bounds() {
            (start, stop, 1) => _ = write!(out, "range({start}, {stop})"),
            (start, stop, step) => _ = write!(out, "range({start}, {stop}, {step})"),
        },
        Unpacked::Closure(_) | Unpacked::Native(_) | Unpacked::Host(_) | Unpacked::Bound(_) => {
            named("<fn ", &ops::function_name(value).unwrap_or_default(), ">", out)?
        }
        Unpacked::List(_) => out.push('['),
        Unpacked::Tuple(_) => out.push('('),
        Unpacked::Map(_) => out.push('{'),
        Unpacked::Instance(instance) => named("", instance.class(rt).name(), "(", out)?,
    }
    Ok(value.is(CONTAINERS))
}

fn closing_bracket(container: Value) -> char {
    match container.kind() {
        Kinds::LIST => ']',
        Kinds::MAP => '}',
        _ => ')',
    }
}

/// Writes what stands before the next part of a container, and gives that part.
fn next_part(
    rt: &Runtime,
    open: &mut Open,
    unwritten: &mut Unwritten,
    out: &mut String,
) -> Result<Option<Value>> {
    let mut separator = if open.next == 0 { "" } else { ", " };
    let part = match open.container.unpack() {
        Unpacked::List(list) => list.get(rt, open.next),
        Unpacked::Tuple(tuple) => tuple.items().get(open.next).copied(),
        Unpacked::Map(map) => map.entry_from(open.next / 2).map(|(position, key, value)| {
            let is_value = open.next % 2 == 1;
            separator = if is_value { ": " } else { separator };
            open.next = position * 2 + usize::from(is_value);
            if is_value { value } else { key }
        }),
        _ => {
            let Some((name, value)) = unwritten.pop().flatten() else { return Ok(None) };
            out.push_str(std::mem::replace(&mut separator, ": "));
            rt.write_text(out, &rt.symbol_name(name))?;
            Some(value)
        }
    };
    if part.is_some() {
        out.push_str(separator);
        open.next += 1;
    }
    Ok(part)
}

/// Writes a string in double quotes, with escapes.
pub fn write_quoted(rt: &Runtime, text: &str, out: &mut String) -> Result<()> {
    write_between(rt, '"', text, out, write_escaped)
}

/// Writes a string between two of `quote`. `escape` writes a character in up to six bytes.
#[inline]
pub fn write_between(
    rt: &Runtime,
    quote: char,
    text: &str,
    out: &mut String,
    escape: impl Fn(char, &mut String),
) -> Result<()> {
    const LONGEST_ESCAPE: usize = 6;
    rt.make_room_for_text(out, text.len())?;
    out.push(quote);
    for piece in rt.text_pieces(text) {
        let piece = piece?;
        rt.make_room_for_text(out, LONGEST_ESCAPE * piece.len())?;
        for character in piece.chars() {
            escape(character, out);
        }
    }
    out.push(quote);
    Ok(())
}

/// Writes a character as it stands between double quotes.
#[inline]
pub fn write_escaped(character: char, out: &mut String) {
    match character {
        '"' | '\\' => out.extend(['\\', character]),
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        '\r' => out.push_str("\\r"),
        '\0' => out.push_str("\\0"),
        _ if character.is_control() => out.extend(character.escape_unicode()),
        _ => out.push(character),
    }
}

/// Writes the shortest digits that read back as `number`, laid out as Python's `repr` does.
pub fn write_float_repr(number: f64, out: &mut String) {
    if !number.is_finite() {
        return out.push_str(if number.is_nan() {
            "nan"
        } else if number > 0.0 {
            "inf"
        } else {
            "-inf"
        });
    }
    let mut buffer = ryu::Buffer::new();
    let shortest = buffer.format_finite(number);
    // Ryu differs only in its exponents, and in writing 0.00001 where Python writes 1e-05.
    if (1e-4..1e15).contains(&number.abs()) {
        bytes::push(out, shortest);
    } else if let Some((digits, exponent)) = shortest.split_once('e') {
        _ = write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0));
    } else if let Some((sign, digits)) =
        shortest.split_once("0.0000").filter(|_| number.abs() < 1e-4)
    {
        let point = if digits.len() > 1 { "." } else { "" };
        _ = write!(out, "{sign}{}{point}{}e-05", &digits[..1], &digits[1..]);
    } else {
        out.push_str(shortest);
    }
}
