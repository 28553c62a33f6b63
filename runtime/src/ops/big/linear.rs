//! Operations that are a single pass over the digits.

use super::{WORD_BITS, length, step, words};
use crate::{BinaryOp, IBig, Result, Runtime};
use dashu_int::ops::BitTest;
use dashu_int::{Sign, UBig, Word};
use std::borrow::Cow;

/// A shift by more than this takes noticeably long just to fill its zeros.
const SLOW_SHIFT_BITS: usize = if cfg!(test) { 1 << 10 } else { 1 << 30 };

#[inline]
pub fn add(rt: &Runtime, left: &IBig, right: &IBig) -> Result<IBig> {
    step(rt, length(left).max(length(right))).map(|()| left + right)
}

#[inline]
pub fn subtract(rt: &Runtime, left: &IBig, right: &IBig) -> Result<IBig> {
    step(rt, length(left).max(length(right))).map(|()| left - right)
}

/// `op` is `&`, `|` or `^`.
pub fn bitwise(rt: &Runtime, op: BinaryOp, left: &IBig, right: &IBig) -> Result<IBig> {
    let held = if left.sign() == Sign::Negative || right.sign() == Sign::Negative {
        // Negative operands are first copied in two's complement.
        length(left) + length(right)
    } else if op == BinaryOp::BitAnd {
        length(left).min(length(right))
    } else {
        length(left).max(length(right))
    };
    step(rt, held)?;
    Ok(match op {
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        _ => left ^ right,
    })
}

/// Rounds down.
pub fn shift_right(rt: &Runtime, number: &IBig, count: usize) -> Result<IBig> {
    step(rt, length(number).saturating_sub(count / WORD_BITS))?;
    Ok(number >> count.min(number.bit_len() + 1))
}

pub fn shift_left(rt: &Runtime, number: &IBig, count: usize) -> Result<IBig> {
    /// Setting bits one by one is worth it only if the zeros outnumber them by this much.
    const ZEROS_PER_BIT: usize = 16;
    if number.is_zero() {
        return Ok(IBig::ZERO);
    }
    let result_words = length(number) + count / WORD_BITS;
    step(rt, result_words)?;
    if count < SLOW_SHIFT_BITS.max(number.bit_len() * ZEROS_PER_BIT) {
        return Ok(number << count);
    }
    // This is the one pass whose length has nothing to do with how long its operands took to make.
    // Setting a bit is the only way to have `dashu` lengthen a number in place.
    let mut shifted = UBig::ONE;
    let mut marker = 0;
    while marker < count {
        rt.poll()?;
        let next = count.min(marker + SLOW_SHIFT_BITS / 8);
        shifted.set_bit(next);
        shifted.clear_bit(marker);
        marker = next;
    }
    for (index, &word) in words(number).iter().enumerate() {
        rt.poll()?;
        for bit in (0..WORD_BITS).filter(|bit| word >> bit & 1 == 1) {
            shifted.set_bit(count + index * WORD_BITS + bit);
        }
    }
    if words(number)[0] & 1 == 0 {
        shifted.clear_bit(marker);
    }
    Ok(IBig::from_parts(number.sign(), shifted))
}

/// The number that has these words, lowest first.
pub fn from_words(rt: &Runtime, words: &[Word]) -> Result<IBig> {
    step(rt, words.len()).map(|()| UBig::from_words(words).into())
}

pub(super) fn magnitude<'a>(rt: &Runtime, number: &'a IBig) -> Result<Cow<'a, IBig>> {
    match number.sign() {
        Sign::Positive => Ok(Cow::Borrowed(number)),
        Sign::Negative => from_words(rt, words(number)).map(Cow::Owned),
    }
}

/// The magnitude's lowest `count` words, and the rest.
pub(super) fn split(rt: &Runtime, number: &IBig, count: usize) -> Result<(IBig, IBig)> {
    let (low, high) = words(number).split_at(count.min(length(number)));
    Ok((from_words(rt, low)?, from_words(rt, high)?))
}

/// `high` moved up by `count` words, plus `low`.
pub(super) fn join(rt: &Runtime, high: &IBig, count: usize, low: &IBig) -> Result<IBig> {
    step(rt, length(high) + count)?;
    let moved = high << (count * WORD_BITS);
    add(rt, &moved, low)
}
