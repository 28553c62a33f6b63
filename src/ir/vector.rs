//! Operations on vectors of 128 bits, and the reasons why a loop may not get them.
//!
//! A *mask* is a vector of ints, each lane of which has all its bits set or none.

use super::{FloatUnary, IntOp};
use steelhead_runtime::BinaryOp;

/// What a vector holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Lanes {
    F64x2,
    I64x2,
    I32x4,
}

/// Each works lane by lane, unless it says otherwise. None makes a check.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum VectorOp {
    /// `(scalars…)`: one for each lane, or one for all of them.
    Pack,
    /// `(vector)`: the scalar in this lane.
    Lane(u8),
    /// `(vector, vector)`, wrapping. A shift's count is a scalar.
    Int(IntOp),
    /// `(vector, vector)`. Of floats, the second wins unless the first is strictly beyond it.
    Min,
    Max,
    Float(BinaryOp),
    FloatUnary(FloatUnary),
    /// `(vector, vector)`, giving a mask.
    Compare(BinaryOp),
    /// `(floats, floats)`: a mask of the lanes in which either is NaN.
    Unordered,
    /// `(mask, if set, if clear)`.
    Select,
    /// `(ints)`: whether any bit of any lane is set.
    Any,
    /// `(32-bit ints)`: the lower or the upper two, as 64-bit ints or as floats.
    Widen {
        upper: bool,
    },
    /// `(64-bit ints, 64-bit ints)`: the low 32 bits of all four.
    Narrow,
    /// `(vector)`: the same bits in other lanes.
    Cast,
    /// `(ints)`: all the lanes, combined into one scalar.
    Fold(Fold),
}

/// A way to combine ints whose result does not depend on their order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fold {
    Sum,
    Min,
    Max,
    Or,
    Xor,
}

/// Why a loop was not vectorised.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Obstacle {
    Uncounted,
    TooLarge,
    Call,
    Allocation,
    Objects,
    BoxedItems,
    MixedTypes,
    ChangingList,
    Stride,
    Dependence,
    Carried,
    FloatSum,
    CounterTest,
    Operation,
    Unprofitable,
}

impl Lanes {
    pub const fn count(self) -> usize {
        if matches!(self, Lanes::I32x4) { 4 } else { 2 }
    }

    /// Those of a mask that goes with these.
    pub const fn mask(self) -> Lanes {
        if matches!(self, Lanes::I32x4) { self } else { Lanes::I64x2 }
    }
}

impl Fold {
    pub fn op(self) -> VectorOp {
        match self {
            Fold::Sum => VectorOp::Int(IntOp::Add),
            Fold::Min => VectorOp::Min,
            Fold::Max => VectorOp::Max,
            Fold::Or => VectorOp::Int(IntOp::Or),
            Fold::Xor => VectorOp::Int(IntOp::Xor),
        }
    }
}

impl Obstacle {
    /// In the script's own terms, to follow "this loop is not vectorised, because".
    pub fn words(self) -> &'static str {
        match self {
            Obstacle::Uncounted => "its number of rounds is not known when it starts",
            Obstacle::TooLarge => "its body is too long",
            Obstacle::Call => "it calls the runtime, or a function that is not inlined",
            Obstacle::Allocation => "it makes objects",
            Obstacle::Objects => "it works on fields, maps or strings, and not only on lists",
            Obstacle::BoxedItems => "it reads or writes a list that holds more than numbers",
            Obstacle::MixedTypes => "a value in it has more than one type",
            Obstacle::ChangingList => "its lists, or their lengths, change from round to round",
            Obstacle::Stride => "its indices do not all go up by one, or all down by one",
            Obstacle::Dependence => "a round needs an item that the rounds just before it store",
            Obstacle::Carried => "each round needs a variable that the round before it computes",
            Obstacle::FloatSum => "its time goes on a sum of floats, which must keep its order",
            Obstacle::CounterTest => "it tests its counter to keep an index in range",
            Obstacle::Operation => "it has an operation that vectors lack",
            Obstacle::Unprofitable => "vectors would not make it faster",
        }
    }
}
