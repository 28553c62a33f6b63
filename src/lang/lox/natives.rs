//! The book's `clock`, and the four natives that Lox programs most often assume besides.

use std::sync::LazyLock;
use std::time::Instant;
use steelhead_runtime::{
    Builtin, Cause, Effects, Kinds, Permission, Result, Runtime, Str, Value, ops,
};

pub static NATIVES: &[Builtin] = &[
    Builtin::new("clock", 0, 0, clock).effects(Effects::Outside).returns(Kinds::FLOAT),
    // The host's stream may call the script, and so change anything.
    Builtin::new("getc", 0, 0, getc).returns(Kinds::FLOAT),
    Builtin::new("chr", 1, 1, chr).pure().returns(Kinds::STRING),
    Builtin::new("exit", 1, 1, exit).effects(Effects::Outside).returns(Kinds::NIL),
    Builtin::new("print_error", 1, 1, print_error).effects(Effects::Outside).returns(Kinds::NIL),
];

fn clock(_: &Runtime, _: &[Value]) -> Result<Value> {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    Ok(Value::float(START.elapsed().as_secs_f64()))
}

fn getc(rt: &Runtime, _: &[Value]) -> Result<Value> {
    Ok(Value::float(rt.read_byte()?.map_or(-1.0, f64::from)))
}

fn whole_number(value: Value) -> Option<u32> {
    let number = value.as_float().or_else(|| value.as_int().map(|number| number as f64))?;
    (f64::from(number as u32) == number).then_some(number as u32)
}

fn chr(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    match whole_number(arguments[0]).and_then(char::from_u32) {
        Some(character) => Ok(Str::from_char(rt, character).into()),
        None => Err(rt.error("ValueError", "Argument must be a character code.")),
    }
}

fn exit(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    rt.require(Permission::Exit)?;
    Err(match whole_number(arguments[0]).and_then(|code| u8::try_from(code).ok()) {
        Some(code) => rt.fail(Cause::Exit(code.into())),
        None => rt.error("ValueError", "Exit code must be a whole number from 0 to 255."),
    })
}

fn print_error(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let line = ops::to_string(rt, arguments[0])? + "\n";
    rt.print_error(&line).map(|()| Value::NIL)
}
