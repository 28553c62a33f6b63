//! Errors as scripts see them: instances of the class `Error`, with `kind`, `message` and `line`.

use crate::{
    Builtin, Cause, Class, FieldSlot, Instance, Member, Result, Runtime, Shape, Str, Value, ops,
};

const FIELDS: [&str; 3] = ["kind", "message", "line"];

static INIT: Builtin = Builtin::new("init", 1, 2, |rt, arguments| {
    let Some(error) = arguments[0].cast::<Instance>() else { return Ok(arguments[0]) };
    let message =
        arguments.get(1).map_or(Ok(rt.empty_string()), |&message| ops::to_str(rt, message))?;
    fill(rt, error, error.class(rt).name(), message, Value::NIL)
});

/// For each of [`FIELDS`], the shape that a new `Error` gets with it, and its place.
pub(crate) type ErrorLayout = [(Shape, FieldSlot); FIELDS.len()];

fn fill(rt: &Runtime, error: Instance, kind: &str, message: Str, line: Value) -> Result<Value> {
    let values = [rt.string(kind)?, message.into(), line];
    let before = error.shape();
    if let Some((_, layout)) = rt.error_layout.get().filter(|&(empty, _)| empty == before) {
        for ((shape, slot), value) in layout.into_iter().zip(values) {
            // SAFETY: each shape adds that inline field to the one before it.
            unsafe { error.write(rt, shape, slot, value) };
        }
        return Ok(error.into());
    }
    let mut steps = Vec::new();
    for (name, value) in FIELDS.map(|name| rt.symbol(name)).into_iter().zip(values) {
        error.set_field(rt, name, value)?;
        match error.shape().member(rt, name) {
            Member::Field(FieldSlot::Overflow(_)) => {}
            Member::Field(slot) => steps.push((error.shape(), slot)),
            _ => {}
        }
    }
    // Only that class is sure to stay alive, and with it its shapes.
    if before == rt.error_class().instance_layout(rt).0 {
        rt.error_layout.set(steps.try_into().ok().map(|layout| (before, layout)));
    }
    Ok(error.into())
}

impl Runtime {
    pub fn error_class(&self) -> Class {
        *self.error_class.get_or_init(|| {
            let class = Class::new(self, "Error".into(), None, FIELDS.len());
            self.keep(class.into());
            class.add_builtin_method(self, &INIT);
            class
        })
    }

    /// `value`, if it is an instance of `Error` or of a subclass.
    pub fn as_error(&self, value: Value) -> Option<Instance> {
        value.cast::<Instance>().filter(|instance| self.is_error_class(instance.class(self)))
    }

    /// Whether it is `Error` or a subclass.
    pub fn is_error_class(&self, class: Class) -> bool {
        self.error_class.get().is_some_and(|&error_class| class.inherits_from(error_class))
    }

    /// What a `catch` receives for a cause that arose on `line`.
    pub fn caught_value(&self, cause: Cause, line: impl FnOnce() -> usize) -> Result<Value> {
        match cause {
            Cause::Error(text) => {
                let error = Instance::new(self, self.error_class());
                fill(self, error, text.kind, Str::new(self, &text.message)?, Value::count(line()))
            }
            Cause::Thrown(value) => {
                if let Some(error) = self.as_error(value) {
                    let field = self.symbol("line");
                    if error.field(self, field).is_none_or(|line| line == Value::NIL) {
                        error.set_field(self, field, Value::count(line()))?;
                    }
                }
                Ok(value)
            }
            other => Err(self.fail(other)),
        }
    }
}
