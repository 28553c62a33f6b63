//! Constructs too rare to need an instruction, as built-ins that the compiler calls.

use std::cell::RefCell;
use std::rc::Rc;
use steelhead_runtime::{
    BoundMethod, Builtin, Cause, Class, Column, Effects, Fault, Intrinsic, Kinds, List, Map,
    Result, Str, Tuple, Value, ops,
};

const ANY_NUMBER: usize = Builtin::VARIADIC;

/// Loads a file for `import`, given the path of the importing file (or none) and the path written.
#[derive(Default)]
pub struct Importer(pub RefCell<Option<Rc<ImportFn>>>);

type ImportFn = dyn Fn(Option<&str>, &str) -> Result<Value>;

pub static IMPORT: Builtin = Builtin::new("import", 2, 2, |rt, arguments| {
    let import = rt.state::<Importer>().0.borrow().clone();
    let import = import.ok_or_else(|| rt.error("IOError", "imports are not available here"))?;
    import(
        arguments[0].cast::<Str>().as_ref().map(Str::as_str),
        ops::to_str(rt, arguments[1])?.as_str(),
    )
});

pub static THROW: Builtin =
    Builtin::new("throw", 1, 1, |rt, arguments| Err(rt.fail(Cause::Thrown(arguments[0]))))
        .effects(Effects::Outside)
        .returns(Kinds::NONE)
        .intrinsic(Intrinsic::Throw);

pub static INTERPOLATE: Builtin = Builtin::new("interpolate", 0, ANY_NUMBER, |rt, parts| {
    ops::concatenate(rt, parts).map(Value::from)
})
.pure()
.returns(Kinds::STRING);

pub static SLICE: Builtin = Builtin::new("slice", 3, 3, |rt, arguments| {
    ops::slice(rt, arguments[0], arguments[1], arguments[2])
})
.pure()
.returns(Kinds::STRING.or(Kinds::LIST).or(Kinds::TUPLE));

/// Keys and values in turn.
pub static NEW_MAP: Builtin = Builtin::new("new_map", 0, ANY_NUMBER, |rt, pairs| {
    Map::literal(rt, pairs.as_chunks().0).map(Value::from)
})
.pure()
.returns(Kinds::MAP);

/// A long literal is built a part at a time, so that it needs few registers.
pub static EXTEND_LITERAL: Builtin =
    Builtin::new("extend_literal", 1, ANY_NUMBER, |rt, arguments| {
        let (literal, more) = (arguments[0], &arguments[1..]);
        match (literal.cast::<Map>(), literal.cast::<List>()) {
            (Some(map), _) => map.set_all(rt, more.as_chunks().0).map(|()| literal),
            (_, Some(list)) => list.extend(rt, more).map(|()| literal),
            _ => ops::concatenate(rt, arguments).map(Value::from),
        }
    })
    .effects(Effects::Collections);

pub static TO_TUPLE: Builtin = Builtin::new("to_tuple", 1, 1, |rt, arguments| {
    Tuple::from_list(rt, ops::to_list(rt, arguments[0])?).map(Value::from)
})
.pure()
.returns(Kinds::TUPLE);

/// The name, the number of fields to expect, and any superclass.
pub static NEW_CLASS: Builtin = Builtin::new("new_class", 2, 3, |rt, arguments| {
    let as_class = |&value: &Value| {
        value.cast::<Class>().ok_or_else(|| rt.fault(Fault::SuperclassNotAClass(value)))
    };
    let superclass = arguments.get(2).map(as_class).transpose()?;
    let fields = arguments[1].as_int().unwrap_or(0) as usize;
    Ok(Class::new(rt, ops::to_string(rt, arguments[0])?.into(), superclass, fields).into())
})
.pure()
.returns(Kinds::CLASS);

/// The class, the method's name and the method.
pub static ADD_METHOD: Builtin = Builtin::new("add_method", 3, 3, |rt, arguments| {
    if let Some(class) = arguments[0].cast::<Class>() {
        class.add_method(rt, rt.symbol(ops::to_str(rt, arguments[1])?.as_str()), arguments[2]);
    }
    Ok(Value::NIL)
})
.effects(Effects::Outside);

/// The method and its receiver.
pub static BIND: Builtin = Builtin::new("bind", 2, 2, |rt, arguments| {
    Ok(BoundMethod::new(rt, arguments[1], arguments[0]).into())
})
.pure()
.returns(Kinds::OTHER);

pub fn column(column: Column) -> &'static Builtin {
    macro_rules! builtin {
        ($name:literal, $column:expr) => {
            &const {
                Builtin::new($name, 1, 1, |rt, arguments| ops::column(rt, $column, arguments[0]))
                    .pure()
                    .intrinsic(Intrinsic::Column($column))
            }
        };
    }
    match column {
        Column::Items => builtin!("column_of_items", Column::Items),
        Column::Keys => builtin!("column_of_keys", Column::Keys),
        Column::Values => builtin!("column_of_values", Column::Values),
        Column::Start => builtin!("first_row_number", Column::Start),
    }
}

pub static ROW_COUNT: Builtin = Builtin::new("row_count", 1, 1, |_, arguments| {
    Ok(Value::count(ops::length(arguments[0]).unwrap_or(0)))
})
.pure()
.returns(Kinds::INLINE_INT)
.intrinsic(Intrinsic::RowCount);
