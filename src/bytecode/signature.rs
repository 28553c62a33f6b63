//! A function's typed entry points, through which native code passes ints and floats unboxed.

use super::{Function, Instr, Op, Operand, Reg};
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

impl Passing {
    fn of(seen: Kinds) -> Passing {
        match seen {
            Kinds::INLINE_INT => Passing::Int,
            Kinds::FLOAT => Passing::Float,
            _ => Passing::Boxed,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Passing::Boxed => "any",
            Passing::Int => "i64",
            Passing::Float => "f64",
        }
    }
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
        let kinds =
            returns.fold(Kinds::NONE, |kinds, instr| kinds | instr.feedback.number_kinds().0);
        if self.typed.has_odd_results.get() { Passing::Boxed } else { Passing::of(kinds) }
    }

    pub fn usual_argument(&self, position: usize) -> Passing {
        Passing::of(self.operand_kinds(position))
    }

    /// All that its operators have found in the register of this parameter.
    pub fn operand_kinds(&self, position: usize) -> Kinds {
        let (parameter, mut kinds) = (Reg(position as u32 + 1), Kinds::NONE);
        for Instr { op, feedback } in &self.code {
            let operands = op.as_binary().map(|(_, operands)| (operands.left, operands.right));
            let operands = operands.or(op.as_branch().map(|(_, left, right, _)| (left, right)));
            let Some((left, right)) = operands else { continue };
            if left == parameter {
                kinds = kinds | feedback.number_kinds().0;
            }
            if matches!(right, Operand::Reg(reg) if reg == parameter) {
                kinds = kinds | feedback.number_kinds().1;
            }
        }
        kinds
    }
}
