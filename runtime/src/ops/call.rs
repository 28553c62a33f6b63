//! Calling any value from Rust. A script function is entered through its entry point, so the call
//! reaches native code where there is some.
//!
//! Recursion through callbacks piles up these functions' frames, so what is rare is kept out of them.

use crate::{
    BoundMethod, Builtin, Class, Closure, Fault, FunctionInfo, Handle, Instance, Native, Object,
    Result, Runtime, Thrown, Unpacked, Value,
};

/// Arguments that fit a buffer on the stack when a receiver is put in front.
const FEW_ARGUMENTS: usize = 8;

/// The collector must be able to see `arguments` where they are.
#[inline(always)]
pub fn call(rt: &Runtime, callee: Value, arguments: &[Value]) -> Result<Value> {
    match callee.cast::<Closure>() {
        Some(closure) => call_closure(rt, closure, arguments, 0),
        None => call_other(rt, callee, arguments),
    }
}

#[inline(never)]
fn call_other(rt: &Runtime, callee: Value, arguments: &[Value]) -> Result<Value> {
    rt.check_stack()?;
    let (method, receiver) = if let Some(bound) = callee.cast::<BoundMethod>() {
        (bound.method(), bound.receiver())
    } else if let Some(class) = callee.cast::<Class>()
        && let Some(initializer) = class.initializer()
    {
        (initializer, Instance::new(rt, class).into())
    } else {
        return call_without_receiver(rt, callee, arguments);
    };
    if arguments.len() >= FEW_ARGUMENTS {
        return call_with_many_arguments(rt, method, receiver, arguments);
    }
    let mut all = [receiver; FEW_ARGUMENTS];
    all[1..=arguments.len()].copy_from_slice(arguments);
    call_method(rt, method, &all[..=arguments.len()])
}

#[inline(never)]
fn call_without_receiver(rt: &Runtime, callee: Value, arguments: &[Value]) -> Result<Value> {
    match callee.unpack() {
        Unpacked::Native(native) => call_builtin(rt, native.builtin(), arguments, 0),
        Unpacked::Host(host) => host.function()(rt, arguments),
        Unpacked::Class(class) if arguments.is_empty() => Ok(Instance::new(rt, class).into()),
        Unpacked::Class(class) => Err(wrong_count(rt, class.name(), (0, 0), arguments.len(), 0)),
        _ => Err(not_callable(rt, callee)),
    }
}

#[inline(never)]
fn call_with_many_arguments(
    rt: &Runtime,
    method: Value,
    receiver: Value,
    arguments: &[Value],
) -> Result<Value> {
    let result = call_method(rt, method, &[&[receiver], arguments].concat());
    // The collector cannot see into the vector.
    std::hint::black_box((receiver, arguments));
    result
}

/// Calls a class's method; `arguments[0]` is the receiver.
#[inline(always)]
pub fn call_method(rt: &Runtime, method: Value, arguments: &[Value]) -> Result<Value> {
    if let Some(closure) = method.cast::<Closure>() {
        return call_closure(rt, closure, arguments, 1);
    }
    let native = method.cast::<Native>().ok_or_else(|| not_callable(rt, method))?;
    call_builtin(rt, native.builtin(), arguments, 1)
}

/// `receivers` is 1 if the first argument is a receiver, which an error does not count; else 0.
#[inline(always)]
pub fn call_builtin(
    rt: &Runtime,
    builtin: &Builtin,
    arguments: &[Value],
    receivers: usize,
) -> Result<Value> {
    if !builtin.accepts(arguments.len()) {
        return Err(wrong_count(rt, builtin.name, builtin.arity, arguments.len(), receivers));
    }
    let result = (builtin.run)(rt, arguments)?;
    if cfg!(debug_assertions) {
        check_result(builtin, result);
    }
    Ok(result)
}

#[inline(never)]
fn check_result(builtin: &Builtin, result: Value) {
    assert!(result.is(builtin.returns), "`{}` returned {result:?}", builtin.name);
}

#[inline(always)]
pub fn call_closure(
    rt: &Runtime,
    closure: Closure,
    arguments: &[Value],
    receivers: usize,
) -> Result<Value> {
    type Entry = extern "C" fn(Object, Value, Value, Value, Value, Value) -> Value;
    let info = closure.info();
    let arity = info.arity as usize;
    if arguments.len() != arity {
        return Err(wrong_count(rt, &info.name, (arity, arity), arguments.len(), receivers));
    }
    rt.check_stack()?;
    if arity > FunctionInfo::REGISTER_ARGUMENTS {
        pass_extra_arguments(rt, arguments);
    }
    let at = |index: usize| arguments.get(index).copied().unwrap_or(Value::NIL);
    // SAFETY: this is the signature that `FunctionInfo::entry` promises. Code that takes fewer
    // arguments ignores the other registers.
    let entry = unsafe { std::mem::transmute::<*const u8, Entry>(info.entry.get()) };
    entry(closure.object(), at(0), at(1), at(2), at(3), at(4)).into_result()
}

#[inline(never)]
fn pass_extra_arguments(rt: &Runtime, arguments: &[Value]) {
    let extra = &arguments[FunctionInfo::REGISTER_ARGUMENTS..];
    for (slot, &argument) in rt.extra_arguments.iter().zip(extra) {
        slot.set(argument);
    }
}

#[cold]
#[inline(never)]
fn not_callable(rt: &Runtime, value: Value) -> Thrown {
    rt.fault(Fault::NotCallable(value))
}

#[cold]
#[inline(never)]
fn wrong_count(
    rt: &Runtime,
    function: &str,
    arity: (usize, usize),
    given: usize,
    receivers: usize,
) -> Thrown {
    let (fewest, most) = (arity.0 - receivers, arity.1 - receivers);
    rt.fault(Fault::ArgumentCount { function, fewest, most, given: given - receivers })
}

/// The name of anything that prints as a function.
pub fn function_name(value: Value) -> Option<String> {
    match value.unpack() {
        Unpacked::Closure(closure) => Some(closure.info().name.to_string()),
        Unpacked::Native(native) => Some(native.builtin().name.to_owned()),
        Unpacked::Host(host) => Some(host.name().to_owned()),
        Unpacked::Bound(bound) => function_name(bound.method()),
        _ => None,
    }
}
