//! Rust closures that scripts call. A failure keeps its identity when it passes out to one and
//! back in, and a panic waits on this side until the script's frames are gone.

use super::session::Session;
use super::value::Owned;
use super::{Engine, Error, ErrorKind, Value};
use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use steelhead_runtime::{self as runtime, Cause, Failure, HostFunction, Rooted, Runtime};
use steelhead_runtime::{Fault, StopReason, Thrown};

/// Shared by all engines, so that none takes another's error for its own.
static NEXT_TICKET: AtomicU64 = AtomicU64::new(0);

/// What is on its way through the host's frames or the script's.
#[derive(Default)]
pub(crate) struct Crossing {
    failure: RefCell<Option<Parked>>,
    panic: RefCell<Option<Box<dyn Any + Send>>>,
}

struct Parked {
    ticket: u64,
    failure: Failure,
    /// Keeps a thrown value alive.
    _root: Option<Rooted>,
}

impl Crossing {
    pub fn has_panicked(&self) -> bool {
        self.panic.borrow().is_some()
    }

    /// The first panic is the one that carries on.
    fn park_panic(&self, panic: Box<dyn Any + Send>) {
        if self.has_panicked() {
            discard_panic(panic);
        } else {
            self.panic.replace(Some(panic));
        }
    }

    /// Called when the outermost call into the engine is over.
    pub fn finish(&self) {
        self.failure.take();
        if let Some(panic) = self.panic.take() {
            resume_unwind(panic);
        }
    }
}

/// Dropping what a panic carries runs the host's code, which may panic in turn.
pub(crate) fn discard_panic(panic: Box<dyn Any + Send>) {
    if let Err(another) = catch_unwind(AssertUnwindSafe(|| drop(panic))) {
        std::mem::forget(another);
    }
}

impl Session {
    pub(crate) fn error_from(&self, thrown: Thrown) -> Error {
        let failure = self.rt().take_failure(thrown);
        let root = match failure.cause {
            Cause::Thrown(value) => Some(self.rt().root(value)),
            _ => None,
        };
        let mut error = self.describe(&failure);
        let ticket = NEXT_TICKET.fetch_add(1, Ordering::Relaxed);
        error.0.ticket = Some(ticket);
        self.crossing.failure.replace(Some(Parked { ticket, failure, _root: root }));
        error
    }

    fn raise(&self, error: &Error) -> Thrown {
        let is_this = |parked: &mut Parked| Some(parked.ticket) == error.0.ticket;
        let (rt, parked) = (self.rt(), self.crossing.failure.borrow_mut().take_if(is_this));
        // A closure cannot turn a request to stop into an error that the script can catch.
        if parked.as_ref().is_none_or(|parked| parked.failure.cause.can_be_caught())
            && let Err(stopped) = rt.poll()
        {
            return stopped;
        }
        match parked {
            Some(parked) => rt.resume_failure(parked.failure),
            // Runaway recursion may pass through another engine.
            None if error.0.is_stack_overflow => rt.fault(Fault::StackOverflow),
            None if error.kind() == ErrorKind::Conversion => rt.error("TypeError", error.message()),
            None => rt.error("Error", error.message()),
        }
    }
}

pub(crate) fn wrap(
    session: &Rc<Session>,
    name: &str,
    function: impl Fn(&Engine, &[Value]) -> Result<Value, Error> + 'static,
) -> runtime::Value {
    let owner = Rc::downgrade(session);
    let call = move |rt: &Runtime, arguments: &[runtime::Value]| {
        let engine = Engine { session: owner.upgrade().expect("the engine is running") };
        let session = &engine.session;
        let arguments = session.export_all(arguments)?;
        // What the closure prints must come after what the script has printed.
        rt.flush()?;
        match catch_unwind(AssertUnwindSafe(|| function(&engine, &arguments))) {
            Ok(Ok(value)) => {
                let value = Owned(value);
                rt.poll().and_then(|()| session.import_value(&value.0))
            }
            Ok(Err(error)) => Err(session.raise(&error)),
            Err(panic) => {
                session.crossing.park_panic(panic);
                rt.interrupt().request(StopReason::Interrupted);
                Err(rt.fail(Cause::Stopped(StopReason::Interrupted)))
            }
        }
    };
    // Kept, so that the closure's `Drop` runs with the engine's and never inside the collector.
    session.rt().keep(HostFunction::new(session.rt(), name, Rc::new(call)).into())
}
