//! The Rust functions that native code calls, listed once.
//!
//! Each takes the runtime and then 64-bit words, and gives one word. One that fails gives
//! [`Value::THROWN`]. A helper with a `[values]` parameter gets a pointer and a count.

use crate::bytecode::{Function, Instr, Op, Passing, PropertySite};
use crate::interp::{calls, lists, operations, typed_calls};
use steelhead_runtime::{
    BinaryOp, Builtin, Cause, Closure, Column, Forms, Global, Instance, List, Map, Object, Runtime,
    Str, Tuple, Value, ops,
};

macro_rules! helpers {
    ($(
        $(#[$doc:meta])*
        $Variant:ident fn $name:ident($rt:ident $(, $arg:ident: $Type:ty)* $(, [$values:ident])?) -> $Result:ty $body:block
    )*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Helper { $($(#[$doc])* $Variant),* }

        impl Helper {
            pub fn address(self) -> usize {
                match self { $(Helper::$Variant => $name as *const () as usize),* }
            }

            /// How many arguments come before the `[values]`, if the helper takes those.
            pub fn fixed_arguments(self) -> Option<usize> {
                match self {
                    $(Helper::$Variant => {
                        let (fixed, values): (&[&str], &[&str]) = (&[$(stringify!($arg)),*], &[$(stringify!($values))?]);
                        (!values.is_empty()).then_some(fixed.len())
                    })*
                }
            }
        }

        $(extern "C" fn $name($rt: &Runtime $(, $arg: $Type)* $(, $values: Values)?) -> $Result $body)*
    };
}

/// Passed in two registers, as two words would be.
#[repr(C)]
struct Values(*const Value, usize);

impl std::ops::Deref for Values {
    type Target = [Value];
    fn deref(&self) -> &[Value] {
        // SAFETY: native code passes a stack slot that it has filled with this many values.
        unsafe { std::slice::from_raw_parts(self.0, self.1) }
    }
}

helpers! {
    /// Any instruction that native code has not specialised, given the values that it reads.
    Generic fn generic(rt, instr: &Instr, [operands]) -> Value {
        Value::from_result(rt.poll().and_then(|()| run_generic(rt, instr, &operands)))
    }
    /// The count of arguments is known to be right.
    Builtin fn builtin(rt, builtin: &Builtin, [arguments]) -> Value {
        Value::from_result(rt.poll().and_then(|()| (builtin.run)(rt, &arguments)))
    }
    Equal fn equal(rt, left: Value, right: Value) -> Value {
        Value::from_result(ops::equal(rt, left, right).map(Value::bool))
    }
    Concat fn concat(rt, left: Str, right: Str) -> Value {
        Value::from_result(rt.poll().and_then(|()| left.concat(rt, right)).map(Value::from))
    }
    /// The index is known to be in range.
    Character fn character(rt, text: Str, index: usize) -> Value {
        Value::from_result(rt.poll().and_then(|()| text.character(rt, index)).map(Value::from))
    }
    StringsEqual fn strings_equal(_rt, left: Str, right: Str) -> u64 {
        left.equals(right).into()
    }
    Binary fn binary(rt, op: BinaryOp, left: Value, right: Value) -> Value {
        Value::from_result(rt.poll().and_then(|()| ops::binary(rt, op, left, right)))
    }
    /// Of ints of a few words, so it cannot fail.
    Exact fn exact(rt, op: BinaryOp, left: Value, right: Value) -> Value {
        exact_arithmetic(rt, op, left, right)
    }
    WideReciprocal fn wide_reciprocal(_rt, modulus: i64) -> u64 {
        super::fold::wide_reciprocal(modulus)
    }
    /// Gives a list one of these forms if it can, and one that holds the item unless that is unset.
    Adapt fn adapt(rt, list: List, forms: u64, item: Value) -> Value {
        let item = Some(item).filter(|&item| item != Value::UNSET);
        let adapted = lists::adapt(rt, list, Forms::from_bits(forms as u8), item);
        Value::from_result(adapted.map(|()| Value::NIL))
    }
    Contains fn contains(rt, item: Value, container: Value) -> Value {
        match rt.poll().and_then(|()| ops::contains(rt, container, item)) {
            Ok(Some(found)) => found.into(),
            Ok(None) => binary(rt, BinaryOp::In, item, container),
            Err(_) => Value::THROWN,
        }
    }
    /// Unset at the end. Leaves the new cursor in the runtime's scratch word.
    Next fn next(rt, sequence: Value, cursor: usize, version: Value) -> Value {
        Value::from_result(ops::iteration_next(rt, sequence, cursor, version).map(|next| hand_over(rt, next)))
    }
    MapFind fn map_find(rt, map: Map, key: Value) -> u64 {
        // The interpreter fails anew if it gets as far as this look-up.
        map.place_of(rt, key).map_err(|thrown| rt.take_failure(thrown)).map_or(Value::THROWN.bits(), |place| place as u64)
    }
    MapFindTuple fn map_find_tuple(rt, map: Map, [items]) -> u64 {
        let key = Tuple::new(rt, &items).map_err(|thrown| rt.take_failure(thrown));
        key.map_or(Value::THROWN.bits(), |key| map_find(rt, map, key.into()))
    }
    /// The key is known not to be there.
    MapInsert fn map_insert(rt, map: Map, key: Value, value: Value) -> Value {
        Value::from_result(map.add(rt, key, value).and_then(|()| rt.poll()).map(|()| Value::NIL))
    }
    /// Fills in the shared cache's entry, and gives its `Member::to_value`.
    FindMember fn find_member(rt, instance: Instance, site: &PropertySite) -> Value {
        instance.shape().member(rt, site.name).to_value()
    }
    NewClosure fn new_closure(rt, function: &Function, [captures]) -> Value {
        // SAFETY: the builder passes a loaded function and the captures that it lists.
        let closure = unsafe { Closure::new(rt, function.info_pointer(), captures.iter().copied()) };
        Value::from_result(rt.poll().and(closure).map(Value::from))
    }
    Column fn column(rt, column: Column, source: Value) -> Value {
        Value::from_result(ops::column(rt, column, source))
    }
    /// What a handler gets for the pending failure, unless that cannot be caught.
    Catch fn catch(rt, function: &Function, instruction: u32) -> Value {
        match Value::THROWN.into_result() {
            Err(thrown) if rt.failure_can_be_caught() => {
                Value::from_result(operations::catch(rt, thrown, function, instruction))
            }
            _ => Value::THROWN,
        }
    }
    /// Does to a value what throwing it there and catching it would.
    NoteLine fn note_line(rt, function: &Function, instruction: u32, value: Value) -> Value {
        Value::from_result(rt.caught_value(Cause::Thrown(value), || function.line(instruction)))
    }
    UnboxResult fn unbox_result(rt, passing: Passing, result: Value) -> u64 {
        typed_calls::unbox_result(rt, passing, result)
    }
    OddResult fn odd_result(rt, callee: &Function, marker: Value) -> Value {
        typed_calls::take_odd_result(rt, callee, marker)
    }

    // These are rare slow paths, reached through a stub that preserves every register.

    /// Zero if the script must stop.
    AllocateCell fn allocate_cell(rt, bytes: usize) -> usize {
        rt.allocate_cell_or_stop(bytes).unwrap_or(0)
    }
    BoxInt fn box_int(rt, number: i64) -> Value {
        Value::int(rt, number)
    }
    BoxUnsigned fn box_unsigned(rt, number: u64) -> Value {
        Value::unsigned(rt, number)
    }
    Remember fn remember(rt, container: Object, stored: Object) -> Value {
        // SAFETY: native code has made the store, and has read both marks.
        unsafe { rt.remember(container, stored) };
        Value::NIL
    }
    /// Zero if the script must stop.
    RememberOrStop fn remember_or_stop(rt, container: Object, stored: Object) -> u64 {
        remember(rt, container, stored);
        rt.poll().is_ok().into()
    }
    GrowList fn grow_list(rt, list: List) -> Value {
        Value::from_result(list.reserve(rt, 1).and_then(|()| rt.poll()).map(|()| Value::NIL))
    }
    WideMultiplyMod fn wide_multiply_mod(_rt, a: i64, b: i64, c: i64, modulus: i64) -> i64 {
        (i128::from(a) * i128::from(b) + i128::from(c)).rem_euclid(modulus.into()) as i64
    }
    ScaleDraw fn scale_draw(rt, drawn: u64, limit: u64) -> u64 {
        ops::random::scale_draw(rt, drawn, limit)
    }
    /// This and the next take and give the bits of floats.
    FloatMod fn float_mod(_rt, left: u64, right: u64) -> u64 {
        ops::float_mod(f64::from_bits(left), f64::from_bits(right)).to_bits()
    }
    FloatFloorDiv fn float_floor_div(_rt, left: u64, right: u64) -> u64 {
        ops::float_floor_div(f64::from_bits(left), f64::from_bits(right)).to_bits()
    }
    /// The script has been asked to stop.
    Stop fn stop(rt) -> Value {
        Value::from_result(rt.poll().map(|()| Value::NIL))
    }
}

/// What `Op::Exact` means.
pub fn exact_arithmetic(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Value {
    let [left, right] = [left, right].map(|operand| operand.as_big().unwrap_or_default());
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::BitAnd => left & right,
        BinaryOp::BitOr => left | right,
        BinaryOp::BitXor => left ^ right,
        BinaryOp::Shl => left << usize::try_from(right).unwrap_or(0),
        _ => unreachable!("{op:?} is not done exactly"),
    };
    Value::big(rt, result)
}

fn hand_over(rt: &Runtime, next: Option<(Value, usize)>) -> Value {
    let (item, cursor) = next.unwrap_or((Value::UNSET, 0));
    rt.scratch.set(cursor as u64);
    item
}

/// A branch gives whether its condition holds. `IterateNext` is as [`Helper::Next`]. `IterateStart`
/// gives the version, and `Unpack` a tuple. `MultiplyReduce` and `Return` only record.
fn run_generic(
    rt: &Runtime,
    instr: &Instr,
    operands: &[Value],
) -> steelhead_runtime::Result<Value> {
    let Instr { op, feedback } = instr;
    let done = |()| Value::NIL;
    let global_value =
        |global: &Global| Some(global.value.get()).filter(|&value| value != Value::UNSET);
    match op {
        Op::Unary { op, .. } => operations::unary(rt, feedback, *op, operands[0]),
        Op::JumpIf { .. } => Ok(operations::truthy(rt, feedback, operands[0]).into()),
        Op::MultiplyReduce { reduce, .. } => {
            operations::multiply_reduce(
                rt,
                feedback,
                *reduce,
                [operands[0], operands[1], operands[2], operands[3]],
            );
            Ok(Value::NIL)
        }
        Op::CheckAssigned { name, .. } if operands[0] == Value::UNSET => {
            Err(operations::unset_variable(rt, feedback, *name))
        }
        Op::CheckAssigned { .. } => Ok(operands[0]),
        Op::GetGlobal { global, .. } => {
            global_value(global).ok_or_else(|| operations::unset_global(rt, feedback, global))
        }
        Op::SetGlobal { global, .. } => operations::set_global(rt, global, operands[0]).map(done),
        Op::DefineGlobal { last, global, .. } => {
            operations::define_global(global, operands[0], *last);
            Ok(Value::NIL)
        }
        Op::IterateStart { .. } => operations::iteration_start(rt, feedback, operands[0]),
        Op::IterateNext { .. } => {
            let cursor = operands[1].as_int().unwrap_or(0) as usize;
            operations::iteration_next(rt, feedback, operands[0], cursor, operands[2])
                .map(|next| hand_over(rt, next))
        }
        Op::Unpack { count, .. } => {
            operations::unpack(rt, feedback, operands[0], *count as usize, |_, _| {})?;
            operands[0]
                .cast::<List>()
                .map_or(Ok(operands[0]), |list| Tuple::from_list(rt, list).map(Value::from))
        }
        Op::NewList { .. } => lists::literal(rt, feedback, operands),
        Op::GetIndex(_) | Op::GetIndexK(_) => {
            operations::get_index(rt, feedback, operands[0], operands[1])
        }
        Op::SetIndex { .. } => {
            operations::set_index(rt, feedback, operands[0], operands[1], operands[2]).map(done)
        }
        Op::GetProperty { site, .. } => operations::get_property(rt, feedback, site, operands[0]),
        Op::SetProperty { site, .. } => {
            operations::set_property(rt, feedback, site, operands[0], operands[1]).map(done)
        }
        Op::SuperMethod { name, .. } => ops::super_method(rt, operands[0], operands[1], *name),
        Op::Call { receivers, target, .. } => {
            let callee = calls::find_target(rt, feedback, target, operands[0], &operands[1..])?;
            calls::call(rt, feedback, callee, &operands[1..], (*receivers).into())
        }
        Op::Invoke { site, .. } => calls::invoke(rt, feedback, site, operands),
        Op::Builtin { builtin, .. } => operations::call_builtin(rt, feedback, builtin, operands, 0),
        Op::Return { .. } => {
            feedback.saw_result(operands[0]);
            Ok(Value::NIL)
        }
        Op::ForStep { .. } => {
            operations::binary(rt, feedback, BinaryOp::Add, operands[0], operands[1])
        }
        _ => {
            let operator = op
                .as_binary()
                .map(|(op, _)| op)
                .or_else(|| op.as_branch().map(|(test, ..)| test.op));
            let operator = operator.expect("the builder compiles every other instruction inline");
            operations::binary(rt, feedback, operator, operands[0], operands[1])
        }
    }
}
