//! Instructions in full: each function here records feedback and has the runtime do the work.
//!
//! The dispatch loop comes here when its inline cases do not apply, and so does native code at
//! sites that it has not specialised. One whose time grows with its operands polls first: the loop
//! itself does so only now and then, and a straight line of instructions never.

use super::lists;
use crate::bytecode::{Feedback, Function, PropertySite, Seen, ShapeCase};
use steelhead_runtime::ops::{self, Callee};
use steelhead_runtime::{
    BinaryOp, Builtin, Fault, FieldSlot, Global, Instance, Intrinsic, Kinds, List, Member, Range,
    Result, Runtime, Str, Symbol, Thrown, UnaryOp, Value,
};

/// A site that has failed is compiled to a call of the runtime, which can fail without an exit.
#[inline]
fn noting_failure<T>(feedback: &Feedback, result: Result<T>) -> Result<T> {
    result.inspect_err(|_| feedback.note(Seen::UNUSUAL))
}

#[inline(never)]
pub fn binary(
    rt: &Runtime,
    feedback: &Feedback,
    op: BinaryOp,
    left: Value,
    right: Value,
) -> Result<Value> {
    feedback.saw_pair(left, right);
    if left.is(Kinds::I64) && right.is(Kinds::I64) {
        feedback.note(Seen::INT_PAIR);
        feedback.note(Seen::FAR_DIVIDEND);
    }
    rt.poll()?;
    let result = noting_failure(feedback, ops::binary(rt, op, left, right))?;
    if (left.kind() | right.kind()).intersects(Kinds::INT) {
        saw_sizes(feedback, [left, right, result]);
        if left.is(Kinds::INT)
            && right.is(Kinds::INT)
            && op == BinaryOp::Pow
            && !result.is(Kinds::INT)
        {
            feedback.note(Seen::UNUSUAL);
        }
    }
    Ok(result)
}

/// Records what decides whether arithmetic on these operands and its result fits machine words.
#[inline]
fn saw_sizes(feedback: &Feedback, values: [Value; 3]) {
    for (value, huge) in
        values.into_iter().zip([Seen::HUGE_LEFT, Seen::HUGE_RIGHT, Seen::HUGE_RESULT])
    {
        if value.as_int().is_some_and(|number| number < 0) {
            feedback.note(Seen::NEGATIVE);
        } else if value.is(Kinds::BIG_INT) && value.as_unsigned().is_none() {
            feedback.note(huge);
        }
    }
    if values[2].is(Kinds::BIG_INT) {
        feedback.note(Seen::OVERFLOW);
    }
}

#[inline(never)]
pub fn unary(rt: &Runtime, feedback: &Feedback, op: UnaryOp, operand: Value) -> Result<Value> {
    feedback.saw_one(operand);
    let result = noting_failure(feedback, ops::unary(rt, op, operand))?;
    if operand.is(Kinds::INT) {
        // Native code subtracts the operand from a constant.
        saw_sizes(feedback, [Value::NIL, operand, result]);
    }
    Ok(result)
}

#[inline(never)]
pub fn truthy(rt: &Runtime, feedback: &Feedback, value: Value) -> bool {
    feedback.saw_one(value);
    ops::truthy(rt, value)
}

/// `None` if the operands are not for the short cut, which is then never tried again.
#[inline]
pub fn multiply_reduce(
    rt: &Runtime,
    feedback: &Feedback,
    reduce: BinaryOp,
    operands: [Value; 4],
) -> Option<Value> {
    if feedback.has(Seen::UNUSUAL) {
        return None;
    }
    let [a, b, c, m] = operands;
    if a.both_inline_ints(b) && c.both_inline_ints(m) {
        feedback.saw_usual();
    } else {
        feedback.saw_kinds(Kinds::I64, Kinds::I64);
    }
    let result = (|| {
        let [a, b, c, m] = [a.as_int()?, b.as_int()?, c.as_int()?, m.as_int()?];
        match a.checked_mul(b).and_then(|product| product.checked_add(c)) {
            None => feedback.note(Seen::OVERFLOW),
            Some(..0) => feedback.note(Seen::NEGATIVE),
            Some(_) => {}
        }
        ops::multiply_then_reduce(reduce, [a, b, c, m])
    })();
    if result.is_none() {
        feedback.note(Seen::UNUSUAL);
    }
    result.map(|result| Value::int(rt, result))
}

#[inline]
fn saw_sequence(feedback: &Feedback, sequence: Value) {
    feedback.saw_one(sequence);
    if sequence.cast::<Str>().is_some_and(|text| !text.is_ascii()) {
        feedback.note(Seen::NON_ASCII);
    }
}

#[inline]
fn saw_indexing(feedback: &Feedback, container: Value, index: Value) {
    saw_sequence(feedback, container);
    feedback.saw_kinds(Kinds::NONE, index.kind());
    if index.as_inline_int().is_some_and(|index| index < 0) {
        feedback.note(Seen::NEGATIVE_INDEX);
    }
}

/// Native code calls only [`get_index`], since it takes reading to change no list's form.
#[inline(never)]
pub fn adapt_and_get_index(
    rt: &Runtime,
    feedback: &Feedback,
    container: Value,
    index: Value,
) -> Result<Value> {
    lists::prepare_to_read(rt, feedback, container);
    get_index(rt, feedback, container, index)
}

#[inline]
pub fn get_index(
    rt: &Runtime,
    feedback: &Feedback,
    container: Value,
    index: Value,
) -> Result<Value> {
    saw_indexing(feedback, container, index);
    lists::saw_list(feedback, container);
    rt.poll()?;
    noting_failure(feedback, ops::get_index(rt, container, index))
}

#[inline(never)]
pub fn set_index(
    rt: &Runtime,
    feedback: &Feedback,
    container: Value,
    index: Value,
    value: Value,
) -> Result<()> {
    saw_indexing(feedback, container, index);
    rt.poll()?;
    if let Some(list) = container.cast::<List>().filter(|list| !list.is_empty()) {
        lists::prepare_to_write(rt, feedback, list, value)?;
    }
    noting_failure(feedback, ops::set_index(rt, container, index, value))
}

#[inline]
pub fn unpack(
    rt: &Runtime,
    feedback: &Feedback,
    value: Value,
    count: usize,
    store: impl FnMut(usize, Value),
) -> Result<()> {
    feedback.saw_one(value);
    lists::saw_list(feedback, value);
    noting_failure(feedback, ops::unpack(rt, value, count, store))
}

#[inline(never)]
pub fn iteration_start(rt: &Runtime, feedback: &Feedback, sequence: Value) -> Result<Value> {
    feedback.saw_one(sequence);
    noting_failure(feedback, ops::iteration_start(rt, sequence))
}

/// Native code calls only [`iteration_next`], since it takes reading to change no list's form.
#[inline(never)]
pub fn adapt_and_iterate(
    rt: &Runtime,
    feedback: &Feedback,
    sequence: Value,
    cursor: usize,
    version: Value,
) -> Result<Option<(Value, usize)>> {
    lists::prepare_to_read(rt, feedback, sequence);
    iteration_next(rt, feedback, sequence, cursor, version)
}

#[inline]
pub fn iteration_next(
    rt: &Runtime,
    feedback: &Feedback,
    sequence: Value,
    cursor: usize,
    version: Value,
) -> Result<Option<(Value, usize)>> {
    saw_sequence(feedback, sequence);
    lists::saw_list(feedback, sequence);
    if let Some(range) = sequence.cast::<Range>() {
        feedback.note(match range.bounds() {
            (.., 1) => Seen::STEP_UP,
            (.., -1) => Seen::STEP_DOWN,
            _ => Seen::OTHER_STEP,
        });
    }
    ops::iteration_next(rt, sequence, cursor, version)
}

/// What `receiver.name` means, through the site's cache.
#[inline(never)]
pub fn find_member(
    rt: &Runtime,
    feedback: &Feedback,
    site: &PropertySite,
    receiver: Value,
) -> Result<Callee> {
    feedback.saw_one(receiver);
    if let Some((kind, builtin)) = site.builtin.get()
        && receiver.is(kind)
    {
        return Ok(Callee::Builtin(builtin));
    }
    rt.poll()?;
    let found = noting_failure(feedback, ops::find_method(rt, receiver, site.name))?;
    if let Callee::Builtin(builtin) = found {
        site.builtin.set(Some((receiver.kind(), builtin)));
    } else if let Some(shape) = receiver.cast::<Instance>().map(Instance::shape) {
        site.add(rt, ShapeCase { shape, next_shape: shape, member: shape.member(rt, site.name) });
    }
    Ok(found)
}

#[inline(never)]
pub fn get_property(
    rt: &Runtime,
    feedback: &Feedback,
    site: &PropertySite,
    receiver: Value,
) -> Result<Value> {
    Ok(find_member(rt, feedback, site, receiver)?.bind(rt, receiver))
}

#[inline(never)]
pub fn set_property(
    rt: &Runtime,
    feedback: &Feedback,
    site: &PropertySite,
    receiver: Value,
    value: Value,
) -> Result<()> {
    feedback.saw_one(receiver);
    rt.poll()?;
    let before = receiver.cast::<Instance>().map(Instance::shape);
    noting_failure(feedback, ops::set_property(rt, receiver, site.name, value))?;
    if let (Some(shape), Some(next_shape)) =
        (before, receiver.cast::<Instance>().map(Instance::shape))
    {
        match next_shape.member(rt, site.name) {
            // Adding a field beyond the inline ones may allocate, so only the runtime does that.
            Member::Field(FieldSlot::Overflow(_)) if shape != next_shape => {
                feedback.saw_kinds(Kinds::NONE, Kinds::INSTANCE)
            }
            member => site.add(rt, ShapeCase { shape, next_shape, member }),
        }
    }
    Ok(())
}

/// Records the kinds of the first two arguments, which is what inlining a built-in needs.
#[inline]
pub fn saw_arguments(feedback: &Feedback, arguments: &[Value]) {
    match *arguments {
        [] => feedback.note(Seen::RAN),
        [only] => feedback.saw_one(only),
        [first, second, ..] => feedback.saw_pair(first, second),
    }
}

#[inline]
pub fn call_builtin(
    rt: &Runtime,
    feedback: &Feedback,
    builtin: &Builtin,
    arguments: &[Value],
    receivers: usize,
) -> Result<Value> {
    saw_arguments(feedback, arguments);
    rt.poll()?;
    match (builtin.intrinsic, arguments) {
        (Some(Intrinsic::ListPush), &[list, item]) if let Some(list) = list.cast::<List>() => {
            return lists::push(rt, feedback, list, item);
        }
        (Some(Intrinsic::ListPop), &[list, ..]) => lists::saw_list(feedback, list),
        _ => {}
    }
    noting_failure(feedback, ops::call_builtin(rt, builtin, arguments, receivers))
}

#[cold]
pub fn unset_global(rt: &Runtime, feedback: &Feedback, global: &Global) -> Thrown {
    feedback.note(Seen::UNUSUAL);
    rt.fault(if global.declared.get() {
        Fault::UnassignedVariable(&global.name)
    } else {
        Fault::UndefinedVariable(&global.name)
    })
}

#[cold]
pub fn unset_variable(rt: &Runtime, feedback: &Feedback, name: Symbol) -> Thrown {
    feedback.note(Seen::UNUSUAL);
    rt.fault(Fault::UnassignedVariable(&rt.symbol_name(name)))
}

#[inline]
pub fn set_global(rt: &Runtime, global: &Global, value: Value) -> Result<()> {
    if !global.declared.get() {
        return Err(rt.fault(Fault::AssignmentToUndeclared(&global.name)));
    }
    global.value.set(value);
    Ok(())
}

#[inline]
pub fn define_global(global: &Global, value: Value, is_last_store: bool) {
    global.value.set(value);
    global.declared.set(true);
    global.constant.set(is_last_store && value != Value::UNSET);
}

/// What a handler gets for the pending failure. If that has not passed through any frame yet, it
/// arose at this instruction.
pub fn catch(rt: &Runtime, thrown: Thrown, function: &Function, instruction: u32) -> Result<Value> {
    let failure = rt.take_failure(thrown);
    rt.caught_value(failure.cause, || match failure.trace.innermost() {
        Some(origin) => Function::of_entry(origin).line(origin.instruction),
        None => function.line(instruction),
    })
}
