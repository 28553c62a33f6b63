//! Values as the host holds them: plain data is copied, and the rest is held by a handle.

use super::session::Session;
use std::fmt;
use std::rc::Weak;
use steelhead_runtime::Rooted;

/// A value that passes between the host and a script.
///
/// Lists, tuples and maps are copied each way, so a change on one side is not seen on the other.
#[derive(Clone, PartialEq, Debug, Default)]
#[non_exhaustive]
pub enum Value {
    /// `nil`, or whatever the language calls it.
    #[default]
    Nil,
    /// `true` or `false`.
    Bool(bool),
    /// An int that fits 64 bits. In a language that has only floats, it arrives as one.
    Int(i64),
    /// A float.
    Float(f64),
    /// A string.
    String(String),
    /// A list's items.
    List(Vec<Value>),
    /// A tuple's items.
    Tuple(Vec<Value>),
    /// A map's keys and values, in order of insertion.
    Map(Vec<(Value, Value)>),
    /// Anything else: a function, class, instance, module, range or larger int. Also a collection
    /// where it occurs inside itself, or more than 128 levels down.
    Object(Object),
}

/// Keeps a script's object alive. It means something only to the engine that it came from.
///
/// Two are equal if they are the same object. One displays as its script would print it.
#[derive(Clone)]
pub struct Object {
    pub(super) owner: Weak<Session>,
    pub(super) root: Rooted,
}

impl PartialEq for Object {
    fn eq(&self, other: &Object) -> bool {
        self.owner.ptr_eq(&other.owner) && self.root.get() == other.root.get()
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = self.owner.upgrade().and_then(|session| {
            session.perform(|| steelhead_runtime::ops::repr(session.rt(), self.root.get())).ok()
        });
        f.write_str(text.as_deref().unwrap_or("<object>"))
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A value that the host has handed over. It may be nested too deeply to drop by recursion.
pub(super) struct Owned(pub Value);

impl Drop for Owned {
    fn drop(&mut self) {
        let (mut next, mut waiting) = (Some(std::mem::take(&mut self.0)), Vec::new());
        let is_collection =
            |value: &Value| matches!(value, Value::List(_) | Value::Tuple(_) | Value::Map(_));
        while let Some(value) = next {
            match value {
                Value::List(items) | Value::Tuple(items) => {
                    waiting.extend(items.into_iter().filter(is_collection))
                }
                Value::Map(entries) => waiting
                    .extend(entries.into_iter().flat_map(<[Value; 2]>::from).filter(is_collection)),
                _ => {}
            }
            next = waiting.pop();
        }
    }
}

macro_rules! conversions {
    ($($from:ty => $variant:ident),*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Value {
                Value::$variant(value.into())
            }
        }
    )*};
}

conversions!(bool => Bool, i32 => Int, u32 => Int, i64 => Int, f64 => Float);
conversions!(&str => String, String => String, Object => Object);

impl From<()> for Value {
    fn from((): ()) -> Value {
        Value::Nil
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::Nil, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}
