//! Multiplication.

use super::linear::{add, from_words, join, split, subtract};
use super::{QUICK_WORK, length, piece_words, product_work, step, words};
use crate::{IBig, Result, Runtime};

/// The scratch space of a product, in words for each word of the shorter operand…
const SCRATCH_PER_SHORTER_WORD: usize = 20;
/// …and never more than this for each word of the product.
const SCRATCH_PER_WORD: usize = 6;
/// What splitting holds at once, as a multiple of the product.
pub(super) const SPLITTING_FACTOR: usize = 3;

pub fn multiply(rt: &Runtime, left: &IBig, right: &IBig) -> Result<IBig> {
    let (long, short) = if length(left) >= length(right) { (left, right) } else { (right, left) };
    let total = length(long) + length(short);
    if product_work(length(long), length(short)) <= QUICK_WORK {
        let scratch = (SCRATCH_PER_SHORTER_WORD * length(short)).min(SCRATCH_PER_WORD * total);
        return step(rt, total + scratch).map(|()| left * right);
    }
    step(rt, SPLITTING_FACTOR * total)?;
    let piece = piece_words(length(short), QUICK_WORK);
    let product = if length(long) >= 2 * piece {
        by_pieces(rt, long, short, piece)?
    } else {
        by_halves(rt, long, short)?
    };
    Ok(product * (left.sign() * right.sign()))
}

/// The product of the magnitudes, as in long multiplication with digits of `piece` words.
fn by_pieces(rt: &Runtime, long: &IBig, short: &IBig, piece: usize) -> Result<IBig> {
    let mut product = rt.vector(length(long) + length(short))?;
    let mut carry = IBig::ZERO;
    for digit in words(long).chunks(piece) {
        let part = multiply(rt, &from_words(rt, digit)?, short)? * short.sign();
        let part = add(rt, &part, &carry)?;
        let (low, high) = words(&part).split_at(digit.len().min(length(&part)));
        product.extend_from_slice(low);
        product.resize(product.len() + digit.len() - low.len(), 0);
        carry = from_words(rt, high)?;
    }
    product.extend_from_slice(words(&carry));
    from_words(rt, &product)
}

/// The product of the magnitudes, by Karatsuba's three products of half the size.
fn by_halves(rt: &Runtime, long: &IBig, short: &IBig) -> Result<IBig> {
    let half = length(long) / 2;
    let ((long_low, long_high), (short_low, short_high)) =
        (split(rt, long, half)?, split(rt, short, half)?);
    let (low, high) =
        (multiply(rt, &long_low, &short_low)?, multiply(rt, &long_high, &short_high)?);
    let sums = (add(rt, &long_low, &long_high)?, add(rt, &short_low, &short_high)?);
    drop((long_low, long_high, short_low, short_high));
    let mut middle = multiply(rt, &sums.0, &sums.1)?;
    drop(sums);
    middle = subtract(rt, &middle, &add(rt, &low, &high)?)?;
    middle = join(rt, &high, half, &middle)?;
    drop(high);
    join(rt, &middle, half, &low)
}
