//! Clocks, and alarms that end a wait.

use super::signals::{do_nothing, install};
use std::time::Duration;

/// How often a blocked read or write is woken once the script should have stopped.
const WAKE_INTERVAL: Duration = Duration::from_millis(100);

/// Lets the time limit stop a script that is waiting to read or write.
pub fn end_waiting_after(limit: Duration) {
    call_regularly(limit, do_nothing);
}

/// Runs `handler` as a signal's, which also ends a wait, again and again once `delay` has passed.
pub(super) fn call_regularly(delay: Duration, handler: extern "C" fn(libc::c_int)) {
    let time = |duration: Duration| libc::timeval {
        tv_sec: duration.as_secs().min(i32::MAX as u64) as _,
        tv_usec: duration.subsec_micros() as _,
    };
    install(libc::SIGALRM, handler);
    let first = delay.saturating_add(WAKE_INTERVAL);
    let timer = libc::itimerval { it_value: time(first), it_interval: time(WAKE_INTERVAL) };
    // SAFETY: the timer is valid, and the old one is not asked for.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &timer, std::ptr::null_mut()) };
}

/// The processor time that the calling thread has used.
pub fn thread_clock() -> Duration {
    read(libc::CLOCK_THREAD_CPUTIME_ID)
}

/// A clock that never goes back, and that a signal handler may read.
pub(super) fn wall_clock() -> Duration {
    read(libc::CLOCK_MONOTONIC)
}

fn read(clock: libc::clockid_t) -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place for the answer.
    unsafe { libc::clock_gettime(clock, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
