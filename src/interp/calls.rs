//! What a call or a method call is to run, and what its site records of that.

use super::copies;
use super::operations::{call_builtin, find_member};
use crate::bytecode::{CallTarget, Feedback, Function, Origin, PropertySite, Seen, ShapeCase};
use std::cell::Cell;
use steelhead_runtime::ops::{self, Callee};
use steelhead_runtime::{Closure, Instance, Member, Native, Result, Runtime, Value};

/// Records the callee, and gives it or the site's copy of it.
#[inline]
pub fn find_target(
    rt: &Runtime,
    feedback: &Feedback,
    target: &Cell<CallTarget>,
    callee: Value,
    arguments: &[Value],
) -> Result<Value> {
    let found = CallTarget::of(callee);
    if matches!(found, CallTarget::Method(_)) {
        feedback.note(Seen::BOUND_METHOD);
    }
    match (target.get(), found) {
        (CallTarget::Nothing, _) => return first_target(rt, feedback, target, callee, arguments),
        (CallTarget::Copy(copy), CallTarget::Function(function))
            if Function::of(&copy).origin == Origin::CopyOf(function) =>
        {
            return Ok(copy.into());
        }
        (known, _) if known != found => target.set(CallTarget::Many),
        _ => {}
    }
    Ok(callee)
}

#[inline(never)]
fn first_target(
    rt: &Runtime,
    feedback: &Feedback,
    target: &Cell<CallTarget>,
    callee: Value,
    arguments: &[Value],
) -> Result<Value> {
    if let Some(closure) = callee.cast::<Closure>().filter(|closure| closure.captures().is_empty())
        && let Some(copy) = copies::copy_for(rt, feedback.instr_address(), closure, arguments)?
    {
        target.set(CallTarget::Copy(copy));
        return Ok(copy.into());
    }
    target.set(CallTarget::of(callee));
    match target.get() {
        CallTarget::Value(value) => _ = rt.keep(value),
        CallTarget::Method(method) => _ = rt.keep(method.into()),
        _ => {}
    }
    Ok(callee)
}

/// What a method call runs. `arguments[0]` is the receiver.
#[inline(never)]
pub fn find_callee(
    rt: &Runtime,
    feedback: &Feedback,
    site: &PropertySite,
    arguments: &[Value],
) -> Result<Callee> {
    let case = || site.find_slowly(arguments[0].cast::<Instance>()?.shape());
    if let Some(ShapeCase { member: Member::Method(method), .. }) = case() {
        return Ok(Callee::Method(method));
    }
    Ok(match find_member(rt, feedback, site, arguments[0])? {
        Callee::Value(callee) => {
            Callee::Value(find_target(rt, feedback, &site.target, callee, &arguments[1..])?)
        }
        Callee::Method(method) if let (Some(case), Some(closure)) = (case(), method.cast()) => {
            let mut copies = site.cases().into_iter().filter_map(|case| match case.member {
                Member::Method(other) => other.cast::<Closure>(),
                _ => None,
            });
            let copy = match copies.find(|&other| copies::stands_for(other, closure)) {
                None => copies::copy_for(rt, feedback.instr_address(), closure, arguments)?,
                shared => shared,
            };
            let method = copy.map_or(method, Value::from);
            site.add(rt, ShapeCase { member: Member::Method(method), ..case });
            Callee::Method(method)
        }
        Callee::Builtin(builtin)
            if let Some(twin) = builtin.twin.filter(|_| arguments.len() == builtin.arity.1) =>
        {
            if site.twin.get().is_none() {
                site.twin.set(copies::twin_for(rt, feedback.instr_address(), twin)?);
            }
            site.twin.get().map_or(Callee::Builtin(builtin), |twin| Callee::Method(twin.into()))
        }
        other => other,
    })
}

/// A call that starts a new dispatch loop if the callee is interpreted. The callee must be what
/// [`find_target`] gave.
pub fn call(
    rt: &Runtime,
    feedback: &Feedback,
    callee: Value,
    arguments: &[Value],
    receivers: usize,
) -> Result<Value> {
    feedback.note(Seen::RAN);
    match callee.cast::<Native>() {
        Some(native) => call_builtin(rt, feedback, native.builtin(), arguments, receivers),
        None if receivers == 1 => ops::call_method(rt, callee, arguments),
        None => ops::call(rt, callee, arguments),
    }
}

/// A method call that starts a new dispatch loop if the method is interpreted.
pub fn invoke(
    rt: &Runtime,
    feedback: &Feedback,
    site: &PropertySite,
    arguments: &[Value],
) -> Result<Value> {
    match find_callee(rt, feedback, site, arguments)? {
        Callee::Builtin(builtin) => call_builtin(rt, feedback, builtin, arguments, 1),
        Callee::Method(method) => ops::call_method(rt, method, arguments),
        Callee::Value(callee) => ops::call(rt, callee, &arguments[1..]),
    }
}
