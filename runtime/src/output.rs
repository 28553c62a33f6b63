//! The script's output. It is buffered, and flushed before anything else is shown or read.

use crate::platform::{self, OutputBuffer, StandardOutput};
use crate::{Cause, Result, Runtime, reason};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::rc::Rc;

pub(crate) struct Output {
    buffer: Rc<OutputBuffer>,
    stdout: Box<dyn Write>,
    stderr: Box<dyn Write>,
    /// The stream is the process's own, and not one that the host has given.
    is_standard: bool,
    /// Someone is watching, so each write is shown at once.
    interactive: bool,
}

impl Default for Output {
    fn default() -> Output {
        Output {
            buffer: Rc::default(),
            stdout: Box::new(StandardOutput),
            stderr: Box::new(io::stderr()),
            is_standard: true,
            interactive: io::stdout().is_terminal(),
        }
    }
}

impl Runtime {
    pub fn set_stdout(&self, stdout: Box<dyn Write>) {
        let mut output = self.output.borrow_mut();
        (output.stdout, output.is_standard, output.interactive) = (stdout, false, false);
    }

    pub fn set_stderr(&self, stderr: Box<dyn Write>) {
        self.output.borrow_mut().stderr = stderr;
    }

    /// Whether the caller is inside one of the output streams. It must not print or flush then.
    pub fn is_writing(&self) -> bool {
        self.output.try_borrow_mut().is_err()
    }

    /// Has a signal that ends the process write out first what has been printed. This installs
    /// handlers, so it is for a program's one engine.
    pub fn save_output_on_signals(&self) {
        let output = self.output.borrow();
        platform::end_in_good_order(output.is_standard.then(|| output.buffer.clone()));
    }

    pub fn print(&self, text: &str) -> Result<()> {
        let output = self.output.borrow();
        let (is_buffered, interactive) = (output.buffer.push(text.as_bytes()), output.interactive);
        drop(output);
        if is_buffered {
            return if interactive { self.flush() } else { Ok(()) };
        }
        self.flush()?;
        if text.len() <= OutputBuffer::CAPACITY {
            return self.print(text);
        }
        platform::postponing_signals(|| {
            self.send(&mut self.output.borrow_mut().stdout, text.as_bytes())
        })
    }

    pub fn print_error(&self, text: &str) -> Result<()> {
        self.flush()?;
        self.send(&mut self.output.borrow_mut().stderr, text.as_bytes())
    }

    pub fn flush(&self) -> Result<()> {
        let Output { buffer, stdout, .. } = &mut *self.output.borrow_mut();
        buffer.drain(|bytes| self.send(stdout, bytes)).unwrap_or(Ok(()))
    }

    /// Output that cannot be written ends the script, whatever it tries to catch.
    fn send(&self, stream: &mut dyn Write, bytes: &[u8]) -> Result<()> {
        self.write_all(stream, bytes)?.map_err(|error| {
            self.fail(match error.kind() {
                ErrorKind::BrokenPipe => Cause::OutputClosed,
                _ => Cause::OutputFailed(reason(&error)),
            })
        })
    }
}
