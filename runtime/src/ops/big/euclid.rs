//! Euclid's algorithm: common divisors and modular inverses.
//!
//! The first steps of the algorithm depend only on the leading bits of the two numbers. So they are
//! worked out on those bits, by recursion, and applied to the whole numbers at once as a matrix.
//! Any product of such steps keeps the common divisors, so a matrix whose last step turns out to be
//! wrong for the whole numbers costs a little time, and never a wrong result.

use super::linear::{add, from_words, shift_right, subtract};
use super::product::multiply;
use super::quotient::{divide, floor_divide};
use super::{length, step, words};
use crate::{IBig, Result, Runtime};
use dashu_int::ops::{BitTest, Gcd};

/// `dashu` takes quadratic time over a common divisor, so it is slow far sooner than a product.
const QUICK_GCD_BITS: usize = if cfg!(test) { 1 << 8 } else { 1 << 19 };
/// For each word of the larger number.
const SCRATCH_PER_WORD: usize = 11;
/// The leading bits that Lehmer's steps work on, so that they stay within an `i128`.
const LEADING_BITS: usize = 124;
/// With fewer leading bits than this, recursion does not pay.
const FEWEST_RECURSIVE_BITS: usize = if cfg!(test) { 1 << 9 } else { 1 << 11 };
/// Half of the leading bits can be used up before the others matter. This stops short of that.
const MARGIN_BITS: usize = 128;

pub fn gcd(rt: &Runtime, left: &IBig, right: &IBig) -> Result<IBig> {
    if left.bit_len().max(right.bit_len()) <= QUICK_GCD_BITS {
        step(rt, SCRATCH_PER_WORD * length(left).max(length(right)))?;
        return Ok(if left.is_zero() && right.is_zero() {
            IBig::ZERO
        } else {
            left.gcd(right).into()
        });
    }
    let mut numbers = [from_words(rt, words(left))?, from_words(rt, words(right))?];
    numbers.sort_by(|a, b| b.cmp(a));
    let mut pair = Pair { numbers, factors: Vec::new() };
    pair.shrink(rt, QUICK_GCD_BITS)?;
    let [large, small] = pair.numbers;
    if small.is_zero() { Ok(large) } else { gcd(rt, &small, &divide(rt, &large, &small)?.1) }
}

/// For a `number` from 0 up to the modulus. `None` if it has no inverse.
pub(super) fn inverse(rt: &Runtime, number: IBig, modulus: &IBig) -> Result<Option<IBig>> {
    let numbers = [from_words(rt, words(modulus))?, number];
    let mut pair = Pair { numbers, factors: vec![[IBig::ZERO, IBig::ONE]] };
    pair.shrink(rt, 0)?;
    if !pair.numbers[0].is_one() {
        return Ok(None);
    }
    Ok(Some(floor_divide(rt, &pair.factors[0][0], modulus)?.1))
}

/// What goes with the larger number, and with the smaller.
type Column = [IBig; 2];

struct Pair {
    /// Neither is negative.
    numbers: Column,
    /// For each first number that is kept track of, how many times it is in each of `numbers`.
    factors: Vec<Column>,
}

impl Pair {
    /// Takes steps until the smaller number has no more than `bits`.
    fn shrink(&mut self, rt: &Runtime, bits: usize) -> Result<()> {
        while self.numbers[1].bit_len() > bits {
            let matrix = self.leading_steps(rt, bits)?;
            if !self.apply(rt, matrix)? {
                self.divide_once(rt)?;
            }
        }
        Ok(())
    }

    /// The two columns of the matrix of steps towards `bits` that the leading bits settle.
    fn leading_steps(&self, rt: &Runtime, bits: usize) -> Result<Vec<Column>> {
        let [large, small] = &self.numbers;
        let size = large.bit_len();
        let leading = |count: usize| {
            let dropped = size.saturating_sub(count);
            Ok([shift_right(rt, large, dropped)?, shift_right(rt, small, dropped)?])
        };
        let count = (2 * (size - bits)).min(size / 3 * 2);
        if count < FEWEST_RECURSIVE_BITS {
            let [large, small] = leading(LEADING_BITS)?.map(|top| top.try_into().unwrap_or(0));
            let [a, b, c, d] = lehmer_steps(large, small).map(IBig::from);
            return Ok(vec![[a, c], [b, d]]);
        }
        let factors = vec![[IBig::ONE, IBig::ZERO], [IBig::ZERO, IBig::ONE]];
        let mut top = Pair { numbers: leading(count)?, factors };
        top.shrink(rt, count / 2 + MARGIN_BITS)?;
        Ok(top.factors)
    }

    /// Changes nothing, and gives false, unless the matrix makes the numbers smaller.
    fn apply(&mut self, rt: &Runtime, mut matrix: Vec<Column>) -> Result<bool> {
        let mut numbers = transform(rt, &matrix, &self.numbers)?;
        for row in 0..2 {
            let sign = numbers[row].sign();
            for column in matrix.iter_mut().chain([&mut numbers]) {
                column[row] *= sign;
            }
        }
        if numbers[0] < numbers[1] {
            for column in matrix.iter_mut().chain([&mut numbers]) {
                column.swap(0, 1);
            }
        }
        if numbers[0] >= self.numbers[0] {
            return Ok(false);
        }
        self.numbers = numbers;
        for column in &mut self.factors {
            *column = transform(rt, &matrix, column)?;
        }
        Ok(true)
    }

    fn divide_once(&mut self, rt: &Runtime) -> Result<()> {
        let (quotient, remainder) = divide(rt, &self.numbers[0], &self.numbers[1])?;
        self.numbers[0] = remainder;
        self.numbers.swap(0, 1);
        for column in &mut self.factors {
            column[0] = subtract(rt, &column[0], &multiply(rt, &quotient, &column[1])?)?;
            column.swap(0, 1);
        }
        Ok(())
    }
}

fn transform(rt: &Runtime, matrix: &[Column], [first, second]: &Column) -> Result<Column> {
    let row = |row: usize| {
        add(rt, &multiply(rt, &matrix[0][row], first)?, &multiply(rt, &matrix[1][row], second)?)
    };
    Ok([row(0)?, row(1)?])
}

/// The matrix, by rows, of those steps that the leading bits of two numbers settle.
fn lehmer_steps(mut large: i128, mut small: i128) -> [i128; 4] {
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while let Some(quotient) = (large + a).checked_div(small + c)
        && (large + b).checked_div(small + d) == Some(quotient)
    {
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (large, small) = (small, large - quotient * small);
    }
    [a, b, c, d]
}
