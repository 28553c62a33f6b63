//! Stopping a thread for a moment, and finding where it was.

use libc::{c_int, c_void};
use std::sync::Once;

/// Rust frames that are unwound before giving up.
const MOST_HELPER_FRAMES: usize = 200;
/// DWARF's number for the frame pointer.
const FRAME_POINTER: c_int = if cfg!(target_arch = "aarch64") { 29 } else { 6 };

#[derive(Clone, Copy)]
pub struct SampledThread(usize);

impl SampledThread {
    pub fn current() -> SampledThread {
        // SAFETY: this only asks for the calling thread's id.
        SampledThread(unsafe { libc::pthread_self() } as usize)
    }

    /// Has the thread run the handler.
    ///
    /// # Safety
    /// The thread must not have ended.
    pub unsafe fn signal(self) {
        // SAFETY: this passes on the caller's promise.
        unsafe { libc::pthread_kill(self.0 as libc::pthread_t, libc::SIGPROF) };
    }
}

/// The handler stays, because a last signal may still be on its way when sampling ends.
///
/// # Safety
/// The handler must do only what is safe at any instruction of the thread that it interrupts.
pub unsafe fn install_sample_handler(on_signal: extern "C" fn(c_int)) {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // The unwinder sets itself up on first use, which must not happen in a handler.
        unwind(0);
        // SAFETY: all zeros is an action with an empty mask, and the caller vouches for the handler.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_signal as usize;
            action.sa_flags = libc::SA_RESTART;
            libc::sigaction(libc::SIGPROF, &action, std::ptr::null_mut());
        }
    });
}

/// The last frame that the unwinder reached.
#[derive(Default)]
pub struct End {
    pub address: usize,
    pub frame_pointer: usize,
    /// The signal came in this very frame, and not in something that it called.
    pub was_interrupted: bool,
    pub is_dispatch: bool,
    dispatch: usize,
    depth: usize,
}

type Visitor = extern "C" fn(context: *mut c_void, end: *mut End) -> c_int;

unsafe extern "C" {
    fn _Unwind_Backtrace(visit: Visitor, end: *mut c_void) -> c_int;
    fn _Unwind_GetIPInfo(context: *mut c_void, was_interrupted: *mut c_int) -> usize;
    fn _Unwind_GetRegionStart(context: *mut c_void) -> usize;
    fn _Unwind_GetGR(context: *mut c_void, register: c_int) -> usize;
}

/// Goes up from a signal handler, at most as far as the function at the address `dispatch`.
pub fn unwind(dispatch: usize) -> End {
    const CARRY_ON: c_int = 0;
    const STOP: c_int = 4;
    extern "C" fn visit(context: *mut c_void, end: *mut End) -> c_int {
        let mut was_interrupted = 0;
        // SAFETY: the unwinder passes its live context, and the pointer that it was given. From the
        // interrupted frame on, it knows where every register is saved.
        unsafe {
            let (end, address) = (&mut *end, _Unwind_GetIPInfo(context, &mut was_interrupted));
            end.was_interrupted = was_interrupted != 0;
            if end.was_interrupted || end.depth > 0 {
                end.depth += 1;
                end.address = address.wrapping_sub(usize::from(!end.was_interrupted));
                end.frame_pointer = _Unwind_GetGR(context, FRAME_POINTER);
                end.is_dispatch = _Unwind_GetRegionStart(context) == end.dispatch;
            }
            if end.is_dispatch || end.depth > MOST_HELPER_FRAMES { STOP } else { CARRY_ON }
        }
    }
    let mut end = End { dispatch, ..End::default() };
    // SAFETY: `visit` expects an `End`, which outlives the call.
    unsafe { _Unwind_Backtrace(visit, std::ptr::from_mut(&mut end).cast()) };
    end
}
