//! How the process uses the system's allocator, which is a program's choice and not a library's.

use std::alloc::{GlobalAlloc, Layout, System};

/// Large lists come from `malloc`. By default glibc hands back all that a collection frees, and
/// the script then pays a page fault for each page as it takes that memory again.
pub fn keep_freed_memory() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these only set thresholds, and no other thread has started.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
}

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
        super::signals::install(libc::SIGABRT, fail);
    }
    pointer
}

extern "C" fn fail(_: libc::c_int) {
    const MESSAGE: &str =
        "error: out of memory: the system's memory limit is too low for this script\n";
    // SAFETY: both calls are allowed in a signal handler, and the message is one slice.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(1);
    }
}
