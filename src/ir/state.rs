//! How native code goes back to the interpreter.

use super::{Access, BlockId, Id};
use crate::bytecode::{Function, Reg};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct StateId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct SiteId(pub u32);

/// A function's address, which can be sent to the compile thread but not looked into there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct FunctionRef(usize);

/// The bytecode instruction that IR was made for.
#[derive(Clone, Copy)]
pub struct Site {
    pub function: FunctionRef,
    pub instruction: u32,
    /// Of the feedback that it was made from.
    pub fingerprint: u64,
    pub may_hoist: bool,
    /// It is in the version of a loop that takes mixed operands for floats.
    pub is_guess: bool,
}

/// The interpreter's frames at one moment, outermost first. Each but the last is in a call.
#[derive(Clone, Default)]
pub struct State {
    pub frames: Vec<FrameState>,
    pub unmade_stores: Vec<UnmadeStore>,
    /// With this, a failed check stays in native code: see [`super::Terminator::Attempt`].
    pub gives_up_to: Option<BlockId>,
}

/// A variable, a field or an item that a loop keeps in a register, and that an exit has to put back.
#[derive(Clone, Copy)]
pub struct UnmadeStore<Source = Id> {
    pub access: Access,
    /// The object, or the address of a global or an item.
    pub base: Source,
    pub value: Source,
}

#[derive(Clone)]
pub struct FrameState<Source = Id> {
    pub function: FunctionRef,
    pub instruction: u32,
    /// The live registers, in any representation.
    pub registers: Vec<(Reg, Source)>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Exit {
    /// Often from before the instruction that exits, if nothing since has had an effect: sharing
    /// one state among many checks keeps the code small.
    pub state: StateId,
    pub reason: ExitReason,
    pub hoisted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ExitReason {
    Type,
    Overflow,
    /// The same, where the state is right only if there really is an overflow.
    OverflowInArm,
    Bounds,
    Shape,
    CallTarget,
    /// An operand is outside what the inline code handles, as a zero divisor is.
    Operand,
    Unset,
    /// A list keeps its items in another form, or is given an item that its form cannot hold.
    Form,
    /// A list that a loop only reads is one that it writes.
    Alias,
    /// The variable in this register entered a loop with another type than the loop gives it.
    LoopEntry(u32),
    /// The code had never run when it was compiled.
    Unseen,
    /// Code compiled without feedback has now gathered some.
    Warm,
    /// The compiled loop is over.
    LoopEnd,
    /// The state's instruction has failed, and the interpreter is to look for a handler.
    Failure,
    /// The same, where the handler is in this unit but had caught nothing when it was compiled.
    FirstCatch,
    /// A typed call has another type of argument.
    Argument,
    /// A typed call gave another type of result. The state is that after the call.
    Result,
}

impl ExitReason {
    pub fn name(self) -> &'static str {
        match self {
            ExitReason::Type => "type",
            ExitReason::Overflow | ExitReason::OverflowInArm => "overflow",
            ExitReason::Bounds => "bounds",
            ExitReason::Shape => "shape",
            ExitReason::CallTarget => "call target",
            ExitReason::Operand => "operand",
            ExitReason::Unset => "unset variable",
            ExitReason::Form => "list form",
            ExitReason::Alias => "alias",
            ExitReason::LoopEntry(_) => "loop entry",
            ExitReason::Unseen => "new path",
            ExitReason::Warm => "warm-up",
            ExitReason::LoopEnd => "loop end",
            ExitReason::Failure => "failure",
            ExitReason::FirstCatch => "first catch",
            ExitReason::Argument => "type of argument",
            ExitReason::Result => "type of result",
        }
    }

    /// Whether the exit means that the code assumed something false.
    pub fn is_deoptimisation(self) -> bool {
        !matches!(self, ExitReason::Warm | ExitReason::LoopEnd) && !self.is_failure()
    }

    /// Whether an error is pending.
    pub fn is_failure(self) -> bool {
        matches!(self, ExitReason::Failure | ExitReason::FirstCatch)
    }
}

impl FunctionRef {
    pub fn new(function: &Function) -> FunctionRef {
        FunctionRef(std::ptr::from_ref(function) as usize)
    }

    pub fn pointer(self) -> *const Function {
        self.0 as *const Function
    }

    /// # Safety
    /// This must be the thread of the engine that loaded the function.
    pub unsafe fn get<'a>(self) -> &'a Function {
        // SAFETY: an engine keeps its functions, and outlives the code made from them.
        unsafe { Function::at(self.pointer()) }
    }
}

impl Site {
    /// # Safety
    /// This must be the thread of the engine that loaded the site's function.
    pub unsafe fn quote_line(self) -> String {
        // SAFETY: this passes on the caller's promise.
        let function = unsafe { self.function.get() };
        function.unit.quote_line(function.line(self.instruction))
    }
}

impl State {
    pub fn values(&self) -> impl Iterator<Item = Id> {
        let registers = self.frames.iter().flat_map(|frame| &frame.registers);
        let stores = self.unmade_stores.iter().flat_map(|store| [store.base, store.value]);
        registers.map(|(_, value)| *value).chain(stores)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let registers = self.frames.iter_mut().flat_map(|frame| &mut frame.registers);
        let stores =
            self.unmade_stores.iter_mut().flat_map(|store| [&mut store.base, &mut store.value]);
        registers.map(|(_, value)| value).chain(stores)
    }
}
