//! Sets of value kinds: what the interpreter records as feedback, and the type lattice of the IR.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Kinds(u16);

macro_rules! kinds {
    ($($bit:literal $constant:ident $name:literal)*) => {
        impl Kinds {
            $(pub const $constant: Kinds = Kinds(1 << $bit);)*
            const NAMES: &[(Kinds, &str)] = &[$((Kinds::$constant, $name)),*];
        }
    };
}

kinds! {
    0 NIL "nil"
    1 BOOL "bool"
    2 INLINE_INT "int"
    3 WIDE_INT "wide_int"
    4 BIG_INT "big_int"
    5 FLOAT "float"
    6 STRING "string"
    7 LIST "list"
    8 TUPLE "tuple"
    9 MAP "map"
    10 RANGE "range"
    11 INSTANCE "instance"
    12 CLASS "class"
    13 CLOSURE "closure"
    14 OTHER "other"
    15 UNSET "unset"
}

impl Kinds {
    pub const COUNT: usize = Kinds::NAMES.len();
    pub const NONE: Kinds = Kinds(0);
    pub const ANY: Kinds = Kinds(u16::MAX);
    /// Ints that fit a machine register.
    pub const I64: Kinds = Kinds::INLINE_INT.or(Kinds::WIDE_INT);
    pub const INT: Kinds = Kinds::I64.or(Kinds::BIG_INT);
    pub const NUMBER: Kinds = Kinds::INT.or(Kinds::FLOAT);
    /// Kinds that are not on the heap.
    pub const IMMEDIATE: Kinds =
        Kinds::NIL.or(Kinds::BOOL).or(Kinds::INLINE_INT).or(Kinds::FLOAT).or(Kinds::UNSET);

    pub const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn intersects(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether this set is not empty and holds nothing outside `other`.
    pub const fn only(self, other: Kinds) -> bool {
        self.0 != 0 && self.0 & !other.0 == 0
    }

    /// Of a single kind, below [`Kinds::COUNT`].
    pub const fn position(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Kinds::NAMES.iter().filter(move |(kind, _)| self.intersects(*kind)).map(|(_, name)| *name)
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        self.or(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;
    fn sub(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }
}

impl fmt::Debug for Kinds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Kinds::NONE => f.write_str("none"),
            kinds if kinds | Kinds::UNSET == Kinds::ANY => f.write_str("any"),
            kinds => f.write_str(&kinds.names().collect::<Vec<_>>().join("|")),
        }
    }
}
