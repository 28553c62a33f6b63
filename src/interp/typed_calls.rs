//! The slow paths of typed calls: see `ir/builder/typed_calls.rs`.

use super::{machine_of, set_native_code_aside};
use crate::bytecode::{Function, Passing, Signature, TypedEntries, TypedEntry};
use std::cell::Cell;
use steelhead_runtime::{Closure, FunctionInfo, Runtime, Value, ops};

/// What is returned in place of a result that is not an int, which waits in the runtime.
pub const ODD_INT: i64 = i64::MIN;
/// The same for one that is not a float. Every NaN is taken for it.
pub const ODD_FLOAT: f64 = f64::NAN;

/// The function's entry point with this signature. `None` if it has too many others.
pub fn entry_for(function: &Function, signature: Signature) -> Option<&TypedEntry> {
    const _: () = assert!(TypedEntries::MOST == 3);
    let index = function.typed.iter().take_while(|entry| entry.signature != signature).count();
    let adapters = match signature.result {
        Passing::Float => {
            [adapter::<0, f64> as *const u8, adapter::<1, f64> as _, adapter::<2, f64> as _]
        }
        _ => [adapter::<0, u64> as *const u8, adapter::<1, u64> as _, adapter::<2, u64> as _],
    };
    Some(function.typed.entries.get(index)?.get_or_init(|| {
        let (adapter, calls) = (adapters[index], machine_of(function).tiering.hot_typed_calls());
        Box::new(TypedEntry {
            signature,
            code: Cell::new(adapter),
            adapter,
            countdown: Cell::new(calls),
        })
    }))
}

trait Register {
    fn holding(bits: u64) -> Self;
}

impl Register for u64 {
    fn holding(bits: u64) -> u64 {
        bits
    }
}

impl Register for f64 {
    fn holding(bits: u64) -> f64 {
        f64::from_bits(bits)
    }
}

/// Takes the calls of a typed entry point that has no native code, or whose code turns them down.
/// Words and floats each fill their own registers in order, so this serves every signature.
#[rustfmt::skip]
extern "C" fn adapter<const INDEX: usize, Result: Register>(
    closure: Closure,
    w0: u64, w1: u64, w2: u64, w3: u64, w4: u64,
    f0: f64, f1: f64, f2: f64, f3: f64, f4: f64, f5: f64, f6: f64, f7: f64,
) -> Result {
    let (words, floats) = ([w0, w1, w2, w3, w4], [f0, f1, f2, f3, f4, f5, f6, f7]);
    Result::holding(call_boxed(closure, INDEX, &words, &floats))
}

fn call_boxed(
    closure: Closure,
    index: usize,
    words: &[u64; FunctionInfo::REGISTER_ARGUMENTS],
    floats: &[f64; Signature::MOST_FLOATS],
) -> u64 {
    let function = Function::of(&closure);
    let (machine, entry) = (machine_of(function), function.typed_entry(index));
    if entry.code.get() != entry.adapter {
        set_native_code_aside(function);
    } else if entry.countdown.get() > 0 {
        entry.countdown.update(|left| left - 1);
    } else {
        machine.tiering.typed_entry_is_hot(machine, function, index);
    }
    let (rt, mut words, mut floats) = (&*machine.rt, words.iter(), floats.iter());
    let mut arguments = entry.signature.parameters.map(|_| Value::NIL);
    let arguments = &mut arguments[..function.info.arity as usize];
    for (argument, passing) in arguments.iter_mut().zip(entry.signature.parameters) {
        let boxed = match passing {
            // SAFETY: the caller has passed a value there.
            Passing::Boxed => words.next().map(|&word| unsafe { Value::from_bits(word) }),
            Passing::Int => words.next().map(|&word| Value::int(rt, word as i64)),
            Passing::Float => floats.next().map(|&number| Value::float(number)),
        };
        *argument = boxed.expect("a signature fits the registers");
    }
    let result = Value::from_result(ops::call_closure(rt, closure, arguments, 0));
    unbox_result(rt, entry.signature.result, result)
}

/// The bits to return for a result, which may be [`Value::THROWN`].
pub fn unbox_result(rt: &Runtime, passing: Passing, result: Value) -> u64 {
    let (unboxed, marker) = match passing {
        Passing::Boxed => return result.bits(),
        Passing::Int => (result.as_int().map(|number| number as u64), ODD_INT as u64),
        Passing::Float => (result.as_float().map(f64::to_bits), ODD_FLOAT.to_bits()),
    };
    unboxed.unwrap_or_else(|| {
        rt.odd_result.set(Some(result));
        marker
    })
}

/// The result of a call that has returned a marker. If none is waiting, that was the result itself.
pub fn take_odd_result(rt: &Runtime, callee: &Function, marker: Value) -> Value {
    let result = rt.odd_result.take().unwrap_or(marker);
    callee.typed.has_odd_results.update(|has| has || result != Value::THROWN);
    result
}
