//! Functions written in Rust. A language lists them in tables; nothing else names them.

use crate::{Kinds, Result, Runtime, Value};

/// A method's receiver is `arguments[0]`. The count has been checked.
pub type BuiltinFn = fn(&Runtime, &[Value]) -> Result<Value>;

/// Makes the value of a predefined name that is not a function.
pub type MakeValue = fn(&Runtime) -> Result<Value>;

pub struct Builtin {
    pub name: &'static str,
    /// The fewest and most arguments, a method's receiver included.
    pub arity: (usize, usize),
    pub run: BuiltinFn,
    pub effects: Effects,
    /// What it may return. Native code relies on this.
    pub returns: Kinds,
    pub intrinsic: Option<Intrinsic>,
    pub twin: Option<&'static Twin>,
}

/// A method that calls back, written again in its language so that it can be inlined with its
/// callback. Its frames are left out of error traces.
pub struct Twin {
    /// One function, which takes the receiver and then the most arguments that the method does.
    pub source: &'static str,
    /// What the source may call beside the language's own built-ins.
    pub private: &'static [Builtin],
}

/// What a call may do besides return or fail. Native code relies on this.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Hash)]
pub enum Effects {
    /// It reads and allocates, and calling it twice would do no harm.
    None,
    /// It does input or output or changes hidden state, but changes no object.
    Outside,
    /// It may change lists and maps.
    Collections,
    /// It may change anything, or call the script.
    Anything,
}

/// A meaning that the compiler knows, and inlines for the usual types of argument. For other
/// types, and for errors, it falls back on [`Builtin::run`], which must agree where both apply.
#[derive(Clone, Copy, Debug)]
pub enum Intrinsic {
    /// Of a list, tuple, string, map or range.
    Len,
    Abs,
    /// Of two numbers of one type; the first wins unless the second is strictly beyond it.
    Min,
    Max,
    Sqrt,
    /// `(base, exponent)`, as the operator.
    Power,
    /// These four give an int unchanged and make an int of a float; `Round` goes half to even.
    Floor,
    Ceil,
    Round,
    Truncate,
    /// Gives a float unchanged and makes a float of an int.
    ToFloat,
    /// A total function of numbers as floats.
    Float1(extern "C" fn(f64) -> f64),
    Float2(extern "C" fn(f64, f64) -> f64),
    /// The code point of a one-character string, and the reverse.
    Ord,
    Chr,
    /// `(string)`, which for one character gives whether that passes.
    CharacterTest(fn(char) -> bool),
    /// `(value, …)`, which gives nil if the value is true.
    Assert,
    /// `(value, …)`, which gives nil if the value is of these kinds.
    Accepts(Kinds),
    /// `(stop)`, `(start, stop)` or `(start, stop, step)`, giving a [`crate::Range`].
    Range,
    /// `(sequence)`, giving [`crate::List::expecting`] its length.
    ListWithRoom,
    /// `(list, item)`, giving nil.
    ListPush,
    /// `(list)`, giving the last item.
    ListPop,
    /// `(map, key)` or `(map, key, default)`; the default default is nil.
    MapGet,
    /// `(a, b)`, giving -1, 0 or 1: numbers by value, strings by code point, and tuples by their
    /// first items that differ. `Min` and `Max` of two strings or tuples go by the same order.
    Compare,
    /// `(string, part)`.
    StartsWith,
    EndsWith,
    /// [`crate::ops::random::draw_float`], once the generator is seeded.
    RandomFloat,
    /// `(low, high)`: `low` plus one draw, scaled to below `high - low`.
    RandomInt,
    /// `(value)`, which it throws.
    Throw,
    /// It gives a list that a `for` loop can do without.
    Rows(Rows),
    /// `(value)`, as [`crate::ops::column`].
    Column(Column),
    /// `(column)`, giving its length.
    RowCount,
}

/// What a built-in makes a list of.
#[derive(Clone, Copy, Debug)]
pub enum Rows {
    /// `(sequence)` or `(sequence, start)`: tuples of a number and an item.
    Numbered,
    /// `(sequences…)`: tuples of an item of each, for as long as all have one.
    Zipped,
    /// These three take a map.
    Keys,
    Values,
    Entries,
}

/// What one position of such tuples is read from.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum Column {
    Items,
    Keys,
    Values,
    /// The number of the first row.
    Start,
}

impl Builtin {
    pub const VARIADIC: usize = usize::MAX;

    /// A built-in about which the compiler assumes nothing.
    pub const fn new(name: &'static str, fewest: usize, most: usize, run: BuiltinFn) -> Builtin {
        Builtin {
            name,
            arity: (fewest, most),
            run,
            effects: Effects::Anything,
            returns: Kinds::ANY,
            intrinsic: None,
            twin: None,
        }
    }

    pub const fn effects(self, effects: Effects) -> Builtin {
        Builtin { effects, ..self }
    }

    pub const fn pure(self) -> Builtin {
        self.effects(Effects::None)
    }

    pub const fn returns(self, returns: Kinds) -> Builtin {
        Builtin { returns, ..self }
    }

    pub const fn intrinsic(self, intrinsic: Intrinsic) -> Builtin {
        Builtin { intrinsic: Some(intrinsic), ..self }
    }

    pub const fn twin(self, twin: &'static Twin) -> Builtin {
        Builtin { twin: Some(twin), ..self }
    }

    #[inline]
    pub fn accepts(&self, count: usize) -> bool {
        (self.arity.0..=self.arity.1).contains(&count)
    }
}

impl std::fmt::Debug for Builtin {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
