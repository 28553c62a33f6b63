//! `list.sort()`. Keys are computed once, the work is done on a copy, and the list is changed only
//! when all has gone well.

use super::arguments::{self, receiver};
use super::order::compare;
use std::cmp::Ordering;
use steelhead_runtime::{List, PIECE, Result, Runtime, Str, Value, ops};

/// The standard library's sort cannot be stopped, so it gets no more items than this at a time.
const UNINTERRUPTED_ITEMS: usize = 1 << 21;
/// Comparing two short strings costs as much as comparing this many ints, and so does each further
/// [`BYTES_PER_COMPARISON`] that they may have in common.
const COMPARISONS_PER_STRING: usize = 4;
const BYTES_PER_COMPARISON: usize = 128;

pub fn sort(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let list = receiver::<List>(arguments);
    let keys = match arguments.get(1) {
        Some(&key) => compute_keys(rt, list, arguments::callable(rt, "sort", key)?)?,
        None => list,
    };
    sort_by_keys(rt, list, keys)
}

/// Not inlined, since its frame is large and a key function may recurse through [`sort`].
#[inline(never)]
fn sort_by_keys(rt: &Runtime, list: List, keys: List) -> Result<Value> {
    // SAFETY: no script runs from here on, and the slices are last used before the list changes.
    let (key_slice, items) = unsafe { (keys.as_slice(), list.as_slice()) };
    let all = |test: fn(Value) -> bool| {
        rt.pieces(key_slice)
            .try_fold(true, |all, piece| Ok(all && piece?.iter().all(|&key| test(key))))
    };
    let by_rank =
        |entries| sort_total(rt, entries, UNINTERRUPTED_ITEMS, |a: &(i64, Value), b| a.0.cmp(&b.0));
    let are_inline_ints = all(|key| key.as_inline_int().is_some())?;

    if are_inline_ints && keys == list && list.len() <= UNINTERRUPTED_ITEMS {
        // Equal ints cannot be told apart, and the bits of inline ints order as they do.
        // SAFETY: this only moves items.
        unsafe { list.rearrange(|items| items.sort_unstable_by_key(|item| item.bits() as i64)) };
    } else if are_inline_ints || all(|key| key.as_int().is_some())? {
        let entries = entries(rt, key_slice, items, |key| Ok(key.as_int().unwrap_or(0)))?;
        store(list, by_rank(entries)?);
    } else if all(|key| key.as_float().is_some())? {
        let entries =
            entries(rt, key_slice, items, |key| Ok(key.as_float().map_or(0, float_rank)))?;
        store(list, by_rank(entries)?);
    } else if all(|key| key.cast::<Str>().is_some())? {
        store(list, sort_by_strings(rt, key_slice, items)?);
    } else {
        let entries = entries(rt, key_slice, items, Ok)?;
        store(list, merge_runs(rt, entries, 1, |a, b| compare(rt, a.0, b.0))?);
    }
    // The collector cannot see the keys in the entries.
    std::hint::black_box(keys);
    Ok(Value::NIL)
}

/// Each item, with what `rank` makes of its key.
#[inline]
fn entries<Rank>(
    rt: &Runtime,
    keys: &[Value],
    items: &[Value],
    mut rank: impl FnMut(Value) -> Result<Rank>,
) -> Result<Vec<(Rank, Value)>> {
    // There are as many again to merge into.
    rt.reserve(2 * items.len() * size_of::<(Rank, Value)>())?;
    let mut entries = rt.vector(items.len())?;
    for span in rt.spans(items.len()) {
        let span = span?;
        for (&key, &item) in keys[span.clone()].iter().zip(&items[span]) {
            entries.push((rank(key)?, item));
        }
    }
    Ok(entries)
}

fn sort_by_strings(
    rt: &Runtime,
    keys: &[Value],
    items: &[Value],
) -> Result<Vec<((u64, Str), Value)>> {
    let mut longest = 0;
    let entries = entries(rt, keys, items, |key| {
        let text = key.cast().unwrap_or(rt.empty_string());
        longest = text.byte_len().max(longest);
        rt.poll_if_long(text.byte_len()).map(|()| (prefix(text), text))
    })?;
    let run = UNINTERRUPTED_ITEMS / COMPARISONS_PER_STRING / (1 + longest / BYTES_PER_COMPARISON);
    sort_total(rt, entries, run.max(1), |((a_prefix, a), _), ((b_prefix, b), _)| {
        a_prefix.cmp(b_prefix).then_with(|| a.as_str().cmp(b.as_str()))
    })
}

fn compute_keys(rt: &Runtime, list: List, key: Value) -> Result<List> {
    let before = ops::to_list(rt, list.into())?;
    let keys = List::with_capacity(rt, before.len())?;
    for item in before.iter() {
        rt.poll()?;
        keys.push(rt, ops::call(rt, key, &[item])?)?;
    }
    if list.len() != before.len() {
        return Err(rt.error("ValueError", "the list changed while it was being sorted"));
    }
    // Items that the key function has replaced would no longer match their keys.
    for (index, item) in before.iter().enumerate() {
        rt.poll()?;
        list.set(rt, index, item);
    }
    Ok(keys)
}

/// An int that orders as the float does, with both zeros alike and NaN last.
fn float_rank(number: f64) -> i64 {
    let magnitude = number.abs().to_bits() as i64;
    if number.is_nan() {
        i64::MAX
    } else if number < 0.0 {
        -magnitude
    } else {
        magnitude
    }
}

/// The first bytes of a string, which settle most comparisons without a look at the string.
fn prefix(text: Str) -> u64 {
    let mut bytes = [0; 8];
    bytes.iter_mut().zip(text.as_str().bytes()).for_each(|(slot, byte)| *slot = byte);
    u64::from_be_bytes(bytes)
}

fn store<Rank>(list: List, sorted: Vec<(Rank, Value)>) {
    let copy = |items: &mut [Value]| {
        for (slot, (_, item)) in items.iter_mut().zip(sorted) {
            *slot = item;
        }
    };
    // SAFETY: the entries hold the list's own items.
    unsafe { list.rearrange(copy) };
}

/// For an `order` that is total and cannot fail. A `run` of entries is sorted without a poll.
fn sort_total<T: Copy>(
    rt: &Runtime,
    mut entries: Vec<T>,
    run: usize,
    order: impl Fn(&T, &T) -> Ordering,
) -> Result<Vec<T>> {
    for some in entries.chunks_mut(run) {
        rt.poll()?;
        // The standard library takes up to as much again.
        rt.reserve(size_of_val(some))?;
        some.sort_by(&order);
    }
    merge_runs(rt, entries, run, |a, b| Ok(order(a, b)))
}

/// A stable merge of sorted runs of `run` entries. Unlike the standard library's sort it can fail,
/// and it accepts an order that is not transitive, as that of huge ints among floats is not.
fn merge_runs<T: Copy>(
    rt: &Runtime,
    mut entries: Vec<T>,
    mut run: usize,
    order: impl Fn(&T, &T) -> Result<Ordering>,
) -> Result<Vec<T>> {
    let mut merged = rt.vector(if run < entries.len() { entries.len() } else { 0 })?;
    while run < entries.len() {
        merged.clear();
        for both in entries.chunks(2 * run) {
            rt.poll()?;
            let (mut left, mut right) = both.split_at(run.min(both.len()));
            let in_order =
                right.is_empty() || (run > 1 && order(&left[run - 1], &right[0])?.is_le());
            while let (false, [a, after_a @ ..], [b, after_b @ ..]) = (in_order, left, right) {
                rt.poll()?;
                if order(a, b)?.is_le() {
                    merged.push(*a);
                    left = after_a;
                } else {
                    merged.push(*b);
                    right = after_b;
                }
            }
            if both.len() <= PIECE {
                merged.extend(left.iter().chain(right));
                continue;
            }
            for piece in rt.pieces(left).chain(rt.pieces(right)) {
                merged.extend_from_slice(piece?);
            }
        }
        std::mem::swap(&mut entries, &mut merged);
        run *= 2;
    }
    Ok(entries)
}
