//! Points, sections, figures and scenes at run time.
//!
//! Each is an instance of a class that the lowering declares from [`LAYOUTS`], so native code
//! allocates them and reads their fields inline.

use super::errors::wrong_type;
use super::types::Base;
use steelhead_runtime::{Instance, List, Result, Runtime, Value};

pub const CHANNELS: [&str; 3] = ["red", "green", "blue"];
pub const ITEMS: &str = "items";

/// The fields that each constructor is given. A type without any holds a list of [`ITEMS`]; the
/// others have [`CHANNELS`] too.
pub const LAYOUTS: [(Base, &[&str]); 4] = [
    (Base::Point, &["x", "y"]),
    (Base::Section, &["first", "second"]),
    (Base::Figure, &[]),
    (Base::Scene, &[]),
];

/// One of the four. The type check shows that a script's values are, but a host can pass anything.
#[derive(Clone, Copy)]
pub struct Shape<'r> {
    rt: &'r Runtime,
    instance: Instance,
    pub base: Base,
}

impl<'r> Shape<'r> {
    pub fn new(rt: &'r Runtime, value: Value) -> Result<Shape<'r>> {
        let shape = value.cast::<Instance>().and_then(|instance| {
            Some(Shape { rt, instance, base: Base::named(instance.class(rt).name())? })
        });
        shape.ok_or_else(|| wrong_type(rt, "a shape", value))
    }

    fn field<T>(self, name: &str, wanted: &str, read: fn(Value) -> Option<T>) -> Result<T> {
        let value = self.instance.field(self.rt, self.rt.symbol(name)).unwrap_or(Value::NIL);
        read(value).ok_or_else(|| wrong_type(self.rt, wanted, value))
    }

    /// Of a point.
    pub fn position(self) -> Result<[f64; 2]> {
        let coordinate = |axis| self.field(axis, "a Double", Value::as_float);
        Ok([coordinate("x")?, coordinate("y")?])
    }

    /// The positions of a section's two points.
    pub fn ends(self) -> Result<[[f64; 2]; 2]> {
        let end = |name| Shape::new(self.rt, self.field(name, "a Point", Some)?)?.position();
        Ok([end("first")?, end("second")?])
    }

    /// Of a point or a section.
    pub fn color(self) -> Result<[i64; 3]> {
        let [red, green, blue] =
            CHANNELS.map(|name| move || self.field(name, "an Int", Value::as_int));
        Ok([red()?, green()?, blue()?])
    }

    /// Of a figure or a scene.
    pub fn items(self) -> Result<List> {
        self.field(ITEMS, "a List", Value::cast)
    }
}
