//! What differs between languages, as data. Slow paths and the compiler read it; fast paths never do.
//!
//! Some meanings are the same everywhere: arithmetic and comparison of two numbers, `+` on two
//! strings, and that `nil` and `false` are false.

use crate::{BinaryOp, Builtin, ErrorText, Fault, Kinds, Result, Runtime, UnaryOp, Value};

pub struct Rules {
    /// Kinds whose zero or empty value is false: any of `NUMBER`, `STRING`, `LIST` and `TUPLE`.
    pub false_when_empty: Kinds,
    /// Whether `true == 1` and `false == 0`.
    pub bools_equal_numbers: bool,
    pub mixed_numbers: MixedNumbers,
    pub division_by_zero: DivisionByZero,
    /// Whether `a[-1]` is the last item.
    pub negative_indices: bool,
    /// Whether `mixed_binary` makes `list * n` a new list of the items, `n` times over.
    pub repeats_lists: bool,
    /// The meaning of an operator on operands that are not two numbers; `None` if it has none. It
    /// may read and allocate, but not change anything. Ordering operators must give a bool.
    pub mixed_binary: fn(&Runtime, BinaryOp, Value, Value) -> Result<Option<Value>>,
    /// The same for a unary operator on what is not a number.
    pub mixed_unary: fn(&Runtime, UnaryOp, Value) -> Result<Option<Value>>,
    /// The methods of values that are not instances.
    pub methods: &'static [(Kinds, &'static [Builtin])],
    /// Writes a value in the language's own way and returns true, or leaves it to the default.
    /// It is not asked about inline ints.
    pub write_value: fn(&Runtime, Value, &mut String) -> bool,
    /// Writes a string as it appears inside a list.
    pub write_quoted: fn(&Runtime, &str, &mut String) -> Result<()>,
    /// The language's words for a fault; `None` for the default.
    pub word_fault: fn(&Runtime, &Fault) -> Option<ErrorText>,
}

/// How an int too large for a float's 53 bits meets a float in a comparison, or another int in `/`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MixedNumbers {
    /// It is first rounded to a float, if one is near.
    Round,
    Exact,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DivisionByZero {
    Error,
    /// `/` gives an infinity or NaN.
    Ieee,
}

impl Rules {
    /// A starting point: `Rules { negative_indices: true, ..Rules::PLAIN }`.
    pub const PLAIN: Rules = Rules {
        false_when_empty: Kinds::NONE,
        bools_equal_numbers: false,
        mixed_numbers: MixedNumbers::Round,
        division_by_zero: DivisionByZero::Error,
        negative_indices: false,
        repeats_lists: false,
        mixed_binary: |_, _, _, _| Ok(None),
        mixed_unary: |_, _, _| Ok(None),
        methods: &[],
        write_value: |_, _, _| false,
        write_quoted: crate::write_quoted,
        word_fault: |_, _| None,
    };

    pub fn methods_of(&self, kind: Kinds) -> impl Iterator<Item = &'static Builtin> {
        self.methods
            .iter()
            .filter(move |(kinds, _)| kinds.intersects(kind))
            .flat_map(|(_, table)| *table)
    }

    pub fn method(&self, kind: Kinds, name: &str) -> Option<&'static Builtin> {
        self.methods_of(kind).find(|method| method.name == name)
    }
}
