//! The methods of maps.

use super::arguments::receiver;
use steelhead_runtime::{
    Builtin, Effects, Intrinsic, Kinds, Map, Result, Rows, Runtime, Tuple, Value, ops,
};

pub const METHODS: &[Builtin] = &[
    Builtin::new("get", 2, 3, get).pure().intrinsic(Intrinsic::MapGet),
    Builtin::new("remove", 2, 2, remove).effects(Effects::Collections),
    Builtin::new("clear", 1, 1, clear).effects(Effects::Collections).returns(Kinds::NIL),
    Builtin::new("keys", 1, 1, keys)
        .pure()
        .returns(Kinds::LIST)
        .intrinsic(Intrinsic::Rows(Rows::Keys)),
    Builtin::new("values", 1, 1, values)
        .pure()
        .returns(Kinds::LIST)
        .intrinsic(Intrinsic::Rows(Rows::Values)),
    Builtin::new("items", 1, 1, items)
        .pure()
        .returns(Kinds::LIST)
        .intrinsic(Intrinsic::Rows(Rows::Entries)),
    Builtin::new("copy", 1, 1, copy).pure().returns(Kinds::MAP),
];

fn get(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let found = receiver::<Map>(arguments).get(rt, arguments[1])?;
    Ok(found.or(arguments.get(2).copied()).unwrap_or(Value::NIL))
}

fn remove(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    match receiver::<Map>(arguments).remove(rt, arguments[1])? {
        Some(value) => Ok(value),
        // Raises the same error as `m[key]`.
        None => ops::get_index(rt, arguments[0], arguments[1]),
    }
}

fn clear(_: &Runtime, arguments: &[Value]) -> Result<Value> {
    receiver::<Map>(arguments).clear();
    Ok(Value::NIL)
}

fn keys(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::list_from_map(rt, receiver(arguments), |key, _| Ok(key))
}

fn values(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::list_from_map(rt, receiver(arguments), |_, value| Ok(value))
}

fn items(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    ops::list_from_map(rt, receiver(arguments), |key, value| {
        Tuple::new(rt, &[key, value]).map(Value::from)
    })
}

fn copy(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let copy = Map::with_capacity(rt, receiver::<Map>(arguments).len())?;
    for (key, value) in receiver::<Map>(arguments).iter() {
        rt.poll()?;
        copy.set(rt, key, value)?;
    }
    Ok(copy.into())
}
