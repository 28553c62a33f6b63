//! Functions of floats, and rounding. Native code calls the very functions that are listed here,
//! so every mode gives the same bits.

use super::arguments::{self, wrong_type};
use super::convert::int_of_whole_float;
use dashu_int::ops::BitTest;
use steelhead_runtime::{
    BigInt, Builtin, BuiltinFn, IBig, Intrinsic, Kinds, Result, Runtime, UnaryOp, Value, ops,
};

const fn of_floats(name: &'static str, arity: usize, run: BuiltinFn) -> Builtin {
    Builtin::new(name, arity, arity, run).pure().returns(Kinds::FLOAT)
}

/// Lists a method of `f64` under a name. `$apply` gives it the argument.
macro_rules! unary {
    ($name:literal, $method:ident, $apply:ident) => {{
        extern "C" fn function(x: f64) -> f64 {
            x.$method()
        }
        of_floats($name, 1, |rt, arguments| $apply(rt, $name, function, arguments[0]))
            .intrinsic(Intrinsic::Float1(function))
    }};
}

macro_rules! binary {
    ($name:literal, $method:ident) => {{
        extern "C" fn function(a: f64, b: f64) -> f64 {
            a.$method(b)
        }
        of_floats($name, 2, |rt, arguments| {
            let float = |index: usize| arguments::float(rt, $name, arguments[index]);
            Ok(Value::float(function(float(0)?, float(1)?)))
        })
        .intrinsic(Intrinsic::Float2(function))
    }};
}

macro_rules! rounding {
    ($name:literal, $method:ident, $intrinsic:ident) => {
        Builtin::new($name, 1, 1, |rt, arguments| match arguments[0].as_float() {
            Some(number) => int_of_whole_float(rt, number.$method()),
            None if arguments[0].is(Kinds::INT) => Ok(arguments[0]),
            None => Err(wrong_type(rt, $name, "a number", arguments[0])),
        })
        .pure()
        .returns(Kinds::INT)
        .intrinsic(Intrinsic::$intrinsic)
    };
}

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("abs", 1, 1, abs).pure().returns(Kinds::NUMBER).intrinsic(Intrinsic::Abs),
    of_floats("sqrt", 1, sqrt).intrinsic(Intrinsic::Sqrt),
    unary!("exp", exp, apply),
    unary!("log", ln, apply_logarithm),
    unary!("log2", log2, apply_logarithm),
    unary!("log10", log10, apply_logarithm),
    unary!("sin", sin, apply),
    unary!("cos", cos, apply),
    unary!("tan", tan, apply),
    unary!("asin", asin, apply),
    unary!("acos", acos, apply),
    unary!("atan", atan, apply),
    binary!("atan2", atan2),
    binary!("hypot", hypot),
    rounding!("floor", floor, Floor),
    rounding!("ceil", ceil, Ceil),
    rounding!("round", round_ties_even, Round),
];

type FloatFunction = extern "C" fn(f64) -> f64;

fn apply(rt: &Runtime, name: &str, function: FloatFunction, number: Value) -> Result<Value> {
    Ok(Value::float(function(arguments::float(rt, name, number)?)))
}

/// An int beyond every float still has a logarithm.
fn apply_logarithm(rt: &Runtime, name: &str, log: FloatFunction, number: Value) -> Result<Value> {
    const KEPT_BITS: usize = 128;
    let Some(big) = number.cast::<BigInt>().filter(|big| big.get().to_f64().value().is_infinite())
    else {
        return apply(rt, name, log, number);
    };
    let bits = big.get().bit_len();
    let top: IBig = big.get() >> (bits - KEPT_BITS);
    let fraction = top.to_f64().value() / 2_f64.powi(KEPT_BITS as i32);
    Ok(Value::float(log(fraction) + log(2.0) * bits as f64))
}

fn sqrt(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    Ok(Value::float(arguments::float(rt, "sqrt", arguments[0])?.sqrt()))
}

fn abs(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let number = arguments[0];
    match number.as_float() {
        Some(number) => Ok(Value::float(number.abs())),
        None if !number.is(Kinds::INT) => Err(wrong_type(rt, "abs", "a number", number)),
        None if arguments::saturated(number) < 0 => ops::unary(rt, UnaryOp::Neg, number),
        None => Ok(number),
    }
}
