//! A function's typed entry points, through which native code passes ints and floats unboxed.

use super::{Function, Op};
use std::cell::{Cell, OnceCell};
use steelhead_runtime::{FunctionInfo, Kinds};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Passing {
    Boxed,
    /// Of up to 64 bits.
    Int,
    Float,
}

/// Every argument travels in a register. Positions beyond the function's parameters are `Boxed`.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Signature {
    pub parameters: [Passing; FunctionInfo::REGISTER_ARGUMENTS + Signature::MOST_FLOATS],
    pub result: Passing,
}

pub struct TypedEntry {
    pub signature: Signature,
    /// What runs a call: native code, or else the adapter.
    pub code: Cell<*const u8>,
    /// Boxes the arguments, and makes an ordinary call.
    pub adapter: *const u8,
    /// Calls left until the adapter asks for native code.
    pub countdown: Cell<i32>,
}

#[derive(Default)]
pub struct TypedEntries {
    /// Native code has the addresses of these.
    pub entries: [OnceCell<Box<TypedEntry>>; TypedEntries::MOST],
    /// It has given a result that its signature could not.
    pub has_odd_results: Cell<bool>,
}

impl Signature {
    pub const MOST_FLOATS: usize = 8;

    /// `None` if there are not enough registers.
    pub fn new(arguments: &[Passing], result: Passing) -> Option<Signature> {
        let floats = arguments.iter().filter(|&&passing| passing == Passing::Float).count();
        let fits = floats <= Signature::MOST_FLOATS
            && arguments.len() - floats <= FunctionInfo::REGISTER_ARGUMENTS;
        let at = |position| arguments.get(position).copied().unwrap_or(Passing::Boxed);
        fits.then(|| Signature { parameters: std::array::from_fn(at), result })
    }
}

impl TypedEntries {
    /// Each is compiled by itself.
    pub const MOST: usize = 3;

    pub fn iter(&self) -> impl Iterator<Item = &TypedEntry> {
        self.entries.iter().map_while(|entry| entry.get().map(Box::as_ref))
    }
}

impl Function {
    pub fn typed_entry(&self, index: usize) -> &TypedEntry {
        self.typed.entries[index].get().expect("an entry point is made before it is used")
    }

    /// What suits all the results that it has given.
    pub fn usual_result(&self) -> Passing {
        let returns = self.code.iter().filter(|instr| matches!(instr.op, Op::Return { .. }));
        match returns.fold(Kinds::NONE, |kinds, instr| kinds | instr.feedback.number_kinds().0) {
            _ if self.typed.has_odd_results.get() => Passing::Boxed,
            Kinds::INLINE_INT => Passing::Int,
            Kinds::FLOAT => Passing::Float,
            _ => Passing::Boxed,
        }
    }
}
