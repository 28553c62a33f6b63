//! Errors. The details of a failure wait in the runtime while a zero-sized [`Thrown`] travels up
//! the stack, so Rust and native code pass it on with a test and a return, and nothing unwinds.

mod fault;
mod object;
mod trace;

pub use fault::Fault;
pub(crate) use object::ErrorLayout;
pub use trace::{Trace, TraceEntry};

use crate::{Runtime, StopReason, Value};

/// Proof that a [`Failure`] is pending.
#[derive(Debug)]
pub struct Thrown(());

pub type Result<T> = std::result::Result<T, Thrown>;

pub struct Failure {
    pub cause: Cause,
    pub trace: Trace,
}

pub enum Cause {
    /// Raised by the language. A script can catch it.
    Error(ErrorText),
    /// Thrown by the script, which can catch it.
    Thrown(Value),
    Stopped(StopReason),
    Exit(i32),
    OutputClosed,
    OutputFailed(String),
}

#[derive(Clone, Debug)]
pub struct ErrorText {
    /// Such as `TypeError`.
    pub kind: &'static str,
    pub message: String,
    pub hint: Option<String>,
    /// A name that was not found, for the diagnostic to suggest a near miss.
    pub unknown_name: Option<(String, NameSpace)>,
    /// Whatever the language calls it. How deep the calls got then depends on the mode.
    pub is_stack_overflow: bool,
}

/// Where an unknown name was looked for.
#[derive(Clone, Debug)]
pub enum NameSpace {
    Variables,
    Members(Vec<String>),
}

impl ErrorText {
    pub fn new(kind: &'static str, message: impl Into<String>) -> ErrorText {
        let message = message.into();
        ErrorText { kind, message, hint: None, unknown_name: None, is_stack_overflow: false }
    }

    pub fn hint(self, hint: impl Into<String>) -> ErrorText {
        ErrorText { hint: Some(hint.into()), ..self }
    }
}

impl Cause {
    pub fn can_be_caught(&self) -> bool {
        matches!(self, Cause::Error(_) | Cause::Thrown(_))
    }
}

impl Value {
    /// Reads the result of native code.
    #[inline]
    pub fn into_result(self) -> Result<Value> {
        if self == Value::THROWN { Err(Thrown(())) } else { Ok(self) }
    }

    /// Makes a result for native code.
    #[inline]
    pub fn from_result(result: Result<Value>) -> Value {
        result.unwrap_or(Value::THROWN)
    }
}

impl Runtime {
    #[cold]
    pub fn fail(&self, cause: Cause) -> Thrown {
        self.resume_failure(Failure { cause, trace: Trace::default() })
    }

    /// Makes pending again what [`Runtime::take_failure`] took.
    pub fn resume_failure(&self, failure: Failure) -> Thrown {
        self.failure.replace(Some(failure));
        Thrown(())
    }

    #[cold]
    pub fn raise(&self, text: ErrorText) -> Thrown {
        self.fail(Cause::Error(text))
    }

    #[cold]
    pub fn error(&self, kind: &'static str, message: impl Into<String>) -> Thrown {
        self.raise(ErrorText::new(kind, message))
    }

    /// Raises one of the engine's own errors, in the language's words.
    #[cold]
    pub fn fault(&self, fault: Fault) -> Thrown {
        let text =
            (self.rules.word_fault)(self, &fault).unwrap_or_else(|| fault.default_text(self));
        self.raise(ErrorText { is_stack_overflow: matches!(fault, Fault::StackOverflow), ..text })
    }

    #[cold]
    pub fn out_of_memory(&self) -> Thrown {
        self.fail(Cause::Stopped(StopReason::OutOfMemory))
    }

    pub fn take_failure(&self, _: Thrown) -> Failure {
        self.failure.take().expect("a `Thrown` is made only with a pending failure")
    }

    pub fn failure_can_be_caught(&self) -> bool {
        self.failure.borrow().as_ref().is_some_and(|failure| failure.cause.can_be_caught())
    }

    /// Records that the pending failure has reached a frame.
    pub fn extend_trace(&self, entry: TraceEntry) {
        if let Some(failure) = &mut *self.failure.borrow_mut() {
            failure.trace.push(entry);
        }
    }
}
