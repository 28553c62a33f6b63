//! Hashing and comparing map keys. Numbers are keys by their exact value, so `1` and `1.0` are one
//! key, and so are all NaNs.

use super::{big, compare_numbers, type_with_article};
use crate::{ErrorText, IBig, Kinds, MixedNumbers, Result, Runtime, Str, Tuple, Unpacked, Value};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// 2^64 over the golden ratio. Multiplying by it spreads evenly spaced ints evenly.
pub const HASH_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A longer tuple is hashed and compared in a way that can be stopped.
const LONGEST_QUICK_TUPLE: usize = 128;

#[inline]
pub fn hash_int(number: i64) -> u32 {
    ((number as u64).wrapping_mul(HASH_MULTIPLIER) >> 32) as u32
}

/// Spreads every bit of `bits` over a hash.
#[inline]
pub fn mix_hash(bits: u64) -> u32 {
    let product = u128::from(bits) * u128::from(HASH_MULTIPLIER);
    let folded = (product >> 64) as u64 ^ product as u64;
    (folded >> 32) as u32 ^ folded as u32
}

/// The int that a float equals, if it fits 64 bits.
pub(super) fn whole_number(number: f64) -> Option<i64> {
    (number as i64 as f64 == number && number < i64::MAX as f64).then_some(number as i64)
}

/// The hash of a key that is not a tuple.
#[inline(never)]
fn hash_simple(rt: &Runtime, key: Value) -> Result<u32> {
    Ok(match key.unpack() {
        Unpacked::Int(number) => hash_int(number),
        Unpacked::String(text) => text.hash(),
        Unpacked::Nil | Unpacked::Bool(_) | Unpacked::Instance(_) => mix_hash(key.bits()),
        Unpacked::BigInt(number) => {
            rt.poll_if_long(size_of_val(big::words(number.get())))?;
            mix_hash(FxBuildHasher.hash_one(number.get()))
        }
        Unpacked::Float(number) if number.is_nan() => 0,
        Unpacked::Float(number) => match whole_number(number) {
            Some(whole) => hash_int(whole),
            None if number.fract() == 0.0 => {
                mix_hash(FxBuildHasher.hash_one(IBig::try_from(number).unwrap_or_default()))
            }
            None => mix_hash(key.bits()),
        },
        _ => {
            let text = ErrorText::new(
                "TypeError",
                format!("{} cannot be a map key", type_with_article(rt, key)),
            );
            return Err(rt.raise(if key.is(Kinds::LIST) {
                text.hint("a tuple can: `tuple(items)`")
            } else {
                text
            }));
        }
    })
}

/// The hash of an item of a tuple, which is not itself a tuple.
#[inline(always)]
fn hash_item(rt: &Runtime, item: Value) -> Result<u32> {
    match (item.as_inline_int(), item.cast::<Str>()) {
        (Some(number), _) => Ok(hash_int(number)),
        (_, Some(text)) => match text.known_hash() {
            Some(hash) => Ok(hash),
            None => rt.poll_if_long(text.byte_len()).map(|()| text.hash()),
        },
        _ => hash_simple(rt, item),
    }
}

#[inline]
fn combine(hash: u64, item: u32) -> u64 {
    (hash.rotate_left(23) ^ u64::from(item)).wrapping_mul(HASH_MULTIPLIER)
}

#[inline(always)]
pub fn hash_key(rt: &Runtime, key: Value) -> Result<u32> {
    if let Some(number) = key.as_inline_int() {
        return Ok(hash_int(number));
    } else if let Some(text) = key.cast::<Str>() {
        return Ok(text.hash());
    }
    let Some(tuple) = key.cast::<Tuple>() else { return hash_simple(rt, key) };
    if tuple.items().len() > LONGEST_QUICK_TUPLE {
        return hash_nested(rt, tuple);
    }
    let mut hash = 0;
    for &item in tuple.items() {
        if item.cast::<Tuple>().is_some() {
            return hash_nested(rt, tuple);
        }
        hash = combine(hash, hash_item(rt, item)?);
    }
    Ok((hash >> 32) as u32)
}

#[inline(never)]
fn hash_nested(rt: &Runtime, root: Tuple) -> Result<u32> {
    /// Items beyond this many are only checked: tuples that share structure can have 2^100 of them.
    const MOST_HASHED_ITEMS: usize = 1 << 16;
    let (mut tuple, mut pending) = (root, Vec::new());
    let (mut hash, mut hashed) = (0_u64, 0);
    loop {
        hashed += tuple.items().len() + 1;
        rt.poll_if_long(hashed)?;
        for piece in rt.pieces(tuple.items()) {
            for &item in piece? {
                let bits = match item.cast::<Tuple>() {
                    Some(inner) => {
                        rt.push_to(&mut pending, inner)?;
                        inner.items().len() as u32
                    }
                    None => hash_item(rt, item)?,
                };
                hash = combine(hash, bits);
            }
        }
        if hashed >= MOST_HASHED_ITEMS {
            check_hashable(rt, pending)?;
            break;
        }
        let Some(next) = pending.pop() else { break };
        tuple = next;
    }
    // The pending tuples were safe from the collector because the root was.
    std::hint::black_box(root);
    Ok(mix_hash(hash))
}

/// Looks at each tuple once, however often it is shared.
#[cold]
fn check_hashable(rt: &Runtime, mut pending: Vec<Tuple>) -> Result<()> {
    let mut seen = FxHashSet::default();
    while let Some(tuple) = pending.pop() {
        for &item in tuple.items() {
            rt.poll()?;
            match item.cast::<Tuple>() {
                Some(inner) if rt.insert_in(&mut seen, inner)? => {
                    rt.push_to(&mut pending, inner)?
                }
                Some(_) => {}
                None => drop(hash_simple(rt, item)?),
            }
        }
    }
    Ok(())
}

#[inline(never)]
fn simple_keys_equal(left: Value, right: Value) -> bool {
    if let (Some(left), Some(right)) = (left.cast::<Str>(), right.cast::<Str>()) {
        return left.equals(right);
    }
    let is_nan = |value: Value| value.as_float().is_some_and(f64::is_nan);
    left.is(Kinds::NUMBER)
        && right.is(Kinds::NUMBER)
        && compare_numbers(MixedNumbers::Exact, left, right)
            .map_or(is_nan(left) && is_nan(right), |order| order.is_eq())
}

/// For keys whose bits differ.
#[inline(always)]
pub fn keys_equal(rt: &Runtime, left: Value, right: Value) -> Result<bool> {
    if let (Some(left), Some(right)) = (left.cast::<Str>(), right.cast::<Str>()) {
        return Ok(left.equals(right));
    }
    let (Some(a), Some(b)) = (left.cast::<Tuple>(), right.cast::<Tuple>()) else {
        return Ok(simple_keys_equal(left, right));
    };
    let same_bits = a.items().len() == b.items().len()
        && a.items().len() <= LONGEST_QUICK_TUPLE
        && a.items().iter().zip(b.items()).all(|(a, b)| a == b);
    Ok(same_bits || tuples_equal(rt, (a, b))?)
}

#[inline(never)]
fn tuples_equal(rt: &Runtime, roots: (Tuple, Tuple)) -> Result<bool> {
    /// Pairs compared before the comparison starts to skip those it has seen.
    const UNTRACKED_PAIRS: usize = 1000;
    let (mut left, mut right) = roots;
    let mut pending = Vec::new();
    let mut seen = FxHashSet::default();
    for compared in 0.. {
        if left.items().len() != right.items().len() {
            return Ok(false);
        }
        for (&a, &b) in left.items().iter().zip(right.items()).filter(|(a, b)| a != b) {
            rt.poll()?;
            match a.cast::<Tuple>().zip(b.cast::<Tuple>()) {
                Some(pair) if compared < UNTRACKED_PAIRS || rt.insert_in(&mut seen, pair)? => {
                    rt.push_to(&mut pending, pair)?
                }
                None if !simple_keys_equal(a, b) => return Ok(false),
                _ => {}
            }
        }
        let Some(next) = pending.pop() else { break };
        (left, right) = next;
        rt.poll()?;
    }
    // The pending tuples were safe from the collector because the roots were.
    std::hint::black_box(roots);
    Ok(true)
}
