//! Copies values between the host's form and the heap's. All of it runs on the script stack.

use super::session::Session;
use super::{Object, Value};
use std::rc::Rc;
use steelhead_runtime::{self as runtime, Fault, List, Map, Result, Tuple, Unpacked};

/// The host drops, prints and compares values by recursion, on a stack of unknown size.
const DEEPEST_COPY: usize = 128;
/// Bytes that are copied out between checks of the time and memory limits.
const CHECK_INTERVAL: usize = 1 << 20;

struct Export<'a> {
    session: &'a Rc<Session>,
    /// The collections that are being copied, outermost first.
    open: Vec<runtime::Value>,
    /// A list that holds another many times over is far larger as a copy.
    bytes: usize,
    checked_bytes: usize,
}

impl Session {
    pub(super) fn export(self: &Rc<Self>, value: runtime::Value) -> Result<Value> {
        Export::new(self).value(value)
    }

    pub(super) fn export_all(self: &Rc<Self>, values: &[runtime::Value]) -> Result<Vec<Value>> {
        Export::new(self).items(values.iter().copied())
    }

    pub(super) fn import_value(&self, value: &Value) -> Result<runtime::Value> {
        let rt = self.rt();
        if rt.stack_is_full() {
            return Err(rt.fault(Fault::StackOverflow));
        }
        Ok(match value {
            Value::Nil => runtime::Value::NIL,
            Value::Bool(truth) => (*truth).into(),
            Value::Int(number) if self.language.has_ints => runtime::Value::int(rt, *number),
            Value::Int(number) => runtime::Value::float(*number as f64),
            Value::Float(number) => runtime::Value::float(*number),
            Value::String(text) => rt.string(text)?,
            Value::List(items) => self.import_list(items)?.into(),
            Value::Tuple(items) => Tuple::from_list(rt, self.import_list(items)?)?.into(),
            Value::Map(entries) => {
                let map = Map::new(rt);
                for (key, value) in entries {
                    map.set(rt, self.import_value(key)?, self.import_value(value)?)?;
                }
                map.into()
            }
            Value::Object(object) if std::ptr::eq(object.owner.as_ptr(), self) => object.root.get(),
            Value::Object(_) => {
                return Err(rt.error("TypeError", "this object belongs to another engine"));
            }
        })
    }

    pub(super) fn import_list(&self, items: &[Value]) -> Result<List> {
        let list = List::with_capacity(self.rt(), items.len())?;
        items.iter().try_for_each(|item| list.push(self.rt(), self.import_value(item)?))?;
        Ok(list)
    }
}

impl Export<'_> {
    fn new(session: &Rc<Session>) -> Export<'_> {
        Export { session, open: Vec::new(), bytes: 0, checked_bytes: 0 }
    }

    fn value(&mut self, value: runtime::Value) -> Result<Value> {
        self.count(size_of::<Value>())?;
        Ok(match value.unpack() {
            Unpacked::Nil => Value::Nil,
            Unpacked::Bool(truth) => Value::Bool(truth),
            Unpacked::Int(number) => Value::Int(number),
            Unpacked::Float(number) => Value::Float(number),
            Unpacked::String(text) => {
                self.count(text.byte_len())?;
                Value::String(text.text(self.session.rt())?.to_owned())
            }
            _ if self.open.len() == DEEPEST_COPY || self.open.contains(&value) => self.hold(value),
            Unpacked::List(list) => {
                Value::List(self.inside(value, |all| all.items(list.iter(all.session.rt())))?)
            }
            Unpacked::Tuple(tuple) => {
                Value::Tuple(self.inside(value, |all| all.items(tuple.items().iter().copied()))?)
            }
            Unpacked::Map(map) => Value::Map(self.inside(value, |all| {
                map.iter().map(|(key, value)| Ok((all.value(key)?, all.value(value)?))).collect()
            })?),
            _ => self.hold(value),
        })
    }

    fn items(&mut self, items: impl Iterator<Item = runtime::Value>) -> Result<Vec<Value>> {
        items.map(|item| self.value(item)).collect()
    }

    fn inside<T>(
        &mut self,
        collection: runtime::Value,
        copy: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.open.push(collection);
        let copied = copy(self);
        self.open.pop();
        // Checking the memory limit may collect.
        std::hint::black_box(collection);
        copied
    }

    fn hold(&self, value: runtime::Value) -> Value {
        let (owner, root) = (Rc::downgrade(self.session), self.session.rt().root(value));
        Value::Object(Object { owner, root })
    }

    fn count(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        if self.bytes - self.checked_bytes >= CHECK_INTERVAL {
            self.checked_bytes = self.bytes;
            self.session.rt().poll()?;
            self.session.rt().reserve(self.bytes)?;
        }
        Ok(())
    }
}
