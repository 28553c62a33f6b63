//! Random numbers, from the runtime's generator seeded by SplitMix64. A seed's sequence is promised
//! for ever.

use super::arguments;
use dashu_int::ops::BitTest;
use std::hash::{BuildHasher, RandomState};
use steelhead_runtime::ops::{big, random};
use steelhead_runtime::{Builtin, Effects, Host, IBig, Intrinsic, Kinds, Result, Runtime, Value};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("random", 0, 0, random_float)
        .effects(Effects::Outside)
        .returns(Kinds::FLOAT)
        .intrinsic(Intrinsic::RandomFloat),
    Builtin::new("random_int", 2, 2, random_int)
        .effects(Effects::Outside)
        .returns(Kinds::INT)
        .intrinsic(Intrinsic::RandomInt),
    Builtin::new("seed", 1, 1, seed).effects(Effects::Outside).returns(Kinds::NIL),
];

#[inline]
fn seed_at_first_use(rt: &Runtime) {
    if !random::is_seeded(rt) {
        let given = rt.state::<Host>().random_seed.get();
        set_seed(rt, given.unwrap_or_else(|| RandomState::new().hash_one(())));
    }
}

fn set_seed(rt: &Runtime, mut seed: u64) {
    rt.random_state.set(std::array::from_fn(|_| split_mix(&mut seed)));
}

fn draw_below_big(rt: &Runtime, limit: &IBig) -> Result<IBig> {
    let count = limit.bit_len().div_ceil(64);
    loop {
        let mut words = rt.vector(count)?;
        for span in rt.spans(count) {
            words.extend(span?.map(|_| random::draw(rt)));
        }
        let drawn = big::from_words(rt, &words)?;
        drop(words);
        let number = big::shift_right(rt, &drawn, count * 64 - limit.bit_len())?;
        if number < *limit {
            return Ok(number);
        }
    }
}

fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (*state ^ (*state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

fn random_float(rt: &Runtime, _: &[Value]) -> Result<Value> {
    seed_at_first_use(rt);
    Ok(Value::float(random::draw_float(rt)))
}

fn random_int(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if let (Some(low), Some(high)) = (arguments[0].as_int(), arguments[1].as_int())
        && low < high
    {
        seed_at_first_use(rt);
        let offset = random::scale_draw(rt, random::draw(rt), high.abs_diff(low));
        return Ok(Value::int(rt, low.wrapping_add_unsigned(offset)));
    }
    let low = arguments::big(rt, "random_int", &arguments[0])?;
    let count = big::subtract(rt, &*arguments::big(rt, "random_int", &arguments[1])?, &low)?;
    if count <= IBig::ZERO {
        return Err(rt.error("ValueError", "`random_int(a, b)` needs a < b, as b is left out"));
    }
    seed_at_first_use(rt);
    let offset = draw_below_big(rt, &count)?;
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
    set_seed(rt, seed);
    Ok(Value::NIL)
}
