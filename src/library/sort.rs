//! `list.sort()`. Keys are computed once, the work is done on a copy, and the list is changed only
//! when all has gone well.

use super::arguments::{self, receiver};
use super::order::compare;
use std::cmp::Ordering;
use steelhead_runtime::{List, Result, Runtime, Str, Value, ops};

/// The standard library's sort cannot be stopped, so it gets no more items than this at a time.
const UNINTERRUPTED_ITEMS: usize = 1 << 21;
/// The largest entry, and the same again to merge into.
const WORK_BYTES_PER_ITEM: usize = 2 * size_of::<(u64, Str, Value)>();

pub fn sort(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let list = receiver::<List>(arguments);
    let keys = match arguments.get(1) {
        Some(&key) => compute_keys(rt, list, arguments::callable(rt, "sort", key)?)?,
        None => list,
    };
    rt.reserve(list.len() * WORK_BYTES_PER_ITEM)?;
    // SAFETY: no script runs from here on, and the slices are last used before the list changes.
    let (key_slice, items) = unsafe { (keys.as_slice(), list.as_slice()) };
    let pairs = || key_slice.iter().copied().zip(items.iter().copied());
    let all = |test: fn(Value) -> bool| key_slice.iter().all(|&key| test(key));
    let are_inline_ints = all(|key| key.as_inline_int().is_some());

    if are_inline_ints && keys == list && list.len() <= UNINTERRUPTED_ITEMS {
        // Equal ints cannot be told apart, and the bits of inline ints order as they do.
        list.rearrange(|items| items.sort_unstable_by_key(|item| item.bits() as i64));
    } else if are_inline_ints || all(|key| key.as_int().is_some()) {
        let entries = pairs().filter_map(|(key, item)| Some((key.as_int()?, item))).collect();
        store(list, sort_total(rt, entries, |a, b| a.0.cmp(&b.0))?, |entry| entry.1);
    } else if all(|key| key.as_float().is_some()) {
        let entries = pairs().filter_map(|(key, item)| Some((float_rank(key.as_float()?), item)));
        store(list, sort_total(rt, entries.collect(), |a, b| a.0.cmp(&b.0))?, |entry| entry.1);
    } else if all(|key| key.cast::<Str>().is_some()) {
        let entry = |(key, item): (Value, Value)| key.cast().map(|key| (prefix(key), key, item));
        let sorted = sort_total(rt, pairs().filter_map(entry).collect(), |a, b| {
            a.0.cmp(&b.0).then_with(|| a.1.as_str().cmp(b.1.as_str()))
        })?;
        store(list, sorted, |entry| entry.2);
    } else {
        let sorted = merge_runs(rt, pairs().collect(), 1, |a, b| compare(rt, a.0, b.0))?;
        store(list, sorted, |entry| entry.1);
    }
    // The collector cannot see the keys in the entries.
    std::hint::black_box(keys);
    Ok(Value::NIL)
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
    before.iter().enumerate().for_each(|(index, item)| _ = list.set(rt, index, item));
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

fn store<T>(list: List, sorted: Vec<T>, item: impl Fn(T) -> Value) {
    list.rearrange(|items| {
        items.iter_mut().zip(sorted).for_each(|(slot, entry)| *slot = item(entry))
    });
}

/// For an `order` that is total and cannot fail.
fn sort_total<T: Copy>(
    rt: &Runtime,
    mut entries: Vec<T>,
    order: impl Fn(&T, &T) -> Ordering,
) -> Result<Vec<T>> {
    for run in entries.chunks_mut(UNINTERRUPTED_ITEMS) {
        rt.poll()?;
        run.sort_by(&order);
    }
    merge_runs(rt, entries, UNINTERRUPTED_ITEMS, |a, b| Ok(order(a, b)))
}

/// A stable merge of sorted runs of `run` entries. Unlike the standard library's sort it can fail,
/// and it accepts an order that is not transitive, as that of huge ints among floats is not.
fn merge_runs<T: Copy>(
    rt: &Runtime,
    mut entries: Vec<T>,
    mut run: usize,
    order: impl Fn(&T, &T) -> Result<Ordering>,
) -> Result<Vec<T>> {
    let mut merged = Vec::new();
    while run < entries.len() {
        merged.clear();
        merged.reserve_exact(entries.len());
        for both in entries.chunks(2 * run) {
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
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut entries, &mut merged);
        run *= 2;
    }
    Ok(entries)
}
