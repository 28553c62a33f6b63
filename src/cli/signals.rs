//! The signals that the command line handles. The library installs no handlers for a host.

use std::sync::OnceLock;
use std::time::Duration;
use steelhead::InterruptHandle;

/// How often a blocked read or write is woken once the time limit has passed.
const WAKE_INTERVAL: Duration = Duration::from_millis(100);

/// Without `SA_RESTART`, so that a blocked read returns and the script sees why.
pub fn install(signal: libc::c_int, handler: extern "C" fn(libc::c_int)) {
    // SAFETY: all zeros is an action with no flags and an empty mask, and every handler
    // uses only atomics and calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler as usize;
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

extern "C" fn do_nothing(_: libc::c_int) {}

/// A write past `ulimit -f` then fails with an error, and does not kill the process.
pub fn survive_file_size_limit() {
    install(libc::SIGXFSZ, do_nothing);
}

/// Lets the time limit stop a script that is waiting to read or write.
pub fn end_waiting_after(limit: Duration) {
    let time = |duration: Duration| libc::timeval {
        tv_sec: duration.as_secs().min(i32::MAX as u64) as _,
        tv_usec: duration.subsec_micros() as _,
    };
    install(libc::SIGALRM, do_nothing);
    let first = limit.saturating_add(WAKE_INTERVAL);
    let timer = libc::itimerval { it_value: time(first), it_interval: time(WAKE_INTERVAL) };
    // SAFETY: the timer is valid, and the old one is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) };
}

/// Makes Ctrl-C stop the script and not the process. The first handle is the one that counts.
pub fn interrupt_on_ctrl_c(handle: &InterruptHandle) {
    static HANDLE: OnceLock<InterruptHandle> = OnceLock::new();
    extern "C" fn interrupt(_: libc::c_int) {
        HANDLE.get().inspect(|handle| handle.interrupt());
    }
    HANDLE.get_or_init(|| handle.clone());
    install(libc::SIGINT, interrupt);
}
