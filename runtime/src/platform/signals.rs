//! Signals. Only the command line and the profiler install handlers; an engine never does.

use super::ending::save_output;
use crate::{Interrupt, StopReason};
use libc::c_int;
use std::sync::{Arc, OnceLock};

/// Without `SA_RESTART`, so that a blocked read returns and the script sees why. The signal is not
/// blocked meanwhile, so a handler can raise it, and a handler that waits can be cut short.
pub(super) fn install(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all zeros is an action with an empty mask, and every handler in this folder uses only
    // atomics and calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (handler as usize, libc::SA_NODEFER);
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

pub(super) fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid action, and this changes nothing but that.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

pub(super) extern "C" fn do_nothing(_: c_int) {}

/// A write past `ulimit -f` then fails with an error, and does not kill the process.
pub fn survive_file_size_limit() {
    install(libc::SIGXFSZ, do_nothing);
}

/// Makes Ctrl-C stop a script and not the process. The first script is the one that counts.
pub fn interrupt_on_ctrl_c(interrupt: &Arc<Interrupt>) {
    static INTERRUPT: OnceLock<Arc<Interrupt>> = OnceLock::new();
    extern "C" fn on_ctrl_c(_: c_int) {
        INTERRUPT.get().inspect(|interrupt| interrupt.request(StopReason::Interrupted));
    }
    INTERRUPT.get_or_init(|| interrupt.clone());
    install(libc::SIGINT, on_ctrl_c);
}

/// Rust aborts when it cannot do without the memory that it was refused. After this, that is a
/// plain failure.
pub fn report_abort_as_lack_of_memory() {
    extern "C" fn fail(_: c_int) {
        const MESSAGE: &str =
            "error: out of memory: the system's memory limit is too low for this script\n";
        save_output();
        // SAFETY: both calls are allowed in a signal handler, and the message is one slice.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(1);
        }
    }
    install(libc::SIGABRT, fail);
}
