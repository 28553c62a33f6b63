//! The script's dealings with its process: output, input, arguments, the clock and the exit.

use super::{arguments, text};
use std::time::Instant;
use steelhead_runtime::{
    Builtin, BuiltinFn, Cause, Effects, Host, Intrinsic, Kinds, List, Permission, Result, Runtime,
    Value, ops,
};

const fn outside(name: &'static str, fewest: usize, most: usize, run: BuiltinFn) -> Builtin {
    Builtin::new(name, fewest, most, run).effects(Effects::Outside)
}

pub const FUNCTIONS: &[Builtin] = &[
    outside("print", 0, Builtin::VARIADIC, |rt, all| show(rt, all, [" ", "\n"], Runtime::print))
        .returns(Kinds::NIL),
    outside("write", 0, Builtin::VARIADIC, |rt, all| show(rt, all, ["", ""], Runtime::print))
        .returns(Kinds::NIL),
    outside("eprint", 0, Builtin::VARIADIC, |rt, all| {
        show(rt, all, [" ", "\n"], Runtime::print_error)
    })
    .returns(Kinds::NIL),
    // The host's stream may call the script, and so change anything.
    Builtin::new("input", 0, 1, input).returns(Kinds::STRING.or(Kinds::NIL)),
    outside("env", 1, 1, env).returns(Kinds::STRING.or(Kinds::NIL)),
    outside("clock", 0, 0, clock).returns(Kinds::FLOAT),
    outside("exit", 0, 1, exit).returns(Kinds::NIL),
    Builtin::new("assert", 1, 2, assert).pure().returns(Kinds::NIL).intrinsic(Intrinsic::Assert),
];

fn show(
    rt: &Runtime,
    values: &[Value],
    [between, after]: [&str; 2],
    print: impl Fn(&Runtime, &str) -> Result<()>,
) -> Result<Value> {
    rt.with_text_buffer(|out| {
        for (index, &value) in values.iter().enumerate() {
            rt.poll_if_long(out.len())?;
            out.push_str(if index == 0 { "" } else { between });
            ops::write_value(rt, value, out)?;
        }
        out.push_str(after);
        print(rt, out).map(|()| Value::NIL)
    })
}

fn input(rt: &Runtime, prompt: &[Value]) -> Result<Value> {
    show(rt, prompt, ["", ""], Runtime::print)?;
    rt.read_line()?.map_or(Ok(Value::NIL), |line| rt.string(&line))
}

pub fn script_arguments(rt: &Runtime) -> Result<Value> {
    let list = List::new(rt);
    for argument in rt.state::<Host>().arguments.borrow().iter() {
        list.push(rt, rt.string(argument)?)?;
    }
    Ok(list.into())
}

fn env(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let name = arguments::string(rt, "env", arguments[0])?;
    rt.require(Permission::Environment)?;
    // The system is given a copy of the name.
    rt.reserve(name.byte_len())?;
    let is_name = !name.is_empty() && text::all(rt, name.as_str(), |c| c != '=' && c != '\0')?;
    let value = is_name.then(|| std::env::var_os(name.as_str())).flatten();
    value.map_or(Ok(Value::NIL), |value| rt.string(&value.to_string_lossy()))
}

struct FirstReading(Instant);

impl Default for FirstReading {
    fn default() -> FirstReading {
        FirstReading(Instant::now())
    }
}

fn clock(rt: &Runtime, _: &[Value]) -> Result<Value> {
    Ok(Value::float(rt.state::<FirstReading>().0.elapsed().as_secs_f64()))
}

fn exit(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let code = arguments.first().map_or(Ok(0), |&code| arguments::int(rt, "exit", code))?;
    rt.require(Permission::Exit)?;
    // The system keeps one byte, so 256 would pass for success; -1 for 255 is a common habit.
    if !(-255..=255).contains(&code) {
        return Err(rt.error("ValueError", "an exit code must be from 0 to 255"));
    }
    Err(rt.fail(Cause::Exit(code.rem_euclid(256) as i32)))
}

fn assert(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if ops::truthy(rt, arguments[0]) {
        return Ok(Value::NIL);
    }
    let message = arguments.get(1).map(|&message| ops::to_string(rt, message)).transpose()?;
    Err(rt.error("AssertionError", message.unwrap_or_else(|| "assertion failed".to_owned())))
}
