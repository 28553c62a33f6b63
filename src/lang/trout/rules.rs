//! What trout's operators mean beyond numbers, and the hints on its errors.

use crate::library;
use steelhead_runtime::{
    BinaryOp, ErrorText, Fault, Kinds, List, Result, Rules, Runtime, Tuple, Unpacked, Value,
};

pub static RULES: Rules = Rules {
    false_when_empty: Kinds::NUMBER,
    negative_indices: true,
    repeats_lists: true,
    mixed_binary,
    methods: library::METHODS,
    word_fault,
    ..Rules::PLAIN
};

const SEQUENCE: Kinds = Kinds::STRING.or(Kinds::LIST).or(Kinds::TUPLE);

fn mixed_binary(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Result<Option<Value>> {
    match op {
        BinaryOp::Add => join(rt, left, right),
        BinaryOp::Mul if right.is(Kinds::INT) => repeat(rt, left, right),
        BinaryOp::Mul if left.is(Kinds::INT) => repeat(rt, right, left),
        _ => Ok(None),
    }
}

fn join(rt: &Runtime, left: Value, right: Value) -> Result<Option<Value>> {
    Ok(match (left.unpack(), right.unpack()) {
        (Unpacked::List(left), Unpacked::List(right)) => Some(left.concat(rt, right)?.into()),
        (Unpacked::Tuple(left), Unpacked::Tuple(right)) => Some(left.concat(rt, right)?.into()),
        _ => None,
    })
}

fn repeat(rt: &Runtime, sequence: Value, times: Value) -> Result<Option<Value>> {
    let times = library::saturated(times).max(0) as usize;
    Ok(match sequence.unpack() {
        Unpacked::List(list) => Some(list.repeated(rt, times)?.into()),
        Unpacked::Tuple(tuple) => {
            Some(Tuple::from_list(rt, List::repeat(rt, tuple.items(), times)?)?.into())
        }
        Unpacked::String(text) => Some(text.repeat(rt, times)?.into()),
        _ => None,
    })
}

fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    Some(fault.default_text(rt).hint(hint(fault)?))
}

fn hint(fault: &Fault) -> Option<&'static str> {
    Some(match *fault {
        Fault::Operands(op, left, right) => return operator_hint(op, left, right),
        Fault::IndexNotAnInt { index, .. } if index.is(Kinds::FLOAT) => {
            "`/` always gives a float; `~/` divides to an int, and `int(x)` converts"
        }
        Fault::MissingProperty { receiver, name } => return method_hint(receiver, name),
        Fault::CannotSetProperty { receiver, .. } if receiver.is(Kinds::MAP) => {
            "a map's entries are set with brackets: `m[\"key\"] = value`"
        }
        Fault::UndefinedVariable("True") => "write `true`",
        Fault::UndefinedVariable("False") => "write `false`",
        Fault::UndefinedVariable("None" | "null" | "undefined") => "write `nil`",
        Fault::UndefinedVariable("self") => "a method's instance is `this`",
        Fault::UndefinedVariable("sorted") => "sort a copy: `var s = list(items); s.sort()`",
        Fault::ArgumentCount { function: "round", given: 2, .. } => {
            "to show a number with two decimals, use an f-string: `f\"{x:.2f}\"`"
        }
        Fault::ArgumentCount { function: "pop", given: 1, .. } => {
            "`remove_at(index)` removes a list's item at an index"
        }
        _ => return None,
    })
}

fn operator_hint(op: BinaryOp, left: Value, right: Value) -> Option<&'static str> {
    let either = left.kind() | right.kind();
    if op == BinaryOp::Add && either.intersects(Kinds::STRING) {
        Some("an f-string puts any value into text: `f\"total: {n}\"`")
    } else if op.is_ordering() && left.kind() == right.kind() && left.is(SEQUENCE) {
        Some("only numbers have `<` and `>`; order others with `compare(a, b) < 0`")
    } else if either.intersects(Kinds::BOOL) && either.only(Kinds::BOOL | Kinds::NUMBER) {
        Some("a bool is not a number; `int(b)` gives 0 or 1")
    } else {
        None
    }
}

/// For the names that other languages use.
fn method_hint(receiver: Value, name: &str) -> Option<&'static str> {
    Some(match (receiver.kind(), name) {
        (Kinds::LIST | Kinds::TUPLE | Kinds::STRING | Kinds::MAP, "len" | "length" | "size") => {
            "the length is `len(value)`"
        }
        (
            Kinds::LIST | Kinds::TUPLE | Kinds::STRING | Kinds::MAP,
            "contains" | "includes" | "has",
        ) => "test with `item in value`",
        (Kinds::LIST, "append" | "add") => "`push(item)` adds to the end of a list",
        (Kinds::LIST, "index" | "find") => "`index_of(item)` finds an item",
        (Kinds::STRING, "strip") => "`trim()` removes the space round a string",
        (Kinds::STRING, "join") => "`join` is a list's method: `items.join(\", \")`",
        (Kinds::MAP, "pop" | "delete") => "`remove(key)` removes an entry",
        _ => return None,
    })
}
