//! What lowered surface code calls. The types of a script's arguments have been checked, but a
//! host can pass anything.

use super::errors::{Error, wrong_type};
use super::shapes::Shape;
use super::types::Base;
use steelhead_runtime::{
    Builtin, Effects, IBig, Intrinsic, Kinds, List, Result, Runtime, Unpacked, Value, ops,
};

pub static TO_INT: Builtin =
    Builtin::new("Int", 1, 1, to_int).pure().returns(Kinds::INT).intrinsic(Intrinsic::Truncate);
pub static TO_DOUBLE: Builtin = Builtin::new("Double", 1, 1, |rt, arguments| {
    let number = ops::to_float(rt, arguments[0])?;
    number.map(Value::float).ok_or_else(|| wrong_type(rt, "a number", arguments[0]))
})
.pure()
.returns(Kinds::FLOAT)
.intrinsic(Intrinsic::ToFloat);

pub static SIZE: Builtin =
    Builtin::new("size", 1, 1, |rt, arguments| Ok(Value::count(list(rt, arguments)?.len())))
        .pure()
        .returns(Kinds::INLINE_INT)
        .intrinsic(Intrinsic::Len);
pub static ADD: Builtin = Builtin::new("add", 2, 2, |rt, arguments| {
    list(rt, arguments)?.push(rt, arguments[1]).map(|()| Value::NIL)
})
.effects(Effects::Collections)
.returns(Kinds::NIL)
.intrinsic(Intrinsic::ListPush);
pub static POP: Builtin = Builtin::new("pop", 1, 1, |rt, arguments| {
    list(rt, arguments)?
        .pop(rt)
        .ok_or_else(|| rt.error(Error::MethodArgument.name(), "the list is empty"))
})
.effects(Effects::Collections)
.intrinsic(Intrinsic::ListPop);

/// `(a figure's items, section)`.
pub static ADD_SECTION: Builtin =
    Builtin::new("add", 2, 2, add_section).effects(Effects::Collections).returns(Kinds::NIL);
/// Gives its argument, if that is a level of a colour.
pub static CHECK_COLOR: Builtin =
    Builtin::new("color", 1, 1, |rt, arguments| match arguments[0].as_int() {
        Some(0..=255) => Ok(arguments[0]),
        _ => {
            let level = ops::to_string(rt, arguments[0])?;
            Err(rt.error(Error::MethodArgument.name(), color_out_of_range(level)))
        }
    })
    .pure()
    .returns(Kinds::INLINE_INT);
/// The name of the type of a scene's item.
pub static TYPE_OF: Builtin = Builtin::new("type", 1, 1, |rt, arguments| {
    rt.string(Shape::new(rt, arguments[0])?.base.name())
})
.pure()
.returns(Kinds::STRING);
pub static PRINT: Builtin =
    Builtin::new("print", 1, 1, print).effects(Effects::Outside).returns(Kinds::NIL);

pub fn color_out_of_range(level: impl std::fmt::Display) -> String {
    format!("a colour's level is from 0 to 255, not {level}")
}

fn list(rt: &Runtime, arguments: &[Value]) -> Result<List> {
    arguments[0].cast().ok_or_else(|| wrong_type(rt, "a List", arguments[0]))
}

fn to_int(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    if arguments[0].is(Kinds::INT) {
        return Ok(arguments[0]);
    }
    let number = arguments[0].as_float().ok_or_else(|| wrong_type(rt, "a number", arguments[0]))?;
    if number.abs() < i64::MAX as f64 {
        return Ok(Value::int(rt, number as i64));
    }
    match IBig::try_from(number) {
        Ok(whole) if number.is_finite() => Ok(Value::big(rt, whole)),
        _ => {
            let message =
                format!("{} does not convert to an Int", ops::to_string(rt, arguments[0])?);
            Err(rt.error(Error::DataType.name(), message))
        }
    }
}

fn add_section(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let (sections, section) = (list(rt, arguments)?, arguments[1]);
    if let Some(last) = sections.get(rt, sections.len().wrapping_sub(1)) {
        let (old, new) = (Shape::new(rt, last)?.ends()?, Shape::new(rt, section)?.ends()?);
        if !old.iter().any(|end| new.contains(end)) {
            let message = "this section shares no end with the figure's last one";
            return Err(rt.error(Error::MethodArgument.name(), message));
        }
    }
    sections.push(rt, section).map(|()| Value::NIL)
}

fn print(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let mut text = String::new();
    write(rt, arguments[0], &mut text)?;
    text.push('\n');
    rt.print(&text).map(|()| Value::NIL)
}

fn write(rt: &Runtime, value: Value, out: &mut String) -> Result<()> {
    let shape = match value.unpack() {
        Unpacked::List(items) => return write_items(rt, items, out),
        Unpacked::Instance(_) => Shape::new(rt, value)?,
        _ => return ops::write_value(rt, value, out),
    };
    out.push_str(shape.base.name());
    match shape.base {
        Base::Point => write_point(shape.position()?, "(", ")", out),
        Base::Section => {
            let [first, second] = shape.ends()?;
            write_point(first, "[Point(", "), ", out);
            write_point(second, "Point(", ")]", out);
        }
        _ => write_items(rt, shape.items()?, out)?,
    }
    Ok(())
}

fn write_point(position: [f64; 2], before: &str, after: &str, out: &mut String) {
    for (lead, coordinate) in [before, ", "].into_iter().zip(position) {
        out.push_str(lead);
        steelhead_runtime::write_float_repr(coordinate, out);
    }
    out.push_str(after);
}

fn write_items(rt: &Runtime, items: List, out: &mut String) -> Result<()> {
    /// Lists that share their items can print as far more text than memory holds.
    const MOST_HELD_BYTES: usize = 1 << 16;
    // A host's list may be nested to any depth, or hold itself.
    rt.check_stack()?;
    out.push('[');
    for (index, item) in items.iter(rt).enumerate() {
        out.push_str(if index == 0 { "" } else { ", " });
        write(rt, item, out)?;
        if out.len() > MOST_HELD_BYTES {
            rt.poll()?;
            rt.print(&std::mem::take(out))?;
        }
    }
    out.push(']');
    Ok(())
}
