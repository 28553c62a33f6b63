//! Functions of anything that can be iterated over, and the methods that lists, tuples and ranges
//! share.

use super::arguments::{self, sequence_length, wrong_type};
use steelhead_runtime::{
    BinaryOp, Builtin, Intrinsic, Items, Kinds, List, Number, Range, Result, Rows, Runtime, Tuple,
    Value, ops,
};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("len", 1, 1, len).pure().returns(Kinds::INT).intrinsic(Intrinsic::Len),
    Builtin::new("range", 1, 3, range).pure().returns(Kinds::RANGE).intrinsic(Intrinsic::Range),
    Builtin::new("enumerate", 1, 2, enumerate)
        .pure()
        .returns(Kinds::LIST)
        .intrinsic(Intrinsic::Rows(Rows::Numbered)),
    Builtin::new("zip", 1, Builtin::VARIADIC, zip)
        .pure()
        .returns(Kinds::LIST)
        .intrinsic(Intrinsic::Rows(Rows::Zipped)),
    Builtin::new("sum", 1, 2, sum).pure().returns(Kinds::NUMBER),
];

pub const METHODS: &[Builtin] = &[
    Builtin::new("index_of", 2, 2, index_of).pure().returns(Kinds::INLINE_INT.or(Kinds::NIL)),
    Builtin::new("join", 2, 2, join).pure().returns(Kinds::STRING),
];

fn len(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    match arguments[0].cast::<Range>() {
        Some(range) => Ok(Value::big(rt, range.exact_len().into())),
        None => sequence_length(rt, "len", arguments[0]).map(Value::count),
    }
}

fn range(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let bound = |value: Value| match value.as_int() {
        Some(number) => Ok(number),
        None if value.is(Kinds::INT) => {
            Err(rt.error("ValueError", "`range` needs ints that fit 64 bits"))
        }
        None => Err(wrong_type(rt, "range", "an int", value)),
    };
    let (start, stop, step) = match *arguments {
        [stop] => (0, bound(stop)?, 1),
        [start, stop] => (bound(start)?, bound(stop)?, 1),
        _ => (bound(arguments[0])?, bound(arguments[1])?, bound(arguments[2])?),
    };
    if step == 0 {
        return Err(rt.error("ValueError", "the step of a range cannot be zero"));
    }
    Ok(Range::new(rt, start, stop, step).into())
}

#[inline]
fn add(rt: &Runtime, left: Value, right: Value) -> Result<Value> {
    if let (Some(left), Some(right)) = (left.as_float(), right.as_float()) {
        return Ok(Value::float(left + right));
    }
    // SAFETY: the sum of two tags of zero is zero.
    let sum = || unsafe { left.combine_inline(right, i64::checked_add) };
    let inline = left.both_inline_ints(right).then(sum).flatten();
    inline.map_or_else(|| ops::binary(rt, BinaryOp::Add, left, right), Ok)
}

fn enumerate(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let pairs = List::with_capacity(rt, sequence_length(rt, "enumerate", arguments[0])?)?;
    let mut number = arguments.get(1).copied().unwrap_or(Value::small(0));
    arguments::int(rt, "enumerate", number)?;
    ops::for_each(rt, arguments[0], |item| {
        pairs.push(rt, Tuple::new(rt, &[number, item])?.into())?;
        add(rt, number, Value::small(1)).map(|next| number = next)
    })?;
    Ok(pairs.into())
}

fn zip(rt: &Runtime, sequences: &[Value]) -> Result<Value> {
    let mut shortest = usize::MAX;
    for &sequence in sequences {
        shortest = shortest.min(sequence_length(rt, "zip", sequence)?);
    }
    let rows = List::with_capacity(rt, shortest)?;
    if let [left, right] = *sequences
        && let (Some(left), Some(right)) = (left.cast::<List>(), right.cast::<List>())
    {
        left.iter(rt).zip(right.iter(rt)).try_for_each(|(a, b)| {
            rt.poll().and_then(|()| rows.push(rt, Tuple::new(rt, &[a, b])?.into()))
        })?;
        return Ok(rows.into());
    }
    let (row, versions) = (List::new(rt), List::with_capacity(rt, sequences.len())?);
    for &sequence in sequences {
        versions.push(rt, ops::iteration_start(rt, sequence)?)?;
    }
    let mut cursors = vec![0; sequences.len()];
    for _ in 0..shortest {
        rt.poll()?;
        row.truncate(0);
        for ((&sequence, cursor), version) in
            sequences.iter().zip(&mut cursors).zip(versions.iter(rt))
        {
            if let Some((item, next)) = ops::iteration_next(rt, sequence, *cursor, version)? {
                row.push(rt, item)?;
                *cursor = next;
            }
        }
        rows.push(rt, Tuple::from_list(rt, row)?.into())?;
    }
    Ok(rows.into())
}

fn sum(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let number = |value: Value| match value.is(Kinds::NUMBER) {
        true => Ok(value),
        false => Err(wrong_type(rt, "sum", "numbers", value)),
    };
    sequence_length(rt, "sum", arguments[0])?;
    let mut total = number(arguments.get(1).copied().unwrap_or(Value::small(0)))?;
    if let Some(list) = arguments[0].cast::<List>()
        && let Some(total) = sum_raw(rt, total, list)?
    {
        return Ok(total);
    }
    // SAFETY: adding changes no list.
    let items = unsafe { arguments[0].boxed_items() };
    if let Some(items) = items {
        let mut quickly = Some(total);
        let mut pieces = rt.pieces(items);
        while let (Some(so_far), Some(piece)) = (quickly, pieces.next()) {
            quickly = sum_alike(rt, so_far, piece?);
        }
        if let Some(total) = quickly {
            return Ok(total);
        }
    }
    // Ints gather here first, so that a total beyond 48 bits is not boxed at every step.
    let mut pending = total.is(Kinds::INT).then_some(0_i128);
    let settle = |total: Value, pending: Option<i128>| {
        pending.map_or(Ok(total), |ints| add(rt, total, Value::big(rt, ints.into())))
    };
    ops::for_each(rt, arguments[0], |item| {
        match (&mut pending, item.as_int()) {
            (Some(ints), Some(item)) => *ints += i128::from(item),
            _ => total = add(rt, settle(total, pending.take())?, number(item)?)?,
        }
        Ok(())
    })?;
    settle(total, pending)
}

/// `None` unless the list has raw numbers, and they can be added to `start` as they are.
fn sum_raw(rt: &Runtime, start: Value, list: List) -> Result<Option<Value>> {
    let float_start = start.as_float().or(start.as_inline_int().map(|start| start as f64));
    // SAFETY: adding changes no list.
    let total = match (unsafe { list.items() }, start.as_int(), float_start) {
        _ if list.is_empty() => start,
        (Items::Float(items), _, Some(start)) => sum_floats(rt, start, items, |item| item)?,
        (Items::Numbers(items), None, Some(start)) => {
            sum_floats(rt, start, items, Number::to_float)?
        }
        (Items::Numbers(items), Some(start), _) => sum_numbers(rt, start, items)?,
        // A piece of these cannot overflow 64 bits.
        (Items::Int32(items), Some(start), _) => sum_ints::<_, i64>(rt, start, items)?,
        (Items::Int64(items), Some(start), _) => sum_ints::<_, i128>(rt, start, items)?,
        (Items::Unsigned(items), Some(start), _) => sum_ints::<_, i128>(rt, start, items)?,
        _ => return Ok(None),
    };
    Ok(Some(total))
}

/// Strictly in order, since any other would round differently.
fn sum_floats<T: Copy>(
    rt: &Runtime,
    mut total: f64,
    items: &[T],
    to_float: impl Fn(T) -> f64,
) -> Result<Value> {
    for piece in rt.pieces(items) {
        total = piece?.iter().fold(total, |total, &item| total + to_float(item));
    }
    Ok(Value::float(total))
}

/// Each piece is added up as a `Part`.
fn sum_ints<T: Copy + Into<Part>, Part: std::iter::Sum + Into<i128>>(
    rt: &Runtime,
    start: i64,
    items: &[T],
) -> Result<Value> {
    let mut total = i128::from(start);
    for piece in rt.pieces(items) {
        total += piece?.iter().map(|&item| item.into()).sum::<Part>().into();
    }
    Ok(int_value(rt, total))
}

/// The total is an exact int up to the first float.
fn sum_numbers(rt: &Runtime, start: i64, items: &[Number]) -> Result<Value> {
    let mut total = i128::from(start);
    for span in rt.spans(items.len()) {
        for index in span? {
            match items[index].value().as_inline_int() {
                Some(int) => total += i128::from(int),
                None => return sum_floats(rt, total as f64, &items[index..], Number::to_float),
            }
        }
    }
    Ok(int_value(rt, total))
}

fn int_value(rt: &Runtime, int: i128) -> Value {
    i64::try_from(int).map_or_else(|_| Value::big(rt, int.into()), |int| Value::int(rt, int))
}

/// For items that are all inline ints, or all floats.
fn sum_alike(rt: &Runtime, start: Value, items: &[Value]) -> Option<Value> {
    if items.first()?.as_float().is_some() {
        let start = start.as_float().or(start.as_inline_int().map(|start| start as f64))?;
        return items
            .iter()
            .try_fold(start, |total, item| Some(total + item.as_float()?))
            .map(Value::float);
    }
    let total = items
        .iter()
        .try_fold(start.as_int()?, |total, item| total.checked_add(item.as_inline_int()?))?;
    Some(Value::int(rt, total))
}

fn index_of(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if arguments[0].is(Kinds::LIST | Kinds::TUPLE) {
        return Ok(
            ops::position_in(rt, arguments[0], arguments[1])?.map_or(Value::NIL, Value::count)
        );
    }
    let (mut index, version) = (0, ops::iteration_start(rt, arguments[0])?);
    // A range's cursor is its index.
    while let Some((item, next)) = ops::iteration_next(rt, arguments[0], index, version)? {
        if ops::equal(rt, item, arguments[1])? {
            return Ok(Value::count(index));
        }
        rt.poll()?;
        index = next;
    }
    Ok(Value::NIL)
}

fn join(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let separator = arguments::string(rt, "join", arguments[1])?;
    let mut before = "";
    rt.build_string(|out| {
        ops::for_each(rt, arguments[0], |item| {
            rt.write_text(out, std::mem::replace(&mut before, separator.as_str()))?;
            ops::write_value(rt, item, out)
        })
    })
}
