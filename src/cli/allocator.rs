//! How the process uses the system's allocator, which is a program's choice and not a library's.

use std::alloc::{GlobalAlloc, Layout, System};
use steelhead::tools::platform;

/// The last resort when the system refuses memory outside the script's heap, as it may for the
/// syntax tree of a huge source under `ulimit -v`. Rust then aborts; this makes it a plain failure.
struct Watchful;

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

// SAFETY: every request goes to the system's allocator, and its answer comes back unchanged.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: this passes on the caller's promise.
        watch(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: this passes on the caller's promise.
        watch(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: this passes on the caller's promise.
        watch(unsafe { System.realloc(pointer, layout, bytes) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: this passes on the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A caller that can cope with the refusal still does: it never aborts.
#[inline]
fn watch(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        platform::report_abort_as_lack_of_memory();
    }
    pointer
}
