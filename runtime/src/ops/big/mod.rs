//! Big ints within the limits on time and memory.
//!
//! A call of `dashu` cannot be stopped, and panics if it is refused memory. So each call here is a
//! *step*: it follows [`step`], which polls and asks for all the memory that the call will take.
//! An operation whose [`product_work`] is more than [`QUICK_WORK`] is split into steps that are not.
//! What is left is a single pass over the digits, as in a sum, which runs at the speed of memory.
//!
//! The factors for time and memory were measured on `dashu-int` 0.6.

mod digits;
mod euclid;
mod linear;
mod power;
mod product;
mod quotient;

pub use digits::{parse_digits, write_digits, write_in_base};
pub use euclid::gcd;
pub use linear::{add, bitwise, from_words, shift_left, shift_right, subtract};
pub use power::{modular_power, power};
pub use product::multiply;
pub use quotient::{divide, exact_ratio, floor_divide, isqrt};

use crate::{BigInt, IBig, Result, Runtime, Value};
use dashu_int::Word;
use std::borrow::Cow;

/// The most work in one step, in about nanoseconds. The tests of this module split far sooner, so
/// that small numbers reach every branch.
const QUICK_WORK: usize = if cfg!(test) { 1 << 12 } else { 200_000_000 };
/// With an operand of no more words than this, a product or a quotient is a single pass.
const SINGLE_PASS_WORDS: usize = 4;
const WORD_BITS: usize = Word::BITS as usize;

/// An int of any size, without a copy of its digits. They are outside the heap, where a pointer to
/// them keeps nothing alive, so the collector must be able to see `value` while they are in use.
#[inline]
pub fn view(value: &Value) -> Option<Cow<'_, IBig>> {
    match value.cast::<BigInt>() {
        // SAFETY: the digits never change, and live as long as the value.
        Some(big) => Some(Cow::Borrowed(unsafe { &*std::ptr::from_ref(big.get()) })),
        None => value.as_int().map(|number| Cow::Owned(number.into())),
    }
}

/// Of the magnitude, lowest first.
#[inline]
pub fn words(number: &IBig) -> &[Word] {
    number.as_sign_words().1
}

#[inline]
fn length(number: &IBig) -> usize {
    words(number).len()
}

/// Comes before a call that holds up to `words` at once. `dashu` adds an eighth to each buffer.
#[inline]
fn step(rt: &Runtime, words: usize) -> Result<()> {
    rt.poll()?;
    rt.reserve(words.saturating_add(words / 8).saturating_mul(size_of::<Word>()))
}

/// What each word of a product costs. It grows with the shorter operand as in long multiplication,
/// until the faster algorithms take over.
#[inline]
fn work_per_word(shorter_words: usize) -> usize {
    const MOST: usize = 400;
    shorter_words.min(MOST)
}

/// For operands of these lengths in words.
#[inline]
fn product_work(left: usize, right: usize) -> usize {
    match left.min(right) {
        ..=SINGLE_PASS_WORDS => 0,
        shorter => (left + right) * work_per_word(shorter),
    }
}

/// How many words of a much longer operand to take at a time, to stay within `work`. Fewer than
/// the shorter operand has would be wasteful, so such a piece may need splitting in its turn.
fn piece_words(shorter_words: usize, work: usize) -> usize {
    (work / work_per_word(shorter_words) / 2).max(shorter_words)
}

#[cfg(test)]
mod tests;
