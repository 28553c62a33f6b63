//! The methods that only lists have. Those that they share with tuples are in `sequences`.

use super::arguments::{self, receiver};
use super::sort::{WITH_KEY, sort};
use steelhead_runtime::{
    Builtin, BuiltinFn, Effects, Intrinsic, Kinds, List, Result, Runtime, Value, ops,
};

const fn changing(name: &'static str, arity: usize, run: BuiltinFn) -> Builtin {
    Builtin::new(name, arity, arity, run).effects(Effects::Collections)
}

pub const METHODS: &[Builtin] = &[
    changing("push", 2, push).returns(Kinds::NIL).intrinsic(Intrinsic::ListPush),
    changing("pop", 1, pop).intrinsic(Intrinsic::ListPop),
    changing("insert", 3, insert).returns(Kinds::NIL),
    changing("remove_at", 2, remove_at),
    changing("clear", 1, clear).returns(Kinds::NIL),
    changing("reverse", 1, reverse).returns(Kinds::NIL),
    Builtin::new("copy", 1, 1, copy).pure().returns(Kinds::LIST),
    Builtin::new("sort", 1, 2, sort).returns(Kinds::NIL).twin(&WITH_KEY),
];

fn push(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    receiver::<List>(arguments).push(rt, arguments[1]).map(|()| Value::NIL)
}

fn pop(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let last = receiver::<List>(arguments).pop(rt);
    last.ok_or_else(|| rt.error("IndexError", "cannot pop from an empty list"))
}

fn insert(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let list = receiver::<List>(arguments);
    let at = arguments::clamped(arguments::int(rt, "insert", arguments[1])?, list.len());
    list.insert(rt, at, arguments[2]).map(|()| Value::NIL)
}

fn remove_at(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let list = receiver::<List>(arguments);
    let item = ops::get_index(rt, arguments[0], arguments[1])?;
    let at = arguments::clamped(arguments::saturated(arguments[1]), list.len());
    list.remove(at);
    Ok(item)
}

fn clear(_: &Runtime, arguments: &[Value]) -> Result<Value> {
    receiver::<List>(arguments).truncate(0);
    Ok(Value::NIL)
}

fn reverse(_: &Runtime, arguments: &[Value]) -> Result<Value> {
    receiver::<List>(arguments).reverse();
    Ok(Value::NIL)
}

fn copy(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::to_list(rt, arguments[0]).map(Value::from)
}
