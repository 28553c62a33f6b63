//! Zeroed memory straight from the operating system, committed only as it is touched.

use std::io;

pub(crate) struct Mapping {
    start: *mut libc::c_void,
    length: usize,
}

impl Mapping {
    pub fn new(length: usize) -> io::Result<Mapping> {
        Mapping::with_flags(length, libc::MAP_NORESERVE)
    }

    fn with_flags(length: usize, flags: libc::c_int) -> io::Result<Mapping> {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | flags;
        // SAFETY: an anonymous mapping at an address of the kernel's choosing aliases nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), length, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Mapping { start, length })
    }

    pub fn start(&self) -> usize {
        self.start as usize
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and its owner is done with it.
        unsafe { libc::munmap(self.start, self.length) };
    }
}

/// Asks for huge pages within a range, which spares a growing heap most of its page faults.
pub(crate) fn prefer_huge_pages(start: usize, length: usize) {
    #[cfg(target_os = "linux")]
    {
        const PAGE: usize = 64 << 10;
        let first = start & !(PAGE - 1);
        let first = if first == start { first } else { first + PAGE };
        let length = (start + length - first) & !(PAGE - 1);
        // SAFETY: the advice changes no contents, and failure is harmless.
        unsafe { libc::madvise(first as *mut libc::c_void, length, libc::MADV_HUGEPAGE) };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, length);
}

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

/// Whether the system would now give `length` more bytes. Nothing is touched or kept.
pub(crate) fn can_map(length: usize) -> bool {
    // Without `MAP_NORESERVE`, as `malloc` would ask.
    Mapping::with_flags(length, 0).is_ok()
}

/// Not `getrusage`, whose peak includes that of the parent.
pub fn peak_bytes() -> Option<u64> {
    listed_bytes("/proc/self/status", "VmHWM:")
}

pub(crate) fn resident_bytes() -> Option<usize> {
    listed_bytes("/proc/self/status", "VmRSS:")?.try_into().ok()
}

/// A figure from one of the kernel's tables of sizes.
pub(super) fn listed_bytes(table: &str, label: &str) -> Option<u64> {
    let table = std::fs::read_to_string(table).ok()?;
    let line = table.lines().find_map(|line| line.strip_prefix(label))?;
    line.split_whitespace().next()?.parse::<u64>().ok().map(|kibibytes| kibibytes << 10)
}
