//! The two stacks that scripts run on: a large machine stack, and the interpreter's registers.

use crate::platform::{DefaultStack, Mapping, Stack, callee_saved_registers, on_stack};
use crate::{Closure, Fault, Result, Runtime, Value};
use std::cell::{Cell, RefCell};
use std::io;
use std::ops::Range;

/// Enough for 200,000 calls even where each passes through a built-in and the interpreter.
/// Their frames are larger in a debug build.
const MACHINE_STACK_BYTES: usize = if cfg!(debug_assertions) { 380 << 20 } else { 320 << 20 };
/// Left below the limit for what does not check: built-ins, the collector and the compiler.
const MACHINE_STACK_MARGIN: usize = 8 << 20;
const FRAME_STACK_BYTES: usize = 160 << 20;
/// Left above the limit for the frames that deoptimisation rebuilds, which it cannot refuse to do.
const FRAME_STACK_MARGIN: usize = 4 << 20;

/// Slots below a frame's first register that say where to return to.
pub const FRAME_HEADER_SLOTS: usize = 2;

pub(crate) struct MachineStack {
    stack: RefCell<DefaultStack>,
    /// The highest address; the stack grows down.
    base: usize,
    pub limit: usize,
    entered: Cell<bool>,
}

impl MachineStack {
    pub fn new() -> io::Result<MachineStack> {
        let stack = DefaultStack::new(MACHINE_STACK_BYTES)?;
        let (base, limit) = (stack.base().get(), stack.limit().get() + MACHINE_STACK_MARGIN);
        Ok(MachineStack { stack: RefCell::new(stack), base, limit, entered: Cell::new(false) })
    }
}

/// The interpreter's registers. Register 0 of a frame holds the closure that is running.
pub struct FrameStack {
    memory: Mapping,
    /// The innermost frame, or null.
    pub current: Cell<*mut Value>,
    pub limit: *mut Value,
}

impl FrameStack {
    pub(crate) fn new() -> io::Result<FrameStack> {
        let memory = Mapping::new(FRAME_STACK_BYTES)?;
        let limit = (memory.start() + FRAME_STACK_BYTES - FRAME_STACK_MARGIN) as *mut Value;
        Ok(FrameStack { memory, current: Cell::new(std::ptr::null_mut()), limit })
    }

    /// The first slot that no frame uses.
    #[inline]
    pub fn top(&self) -> *mut Value {
        let frame = self.current.get();
        if frame.is_null() {
            return self.memory.start() as *mut Value;
        }
        // SAFETY: the interpreter makes a frame current only once register 0 holds its closure.
        let closure = unsafe { frame.read().cast::<Closure>().unwrap_unchecked() };
        frame.wrapping_add(closure.info().frame_size as usize)
    }

    /// Whether `slots` more fit, counting the margin.
    pub fn has_room_to_deoptimise(&self, slots: usize) -> bool {
        self.top().wrapping_add(slots) as usize <= self.memory.start() + FRAME_STACK_BYTES
    }
}

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u64>::uninit();
    std::hint::black_box(marker.as_ptr()) as usize
}

impl Runtime {
    /// Runs `work` on the script stack. Values are safe from the collector only there: none may
    /// be carried in or out but through a [`crate::Rooted`].
    pub fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Leave<'a>(&'a Cell<bool>);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.set(false);
            }
        }
        if self.machine_stack.entered.replace(true) {
            return work();
        }
        let _leave = Leave(&self.machine_stack.entered);
        on_stack(&mut *self.machine_stack.stack.borrow_mut(), work)
    }

    pub fn is_entered(&self) -> bool {
        self.machine_stack.entered.get()
    }

    /// Whether the script stack is used up. Code that recurses as deep as its input asks this.
    #[inline]
    pub fn stack_is_full(&self) -> bool {
        stack_pointer() < self.machine_stack.limit && self.is_entered()
    }

    /// Fails if the script stack is used up or the script has been asked to stop.
    #[inline]
    pub fn check_stack(&self) -> Result<()> {
        if stack_pointer() < self.interrupt().stack_limit() {
            self.stack_check_failed()
        } else {
            Ok(())
        }
    }

    #[cold]
    pub fn stack_check_failed(&self) -> Result<()> {
        self.poll()?;
        Err(self.fault(Fault::StackOverflow))
    }

    /// Hands `scan` the memory of both stacks and of the registers.
    #[inline(never)]
    pub(crate) fn scan_stacks(&self, mut scan: impl FnMut(Range<usize>)) {
        let registers = callee_saved_registers();
        // Registers that this function overwrote were first saved above its locals.
        scan(std::hint::black_box(&registers) as *const _ as usize..self.machine_stack.base);
        scan(self.frames.memory.start()..self.frames.top() as usize);
        std::hint::black_box(&registers);
    }
}
