//! One function's registers on the interpreter's stack.
//!
//! ```text
//!  caller's registers │ call instruction │ distance, dst │ closure │ arguments … │ the rest
//!                       ─────── frame header ───────────   register 0
//! ```
//!
//! The header and the arguments lie within the caller's own registers, so a call copies nothing.
//! Registers are not cleared: the bytecode writes each before it reads it, and the collector treats
//! them all with suspicion.

use crate::bytecode::{Function, Instr, Reg};
use steelhead_runtime::{Closure, Runtime, Value};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Frame(*mut Value);

#[repr(C)]
struct FrameHeader {
    /// Null if the caller is not in this dispatch loop.
    call: *const Instr,
    base: Reg,
    dst: Reg,
}

const _: () =
    assert!(size_of::<FrameHeader>() == steelhead_runtime::FRAME_HEADER_SLOTS * size_of::<Value>());

/// Every unsafe method here needs the frame, and the registers named, to lie within the frame stack.
impl Frame {
    pub fn at(registers: *mut Value) -> Frame {
        Frame(registers)
    }

    #[inline(always)]
    pub fn address(self, reg: Reg) -> *mut Value {
        self.0.wrapping_add(reg.index())
    }

    /// The frame of a call whose callee is in `base`.
    #[inline(always)]
    pub fn callee(self, base: Reg) -> Frame {
        Frame(self.address(base))
    }

    /// # Safety
    /// The register must have been written.
    #[inline(always)]
    pub unsafe fn get(self, reg: Reg) -> Value {
        // SAFETY: the caller vouches for the register.
        unsafe { self.address(reg).read() }
    }

    /// # Safety
    /// The register must be on the stack.
    #[inline(always)]
    pub unsafe fn set(self, reg: Reg, value: Value) {
        // SAFETY: the caller vouches for the register.
        unsafe { self.address(reg).write(value) }
    }

    /// # Safety
    /// The registers must have been written, and stay as they are while the slice is in use.
    #[inline(always)]
    pub unsafe fn slice<'a>(self, first: Reg, count: u32) -> &'a [Value] {
        // SAFETY: the caller vouches for the registers.
        unsafe { std::slice::from_raw_parts(self.address(first), count as usize) }
    }

    /// # Safety
    /// Both ranges must be on the stack.
    #[inline]
    pub unsafe fn shift(self, from: Reg, to: Reg, count: u32) {
        let mut copy = |offset| {
            // SAFETY: the caller vouches for the registers.
            unsafe { self.set(to.plus(offset), self.get(from.plus(offset))) }
        };
        if to < from { (0..count).for_each(copy) } else { (0..count).rev().for_each(&mut copy) }
    }

    /// # Safety
    /// Register 0 must hold the frame's closure.
    #[inline(always)]
    pub unsafe fn closure(self) -> Closure {
        // SAFETY: the caller vouches for the register.
        unsafe { self.get(Reg::CLOSURE).cast().unwrap_unchecked() }
    }

    /// # Safety
    /// Register 0 must hold the frame's closure.
    #[inline(always)]
    pub unsafe fn function<'a>(self) -> &'a Function {
        // SAFETY: this passes on the caller's promise.
        Function::of(&unsafe { self.closure() })
    }

    /// # Safety
    /// Register 0 must hold the frame's closure.
    #[inline(always)]
    pub unsafe fn make_current(self, rt: &Runtime) {
        // SAFETY: this passes on the caller's promise.
        unsafe { rt.frames.set_current(self.0) }
    }

    #[inline(always)]
    fn header(self) -> *mut FrameHeader {
        self.0.cast::<FrameHeader>().wrapping_sub(1)
    }

    /// # Safety
    /// This must be the frame at `base` in a frame that is running `call`.
    #[inline(always)]
    pub unsafe fn set_caller(self, call: *const Instr, base: Reg, dst: Reg) {
        // SAFETY: a call leaves two registers free below its base.
        unsafe { self.header().write(FrameHeader { call, base, dst }) }
    }

    /// Marks this as a dispatch loop's first frame, and leaves the profiler a way to the current one.
    ///
    /// # Safety
    /// The header's slots must be on the stack and free.
    pub unsafe fn set_outer(self, rt: &Runtime) {
        let outer = rt.frames.current();
        let bytes = if outer.is_null() { 0 } else { self.0 as usize - outer as usize };
        // SAFETY: this passes on the caller's promise.
        unsafe {
            self.set_caller(std::ptr::null(), Reg((bytes / size_of::<Value>()) as u32), Reg(0))
        }
    }

    /// The frame below, whether or not it is in the same dispatch loop, if that is known.
    ///
    /// # Safety
    /// The header must have been set.
    pub unsafe fn outer(self) -> Option<Frame> {
        // SAFETY: the caller vouches for the header.
        let distance = unsafe { self.header().read() }.base.index();
        (distance > 0).then_some(Frame(self.0.wrapping_sub(distance)))
    }

    /// The calling frame, its call instruction, and its register for the result.
    ///
    /// # Safety
    /// The header must have been set.
    #[inline(always)]
    pub unsafe fn caller(self) -> Option<(Frame, *const Instr, Reg)> {
        // SAFETY: the caller vouches for the header.
        let FrameHeader { call, base, dst } = unsafe { self.header().read() };
        (!call.is_null()).then_some((Frame(self.0.wrapping_sub(base.index())), call, dst))
    }
}
