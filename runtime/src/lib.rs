//! What every language and both tiers of steelhead share: values, the heap and its collector, and
//! the one definition of each operation's meaning.
//!
//! This crate is an implementation detail of `steelhead`, with no stable API of its own.
//!
//! No safe function makes a pointer of a number, or hands out the means to. That values are not
//! used after their time is promised once, to [`Runtime::new`].
//!
//! # Holding values in Rust
//!
//! Any allocation may collect. The collector finds values in Rust locals, because it scans the
//! machine stack. It does not look inside Rust's own heap: a value that is *only* in a `Vec` or a
//! `Box` must be in a [`List`] instead, or be held under [`Runtime::without_collecting`].
//!
//! # Keeping to the limits
//!
//! Work that grows with a script's data is done in [`Runtime::pieces`], so that it can be stopped.
//! Memory outside the heap is asked for with [`Runtime::reserve`] before it is taken. [`ops::big`]
//! does both for big ints.

mod builtin;
mod bytes;
mod decimal;
mod decode;
mod display;
mod error;
mod frames;
mod global;
mod heap;
mod host;
mod input;
mod interrupt;
mod kinds;
mod object;
pub mod ops;
mod output;
mod pieces;
pub mod platform;
mod rules;
mod runtime;
mod stack;
mod symbol;
mod system;
mod value;

pub use builtin::{Builtin, BuiltinFn, Column, Effects, Intrinsic, MakeValue, Rows, Twin};
pub use dashu_int::IBig;
pub use decimal::parse_float;
pub use decode::{Decoded, Doubt, Encoding, decode, tidy};
pub use display::{write_between, write_escaped, write_float_repr, write_quoted};
pub use error::{Cause, ErrorText, Failure, Fault, NameSpace, Result, Thrown, Trace, TraceEntry};
pub use frames::{FRAME_HEADER_SLOTS, FrameStack};
pub use global::Global;
pub use heap::{BumpRun, HeapStats, Rooted, SizedRun, default_memory_limit};
pub use host::{Host, Permission};
pub use interrupt::{Interrupt, StopReason};
pub use kinds::Kinds;
pub use object::*;
pub use ops::{BinaryOp, UnaryOp};
pub use pieces::PIECE;
pub use platform::Access;
pub use rules::{DivisionByZero, MixedNumbers, Rules};
pub use runtime::{Activity, Runtime};
pub use stack::ForeignStack;
pub use symbol::Symbol;
pub use system::reason;
pub use value::{Tag, Unpacked, Value};
