//! A buffer of output that a signal handler can write out, whatever the script was doing.

use super::ending::postponing_signals;
use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Its memory never moves, and the length counts only bytes that are in place.
pub(crate) struct OutputBuffer {
    bytes: Box<MaybeUninit<UnsafeCell<[u8; OutputBuffer::CAPACITY]>>>,
    length: AtomicUsize,
    is_draining: Cell<bool>,
}

impl Default for OutputBuffer {
    fn default() -> OutputBuffer {
        OutputBuffer { bytes: Box::new_uninit(), length: 0.into(), is_draining: false.into() }
    }
}

impl OutputBuffer {
    pub const CAPACITY: usize = 32 << 10;

    fn start(&self) -> *mut u8 {
        UnsafeCell::raw_get(self.bytes.as_ptr()).cast()
    }

    /// Adds all of `bytes` if there is room, and says whether there was.
    #[inline]
    pub fn push(&self, bytes: &[u8]) -> bool {
        let length = self.length.load(Ordering::Relaxed);
        if bytes.len() > OutputBuffer::CAPACITY - length {
            return false;
        }
        // SAFETY: there is room, and nothing reads beyond the length.
        unsafe { self.start().add(length).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        self.length.store(length + bytes.len(), Ordering::Release);
        true
    }

    /// Hands the bytes to `send`, if there are any, and forgets them. A signal waits meanwhile: its
    /// handler could not tell how many have gone.
    pub fn drain<T>(&self, send: impl FnOnce(&[u8]) -> T) -> Option<T> {
        if self.length.load(Ordering::Relaxed) == 0 {
            return None;
        }
        postponing_signals(|| {
            if self.is_draining.replace(true) {
                return None;
            }
            let length = self.length.load(Ordering::Acquire);
            // SAFETY: these bytes have been written, and only this function frees their room.
            let result = send(unsafe { std::slice::from_raw_parts(self.start(), length) });
            self.length.store(0, Ordering::Release);
            self.is_draining.set(false);
            Some(result)
        })
    }
}
