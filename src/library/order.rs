//! The order of values: `compare`, `min` and `max`.
//!
//! Numbers order as `<` has them, with NaN after all others; strings by code point; tuples and lists
//! by their first items that differ.

use super::arguments;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use steelhead_runtime::{
    Builtin, Intrinsic, Items, Kinds, List, Number, PIECE, Result, Runtime, Str, Thrown, Tuple,
    Unpacked, Value, ops,
};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("compare", 2, 2, |rt, arguments| {
        Ok(Value::small(compare(rt, arguments[0], arguments[1])? as i32))
    })
    .pure()
    .returns(Kinds::INLINE_INT)
    .intrinsic(Intrinsic::Compare),
    Builtin::new("min", 1, Builtin::VARIADIC, |rt, all| extreme(rt, "min", Ordering::Less, all))
        .pure()
        .intrinsic(Intrinsic::Min),
    Builtin::new("max", 1, Builtin::VARIADIC, |rt, all| extreme(rt, "max", Ordering::Greater, all))
        .pure()
        .intrinsic(Intrinsic::Max),
];

/// Nested pairs that are compared before the comparison starts to skip those it has met.
const UNTRACKED_PAIRS: usize = 1000;

#[inline(always)]
pub fn compare(rt: &Runtime, left: Value, right: Value) -> Result<Ordering> {
    compare_by_first_ints(left, right).map_or_else(|| compare_any(rt, left, right), Ok)
}

/// Of two ints, or of two tuples that start with different ints.
#[inline(always)]
fn compare_by_first_ints(left: Value, right: Value) -> Option<Ordering> {
    let (left, right) = match (left.cast::<Tuple>(), right.cast::<Tuple>()) {
        (Some(left), Some(right)) => (*left.items().first()?, *right.items().first()?),
        _ => return Some(left.as_inline_int()?.cmp(&right.as_inline_int()?)),
    };
    (left != right).then_some(left.as_inline_int()?.cmp(&right.as_inline_int()?))
}

fn compare_any(rt: &Runtime, left: Value, right: Value) -> Result<Ordering> {
    match compare_simple(rt, left, right)? {
        Some(order) => Ok(order),
        None if are_like_sequences(left, right) => {
            compare_flat(rt, left, right)?.map_or_else(|| compare_sequences(rt, (left, right)), Ok)
        }
        None => Err(unordered(rt, left, right)),
    }
}

#[inline(always)]
fn compare_simple(rt: &Runtime, left: Value, right: Value) -> Result<Option<Ordering>> {
    if let (Some(left), Some(right)) = (left.as_inline_int(), right.as_inline_int()) {
        return Ok(Some(left.cmp(&right)));
    }
    if let Some(order) = left.as_float().zip(right.as_float()).and_then(|(a, b)| a.partial_cmp(&b))
    {
        return Ok(Some(order));
    }
    if let (Some(left), Some(right)) = (left.cast::<Str>(), right.cast::<Str>()) {
        rt.poll_if_long(left.byte_len())?;
        return Ok(Some(left.compare(right)));
    } else if !(left.kind() | right.kind()).only(Kinds::NUMBER) {
        return Ok(None);
    }
    let is_nan = |value: Value| value.as_float().is_some_and(f64::is_nan);
    let order = compare_numbers(rt, left, right)?;
    Ok(Some(order.unwrap_or_else(|| is_nan(left).cmp(&is_nan(right)))))
}

/// They may be huge ints.
fn compare_numbers(rt: &Runtime, left: Value, right: Value) -> Result<Option<Ordering>> {
    rt.poll().map(|()| ops::compare_numbers(rt.rules.mixed_numbers, left, right))
}

/// `None` if it takes going into the items, or if they are many or raw.
#[inline]
fn compare_flat(rt: &Runtime, left: Value, right: Value) -> Result<Option<Ordering>> {
    // SAFETY: comparing changes no list.
    let (Some(left), Some(right)) = (unsafe { (left.boxed_items(), right.boxed_items()) }) else {
        return Ok(None);
    };
    if left.len() > PIECE {
        return Ok(None);
    }
    for (&a, &b) in left.iter().zip(right) {
        let order = compare_simple(rt, a, b)?;
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(left.len().cmp(&right.len())))
}

#[inline]
fn are_like_sequences(left: Value, right: Value) -> bool {
    left.kind() == right.kind() && left.is(Kinds::LIST | Kinds::TUPLE)
}

#[inline]
fn item(rt: &Runtime, sequence: Value, index: usize) -> Option<Value> {
    match sequence.unpack() {
        Unpacked::List(list) => list.get(rt, index),
        Unpacked::Tuple(tuple) => tuple.items().get(index).copied(),
        _ => None,
    }
}

/// How many first items of two sequences need no comparing one by one.
fn known_equal_items(rt: &Runtime, left: Value, right: Value) -> Result<usize> {
    let lists = left.cast::<List>().zip(right.cast());
    lists.map_or(Ok(0), |(left, right)| left.known_equal_items(rt, right))
}

/// Works from a stack of its own, so any depth will do. As for `==`, a pair that is met again is
/// taken as equal, which ends cycles.
fn compare_sequences(rt: &Runtime, roots: (Value, Value)) -> Result<Ordering> {
    let (mut left, mut right) = roots;
    let mut outer = Vec::new();
    let mut seen = FxHashSet::default();
    let (mut index, mut entered) = (known_equal_items(rt, left, right)?, 0);
    loop {
        rt.poll()?;
        let (a, b) = match (item(rt, left, index), item(rt, right, index)) {
            (Some(a), Some(b)) => (a, b),
            (None, None) => {
                let Some(resumed) = outer.pop() else { return Ok(Ordering::Equal) };
                (left, right, index) = resumed;
                continue;
            }
            (a, b) => return Ok(a.is_some().cmp(&b.is_some())),
        };
        index += 1;
        match compare_simple(rt, a, b)? {
            Some(Ordering::Equal) => {}
            Some(order) => return Ok(order),
            None if are_like_sequences(a, b) => {
                entered += 1;
                if a != b && (entered < UNTRACKED_PAIRS || rt.insert_in(&mut seen, (a, b))?) {
                    rt.push_to(&mut outer, (left, right, index))?;
                    // The outer sequences are safe from the collector because the roots are.
                    std::hint::black_box(roots);
                    (left, right, index) = (a, b, known_equal_items(rt, a, b)?);
                }
            }
            None if ops::equal(rt, a, b)? => {}
            None => return Err(unordered(rt, a, b)),
        }
    }
}

#[cold]
fn unordered(rt: &Runtime, left: Value, right: Value) -> Thrown {
    let (left, right) = (ops::type_with_article(rt, left), ops::type_with_article(rt, right));
    rt.error("TypeError", format!("cannot order {left} and {right}"))
}

/// The first operand that no later one is strictly `beyond`.
fn extreme(rt: &Runtime, name: &str, beyond: Ordering, arguments: &[Value]) -> Result<Value> {
    let better = |best: Value, other: Value| {
        if let Some(order) = compare_by_first_ints(other, best) {
            return Ok(if order == beyond { other } else { best });
        }
        // As with `<`, nothing is beyond NaN and NaN is beyond nothing.
        let order = match (best.kind() | other.kind()).only(Kinds::NUMBER) {
            _ if let (Some(best), Some(other)) = (best.as_float(), other.as_float()) => {
                other.partial_cmp(&best)
            }
            true => compare_numbers(rt, other, best)?,
            false => Some(compare(rt, best, other)?.reverse()),
        };
        Ok(if order == Some(beyond) { other } else { best })
    };
    let &[sequence] = arguments else {
        return arguments[1..].iter().try_fold(arguments[0], |best, &other| better(best, other));
    };
    arguments::sequence_length(rt, name, sequence)?;
    if let Some(list) = sequence.cast::<List>()
        && let Some(best) = raw_extreme(rt, list, beyond)?
    {
        return Ok(best);
    }
    // SAFETY: comparing changes no list.
    let boxed = unsafe { sequence.boxed_items() };
    if let Some(&[mut best, ref rest @ ..]) = boxed {
        for &item in rest {
            rt.poll()?;
            best = match compare_by_first_ints(item, best) {
                Some(order) => std::hint::select_unpredictable(order == beyond, item, best),
                None => better(best, item)?,
            };
        }
        return Ok(best);
    }
    let mut best = None;
    ops::for_each(rt, sequence, |item| {
        best = Some(best.map_or(Ok(item), |best| better(best, item))?);
        Ok(())
    })?;
    best.ok_or_else(|| rt.error("ValueError", format!("`{name}` needs at least one item")))
}

/// `None` unless the list has raw numbers.
fn raw_extreme(rt: &Runtime, list: List, beyond: Ordering) -> Result<Option<Value>> {
    // SAFETY: comparing changes no list.
    Ok(match unsafe { list.items() } {
        Items::Float(items) => extreme_by(rt, items, beyond, |item| item)?.map(Value::float),
        Items::Numbers(items) => {
            extreme_by(rt, items, beyond, Number::to_float)?.map(Number::value)
        }
        Items::Int32(items) => extreme_by(rt, items, beyond, |item| item)?.map(Value::small),
        Items::Int64(items) => {
            extreme_by(rt, items, beyond, |item| item)?.map(|best| Value::int(rt, best))
        }
        Items::Unsigned(items) => {
            extreme_by(rt, items, beyond, |item| item)?.map(|best| Value::unsigned(rt, best))
        }
        Items::Boxed(_) | Items::Bool(_) => None,
    })
}

fn extreme_by<T: Copy, Key: PartialOrd>(
    rt: &Runtime,
    items: &[T],
    beyond: Ordering,
    key: impl Fn(T) -> Key,
) -> Result<Option<T>> {
    let Some(mut best) = items.first().copied() else { return Ok(None) };
    for piece in rt.pieces(items) {
        let piece = piece?.iter();
        best = match beyond {
            Ordering::Less => {
                piece.fold(best, |best, &it| if key(it) < key(best) { it } else { best })
            }
            _ => piece.fold(best, |best, &it| if key(it) > key(best) { it } else { best }),
        };
    }
    Ok(Some(best))
}
