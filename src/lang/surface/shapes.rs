//! Points, sections, figures and scenes at run time.
//!
//! Each is an instance of a class that the lowering declares from [`LAYOUTS`], so native code
//! allocates them and reads their fields inline.

use super::types::Base;
use steelhead_runtime::{Instance, List, Runtime, Value};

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

/// A value that the type check has shown to be one of the four.
#[derive(Clone, Copy)]
pub struct Shape<'r> {
    rt: &'r Runtime,
    instance: Instance,
}

impl<'r> Shape<'r> {
    pub fn new(rt: &'r Runtime, value: Value) -> Shape<'r> {
        Shape { rt, instance: value.cast().expect("the type was checked") }
    }

    fn field(self, name: &str) -> Value {
        self.instance.field(self.rt, self.rt.symbol(name)).expect("the type was checked")
    }

    pub fn base(self) -> Base {
        Base::named(self.instance.class(self.rt).name()).expect("classes are named after types")
    }

    /// Of a point.
    pub fn position(self) -> [f64; 2] {
        ["x", "y"].map(|axis| self.field(axis).as_float().expect("coordinates are Doubles"))
    }

    /// Of a section.
    pub fn ends(self) -> [Shape<'r>; 2] {
        ["first", "second"].map(|end| Shape::new(self.rt, self.field(end)))
    }

    /// Of a point or a section.
    pub fn color(self) -> [i64; 3] {
        CHANNELS.map(|channel| self.field(channel).as_int().expect("colours are small Ints"))
    }

    /// Of a figure or a scene.
    pub fn items(self) -> List {
        self.field(ITEMS).cast().expect("items are in a list")
    }
}
