//! The machine stack that scripts run on, and how recursion on it is bounded.
//!
//! ```text
//!  base                deep                                       limit
//!   │ any native code   │ the interpreter, and small native frames  │ margin │ guard page
//! ```
//!
//! **Nothing passes the limit unnoticed.** Frames pile up only through calls of scripts, and a call
//! is made in one of three ways, each of which looks at the stack first: from Rust through
//! [`crate::ops::call_closure`], from a compiled function, whose prologue has checked, or from a
//! compiled loop, which is entered only well above the limit.
//!
//! **The promised depth holds.** A native frame can have any size, but what a call costs in the
//! interpreter is bounded. So once the stack is *deep*, functions with large frames and loops
//! that make calls are interpreted, and what is left has room for every promised call by the
//! costliest route.

use crate::platform::{Stack, callee_saved_registers, declare_readable};
use crate::{Fault, Result, Runtime};
use std::cell::Cell;
use std::hint::black_box;
use std::io;
use std::ops::Range;

/// The depth of calls that the manual promises.
pub(crate) const PROMISED_CALLS: usize = 200_000;
/// The most that a call takes once the stack is deep: a dispatch loop, and a built-in that calls
/// back, both of them bound methods. `tests/stack.rs` tries the costliest routes.
const MOST_BYTES_PER_CALL: usize = if cfg!(debug_assertions) { 1880 } else { 1400 };
/// What may be used before the stack is deep.
const SHALLOW_BYTES: usize = 36 << 20;
/// Left below the limit for what does not check: built-ins, the collector and the host's functions.
const MARGIN_BYTES: usize = 8 << 20;
pub(crate) const MACHINE_STACK_BYTES: usize =
    SHALLOW_BYTES + PROMISED_CALLS * MOST_BYTES_PER_CALL + MARGIN_BYTES;
/// More than a switch of stacks pushes on the one that it leaves.
const SWITCH_BYTES: usize = 16 << 10;

pub(crate) struct MachineStack {
    memory: Stack,
    pub deep: usize,
    pub limit: usize,
    is_entered: Cell<bool>,
}

impl MachineStack {
    pub fn new() -> io::Result<MachineStack> {
        let memory = Stack::new(MACHINE_STACK_BYTES)?;
        let Range { start, end } = memory.addresses();
        let (deep, limit) = (end - SHALLOW_BYTES, start + MARGIN_BYTES);
        Ok(MachineStack { memory, deep, limit, is_entered: Cell::new(false) })
    }
}

/// One stay of this thread on a runtime's stack.
///
/// A host function of one runtime may call another runtime, whose host function calls the first
/// again. That call must run on the first runtime's stack, below what is in use there. The chain
/// of visits says where that is.
struct Visit<'a> {
    stack: &'a MachineStack,
    /// The visit that this one was made from, and the stack pointer there. `None` if it was made
    /// from a stack of the host's.
    outer: Option<(&'a Visit<'a>, usize)>,
    is_first: bool,
}

thread_local! {
    static LATEST_VISIT: Cell<*const Visit<'static>> = const { Cell::new(std::ptr::null()) };
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        // Not the visit that was latest before: if that is a coroutine's, it may have ended since.
        let outer = self.outer.map_or(std::ptr::null(), |(visit, _)| std::ptr::from_ref(visit));
        LATEST_VISIT.set(outer.cast());
        self.stack.is_entered.set(!self.is_first);
    }
}

/// The runtime is in use, and the caller is on a stack that the host has switched to by itself.
/// Nothing says how much of the runtime's own stack is free.
#[derive(Debug)]
pub struct ForeignStack;

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u64>::uninit();
    black_box(marker.as_ptr()) as usize
}

impl Runtime {
    /// Native code whose frame is no larger may run when the stack is deep.
    pub const SMALL_FRAME_BYTES: usize = 256;

    /// Runs `work` on the script stack. Values are safe from the collector only there: none may
    /// be carried in or out but through a [`crate::Rooted`].
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> std::result::Result<T, ForeignStack> {
        let (mut work, mut result) = (Some(work), None);
        self.switch_stacks(&mut || result = work.take().map(|work| work()));
        result.ok_or(ForeignStack)
    }

    /// Leaves `work` undone on a foreign stack. It is not generic, so that what the switch pushes
    /// is small whatever the work holds.
    #[inline(never)]
    fn switch_stacks(&self, work: &mut dyn FnMut()) {
        let (stack, here) = (&self.machine_stack, stack_pointer());
        if stack.memory.addresses().contains(&here) {
            return work();
        }
        // SAFETY: only a live visit is the latest. If this frame is on its stack, it lasts longer.
        let latest = unsafe { LATEST_VISIT.get().as_ref() };
        let outer = latest.filter(|visit| visit.stack.memory.addresses().contains(&here));
        let outer = outer.map(|visit| (visit, here));
        let mut chain = std::iter::successors(outer, |(visit, _)| visit.outer);
        let free_below = match chain.find(|(visit, _)| std::ptr::eq(visit.stack, stack)) {
            Some((_, left_at)) => left_at - SWITCH_BYTES,
            None if stack.is_entered.get() => return,
            None => stack.memory.addresses().end,
        };
        // Another runtime's collector must find its values on the stack that is being left.
        let registers = callee_saved_registers();
        black_box(&registers);
        let visit = Visit { stack, outer, is_first: !stack.is_entered.replace(true) };
        LATEST_VISIT.set(std::ptr::from_ref(&visit).cast());
        declare_readable(free_below - SWITCH_BYTES..free_below);
        // SAFETY: nothing below `free_below` is in use. Each link of the chain was made directly
        // from the last, so the frames above cannot carry on before this call returns.
        unsafe { stack.memory.run_below(free_below, work) };
        black_box(&registers);
    }

    pub(crate) fn is_entered(&self) -> bool {
        self.machine_stack.is_entered.get()
    }

    /// The bytes that are left before the limit. The caller must be on the script stack.
    #[inline]
    pub fn stack_room(&self) -> usize {
        stack_pointer().saturating_sub(self.machine_stack.limit)
    }

    /// Whether the script stack is used up. Code that recurses as deep as its input asks this.
    #[inline]
    pub fn stack_is_full(&self) -> bool {
        self.stack_room() == 0 && self.is_entered()
    }

    /// Whether native code with a large frame must give way to the interpreter.
    #[inline]
    pub fn stack_is_deep(&self) -> bool {
        stack_pointer() < self.machine_stack.deep
    }

    /// The lowest that the stack pointer may be when a script is called.
    pub fn stack_limit(&self) -> usize {
        self.machine_stack.limit
    }

    /// Fails if the script stack is used up or the script has been asked to stop.
    #[inline]
    pub fn check_stack(&self) -> Result<()> {
        if stack_pointer() < self.interrupt().stack_mark() {
            self.check_deep_stack()
        } else {
            Ok(())
        }
    }

    #[cold]
    #[inline(never)]
    fn check_deep_stack(&self) -> Result<()> {
        self.poll()?;
        if self.stack_is_full() { Err(self.fault(Fault::StackOverflow)) } else { Ok(()) }
    }

    /// Hands `scan` the memory of both stacks and of the registers.
    #[inline(never)]
    pub(crate) fn scan_stacks(&self, mut scan: impl FnMut(Range<usize>)) {
        let (registers, stack) = (callee_saved_registers(), self.machine_stack.memory.addresses());
        // Registers that this function overwrote were first saved above its locals.
        let innermost = black_box(&registers) as *const _ as usize;
        assert!(stack.contains(&innermost), "the heap is used only on its runtime's stack");
        declare_readable(innermost..stack.end);
        scan(innermost..stack.end);
        scan(self.frames.in_use());
        black_box(&registers);
    }
}
