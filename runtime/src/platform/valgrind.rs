//! What valgrind must be told when it runs the unit tests. In any other build this does nothing.

use std::ops::Range;

/// Says that reading these bytes is meant, although they may never have been written.
#[inline(always)]
#[cfg_attr(not(all(test, target_arch = "x86_64")), expect(unused_variables))]
pub fn declare_readable(bytes: Range<usize>) {
    #[cfg(all(test, target_arch = "x86_64"))]
    {
        const MAKE_MEM_DEFINED: usize = 0x4D43_0002;
        let request = [MAKE_MEM_DEFINED, bytes.start, bytes.len(), 0, 0, 0];
        // SAFETY: the rotations add up to two whole turns, so a real processor changes nothing.
        // valgrind takes the sequence for a request, and answers in `rdx`.
        unsafe {
            std::arch::asm!(
                "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
                in("rax") request.as_ptr(), inout("rdx") 0 => _, options(nostack),
            );
        }
    }
}
