//! Stopping a script from outside: at the host's word, or when its time is up.

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use steelhead_runtime::{Interrupt, StopReason};

/// The watchdog only waits, and address space may be scarce.
const WATCHDOG_STACK_BYTES: usize = 128 << 10;

/// Stops an engine's scripts from any thread, or from a signal handler.
#[derive(Clone)]
pub struct InterruptHandle(pub(crate) Arc<Interrupt>);

impl InterruptHandle {
    /// Stops the script that is running, or the next one if none is, with
    /// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted). Scripts cannot catch that.
    pub fn interrupt(&self) {
        self.0.request(StopReason::Interrupted);
    }
}

impl std::fmt::Debug for InterruptHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("InterruptHandle")
    }
}

/// A thread that sleeps until a deadline. It ends when this is dropped.
pub(crate) struct Watchdog {
    pub limit: Duration,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    orders: Mutex<Orders>,
    changed: Condvar,
}

#[derive(Default)]
struct Orders {
    deadline: Option<Instant>,
    /// The thread sleeps with no deadline. Otherwise it wakes by itself before any later one.
    needs_waking: bool,
    finished: bool,
}

impl Watchdog {
    pub fn new(limit: Duration, interrupt: Arc<Interrupt>) -> io::Result<Watchdog> {
        let shared = Arc::new(Shared::default());
        let watched = shared.clone();
        let thread = std::thread::Builder::new()
            .name("steelhead-timeout".into())
            .stack_size(WATCHDOG_STACK_BYTES)
            .spawn(move || watched.watch(&interrupt))?;
        Ok(Watchdog { limit, shared, thread: Some(thread) })
    }

    pub fn start(&self) {
        let mut orders = self.shared.lock();
        orders.deadline = Instant::now().checked_add(self.limit);
        if orders.needs_waking {
            self.shared.changed.notify_one();
        }
    }

    /// Once this returns, no request to stop is on its way.
    pub fn stop(&self) {
        self.shared.lock().deadline = None;
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.shared.lock().finished = true;
        self.shared.changed.notify_one();
        _ = self.thread.take().map(JoinHandle::join);
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Orders> {
        self.orders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn watch(&self, interrupt: &Interrupt) {
        let mut orders = self.lock();
        while !orders.finished {
            let left = orders.deadline.map(|at| at.saturating_duration_since(Instant::now()));
            if left == Some(Duration::ZERO) {
                interrupt.request(StopReason::Timeout);
                orders.deadline = None;
                continue;
            }
            orders.needs_waking = left.is_none();
            let woken = self.changed.wait_timeout(orders, left.unwrap_or(Duration::MAX));
            orders = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}
