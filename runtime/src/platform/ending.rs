//! Ending the process on a signal, with nothing that was printed lost.
//!
//! The handler itself writes out the script's buffer, and then lets the signal end the process. So
//! it works at once wherever the script is, and compiled loops need not look out for it. The
//! exceptions are that a write which is under way finishes first, and that a profile has the script
//! stopped, so that it can be shown.
//!
//! Whatever the process then waits for, it ends once no output has been taken for [`PATIENCE`].

use super::OutputBuffer;
use super::signals::{install, is_ignored};
use super::streams::write_to_stdout;
use super::timers::{call_regularly, wall_clock};
use crate::{Interrupt, StopReason};
use libc::c_int;
use std::io::{self, ErrorKind};
use std::process::{Child, ExitStatus};
use std::rc::Rc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

const SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
/// Long enough for a busy reader, and short enough for someone who has pressed Ctrl-C.
const PATIENCE: Duration = Duration::from_secs(2);

static SCRIPT_THREAD: AtomicUsize = AtomicUsize::new(0);
static BUFFER: AtomicPtr<OutputBuffer> = AtomicPtr::new(std::ptr::null_mut());
/// If set, a signal only stops the script, and the program calls [`end_if_signalled`].
static SCRIPT_TO_STOP: OnceLock<Arc<Interrupt>> = OnceLock::new();
/// The first signal that came, or zero. Later ones change nothing: `timeout` sends two.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// A process that gets the signal too, or zero.
static CHILD: AtomicI32 = AtomicI32::new(0);
static POSTPONEMENTS: AtomicUsize = AtomicUsize::new(0);
static HAS_BEGUN_TO_END: AtomicBool = AtomicBool::new(false);
/// In milliseconds of [`wall_clock`].
static GIVE_UP_AT: AtomicU64 = AtomicU64::new(u64::MAX);

/// Installs the handlers, once. This must be the thread that fills the buffer.
pub(crate) fn end_in_good_order(buffer: Option<Rc<OutputBuffer>>) {
    if SCRIPT_THREAD.compare_exchange(0, this_thread(), SeqCst, SeqCst).is_err() {
        return;
    }
    // It is never freed, since a signal may come until the process is gone.
    BUFFER.store(buffer.map_or(std::ptr::null(), Rc::into_raw).cast_mut(), SeqCst);
    // What `nohup` or a shell's `&` has switched off stays off.
    for signal in SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)) {
        install(signal, on_signal);
    }
}

/// Makes those handlers stop a script, and leave the end to [`end_if_signalled`].
pub fn stop_script_before_ending(interrupt: &Arc<Interrupt>) {
    SCRIPT_TO_STOP.get_or_init(|| interrupt.clone());
}

/// The signal that is about to end the process.
pub fn received_signal() -> Option<i32> {
    Some(RECEIVED.load(SeqCst)).filter(|&signal| signal != 0)
}

pub fn end_if_signalled() {
    if received_signal().is_some() {
        end();
    }
}

/// Does `work` whole, before any signal that comes meanwhile ends the process.
pub fn postponing_signals<T>(work: impl FnOnce() -> T) -> T {
    POSTPONEMENTS.fetch_add(1, SeqCst);
    let result = work();
    if POSTPONEMENTS.fetch_sub(1, SeqCst) == 1 && SCRIPT_TO_STOP.get().is_none() {
        end_if_signalled();
    }
    result
}

/// Waits for a child, and passes on to it a signal that would end this process.
pub fn wait_passing_on_signals(child: &mut Child) -> io::Result<ExitStatus> {
    CHILD.store(child.id() as i32, SeqCst);
    signal_child();
    let status = child.wait();
    CHILD.store(0, SeqCst);
    status
}

fn signal_child() {
    if let (child @ 1.., Some(signal)) = (CHILD.load(SeqCst), received_signal()) {
        // SAFETY: the call is safe in a signal handler, and takes no pointers.
        unsafe { libc::kill(child, signal) };
    }
}

/// Starts the wait anew, because a reader has taken some output.
pub(super) fn note_progress() {
    if received_signal().is_some() {
        GIVE_UP_AT.store((wall_clock() + PATIENCE).as_millis() as u64, SeqCst);
    }
}

extern "C" fn on_signal(signal: c_int) {
    if is_passed_on(signal) || RECEIVED.compare_exchange(0, signal, SeqCst, SeqCst).is_err() {
        return;
    }
    note_progress();
    signal_child();
    call_regularly(Duration::ZERO, on_alarm);
    match SCRIPT_TO_STOP.get() {
        Some(interrupt) => interrupt.request(StopReason::Interrupted),
        None if POSTPONEMENTS.load(SeqCst) == 0 => end(),
        None => {}
    }
}

extern "C" fn on_alarm(signal: c_int) {
    if !is_passed_on(signal) && wall_clock().as_millis() as u64 >= GIVE_UP_AT.load(SeqCst) {
        note_progress();
        end();
    }
}

fn this_thread() -> usize {
    // SAFETY: this only asks for the calling thread's id.
    unsafe { libc::pthread_self() as usize }
}

/// The system picks any thread for a signal. Only on the script's does the buffer stand still.
fn is_passed_on(signal: c_int) -> bool {
    let script_thread = SCRIPT_THREAD.load(SeqCst);
    let is_elsewhere = this_thread() != script_thread;
    if is_elsewhere {
        // SAFETY: the script's thread is the program's main one, which lasts as long as any.
        unsafe { libc::pthread_kill(script_thread as libc::pthread_t, signal) };
    }
    is_elsewhere
}

/// Writes out the buffer, unless that is under way. It is safe in a signal handler.
pub(super) fn save_output() {
    if HAS_BEGUN_TO_END.swap(true, SeqCst) {
        return;
    }
    // SAFETY: the pointer is null, or to a buffer that is never freed.
    let Some(buffer) = (unsafe { BUFFER.load(SeqCst).as_ref() }) else { return };
    buffer.drain(|mut bytes| {
        while !bytes.is_empty() {
            match write_to_stdout(bytes) {
                Ok(count @ 1..) => bytes = &bytes[count..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    });
}

fn end() -> ! {
    save_output();
    super::terminal::restore();
    let signal = RECEIVED.load(SeqCst);
    // SAFETY: these calls are safe in a signal handler, and take no pointers.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        // The first process of a container does not die of its own signals.
        libc::_exit(128 + signal)
    }
}
