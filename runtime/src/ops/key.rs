//! Hashing and comparing map keys. Numbers are keys by their exact value, so `1` and `1.0` are one
//! key, and so are all NaNs.
//!
//! Each key that is not a tuple has a *word*, which equal keys share. A tuple's hash is a sum of
//! its items' words, each times a multiplier for its position, so it can be worked out with no
//! tuple. `src/codegen/keys.rs` does the same for the common keys.

use super::{big, compare_numbers, type_with_article};
use crate::{
    ErrorText, IBig, Kinds, MixedNumbers, Result, Runtime, Str, Tag, Tuple, Unpacked, Value,
};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

/// 2^64 over the golden ratio. Multiplying by it spreads evenly spaced ints evenly.
pub const HASH_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

/// It fits a signed 32-bit operand.
pub const TAG_MULTIPLIER: u64 = 0x4F1B_BCDD;

/// A longer tuple is hashed and compared in a way that can be stopped.
const LONGEST_QUICK_TUPLE: usize = 128;

/// By position. The first two are 2^64 over the plastic number and over its square, which spread
/// the points of a grid as evenly as the golden ratio does those of a line. The third is the
/// fraction of the root of two, and the rest are arbitrary.
pub static ITEM_MULTIPLIERS: [u64; LONGEST_QUICK_TUPLE] = {
    let mut multipliers = [0_u64; LONGEST_QUICK_TUPLE];
    (multipliers[0], multipliers[1]) = (0xC13F_A9A9_02A6_328F, 0x91E1_0DA5_C79E_7B1D);
    multipliers[2] = 0x6A09_E667_F3BC_C909;
    let mut position = 3;
    while position < LONGEST_QUICK_TUPLE {
        let last = multipliers[position - 1];
        multipliers[position] = (last ^ last >> 29).wrapping_mul(multipliers[0]) | 1;
        position += 1;
    }
    multipliers
};

/// The kinds of key that have a word.
const SIMPLE_KEYS: Kinds =
    Kinds::NUMBER.or(Kinds::STRING).or(Kinds::NIL).or(Kinds::BOOL).or(Kinds::INSTANCE);

#[inline]
pub fn hash_word(word: u64) -> u32 {
    (word.wrapping_mul(HASH_MULTIPLIER) >> 32) as u32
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

/// The word of an inline int is the int. That of nil, a bool or an instance is what stands above
/// its tag, moved away from the small ints.
#[inline(always)]
fn payload_word(key: Value) -> Option<u64> {
    let (tag, payload) = (key.bits() as u16, key.bits() as i64 >> Value::TAG_BITS);
    (tag <= Tag::Instance as u16)
        .then(|| (payload as u64).wrapping_add(u64::from(tag) * TAG_MULTIPLIER))
}

/// The word of a key that is not a tuple.
#[inline(always)]
fn word_of(rt: &Runtime, key: Value) -> Result<u64> {
    let known = payload_word(key).or_else(|| key.cast::<Str>()?.known_hash().map(u64::from));
    known.map_or_else(|| work_out_word(rt, key), Ok)
}

#[inline(never)]
fn work_out_word(rt: &Runtime, key: Value) -> Result<u64> {
    Ok(match key.unpack() {
        Unpacked::Int(number) => number as u64,
        Unpacked::String(text) => rt.poll_if_long(text.byte_len()).map(|()| text.hash())?.into(),
        Unpacked::BigInt(number) => {
            rt.poll_if_long(size_of_val(big::words(number.get())))?;
            FxBuildHasher.hash_one(number.get())
        }
        Unpacked::Float(number) if number.is_nan() => f64::NAN.to_bits(),
        Unpacked::Float(number) => match whole_number(number) {
            Some(whole) => whole as u64,
            None if number.is_finite() && number.abs() >= i64::MAX as f64 => {
                FxBuildHasher.hash_one(IBig::try_from(number).unwrap_or_default())
            }
            None => number.to_bits() ^ number.to_bits() >> 32,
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

#[inline(always)]
pub fn hash_key(rt: &Runtime, key: Value) -> Result<u32> {
    if let Some(word) = payload_word(key) {
        return Ok(hash_word(word));
    } else if let Some(text) = key.cast::<Str>() {
        return Ok(text.hash());
    }
    let Some(tuple) = key.cast::<Tuple>() else { return work_out_word(rt, key).map(hash_word) };
    let sum = sum_of_words(tuple, |item| match item.cast::<Tuple>() {
        Some(inner) => word_of_inner_tuple(rt, inner),
        None => word_of(rt, item).map(Some),
    })?;
    sum.map_or_else(|| hash_nested(rt, tuple), |sum| Ok((sum >> 32) as u32))
}

/// `None` if the tuple is long, or `word` gives that for an item.
#[inline(always)]
fn sum_of_words(tuple: Tuple, word: impl Fn(Value) -> Result<Option<u64>>) -> Result<Option<u64>> {
    if tuple.items().len() > LONGEST_QUICK_TUPLE {
        return Ok(None);
    }
    let mut sum = (tuple.items().len() as u64).wrapping_mul(HASH_MULTIPLIER);
    for (&item, multiplier) in tuple.items().iter().zip(&ITEM_MULTIPLIERS) {
        let word = payload_word(item).map_or_else(|| word(item), |word| Ok(Some(word)))?;
        let Some(word) = word else { return Ok(None) };
        // A product carries only upwards, so words that differ in their top bits alone need this.
        let word = word.wrapping_add((word as i64 >> 32) as u64);
        sum = sum.wrapping_add(word.wrapping_mul(*multiplier));
    }
    Ok(Some(sum))
}

/// `None` unless it is short and all its items have words. Without the rotation,
/// `((a, b), (c, d))` and `((a, c), (b, d))` would have one hash.
#[inline(never)]
fn word_of_inner_tuple(rt: &Runtime, tuple: Tuple) -> Result<Option<u64>> {
    let word = |item: Value| item.is(SIMPLE_KEYS).then(|| word_of(rt, item)).transpose();
    Ok(sum_of_words(tuple, word)?.map(|sum| sum.rotate_left(32)))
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
                        inner.items().len() as u64
                    }
                    None => word_of(rt, item)?,
                };
                hash = (hash.rotate_left(23) ^ bits).wrapping_mul(HASH_MULTIPLIER);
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
                None => drop(word_of(rt, item)?),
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Of the 4,096 tuples of twelve items that are each one of the two.
    fn distinct_hashes(items: impl Fn(&Runtime) -> [Value; 2]) -> usize {
        let rt = Runtime::for_test();
        let count = || {
            let items = items(&rt);
            let hash = |bits: usize| {
                let chosen: [Value; 12] = std::array::from_fn(|place| items[bits >> place & 1]);
                hash_key(&rt, Tuple::new(&rt, &chosen).unwrap().into()).unwrap()
            };
            (0..4096).map(hash).collect::<FxHashSet<u32>>().len()
        };
        rt.enter(count).unwrap()
    }

    #[test]
    fn tuples_that_differ_little_have_their_own_hashes() {
        assert!(distinct_hashes(|_| [Value::NIL, Value::small(0)]) > 4000);
        assert!(distinct_hashes(|_| [Value::FALSE, Value::small(2)]) > 4000);
        assert!(distinct_hashes(|rt| [Value::small(0), Value::int(rt, 1 << 60)]) > 4000);
    }
}
