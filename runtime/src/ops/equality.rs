//! Truth, equality and membership.

use super::{big, compare_numbers, find_text};
use crate::{Items, Kinds, List, PIECE, Result, Runtime, Str, Tuple, Unpacked, Value};
use rustc_hash::FxHashSet;

/// Containers compared before the comparison starts to look out for cycles.
const UNTRACKED_CONTAINERS: usize = 1000;

#[inline]
pub fn truthy(rt: &Runtime, value: Value) -> bool {
    let empty = match value.unpack() {
        Unpacked::Nil => return false,
        Unpacked::Bool(truth) => return truth,
        Unpacked::Int(number) => number == 0,
        Unpacked::Float(number) => number == 0.0,
        Unpacked::String(text) => text.is_empty(),
        Unpacked::List(list) => list.is_empty(),
        Unpacked::Tuple(tuple) => tuple.items().is_empty(),
        _ => false,
    };
    !(empty && value.is(rt.rules.false_when_empty))
}

/// The answer, unless both are containers of one kind whose items must decide.
#[inline(always)]
fn shallow_equal(rt: &Runtime, left: Value, right: Value) -> Result<Option<bool>> {
    if left.both_inline_ints(right) {
        return Ok(Some(left == right));
    } else if let (Some(left), Some(right)) = (left.cast::<Str>(), right.cast::<Str>()) {
        return left.equals_or_stop(rt, right).map(Some);
    } else if let (Some(left), Some(right)) = (left.cast::<Tuple>(), right.cast::<Tuple>()) {
        // Most tuples that differ do so in an int near their start.
        let differ = |(a, b): (&Value, &Value)| a.both_inline_ints(*b) && a != b;
        return Ok(left.items().iter().zip(right.items()).take(2).any(differ).then_some(false));
    }
    shallow_equal_rarely(rt, left, right)
}

fn shallow_equal_rarely(rt: &Runtime, left: Value, right: Value) -> Result<Option<bool>> {
    let as_number = |value: Value| match value.as_bool() {
        Some(truth) if rt.rules.bools_equal_numbers => Some(Value::small(truth.into())),
        _ => value.is(Kinds::NUMBER).then_some(value),
    };
    Ok(Some(match (left.unpack(), right.unpack()) {
        (Unpacked::List(_), Unpacked::List(_)) | (Unpacked::Map(_), Unpacked::Map(_)) => {
            return Ok(None);
        }
        (Unpacked::BigInt(left), Unpacked::BigInt(right)) => {
            rt.poll_if_long(size_of_val(big::words(left.get())))?;
            left.get() == right.get()
        }
        _ => match (as_number(left), as_number(right)) {
            (Some(left), Some(right)) => compare_numbers(rt.rules.mixed_numbers, left, right)
                .is_some_and(|order| order.is_eq()),
            _ => left == right,
        },
    }))
}

#[inline(always)]
pub fn equal(rt: &Runtime, left: Value, right: Value) -> Result<bool> {
    shallow_equal(rt, left, right)?.map_or_else(|| flat_equal(rt, left, right), Ok)
}

/// For two containers of one kind. Lists and tuples of simple items need no list of pairs.
fn flat_equal(rt: &Runtime, left: Value, right: Value) -> Result<bool> {
    // SAFETY: comparing changes no list.
    let (Some(these), Some(those)) = (unsafe { (left.boxed_items(), right.boxed_items()) }) else {
        return match (left.cast(), right.cast()) {
            (Some(left), Some(right)) => raw_lists_equal(rt, left, right),
            _ => containers_equal(rt, (left, right)),
        };
    };
    if these.len() != those.len() {
        return Ok(false);
    } else if these.len() > PIECE {
        return containers_equal(rt, (left, right));
    }
    rt.poll_if_long(size_of_val(these))?;
    for (&a, &b) in these.iter().zip(those) {
        match shallow_equal(rt, a, b)? {
            Some(true) => {}
            Some(false) => return Ok(false),
            None => return containers_equal(rt, (left, right)),
        }
    }
    Ok(true)
}

/// For two lists of which one at least is raw, so that no pair of their items needs going into.
fn raw_lists_equal(rt: &Runtime, left: List, right: List) -> Result<bool> {
    if left.len() != right.len() {
        return Ok(false);
    }
    rt.poll_if_long(left.len() * size_of::<Value>())?;
    let known = left.known_equal_items(rt, right)?;
    if left.form() == right.form() {
        return Ok(known == left.len());
    }
    for span in rt.spans(left.len()) {
        for (a, b) in span?.filter_map(|index| left.get(rt, index).zip(right.get(rt, index))) {
            if shallow_equal(rt, a, b)? != Some(true) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Works from a list of pairs, not by recursion. A pair met again is taken as equal, so cyclic data
/// is equal unless a difference can be reached.
#[inline(never)]
fn containers_equal(rt: &Runtime, roots: (Value, Value)) -> Result<bool> {
    let (mut pair, mut pending) = (roots, Vec::new());
    let mut seen = FxHashSet::default();
    for compared in 0.. {
        rt.poll()?;
        let is_new = compared < UNTRACKED_CONTAINERS || rt.insert_in(&mut seen, pair)?;
        if is_new && !items_may_be_equal(rt, pair, &mut pending)? {
            return Ok(false);
        }
        let Some(next) = pending.pop() else { break };
        pair = next;
    }
    // The pending containers were safe from the collector because the roots were.
    std::hint::black_box(roots);
    Ok(true)
}

/// Compares the simple items of two containers of one kind, and adds the others to `pending`.
#[inline(always)]
fn items_may_be_equal(
    rt: &Runtime,
    (left, right): (Value, Value),
    pending: &mut Vec<(Value, Value)>,
) -> Result<bool> {
    let mut may_be_equal = |a, b| match shallow_equal(rt, a, b)? {
        Some(same) => Ok(same),
        None => rt.push_to(pending, (a, b)).map(|()| true),
    };
    if let (Unpacked::Map(left), Unpacked::Map(right)) = (left.unpack(), right.unpack()) {
        if left.len() != right.len() {
            return Ok(false);
        }
        for (key, a) in left.iter() {
            rt.poll()?;
            if !right.get(rt, key)?.map_or(Ok(false), |b| may_be_equal(a, b))? {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    // SAFETY: comparing changes no list.
    let (Some(left), Some(right)) = (unsafe { (left.boxed_items(), right.boxed_items()) }) else {
        let lists = left.cast().zip(right.cast());
        return lists.map_or(Ok(false), |(left, right)| raw_lists_equal(rt, left, right));
    };
    if left.len() != right.len() {
        return Ok(false);
    }
    for span in rt.spans(left.len()) {
        for index in span? {
            if !may_be_equal(left[index], right[index])? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The index of the first item that equals `wanted`, in a list or a tuple.
#[inline]
pub fn position_in(rt: &Runtime, sequence: Value, wanted: Value) -> Result<Option<usize>> {
    // SAFETY: comparing changes no list.
    match unsafe { sequence.boxed_items() } {
        Some(items) => position_of(rt, items, wanted),
        None => sequence.cast().map_or(Ok(None), |list| position_in_raw(rt, list, wanted)),
    }
}

fn position_in_raw(rt: &Runtime, list: List, wanted: Value) -> Result<Option<usize>> {
    let float = wanted.as_float().or(wanted.as_inline_int().map(|int| int as f64));
    // SAFETY: comparing changes no list.
    match unsafe { list.items() } {
        Items::Float(items) if let Some(float) = float => find(rt, items, |item| item == float),
        Items::Numbers(items) if let Some(float) = float => {
            find(rt, items, |item| item.to_float() == float)
        }
        Items::Int32(items) if let Some(int) = wanted.as_int() => {
            find(rt, items, |item| i64::from(item) == int)
        }
        Items::Int64(items) if let Some(int) = wanted.as_int() => {
            find(rt, items, |item| item == int)
        }
        Items::Unsigned(items) if let Some(int) = wanted.as_unsigned() => {
            find(rt, items, |item| item == int)
        }
        Items::Bool(items) if let Some(truth) = wanted.as_bool() => {
            find(rt, items, |item| item == truth)
        }
        _ if !wanted.is(Kinds::NUMBER | Kinds::BOOL) => Ok(None),
        // The language's rules say what else may be equal.
        _ => {
            for (index, item) in list.iter(rt).enumerate() {
                rt.poll()?;
                if equal(rt, wanted, item)? {
                    return Ok(Some(index));
                }
            }
            Ok(None)
        }
    }
}

#[inline]
fn find<T: Copy>(rt: &Runtime, items: &[T], test: impl Fn(T) -> bool) -> Result<Option<usize>> {
    for span in rt.spans(items.len()) {
        let span = span?;
        if let Some(at) = items[span.clone()].iter().position(|&item| test(item)) {
            return Ok(Some(span.start + at));
        }
    }
    Ok(None)
}

#[inline]
fn position_of(rt: &Runtime, items: &[Value], wanted: Value) -> Result<Option<usize>> {
    let mut rest = items;
    loop {
        let (piece, after) = rest.split_at(rest.len().min(PIECE));
        for (index, &item) in piece.iter().enumerate() {
            if equal(rt, wanted, item)? {
                return Ok(Some(items.len() - rest.len() + index));
            }
        }
        if after.is_empty() {
            return Ok(None);
        }
        rt.poll()?;
        rest = after;
    }
}

/// `item in container`; `None` if that makes no sense.
#[inline]
pub fn contains(rt: &Runtime, container: Value, item: Value) -> Result<Option<bool>> {
    if container.is(Kinds::LIST | Kinds::TUPLE) {
        return Ok(Some(position_in(rt, container, item)?.is_some()));
    }
    match container.unpack() {
        Unpacked::Map(map) => Ok(Some(map.get(rt, item)?.is_some())),
        Unpacked::String(text) => match item.cast::<Str>() {
            Some(part) => Ok(Some(find_text(rt, text.text(rt)?, part.text(rt)?)?.is_some())),
            None => Ok(None),
        },
        Unpacked::Range(range) => {
            let (start, stop, step) = range.bounds();
            let whole = item.as_int().or_else(|| super::key::whole_number(item.as_float()?));
            Ok(Some(whole.is_some_and(|number| {
                let within = if step > 0 {
                    start <= number && number < stop
                } else {
                    stop < number && number <= start
                };
                within && number.abs_diff(start).is_multiple_of(step.unsigned_abs())
            })))
        }
        _ => Ok(None),
    }
}
