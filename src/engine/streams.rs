//! The streams that a host gives its scripts.

use super::callback::discard_panic;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// Keeps what a script prints. Give a clone to [`Builder::stdout`](crate::Builder::stdout).
///
/// What it holds does not count towards the engine's memory limit.
#[derive(Clone, Default, Debug)]
pub struct CapturedOutput(Rc<RefCell<Vec<u8>>>);

impl CapturedOutput {
    /// All that has been printed since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for CapturedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Keeps all of a stream's code behind one guard, because nothing may unwind through native code.
pub(super) struct Guarded<T>(pub T);

fn guarded<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    // Showing or dropping the stream's own error runs the host's code too.
    let copy = |error: io::Error| io::Error::new(error.kind(), error.to_string());
    catch_unwind(AssertUnwindSafe(|| work().map_err(copy))).unwrap_or_else(|panic| {
        discard_panic(panic);
        Err(io::Error::other("the host's stream panicked"))
    })
}

impl<T: Write> Write for Guarded<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        guarded(|| self.0.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        guarded(|| self.0.flush())
    }
}

impl<T: Read> Read for Guarded<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        guarded(|| self.0.read(buffer)).map(|count| count.min(buffer.len()))
    }
}
