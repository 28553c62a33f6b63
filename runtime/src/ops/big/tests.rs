//! Work that is done in steps gives what `dashu` gives in one. Under test the steps are tiny.

use super::*;
use crate::{Cause, StopReason};
use dashu_int::UBig;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, DivRem, Gcd, SquareRoot, UnsignedAbs};

/// Of many lengths and both signs: random, all ones, a lone bit, and with gaps of zeros.
fn samples() -> Vec<IBig> {
    let mut state = 1_u64;
    let mut random = move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state ^ state >> 29) as Word
    };
    let mut all = vec![IBig::ZERO, IBig::ONE, IBig::NEG_ONE];
    for count in [1, 3, 5, 9, 30, 47, 130, 700] {
        let dense: Vec<Word> = (0..count).map(|_| random()).collect();
        let sparse: Vec<Word> =
            (0..count).map(|at| if at % 29 == 0 { random() } else { 0 }).collect();
        let lone_bit = IBig::ONE << (count * WORD_BITS);
        all.extend([UBig::from_words(&dense).into(), &lone_bit - 1, -lone_bit]);
        all.push(-IBig::from(UBig::from_words(&sparse)));
    }
    all
}

fn for_each_pair(check: impl Fn(&Runtime, &IBig, &IBig)) {
    let (rt, samples) = (Runtime::for_test(), samples());
    for left in &samples {
        for right in &samples {
            check(&rt, left, right);
        }
    }
}

#[test]
fn products_and_quotients() {
    for_each_pair(|rt, left, right| {
        let product = multiply(rt, left, right).unwrap();
        assert_eq!(product, left * right);
        if !right.is_zero() {
            // Just below a multiple, an estimate of the quotient is too large.
            for dividend in [left, &product, &(&product - 1)] {
                assert_eq!(divide(rt, dividend, right).unwrap(), dividend.div_rem(right));
            }
        }
    });
}

#[test]
fn common_divisors() {
    let common = IBig::from(7).pow(300);
    for_each_pair(|rt, left, right| {
        for (left, right) in [(left, right), (&(left * &common), &((left + right) * &common))] {
            let both_zero = left.is_zero() && right.is_zero();
            let expected = if both_zero { IBig::ZERO } else { left.gcd(right).into() };
            assert_eq!(gcd(rt, left, right).unwrap(), expected);
        }
    });
}

#[test]
fn modular_powers_and_inverses() {
    for_each_pair(|rt, base, modulus| {
        if modulus.bit_len() <= 1 {
            return;
        }
        let ring = ConstDivisor::new(modulus.unsigned_abs());
        let long = if length(modulus) < 10 { 90 } else { 2 };
        for exponent in [IBig::ZERO, IBig::NEG_ONE, IBig::from(-6), IBig::from(3).pow(long)] {
            let reduced = ring.reduce(base.clone());
            let reduced = if exponent < IBig::ZERO { reduced.inv() } else { Some(reduced) };
            let expected = reduced.map(|reduced| {
                let power = IBig::from(reduced.pow(&(&exponent).unsigned_abs()).residue());
                if *modulus < IBig::ZERO && !power.is_zero() { power + modulus } else { power }
            });
            assert_eq!(modular_power(rt, base, &exponent, modulus).unwrap(), expected);
        }
    });
}

#[test]
fn roots_powers_and_shifts() {
    let rt = Runtime::for_test();
    for number in samples() {
        let square = &number * &number;
        for radicand in
            [(&number).unsigned_abs(), (&square - 1_u8).unsigned_abs(), square.unsigned_abs()]
        {
            assert_eq!(isqrt(&rt, &radicand.clone().into()).unwrap(), radicand.sqrt().into());
        }
        for exponent in [0_usize, 1, 2, 5] {
            assert_eq!(power(&rt, &number, &exponent.into()).unwrap(), number.pow(exponent));
        }
        for count in [0, 1023, 1024, 5001, 100_000] {
            assert_eq!(shift_left(&rt, &number, count).unwrap(), &number << count);
        }
    }
}

#[test]
fn digits_in_every_base() {
    let rt = Runtime::for_test();
    for number in samples().into_iter().chain([IBig::from(10).pow(999) + 1]) {
        let (mut decimal, size) = (String::new(), (&number).unsigned_abs());
        write_digits(&rt, &number, &mut decimal).unwrap();
        assert_eq!(decimal, number.to_string());
        assert_eq!(parse_digits(&rt, &format!("{size:0200}")).unwrap(), size.clone().into());
        let mut others = String::new();
        for base in "xXob".chars() {
            write_in_base(&rt, &number, base, &mut others).unwrap();
        }
        assert_eq!(others, format!("{size:x}{size:X}{size:o}{size:b}"));
    }
}

#[test]
fn a_step_asks_for_its_memory() {
    let rt = Runtime::for_test();
    let (huge, odd) = ((IBig::ONE << (1 << 24)) - 1, IBig::from(12345));
    rt.set_memory_limit(1 << 20);
    let refusals = [
        add(&rt, &huge, &odd).err(),
        subtract(&rt, &odd, &huge).err(),
        bitwise(&rt, crate::BinaryOp::BitXor, &huge, &odd).err(),
        shift_right(&rt, &huge, 1).err(),
        divide(&rt, &huge, &odd).err(),
        gcd(&rt, &huge, &odd).err(),
        isqrt(&rt, &huge).err(),
        exact_ratio(&rt, &huge, &huge).err(),
        modular_power(&rt, &odd, &IBig::NEG_ONE, &huge).err(),
    ];
    let refusals = refusals.map(Option::unwrap);
    let [.., last] = refusals;
    assert!(matches!(rt.take_failure(last).cause, Cause::Stopped(StopReason::OutOfMemory)));
}
