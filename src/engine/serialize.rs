//! Rust data to a [`Value`], through serde. Enums take serde's usual form: a variant's name, or a
//! map from that name to its contents.

use super::{Error, ErrorKind, Value};
use serde::ser::{self, Serialize};

impl Value {
    /// Converts Rust data. Structs become maps, `None` and `()` nil, and enums are tagged with
    /// their variant's name. An integer that does not fit an `i64` is an error.
    pub fn from_serde<T: Serialize + ?Sized>(data: &T) -> Result<Value, Error> {
        data.serialize(ToValue)
    }
}

impl Serialize for Value {
    fn serialize<S: ser::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Nil => serializer.serialize_unit(),
            Value::Bool(truth) => serializer.serialize_bool(*truth),
            Value::Int(number) => serializer.serialize_i64(*number),
            Value::Float(number) => serializer.serialize_f64(*number),
            Value::String(text) => serializer.serialize_str(text),
            Value::List(items) | Value::Tuple(items) => serializer.collect_seq(items),
            Value::Map(entries) => serializer.collect_map(entries.iter().map(|(k, v)| (k, v))),
            Value::Object(_) => Err(ser::Error::custom("a script's object cannot be serialised")),
        }
    }
}

impl ser::Error for Error {
    fn custom<T: std::fmt::Display>(message: T) -> Error {
        Error::of_kind(ErrorKind::Conversion, message.to_string())
    }
}

struct ToValue;

/// A collection that is being filled. A map's keys and values come in turn.
struct Parts {
    variant: Option<&'static str>,
    finish: fn(Vec<Value>) -> Value,
    parts: Vec<Value>,
}

impl Parts {
    fn start(
        variant: Option<&'static str>,
        finish: fn(Vec<Value>) -> Value,
    ) -> Result<Parts, Error> {
        Ok(Parts { variant, finish, parts: Vec::new() })
    }

    fn add<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<(), Error> {
        Value::from_serde(part).map(|part| self.parts.push(part))
    }

    fn into_value(self) -> Value {
        let value = (self.finish)(self.parts);
        match self.variant {
            Some(variant) => Value::Map(vec![(variant.into(), value)]),
            None => value,
        }
    }
}

fn pair_up(parts: Vec<Value>) -> Value {
    let mut parts = parts.into_iter();
    Value::Map(std::iter::from_fn(|| parts.next().zip(parts.next())).collect())
}

macro_rules! integers {
    ($($method:ident $type:ty),*) => {$(
        fn $method(self, number: $type) -> Result<Value, Error> {
            let too_large = |_| ser::Error::custom(format!("{number} does not fit a 64-bit int"));
            number.try_into().map(Value::Int).map_err(too_large)
        }
    )*};
}

macro_rules! plain {
    ($($method:ident $type:ty: $convert:expr),*) => {$(
        fn $method(self, value: $type) -> Result<Value, Error> {
            Ok($convert(value).into())
        }
    )*};
}

type Name = &'static str;

impl ser::Serializer for ToValue {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    integers!(serialize_u64 u64, serialize_i128 i128, serialize_u128 u128);
    plain!(serialize_i8 i8: i64::from, serialize_i16 i16: i64::from, serialize_i32 i32: i64::from);
    plain!(serialize_u8 u8: i64::from, serialize_u16 u16: i64::from, serialize_u32 u32: i64::from);
    plain!(serialize_i64 i64: Value::Int, serialize_bool bool: Value::Bool);
    plain!(serialize_f32 f32: f64::from, serialize_f64 f64: Value::Float);
    plain!(serialize_char char: String::from, serialize_str &str: String::from);

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value, Error> {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result<Value, Error> {
        Ok(Value::Nil)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<Value, Error> {
        inner.serialize(self)
    }

    fn serialize_unit(self) -> Result<Value, Error> {
        Ok(Value::Nil)
    }

    fn serialize_unit_struct(self, _: Name) -> Result<Value, Error> {
        Ok(Value::Nil)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<Value, Error> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: Name,
        inner: &T,
    ) -> Result<Value, Error> {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        inner: &T,
    ) -> Result<Value, Error> {
        Ok(Value::Map(vec![(variant.into(), inner.serialize(self)?)]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Parts, Error> {
        Parts::start(None, Value::List)
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts, Error> {
        Parts::start(None, Value::Tuple)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Parts, Error> {
        Parts::start(None, Value::Tuple)
    }

    fn serialize_tuple_variant(self, _: Name, _: u32, tag: Name, _: usize) -> Result<Parts, Error> {
        Parts::start(Some(tag), Value::Tuple)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts, Error> {
        Parts::start(None, pair_up)
    }

    fn serialize_struct(self, _: Name, _: usize) -> Result<Parts, Error> {
        Parts::start(None, pair_up)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        tag: Name,
        _: usize,
    ) -> Result<Parts, Error> {
        Parts::start(Some(tag), pair_up)
    }
}

macro_rules! collections {
    ($($collection:ident { $($method:ident($($name:ident)?))* })*) => {$(
        impl ser::$collection for Parts {
            type Ok = Value;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: Name,)? part: &T) -> Result<(), Error> {
                $(self.add($name)?;)?
                self.add(part)
            })*

            fn end(self) -> Result<Value, Error> {
                Ok(self.into_value())
            }
        }
    )*};
}

collections! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(name) }
    SerializeStructVariant { serialize_field(name) }
}
