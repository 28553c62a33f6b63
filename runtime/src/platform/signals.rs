//! Signals. Only the command line and the profiler install handlers; an engine never does.

/// Without `SA_RESTART`, so that a blocked read returns and the script sees why.
pub(super) fn install(signal: libc::c_int, handler: extern "C" fn(libc::c_int)) {
    // SAFETY: all zeros is an action with no flags and an empty mask, and every handler
    // uses only atomics and calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

pub(super) extern "C" fn do_nothing(_: libc::c_int) {}

/// A write past `ulimit -f` then fails with an error, and does not kill the process.
pub fn survive_file_size_limit() {
    install(libc::SIGXFSZ, do_nothing);
}

pub fn on_ctrl_c(handler: extern "C" fn(libc::c_int)) {
    install(libc::SIGINT, handler);
}

pub fn report_abort_as_lack_of_memory() {
    install(libc::SIGABRT, fail);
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
