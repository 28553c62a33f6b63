//! `list.sort()`. Keys are computed once, the work is done on a copy, and the list is changed only
//! when all has gone well. Raw numbers with no key are sorted as they are, and the form never changes.

use super::arguments::{self, receiver};
use super::callbacks::{LIST_WITH_ROOM_FOR, REQUIRE_FUNCTION};
use super::order::compare;
use super::ranks::{Packed, Ranks, float_rank};
use std::cmp::Ordering;
use steelhead_runtime::{
    Builtin, Effects, Form, ItemsMut, Kinds, List, PIECE, Result, Runtime, Str, Twin, Value, ops,
};

/// The standard library's sort cannot be stopped, so it gets no more items than this at a time.
const UNINTERRUPTED_ITEMS: usize = 1 << 21;
/// Comparing two short strings costs as much as comparing this many ints, and so does each further
/// [`BYTES_PER_COMPARISON`] that they may have in common.
const COMPARISONS_PER_STRING: usize = 4;
const BYTES_PER_COMPARISON: usize = 128;
/// Fewer items are sorted before their keys could be packed.
const FEWEST_RANKED_ITEMS: usize = 24;
/// Up to this many items whose ranks tie are sorted by insertion.
const MOST_INSERTED_ITEMS: usize = 8;

pub fn sort(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let list = receiver::<List>(arguments);
    let Some(&key) = arguments.get(1) else { return sort_without_key(rt, list) };
    let (key, before) = (arguments::callable(rt, "sort", key)?, list.copy(rt)?);
    let keys = list.boxed_copy(rt)?;
    for (index, item) in keys.iter(rt).enumerate() {
        rt.poll()?;
        replace(rt, keys, index, ops::call(rt, key, &[item])?)?;
    }
    sort_as_it_was(rt, list, before, keys)
}

pub const WITH_KEY: Twin = Twin {
    source: r#"fn sort(items, key) {
        require_function(key, "sort")
        var (before, keys) = (items.copy(), list_with_room_for(items))
        for item in before { keys.push(key(item)) }
        sort_as_it_was(items, before, keys)
    }"#,
    private: &[
        REQUIRE_FUNCTION,
        LIST_WITH_ROOM_FOR,
        Builtin::new("sort_as_it_was", 3, 3, |rt, lists| {
            let [list, before, keys] =
                [0, 1, 2].map(|position| receiver::<List>(&lists[position..]));
            sort_as_it_was(rt, list, before, keys)
        })
        .effects(Effects::Collections)
        .returns(Kinds::NIL),
    ],
};

/// `before` has the items that the keys were computed from.
#[inline(never)]
fn sort_as_it_was(rt: &Runtime, list: List, before: List, keys: List) -> Result<Value> {
    if list.len() != before.len() {
        return Err(rt.error("ValueError", "the list changed while it was being sorted"));
    }
    // Items that the key function has replaced would no longer match their keys.
    for (index, item) in before.iter(rt).enumerate() {
        rt.poll()?;
        replace(rt, list, index, item)?;
    }
    let keys = if keys.form() == Form::Boxed { keys } else { keys.boxed_copy(rt)? };
    sort_by_keys(rt, list, Some(keys))
}

#[inline(never)]
fn sort_without_key(rt: &Runtime, list: List) -> Result<Value> {
    // SAFETY: no script runs, and this only moves raw items.
    match unsafe { list.items_mut() } {
        ItemsMut::Int32(items) => sort_ints(rt, items)?,
        ItemsMut::Int64(items) => sort_ints(rt, items)?,
        ItemsMut::Unsigned(items) => sort_ints(rt, items)?,
        ItemsMut::Float(items) => sort_floats(rt, items)?,
        _ => return sort_by_keys(rt, list, None),
    }
    Ok(Value::NIL)
}

fn sort_ints<T: Copy + Ord>(rt: &Runtime, items: &mut [T]) -> Result<()> {
    if items.len() > UNINTERRUPTED_ITEMS {
        return sort_on_copy(rt, items, T::cmp);
    }
    // Equal ints cannot be told apart.
    items.sort_unstable();
    Ok(())
}

fn sort_floats(rt: &Runtime, items: &mut [f64]) -> Result<()> {
    // Only these tie with a float that has other bits, and so show whether a sort is stable.
    let shows_ties = |item: &f64| item.is_nan() || item.to_bits() == (-0.0_f64).to_bits();
    if items.len() > UNINTERRUPTED_ITEMS || items.iter().any(shows_ties) {
        return sort_on_copy(rt, items, |a, b| float_rank(*a).cmp(&float_rank(*b)));
    }
    // SAFETY: floats and ints have one size, and any bits make either.
    let bits = unsafe { &mut *(std::ptr::from_mut(items) as *mut [i64]) };
    // With a negative float's magnitude inverted, the bits order as ints. Twice undoes it.
    let invert_negatives = |bits: &mut [i64]| {
        for item in bits {
            *item ^= (*item >> 63) & i64::MAX;
        }
    };
    invert_negatives(bits);
    bits.sort_unstable();
    invert_negatives(bits);
    Ok(())
}

fn sort_on_copy<T: Copy>(
    rt: &Runtime,
    items: &mut [T],
    order: impl Fn(&T, &T) -> Ordering,
) -> Result<()> {
    let mut copy = rt.vector(items.len())?;
    for piece in rt.pieces(items) {
        copy.extend_from_slice(piece?);
    }
    items.copy_from_slice(&sort_total(rt, copy, UNINTERRUPTED_ITEMS, order)?);
    Ok(())
}

/// `keys` is boxed. With none, each item is its own.
///
/// Not inlined, since its frame is large and a key function may recurse through [`sort`].
#[inline(never)]
fn sort_by_keys(rt: &Runtime, list: List, keys: Option<List>) -> Result<Value> {
    let boxed = if list.form() == Form::Boxed { list } else { list.boxed_copy(rt)? };
    let keys = keys.unwrap_or(boxed);
    // SAFETY: no script runs from here on, and the slices are last used before the list changes.
    let [key_slice, items] =
        [keys, boxed].map(|list| unsafe { list.boxed_items() }.expect("it is boxed"));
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
        if let ItemsMut::Boxed(items) = unsafe { list.items_mut() } {
            items.sort_unstable_by_key(|item| item.bits() as i64);
        }
    } else if let Some(sorted) = sort_by_ranks(rt, key_slice, items)? {
        // SAFETY: these are the list's own items.
        unsafe { list.reorder(sorted.into_iter()) };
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
    // The collector cannot see the keys and items in the entries.
    std::hint::black_box((keys, boxed));
    Ok(Value::NIL)
}

/// The items in order, or `None` if their keys have no [`Ranks`].
fn sort_by_ranks(rt: &Runtime, keys: &[Value], items: &[Value]) -> Result<Option<Vec<Value>>> {
    if keys.len() < FEWEST_RANKED_ITEMS {
        return Ok(None);
    }
    let Some(ranks) = Ranks::of(rt, keys)? else { return Ok(None) };
    let (position_bits, is_exact) = (ranks.position_bits(), ranks.is_exact());
    // Strings that start alike would tie, and they have a quicker way than `compare`.
    if !is_exact && keys[0].cast::<Str>().is_some() {
        return Ok(None);
    }
    let tied_keys = (!is_exact).then_some(keys);
    Ok(Some(match ranks.finish(rt)? {
        Packed::Narrow(ranks) => items_by_rank(rt, ranks, position_bits, tied_keys, items)?,
        Packed::Wide(ranks) => items_by_rank(rt, ranks, position_bits, tied_keys, items)?,
    }))
}

/// `tied_keys` decide between items whose ranks differ only in their positions.
fn items_by_rank<Rank: Copy + Ord + Into<u128>>(
    rt: &Runtime,
    mut ranks: Vec<Rank>,
    position_bits: u32,
    tied_keys: Option<&[Value]>,
    items: &[Value],
) -> Result<Vec<Value>> {
    let position = |rank: &Rank| (*rank).into() as usize & ((1 << position_bits) - 1);
    if ranks.len() <= UNINTERRUPTED_ITEMS {
        ranks.sort_unstable();
    } else {
        ranks = sort_total(rt, ranks, UNINTERRUPTED_ITEMS, Rank::cmp)?;
    }
    if let Some(keys) = tied_keys {
        let ties = |a: &Rank, b: &Rank| ((*a).into() ^ (*b).into()) >> position_bits == 0;
        for tied in ranks.chunk_by_mut(ties).filter(|tied| tied.len() > 1) {
            sort_fallibly(rt, tied, |a, b| compare(rt, keys[position(a)], keys[position(b)]))?;
        }
    }
    let mut sorted = rt.vector(items.len())?;
    for piece in rt.pieces(&ranks) {
        sorted.extend(piece?.iter().map(|rank| items[position(rank)]));
    }
    Ok(sorted)
}

/// Stable, and in place.
fn sort_fallibly<T: Copy>(
    rt: &Runtime,
    items: &mut [T],
    order: impl Fn(&T, &T) -> Result<Ordering>,
) -> Result<()> {
    rt.poll()?;
    if items.len() > MOST_INSERTED_ITEMS {
        let mut copy = rt.vector(items.len())?;
        copy.extend_from_slice(items);
        items.copy_from_slice(&merge_runs(rt, copy, 1, order)?);
        return Ok(());
    }
    for mut at in 1..items.len() {
        while at > 0 && order(&items[at - 1], &items[at])?.is_gt() {
            items.swap(at - 1, at);
            at -= 1;
        }
    }
    Ok(())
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

/// Not inlined, to keep small the frame that a key function may recurse through.
#[inline(never)]
fn replace(rt: &Runtime, list: List, index: usize, item: Value) -> Result<()> {
    list.set(rt, index, item).map(drop)
}

/// The first bytes of a string, which settle most comparisons without a look at the string.
fn prefix(text: Str) -> u64 {
    let mut bytes = [0; 8];
    bytes.iter_mut().zip(text.as_str().bytes()).for_each(|(slot, byte)| *slot = byte);
    u64::from_be_bytes(bytes)
}

fn store<Rank>(list: List, sorted: Vec<(Rank, Value)>) {
    // SAFETY: the entries hold the list's own items.
    unsafe { list.reorder(sorted.into_iter().map(|(_, item)| item)) };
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
