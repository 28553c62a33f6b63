//! How far down the stack parsers may go. A long chain of operators takes tens of megabytes, and a
//! file may be imported when most of the stack is in use.
//!
//! The limit belongs to the thread, so that it reaches the parsers of f-strings and comments too.

use std::cell::Cell;

thread_local! {
    static LIMIT: Cell<usize> = const { Cell::new(0) };
    static WAS_REACHED: Cell<bool> = const { Cell::new(false) };
}

/// Gives `None` if `parse` needed the stack below the address `limit`.
pub fn within_stack_limit<T>(limit: usize, parse: impl FnOnce() -> T) -> Option<T> {
    LIMIT.set(limit);
    let parsed = parse();
    LIMIT.set(0);
    (!WAS_REACHED.take()).then_some(parsed)
}

#[inline]
pub(super) fn is_at_limit() -> bool {
    let marker = 0_u8;
    let is_reached = (std::ptr::from_ref(&marker) as usize) < LIMIT.get();
    if is_reached {
        WAS_REACHED.set(true);
    }
    is_reached
}
