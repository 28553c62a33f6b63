//! The script's output. It is buffered, and flushed before anything else is shown or read.

use crate::platform::StandardOutput;
use crate::{Cause, Result, Runtime, reason};
use std::io::{self, ErrorKind, IsTerminal, Write};

const BUFFER_BYTES: usize = 32 << 10;

pub(crate) struct Output {
    buffer: Vec<u8>,
    stdout: Box<dyn Write>,
    stderr: Box<dyn Write>,
    /// Someone is watching, so each write is shown at once.
    interactive: bool,
}

impl Default for Output {
    fn default() -> Output {
        let interactive = io::stdout().is_terminal();
        Output {
            buffer: Vec::new(),
            stdout: Box::new(StandardOutput),
            stderr: Box::new(io::stderr()),
            interactive,
        }
    }
}

impl Runtime {
    pub fn set_stdout(&self, stdout: Box<dyn Write>) {
        let mut output = self.output.borrow_mut();
        (output.stdout, output.interactive) = (stdout, false);
    }

    pub fn set_stderr(&self, stderr: Box<dyn Write>) {
        self.output.borrow_mut().stderr = stderr;
    }

    pub fn print(&self, text: &str) -> Result<()> {
        if text.len() >= BUFFER_BYTES {
            self.flush()?;
            return self.send(&mut self.output.borrow_mut().stdout, text.as_bytes());
        }
        let mut output = self.output.borrow_mut();
        output.buffer.extend_from_slice(text.as_bytes());
        let due = output.interactive || output.buffer.len() >= BUFFER_BYTES;
        drop(output);
        if due { self.flush() } else { Ok(()) }
    }

    pub fn print_error(&self, text: &str) -> Result<()> {
        self.flush()?;
        self.send(&mut self.output.borrow_mut().stderr, text.as_bytes())
    }

    pub fn flush(&self) -> Result<()> {
        let mut output = self.output.borrow_mut();
        let Output { buffer, stdout, .. } = &mut *output;
        let sent = if buffer.is_empty() { Ok(()) } else { self.send(stdout, buffer) };
        buffer.clear();
        sent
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
