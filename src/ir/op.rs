//! The IR's operations, each with its operands.
//!
//! A check gives back the value that it checked, and whatever relies on the check uses that result.
//! So anything that is not pinned may be moved to wherever its operands are available.

use super::helpers::Helper;
use super::vector::VectorOp;
use steelhead_runtime::{BinaryOp, Column, Form, Forms, Kinds, ObjectKind, Shape, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Op {
    /// The bits of a value in its representation. Floating, as are `Box` and `AsciiString`.
    Const(u64),
    /// A block's parameter.
    Param,
    /// A function's closure (0) or one of its arguments; for a loop, a register of the frame.
    Input(u32),
    /// `(value)`, tagged.
    Box,
    /// `(tagged)`, in the result's representation. Checks that it is of these kinds, except that an
    /// int which turns out to be unboxed already may be of any width.
    Unbox(Kinds),
    /// `(int, unsigned or tagged)` as a float. Checks that a tagged value is a float or fits 64 bits.
    ToFloat,
    /// `(float)`, towards zero. Checks that the result is an inline int.
    FloatToInt,
    /// `(value)`, of which more is known on this path, from a branch or a front end. Pinned.
    Refine,
    /// `(value)`, in a register of its own.
    Copy,
    /// `(value, condition)`. Checks the condition, which is the value too if nothing relies on it.
    Guard,
    /// `(index, length)`. Checks `0 <= index < length`.
    CheckBounds,
    /// `(int or unsigned)`, in the result's representation. Checks that its bits are in this range.
    CheckFits(Fit),
    /// `(list)`. Checks that it has one of these forms, or no items.
    CheckForm(Forms),
    /// `(instance)`. Checks its shape. Fields are never removed and never move, so for reaching
    /// a field the check holds for good; if `exact`, it is also that none has been added.
    CheckShape {
        shape: Shape,
        exact: bool,
    },
    /// Takes one from the `i64` at this address, and checks that it is not yet negative.
    CountDown(usize),
    /// Fails if the script has been asked to stop.
    Poll,

    /// `(int, int)`. With an exit, checks for overflow; without, wraps.
    Int(IntOp),
    /// `(int or unsigned)`: the same bits as the other of the two.
    Reinterpret,
    /// `(tagged, tagged)`: arithmetic on ints of a few words, whose result may be a big int.
    Exact(BinaryOp),
    /// `(a, b, c, m, wide reciprocal of m)`: `(a * b + c) % m` exactly, for a positive `m`.
    MultiplyMod,
    /// `(int)`: what `MultiplyMod` multiplies by, instead of dividing 128 bits.
    WideReciprocal,
    /// `(float, float)`, for `+ - * / % ~/`.
    Float(BinaryOp),
    FloatUnary(FloatUnary),
    /// `(floats…)`: a total C function at this address.
    FloatCall(usize),
    /// `(a, b)` of one representation. Tagged values and addresses compare by their bits.
    Compare(BinaryOp),
    /// `(bool, bool)`, for `&`, `|` and `^`.
    Logic(BinaryOp),
    /// `(condition, if true, if false)`.
    Select,
    /// `(tagged)`: whether it is of these kinds.
    IsKind(Kinds),
    /// `(tagged)`: whether it is a bound method.
    IsBound,
    /// `(tagged)`: whether a list of this form can hold it.
    Suits(Form),
    /// `(tagged, string)`.
    EqualsString,
    /// `(short string, bytes…)`: whether those bytes stand in it in a row. There are 1 to 16.
    HasBytes,
    /// `(tagged, tagged)`: -1, 0 or 1 as the items of tuples order, or `UNKNOWN_ORDER`. Zero is
    /// given only for equal values, and the other two only for unequal ones.
    Order,
    /// `()`: the next random bits. `(positive int)`: a random int from zero to below that.
    Draw,
    /// `(code below 128)`: the string of that character.
    AsciiString,
    Vector(VectorOp),

    /// `(address, index)`: the address of that item, for items of this many bytes.
    Advance(u8),
    /// `(base)` or `(base, index)`. A vector is read from there on.
    Load(Access),
    /// `(base, value)` or `(base, index, value)`.
    Store(Access),
    /// `(object, tagged)`, after the one has been stored in the other. If it has an exit, its slow
    /// path polls.
    WriteBarrier,
    /// `(contents…)`: the object that this entry of `Graph::allocations` describes.
    Allocate(u32),
    /// `(count)`: a list with no form yet, and inline room for that many items, at least one.
    ListWithRoom,
    /// `(item, count)`: the same in this form, and filled with the item.
    Repeat(Form),
    /// `(tagged list or map)`: a list of that part of it, as it is here.
    Column(Column),
    /// `(list, length)`: makes room for one more item.
    GrowList,
    /// `(map, key)`: the address of its value, or `Map::missing`. Checks that the key can be one.
    MapFind,
    /// `(map, items…)`: the same for the tuple of those items, which need not exist.
    MapFindTuple,
    /// With an exit, it may fail.
    Call(Callee),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    /// The count is from 0 to 63.
    Shl,
    Shr,
    /// The divisor of these five is positive, and the dividend of the last two is not negative.
    FloorDiv,
    FloorMod,
    TruncDiv,
    UnsignedDiv,
    UnsignedMod,
    /// The rest take their operands' bits as unsigned. A divisor is not zero.
    WordShr,
    WordDiv,
    WordMod,
    /// The upper 64 bits of the product.
    WordMulHigh,
}

/// Added to a whole float of up to 51 bits, this leaves that number in the low bits of the sum.
pub const ROUNDER: f64 = (3_u64 << 51) as f64;

/// What `Op::Order` gives where only the runtime can tell.
pub const UNKNOWN_ORDER: i64 = 2;

/// A range of ints.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fit {
    Int32,
    /// What is the same number whether it is taken as signed or as unsigned.
    NotNegative,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum FloatUnary {
    Neg,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    Nearest,
    Truncate,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Callee {
    /// `(function info, closure, arguments…)`, through the function's entry point.
    Script,
    /// `(address of a typed entry point, closure, arguments…)`, as their representations have them.
    Typed,
    /// `(arguments…)`, after the runtime, which every helper gets first.
    Helper(Helper, Writes),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Access {
    pub memory: Memory,
    /// In bytes.
    pub offset: i32,
    /// An index is scaled by its size.
    pub format: Format,
}

/// How a value lies in memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Format {
    U8,
    U32,
    I32,
    /// The 64 bits that a register holds.
    Word,
    /// A tagged value as `Value::to_unrotated` has it, so that a float is its own bits.
    Unrotated,
}

/// Alias classes: a store to one never changes what a load from another gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Memory {
    Immutable,
    /// A list's form, length, capacity or buffer address.
    ListHeader,
    /// The items of lists of this form. Those of `Form::Numbers` count as `Form::Float`.
    ListItem(Form),
    /// A map's keys, and where their values are.
    Map,
    MapValue,
    /// An instance's shape, or the address of its overflow fields.
    Shape,
    Field(Symbol),
    Cell,
    Global(usize),
    /// What the runtime changes unannounced: a helper's second result, or a cache. Loads stay put.
    Scratch,
}

/// What an instruction may change.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Writes {
    /// Nothing, so it can be run a second time after an exit.
    Nothing,
    /// Nothing that the IR loads, but it must not be repeated.
    Outside,
    Only(Memory),
    Collections,
    /// Fields, and with them shapes.
    Instances,
    Anything,
}

#[derive(Clone)]
pub struct Allocation {
    pub kind: ObjectKind,
    pub bytes: usize,
    /// Of a list.
    pub form: Option<Form>,
    /// The header's word: a shape, a length or a capacity.
    pub word: u32,
    /// For an instance.
    pub shape: Option<Shape>,
    pub fields: Vec<(Symbol, Format)>,
    /// The offset of the first argument; the others follow it.
    pub first_offset: usize,
}

impl Access {
    pub const fn word(memory: Memory, offset: usize) -> Access {
        Access { memory, offset: offset as i32, format: Format::Word }
    }

    pub const fn u32(memory: Memory, offset: usize) -> Access {
        Access { memory, offset: offset as i32, format: Format::U32 }
    }

    pub const fn item(form: Form) -> Access {
        let (class, format) = match form {
            Form::Numbers => (Form::Float, Format::Unrotated),
            Form::Int32 => (form, Format::I32),
            Form::Bool => (form, Format::U8),
            _ => (form, Format::Word),
        };
        Access { memory: Memory::ListItem(class), offset: 0, format }
    }
}

impl Format {
    pub const fn bytes(self) -> usize {
        match self {
            Format::U8 => 1,
            Format::U32 | Format::I32 => 4,
            Format::Word | Format::Unrotated => 8,
        }
    }
}

impl Fit {
    pub fn range(self) -> std::ops::RangeInclusive<i64> {
        match self {
            Fit::Int32 => i32::MIN.into()..=i32::MAX.into(),
            Fit::NotNegative => 0..=i64::MAX,
        }
    }
}

impl Allocation {
    /// Where and how the object keeps the argument at a position.
    pub fn content(&self, position: usize) -> Access {
        let (memory, format) = match (self.form, self.fields.get(position)) {
            (Some(form), _) => (Access::item(form).memory, Access::item(form).format),
            (_, Some(&(name, format))) => (Memory::Field(name), format),
            _ => (Memory::Immutable, Format::Word),
        };
        Access { memory, offset: (self.first_offset + position * format.bytes()) as i32, format }
    }
}

impl Writes {
    pub fn clobbers(self, memory: Memory) -> bool {
        match self {
            _ if memory == Memory::Immutable => false,
            Writes::Nothing | Writes::Outside => false,
            Writes::Only(written) => written == memory,
            Writes::Collections => {
                matches!(
                    memory,
                    Memory::ListHeader | Memory::ListItem(_) | Memory::Map | Memory::MapValue
                )
            }
            Writes::Instances => matches!(memory, Memory::Shape | Memory::Field(_)),
            Writes::Anything => true,
        }
    }
}

impl Op {
    pub fn is_floating(self) -> bool {
        matches!(self, Op::Const(_) | Op::Box | Op::AsciiString)
    }

    pub fn allocates(self) -> bool {
        matches!(self, Op::Allocate(_) | Op::ListWithRoom | Op::Repeat(_) | Op::Column(_))
    }

    /// Whether the result is the first operand in another form.
    pub fn is_alias(self) -> bool {
        matches!(
            self,
            Op::Box
                | Op::Unbox(_)
                | Op::Refine
                | Op::Guard
                | Op::CheckBounds
                | Op::CheckFits(_)
                | Op::CheckForm(_)
                | Op::CheckShape { .. }
        )
    }

    pub fn writes(self) -> Writes {
        match self {
            Op::Store(access) => Writes::Only(access.memory),
            Op::GrowList => Writes::Only(Memory::ListHeader),
            Op::Draw => Writes::Outside,
            Op::Call(Callee::Script | Callee::Typed) => Writes::Anything,
            Op::Call(Callee::Helper(_, writes)) => writes,
            _ => Writes::Nothing,
        }
    }

    /// The memory on which the result depends, if two of these with the same operands otherwise
    /// give the same result. `None` if it cannot be moved or shared.
    pub fn reads(self) -> Option<Memory> {
        match self {
            Op::Load(Access { memory: Memory::Scratch, .. }) => None,
            Op::Load(access) => Some(access.memory),
            Op::CheckShape { exact: true, .. } => Some(Memory::Shape),
            Op::CheckForm(_) => Some(Memory::ListHeader),
            Op::MapFind | Op::MapFindTuple => Some(Memory::Map),
            Op::Draw => None,
            Op::Param | Op::Input(_) | Op::Refine | Op::CountDown(_) | Op::Poll => None,
            Op::Store(_) | Op::WriteBarrier | Op::Allocate(_) | Op::GrowList | Op::Call(_) => None,
            Op::ListWithRoom | Op::Repeat(_) | Op::Column(_) => None,
            _ => Some(Memory::Immutable),
        }
    }
}
