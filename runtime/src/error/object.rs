//! Errors as scripts see them: instances of the class `Error`, with `kind`, `message` and `line`.

use crate::{Builtin, Cause, Class, Instance, Result, Runtime, Str, Value, ops};

const FIELDS: [&str; 3] = ["kind", "message", "line"];

static INIT: Builtin = Builtin::new("init", 1, 2, |rt, arguments| {
    let Some(error) = arguments[0].cast::<Instance>() else { return Ok(arguments[0]) };
    let message =
        arguments.get(1).map_or(Ok(rt.empty_string()), |&message| ops::to_str(rt, message))?;
    fill(rt, error, error.class(rt).name(), message, Value::NIL)
});

fn fill(rt: &Runtime, error: Instance, kind: &str, message: Str, line: Value) -> Result<Value> {
    for (name, value) in FIELDS.into_iter().zip([rt.string(kind)?, message.into(), line]) {
        error.set_field(rt, rt.symbol(name), value)?;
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
