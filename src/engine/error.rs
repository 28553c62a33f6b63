//! Errors as values that own their text, so they outlive the engine and cross threads.

use std::fmt;

/// Why a script, or a request to the engine, failed.
///
/// It displays as the command line shows it: with the source line, any hint and the call stack.
#[derive(Clone)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub name: Option<String>,
    pub message: String,
    pub location: Option<Location>,
    pub report: Option<String>,
    /// Names the failure that a callback resumes by returning this error.
    pub ticket: Option<u64>,
    pub is_stack_overflow: bool,
}

/// The sorts of [`Error`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source has syntax errors, and none of it ran.
    Syntax,
    /// The script raised or threw an error, and did not catch it.
    Runtime,
    /// The script ran past its time limit.
    Timeout,
    /// The script needed more memory than it may have, or than the system would give.
    OutOfMemory,
    /// An [`InterruptHandle`](crate::InterruptHandle) stopped the script.
    Interrupted,
    /// The script called `exit` with this code.
    Exit(u8),
    /// The source could not be read, is too large, or is not text.
    Unreadable,
    /// Whatever was reading the script's output has gone.
    OutputClosed,
    /// The script's output could not be written.
    OutputFailed,
    /// A value does not fit the Rust type that was asked for, or the reverse.
    Conversion,
    /// The engine cannot do what was asked at this moment, or with these settings.
    Usage,
}

/// A place in a script.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Location {
    /// The script's name.
    pub file: String,
    /// Counted from 1.
    pub line: usize,
    /// Counted in characters, from 1.
    pub column: usize,
}

impl Error {
    /// A runtime error, for a registered function to return. Scripts catch it as an `Error`.
    pub fn new(message: impl fmt::Display) -> Error {
        Error::of_kind(ErrorKind::Runtime, message.to_string())
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The language's name for it, such as `TypeError`.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// What is wrong, without the place. Of several syntax errors, this is the first.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it arose, if that was in a script.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: String) -> Error {
        let (name, location, report, ticket) = (None, None, None, None);
        let is_stack_overflow = false;
        Error(Box::new(Details {
            kind,
            name,
            message,
            location,
            report,
            ticket,
            is_stack_overflow,
        }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let report = self.0.report.as_deref().map(|text| text.strip_suffix('\n').unwrap_or(text));
        f.write_str(report.unwrap_or(&self.0.message))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Details { kind, name, message, location, .. } = &*self.0;
        f.debug_struct("Error")
            .field("kind", kind)
            .field("name", name)
            .field("message", message)
            .field("location", location)
            .finish()
    }
}

impl std::error::Error for Error {}
