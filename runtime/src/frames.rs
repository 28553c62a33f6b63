//! The stack of the interpreter's registers.

use crate::platform::Mapping;
use crate::stack::PROMISED_CALLS;
use crate::{Closure, Value};
use std::cell::Cell;
use std::io;
use std::ops::Range;

/// Slots below a frame's first register that say where to return to.
pub const FRAME_HEADER_SLOTS: usize = 2;

/// For each promised call: 90 variables, and the rest for temporaries and the header.
const SLOTS_PER_CALL: usize = 124;
/// Left above the limit for the frames that an exit rebuilds, which a loop cannot refuse to do.
const MARGIN_BYTES: usize = 4 << 20;
pub(crate) const FRAME_STACK_BYTES: usize =
    PROMISED_CALLS * SLOTS_PER_CALL * size_of::<Value>() + MARGIN_BYTES;

/// Register 0 of a frame holds the closure that is running.
pub struct FrameStack {
    memory: Mapping,
    current: Cell<*mut Value>,
    limit: *mut Value,
    /// Set by [`FrameStack::ending_at`]. It is about the current frame if it lies above that.
    early_end: Cell<*mut Value>,
}

impl FrameStack {
    pub(crate) fn new() -> io::Result<FrameStack> {
        let memory = Mapping::new(FRAME_STACK_BYTES)?;
        let limit = (memory.start() + FRAME_STACK_BYTES - MARGIN_BYTES) as *mut Value;
        Ok(FrameStack { memory, current: Cell::default(), limit, early_end: Cell::default() })
    }

    /// The innermost frame, or null.
    #[inline(always)]
    pub fn current(&self) -> *mut Value {
        self.current.get()
    }

    /// # Safety
    /// The frame must be null, or lie within this stack and hold its closure in register 0.
    #[inline(always)]
    pub unsafe fn set_current(&self, frame: *mut Value) {
        self.current.set(frame);
    }

    /// No call may make a frame that ends beyond this.
    #[inline(always)]
    pub fn limit(&self) -> *mut Value {
        self.limit
    }

    /// The first slot that no frame uses.
    #[inline]
    pub fn top(&self) -> *mut Value {
        let frame = self.current.get();
        if frame.is_null() {
            return self.memory.start() as *mut Value;
        } else if self.early_end.get() > frame {
            return self.early_end.get();
        }
        // SAFETY: `set_current` was promised that register 0 holds the frame's closure.
        let closure = unsafe { frame.read().cast::<Closure>().unwrap_unchecked() };
        frame.wrapping_add(closure.info().frame_size as usize)
    }

    /// Makes a call, whose frames may start right after its `arguments`. So a wide expression
    /// elsewhere in the caller does not lower the depth that recursion can reach.
    ///
    /// # Safety
    /// The arguments must be in the current frame, and no register after them may be in use.
    #[inline(always)]
    pub unsafe fn ending_at<T>(&self, arguments: &[Value], call: impl FnOnce() -> T) -> T {
        let outer = self.early_end.replace(arguments.as_ptr_range().end.cast_mut());
        let result = call();
        self.early_end.set(outer);
        result
    }

    /// Whether the frames reach beyond the limit, as only those that an exit has rebuilt can.
    #[inline]
    pub fn is_overdrawn(&self) -> bool {
        self.top() > self.limit
    }

    /// Whether a header and `registers` more fit, counting the margin.
    pub fn has_room_to_deoptimise(&self, registers: usize) -> bool {
        let end = self.top().wrapping_add(FRAME_HEADER_SLOTS + registers);
        end as usize <= self.memory.start() + FRAME_STACK_BYTES
    }

    pub(crate) fn in_use(&self) -> Range<usize> {
        self.memory.start()..self.top() as usize
    }
}
