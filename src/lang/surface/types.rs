//! surface's static types.

use std::fmt;
use steelhead_runtime::Kinds;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Base {
    Int,
    Double,
    String,
    Bool,
    Point,
    Section,
    Figure,
    Scene,
    /// What a scene holds: a point, a section or a figure. Which one is found at run time.
    Shape,
    Void,
    /// Of code that raises an error, and so has no value to complain about again.
    Faulty,
}

impl Base {
    /// The type that a program writes with this keyword.
    pub fn named(name: &str) -> Option<Base> {
        use Base::*;
        [Int, Double, String, Bool, Point, Section, Figure, Scene]
            .into_iter()
            .find(|base| base.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Base::Int => "Int",
            Base::Double => "Double",
            Base::String => "String",
            Base::Bool => "Bool",
            Base::Point => "Point",
            Base::Section => "Section",
            Base::Figure => "Figure",
            Base::Scene => "Scene",
            Base::Shape => "an item of a Scene",
            Base::Void | Base::Faulty => "void",
        }
    }
}

/// `base` inside `lists` levels of `List[…]`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Type {
    base: Base,
    lists: u16,
}

impl Type {
    pub const INT: Type = Type::of(Base::Int);
    pub const DOUBLE: Type = Type::of(Base::Double);
    pub const STRING: Type = Type::of(Base::String);
    pub const BOOL: Type = Type::of(Base::Bool);
    pub const POINT: Type = Type::of(Base::Point);
    pub const SECTION: Type = Type::of(Base::Section);
    pub const FIGURE: Type = Type::of(Base::Figure);
    pub const SCENE: Type = Type::of(Base::Scene);
    pub const SHAPE: Type = Type::of(Base::Shape);
    pub const VOID: Type = Type::of(Base::Void);
    pub const FAULTY: Type = Type::of(Base::Faulty);

    pub const fn of(base: Base) -> Type {
        Type { base, lists: 0 }
    }

    pub fn list(self) -> Type {
        Type { lists: self.lists + 1, ..self }
    }

    /// The type of a list's items.
    pub fn item(self) -> Option<Type> {
        Some(Type { lists: self.lists.checked_sub(1)?, ..self })
    }

    pub fn is_number(self) -> bool {
        matches!(self, Type::INT | Type::DOUBLE)
    }

    pub fn fits_scene(self) -> bool {
        matches!(self, Type::POINT | Type::SECTION | Type::FIGURE | Type::SHAPE)
    }

    /// What its values are to the engine.
    pub fn kinds(self) -> Kinds {
        match self.base {
            _ if self.lists > 0 => Kinds::LIST,
            Base::Int => Kinds::INT,
            Base::Double => Kinds::FLOAT,
            Base::String => Kinds::STRING,
            Base::Bool => Kinds::BOOL,
            Base::Void | Base::Faulty => Kinds::NIL,
            _ => Kinds::INSTANCE,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lists = self.lists.into();
        write!(out, "{}{}{}", "List[".repeat(lists), self.base.name(), "]".repeat(lists))
    }
}
