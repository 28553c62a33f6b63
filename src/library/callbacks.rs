//! The methods of lists, tuples and ranges that call back. A callback sees the sequence as a `for`
//! loop would, changes included.
//!
//! A call such as `items.map(f)` runs the method's twin, which is trout and so can be inlined. The
//! Rust versions run where the method is used as a value, as in `var each = items.map`.

use super::arguments::{callable, sequence_length};
use steelhead_runtime::{Builtin, Intrinsic, Kinds, List, Result, Runtime, Twin, Value, ops};

pub const METHODS: &[Builtin] = &[
    Builtin::new("map", 2, 2, map).returns(Kinds::LIST).twin(&MAP),
    Builtin::new("filter", 2, 2, filter).returns(Kinds::LIST).twin(&FILTER),
    Builtin::new("reduce", 3, 3, reduce).twin(&REDUCE),
];

pub const REQUIRE_FUNCTION: Builtin = Builtin::new("require_function", 2, 2, |rt, arguments| {
    callable(rt, ops::to_str(rt, arguments[1])?.as_str(), arguments[0]).map(|_| Value::NIL)
})
.pure()
.returns(Kinds::NIL)
.intrinsic(Intrinsic::Accepts(Kinds::CLOSURE));

pub const LIST_WITH_ROOM_FOR: Builtin =
    Builtin::new("list_with_room_for", 1, 1, |rt, arguments| {
        List::expecting(rt, ops::length(arguments[0]).unwrap_or(0)).map(Value::from)
    })
    .pure()
    .returns(Kinds::LIST)
    .intrinsic(Intrinsic::ListWithRoom);

const MAP: Twin = Twin {
    source: r#"fn map(items, function) {
        require_function(function, "map")
        var results = list_with_room_for(items)
        for item in items { results.push(function(item)) }
        results
    }"#,
    private: &[REQUIRE_FUNCTION, LIST_WITH_ROOM_FOR],
};

fn map(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let function = callable(rt, "map", arguments[1])?;
    let results = List::expecting(rt, sequence_length(rt, "map", arguments[0])?)?;
    ops::for_each(rt, arguments[0], |item| results.push(rt, ops::call(rt, function, &[item])?))?;
    Ok(results.into())
}

const FILTER: Twin = Twin {
    source: r#"fn filter(items, function) {
        require_function(function, "filter")
        var kept = []
        for item in items {
            if function(item) { kept.push(item) }
        }
        kept
    }"#,
    private: &[REQUIRE_FUNCTION],
};

fn filter(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let function = callable(rt, "filter", arguments[1])?;
    let kept = List::new(rt);
    ops::for_each(rt, arguments[0], |item| {
        let keep = ops::truthy(rt, ops::call(rt, function, &[item])?);
        if keep { kept.push(rt, item) } else { Ok(()) }
    })?;
    Ok(kept.into())
}

const REDUCE: Twin = Twin {
    source: r#"fn reduce(items, total, function) {
        require_function(function, "reduce")
        for item in items { total = function(total, item) }
        total
    }"#,
    private: &[REQUIRE_FUNCTION],
};

fn reduce(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let function = callable(rt, "reduce", arguments[2])?;
    let mut total = arguments[1];
    ops::for_each(rt, arguments[0], |item| {
        ops::call(rt, function, &[total, item]).map(|next| total = next)
    })?;
    Ok(total)
}
