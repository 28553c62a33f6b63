//! Whether the system will really give the memory that the script's limit allows.
//!
//! Rust's collections and the digits of big ints abort the process when an allocation is refused.
//! So the runtime first tries to get the same amount itself, with some headroom, and gives it back.
//! The headroom is for the small allocations that follow, which need not each be tried.
//!
//! A machine or a container that runs out refuses nothing: it kills. For those, the size of the
//! process is compared with what they hold.

use super::limit::{fatal_size, lowest_default_limit};
use crate::platform::{can_map, resident_bytes};

/// Left free, for what never asks and for reporting the error.
const HEADROOM: usize = 12 << 20;
/// The part of the headroom that is handed out before the system is asked again. It is a small
/// part, since the allocator adds its own overhead to each small piece.
const CREDIT: usize = HEADROOM / 3;
/// One part in this many of a machine or a container is left to its other users.
const SHARE_LEFT_TO_OTHERS: usize = 16;

pub(super) struct Supply {
    credit: usize,
    /// The size of the largest buffer that may be taken without asking.
    promised: usize,
    fatal_size: Option<usize>,
}

impl Default for Supply {
    fn default() -> Supply {
        Supply { credit: CREDIT, promised: 0, fatal_size: None }
    }
}

impl Supply {
    /// Counts `bytes` as taken, and says whether that needed no question to the system.
    #[inline]
    pub fn take_on_credit(&mut self, bytes: usize) -> bool {
        self.credit = self.credit.saturating_sub(bytes);
        self.credit > 0
    }

    /// Whether there is room for `bytes` more beside a heap of `heap_bytes`.
    #[cold]
    pub fn ask(&mut self, bytes: usize, heap_bytes: usize) -> bool {
        let bytes = bytes.saturating_add(HEADROOM + self.promised);
        let granted = !self.would_be_fatal(bytes, heap_bytes) && can_allocate(bytes);
        self.credit = if granted { CREDIT } else { 0 };
        granted
    }

    /// Adds to the headroom, so that a buffer of `bytes` can be had at any time. False if there is
    /// no room for that.
    pub fn promise(&mut self, bytes: usize, heap_bytes: usize) -> bool {
        if bytes > self.promised {
            // Some to spare, so that a growing text need not ask at each step.
            let before = std::mem::replace(&mut self.promised, bytes + bytes / 8);
            if !self.ask(0, heap_bytes) {
                self.promised = before;
            }
        }
        bytes <= self.promised
    }

    /// A full collection forgets them all, and renews those that live strings still need.
    pub fn forget_promises(&mut self) {
        self.promised = 0;
    }

    pub fn renew_promise(&mut self, bytes: usize) {
        self.promised = self.promised.max(bytes);
    }

    fn would_be_fatal(&mut self, bytes: usize, heap_bytes: usize) -> bool {
        let new_heap_bytes = heap_bytes.saturating_add(bytes);
        if new_heap_bytes <= lowest_default_limit() {
            return false;
        }
        let fatal = *self.fatal_size.get_or_insert_with(fatal_size);
        // The heap may hold pages that it has not touched yet, so the larger figure counts.
        let in_use = || resident_bytes().unwrap_or(0).max(heap_bytes);
        new_heap_bytes > fatal / 2
            && in_use().saturating_add(bytes) > fatal - fatal / SHARE_LEFT_TO_OTHERS
    }
}

/// The allocator may have room in what it already holds, where the system has no more.
fn can_allocate(bytes: usize) -> bool {
    can_map(bytes) || {
        let mut trial = Vec::<u8>::new();
        let granted = trial.try_reserve_exact(bytes).is_ok();
        // An allocation that is never used may be optimised away, and taken to succeed.
        std::hint::black_box(&mut trial);
        granted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_container_is_not_filled_although_the_system_would_not_refuse() {
        const MIB: usize = 1 << 20;
        let mut supply = Supply { credit: 0, promised: 0, fatal_size: Some(1024 * MIB) };
        assert!(supply.ask(100 * MIB, 800 * MIB));
        assert!(supply.take_on_credit(MIB));
        assert!(!supply.ask(200 * MIB, 800 * MIB));
        assert!(!supply.take_on_credit(0));
    }
}
