//! Truth, equality and membership.

use super::compare_numbers;
use crate::bytes::find_text;
use crate::{Kinds, Result, Runtime, Str, Unpacked, Value};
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

/// The answer, unless both are containers of one kind, whose items must decide.
#[inline(always)]
fn shallow_equal(rt: &Runtime, left: Value, right: Value) -> Option<bool> {
    if left.both_inline_ints(right) {
        return Some(left == right);
    } else if let (Some(left), Some(right)) = (left.cast::<Str>(), right.cast::<Str>()) {
        return Some(left.equals(right));
    }
    shallow_equal_rarely(rt, left, right)
}

fn shallow_equal_rarely(rt: &Runtime, left: Value, right: Value) -> Option<bool> {
    let as_number = |value: Value| match value.as_bool() {
        Some(truth) if rt.rules.bools_equal_numbers => Some(Value::small(truth.into())),
        _ => value.is(Kinds::NUMBER).then_some(value),
    };
    Some(match (left.unpack(), right.unpack()) {
        (Unpacked::List(_), Unpacked::List(_))
        | (Unpacked::Tuple(_), Unpacked::Tuple(_))
        | (Unpacked::Map(_), Unpacked::Map(_)) => return None,
        _ => match (as_number(left), as_number(right)) {
            (Some(left), Some(right)) => compare_numbers(rt.rules.mixed_numbers, left, right)
                .is_some_and(|order| order.is_eq()),
            _ => left == right,
        },
    })
}

#[inline(always)]
pub fn equal(rt: &Runtime, left: Value, right: Value) -> Result<bool> {
    let flat = || flat_equal(rt, left, right);
    shallow_equal(rt, left, right)
        .or_else(flat)
        .map_or_else(|| containers_equal(rt, left, right), Ok)
}

/// The answer for two lists or two tuples, unless it takes going into their items.
fn flat_equal(rt: &Runtime, left: Value, right: Value) -> Option<bool> {
    // SAFETY: comparing changes no list.
    let (left, right) = unsafe { (left.items()?, right.items()?) };
    if left.len() != right.len() {
        return Some(false);
    }
    left.iter()
        .zip(right)
        .map(|(&a, &b)| shallow_equal(rt, a, b))
        .find(|&same| same != Some(true))
        .unwrap_or(Some(true))
}

/// Works from a list of pairs, not by recursion. A pair met again is taken as equal, so cyclic data
/// is equal unless a difference can be reached.
#[inline(never)]
fn containers_equal(rt: &Runtime, mut left: Value, mut right: Value) -> Result<bool> {
    let mut pending = Vec::new();
    let mut seen = FxHashSet::default();
    for compared in 0.. {
        if compared < UNTRACKED_CONTAINERS || seen.insert((left, right)) {
            let mut may_be_equal = |left, right| {
                shallow_equal(rt, left, right).unwrap_or_else(|| {
                    pending.push((left, right));
                    true
                })
            };
            let alike = match (left.unpack(), right.unpack()) {
                (Unpacked::List(a), Unpacked::List(b)) => {
                    a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| may_be_equal(a, b))
                }
                (Unpacked::Tuple(a), Unpacked::Tuple(b)) => {
                    a.items().len() == b.items().len()
                        && a.items().iter().zip(b.items()).all(|(&a, &b)| may_be_equal(a, b))
                }
                (Unpacked::Map(a), Unpacked::Map(b)) => {
                    a.len() == b.len()
                        && a.iter().all(
                            |(key, a)| matches!(b.get(rt, key), Ok(Some(b)) if may_be_equal(a, b)),
                        )
                }
                _ => false,
            };
            if !alike {
                return Ok(false);
            }
        }
        let Some(next) = pending.pop() else { break };
        (left, right) = next;
        rt.poll()?;
    }
    Ok(true)
}

/// `item in container`; `None` if that makes no sense.
#[inline]
pub fn contains(rt: &Runtime, container: Value, item: Value) -> Result<Option<bool>> {
    let any_equal = |items: &[Value]| {
        for &other in items {
            if equal(rt, item, other)? {
                return Ok(Some(true));
            }
        }
        Ok(Some(false))
    };
    match container.unpack() {
        Unpacked::Map(map) => Ok(Some(map.get(rt, item)?.is_some())),
        // SAFETY: comparing changes no list.
        Unpacked::List(list) => any_equal(unsafe { list.as_slice() }),
        Unpacked::Tuple(tuple) => any_equal(tuple.items()),
        Unpacked::String(text) => {
            Ok(item.cast::<Str>().map(|part| find_text(text.as_str(), part.as_str()).is_some()))
        }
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
