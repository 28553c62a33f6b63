//! Machine stacks, and the registers that calls preserve.

use corosensei::stack::{DefaultStack, STACK_ALIGNMENT, Stack as _, StackPointer};
use std::io;
use std::ops::Range;

/// Memory to run on, with a guard page at its low end. It grows down.
pub struct Stack(DefaultStack);

/// The low end of a [`Stack`], down from some address.
struct Remainder {
    base: StackPointer,
    limit: StackPointer,
}

// SAFETY: `run_below` makes the base aligned, and the limit is the whole stack's, with its guard.
unsafe impl corosensei::stack::Stack for Remainder {
    fn base(&self) -> StackPointer {
        self.base
    }

    fn limit(&self) -> StackPointer {
        self.limit
    }
}

impl Stack {
    pub fn new(bytes: usize) -> io::Result<Stack> {
        DefaultStack::new(bytes).map(Stack)
    }

    #[inline]
    pub fn addresses(&self) -> Range<usize> {
        self.0.limit().get()..self.0.base().get()
    }

    /// # Safety
    /// Nothing else may use the memory below `address` until this returns.
    pub unsafe fn run_below(&self, address: usize, work: &mut dyn FnMut()) {
        let limit = self.0.limit();
        let free = address.saturating_sub(limit.get()) / STACK_ALIGNMENT * STACK_ALIGNMENT;
        corosensei::on_stack(Remainder { base: limit.saturating_add(free), limit }, work);
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn callee_saved_registers() -> [u64; 6] {
    let mut saved = [0; 6];
    // SAFETY: the instructions write six words to `saved` and nothing else.
    unsafe {
        std::arch::asm!(
            "mov [rax], rbx", "mov [rax + 8], rbp", "mov [rax + 16], r12",
            "mov [rax + 24], r13", "mov [rax + 32], r14", "mov [rax + 40], r15",
            in("rax") saved.as_mut_ptr(), options(nostack, preserves_flags),
        );
    }
    saved
}

/// The vector registers count too: a compiler may park any value in one.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
pub fn callee_saved_registers() -> [u64; 20] {
    let mut saved = [0; 20];
    // SAFETY: the instructions write twenty words to `saved` and nothing else.
    unsafe {
        std::arch::asm!(
            "stp x19, x20, [x0]", "stp x21, x22, [x0, 16]", "stp x23, x24, [x0, 32]",
            "stp x25, x26, [x0, 48]", "stp x27, x28, [x0, 64]", "stp x29, x30, [x0, 80]",
            "stp d8, d9, [x0, 96]", "stp d10, d11, [x0, 112]",
            "stp d12, d13, [x0, 128]", "stp d14, d15, [x0, 144]",
            in("x0") saved.as_mut_ptr(), options(nostack, preserves_flags),
        );
    }
    saved
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
#[inline(always)]
pub fn callee_saved_registers() -> std::mem::MaybeUninit<libc::ucontext_t> {
    unsafe extern "C" {
        fn getcontext(context: *mut libc::ucontext_t) -> libc::c_int;
    }
    let mut saved = std::mem::MaybeUninit::zeroed();
    // SAFETY: `saved` is a valid place for a context, which is never resumed.
    unsafe { getcontext(saved.as_mut_ptr()) };
    saved
}
