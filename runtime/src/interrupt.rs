//! Asking a script to stop.

use std::sync::atomic::{AtomicIsize, Ordering};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum StopReason {
    Interrupted = -1,
    Timeout = -2,
    OutOfMemory = -3,
}

/// A request that the script stop, which any thread or a signal handler may make.
///
/// Every call compares the stack pointer with one word, the *mark*, and takes a slow path if it is
/// below. The mark is usually where the stack becomes deep. A request replaces it by its reason,
/// which is negative and so, as an address, above every stack.
pub struct Interrupt {
    mark: AtomicIsize,
    usual_mark: isize,
}

impl Interrupt {
    pub(crate) fn new(mark: usize) -> Interrupt {
        Interrupt { mark: AtomicIsize::new(mark as isize), usual_mark: mark as isize }
    }

    pub fn request(&self, reason: StopReason) {
        self.mark.store(reason as isize, Ordering::Relaxed);
    }

    #[inline]
    pub fn requested(&self) -> Option<StopReason> {
        match self.mark.load(Ordering::Relaxed) {
            0.. => None,
            -1 => Some(StopReason::Interrupted),
            -2 => Some(StopReason::Timeout),
            _ => Some(StopReason::OutOfMemory),
        }
    }

    /// Withdraws a request, once the script has stopped. One for another reason stands.
    pub fn withdraw(&self, reason: StopReason) {
        let order = Ordering::Relaxed;
        _ = self.mark.compare_exchange(reason as isize, self.usual_mark, order, order);
    }

    #[inline]
    pub(crate) fn stack_mark(&self) -> usize {
        self.mark.load(Ordering::Relaxed) as usize
    }

    pub fn stack_mark_address(&self) -> usize {
        self.mark.as_ptr() as usize
    }
}
