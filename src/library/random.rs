//! Random numbers, from xoshiro256** seeded by SplitMix64. The generator is written out here
//! because a seed's sequence is promised for ever, which no crate promises of its ranges.

use super::arguments;
use dashu_int::ops::BitTest;
use std::cell::Cell;
use std::hash::{BuildHasher, RandomState};
use steelhead_runtime::ops::big;
use steelhead_runtime::{Builtin, Effects, Host, IBig, Kinds, Result, Runtime, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("random", 0, 0, random).effects(Effects::Outside).returns(Kinds::FLOAT),
    Builtin::new("random_int", 2, 2, random_int).effects(Effects::Outside).returns(Kinds::INT),
    Builtin::new("seed", 1, 1, seed).effects(Effects::Outside).returns(Kinds::NIL),
];

/// All zeros, which no seed gives, until it is first used.
struct Generator<'a>(&'a Cell<[u64; 4]>);

impl Generator<'_> {
    #[inline]
    fn of(rt: &Runtime) -> Generator<'_> {
        let generator = Generator(&rt.random_state);
        if generator.0.get() == [0; 4] {
            let given = rt.state::<Host>().random_seed.get();
            generator.seed(given.unwrap_or_else(|| RandomState::new().hash_one(())));
        }
        generator
    }

    fn seed(&self, mut seed: u64) {
        self.0.set(std::array::from_fn(|_| split_mix(&mut seed)));
    }

    fn next(&self) -> u64 {
        let [a, b, c, d] = self.0.get();
        self.0.set([a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)]);
        b.wrapping_mul(5).rotate_left(7).wrapping_mul(9)
    }

    /// Lemire's method: the high half of a product, drawn again in the few cases that bias it.
    fn below(&self, limit: u64) -> u64 {
        loop {
            let product = u128::from(self.next()) * u128::from(limit);
            if product as u64 >= limit || product as u64 >= limit.wrapping_neg() % limit {
                return (product >> 64) as u64;
            }
        }
    }

    fn below_big(&self, rt: &Runtime, limit: &IBig) -> Result<IBig> {
        let count = limit.bit_len().div_ceil(64);
        loop {
            let mut words = rt.vector(count)?;
            for span in rt.spans(count) {
                words.extend(span?.map(|_| self.next()));
            }
            let drawn = big::from_words(rt, &words)?;
            drop(words);
            let number = big::shift_right(rt, &drawn, count * 64 - limit.bit_len())?;
            if number < *limit {
                return Ok(number);
            }
        }
    }
}

fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

fn random(rt: &Runtime, _: &[Value]) -> Result<Value> {
    const BITS: u32 = f64::MANTISSA_DIGITS;
    Ok(Value::float((Generator::of(rt).next() >> (64 - BITS)) as f64 / (1_u64 << BITS) as f64))
}

fn random_int(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if let (Some(low), Some(high)) = (arguments[0].as_int(), arguments[1].as_int())
        && low < high
    {
        let offset = Generator::of(rt).below(high.abs_diff(low));
        return Ok(Value::int(rt, low.wrapping_add_unsigned(offset)));
    }
    let low = arguments::big(rt, "random_int", &arguments[0])?;
    let count = big::subtract(rt, &*arguments::big(rt, "random_int", &arguments[1])?, &low)?;
    if count <= IBig::ZERO {
        return Err(rt.error("ValueError", "`random_int(a, b)` needs a < b, as b is left out"));
    }
    let offset = Generator::of(rt).below_big(rt, &count)?;
    Ok(Value::big(rt, big::add(rt, &low, &offset)?))
}

fn seed(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let seed = match arguments[0].as_int() {
        Some(number) => number as u64,
        None => {
            /// A copy in two's complement, its bytes, and those again as a sign byte is added.
            const COPIES: usize = 4;
            let number = arguments::big(rt, "seed", &arguments[0])?;
            rt.reserve(COPIES * size_of_val(big::words(&number)))?;
            let mix = |mixed: u64, &byte: &u8| split_mix(&mut (mixed ^ u64::from(byte)));
            let bytes = number.to_le_bytes();
            rt.pieces(&bytes).try_fold(0, |mixed, piece| Ok(piece?.iter().fold(mixed, mix)))?
        }
    };
    Generator(&rt.random_state).seed(seed);
    Ok(Value::NIL)
}
