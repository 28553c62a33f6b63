//! The script's output. It is buffered, and flushed before anything else is shown or read.

use crate::{Cause, Result, Runtime};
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
            stdout: Box::new(io::stdout()),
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
        let mut output = self.output.borrow_mut();
        output.buffer.extend_from_slice(text.as_bytes());
        let due = output.interactive || output.buffer.len() >= BUFFER_BYTES;
        drop(output);
        if due { self.flush() } else { Ok(()) }
    }

    pub fn print_error(&self, text: &str) -> Result<()> {
        self.flush()?;
        let written = self.output.borrow_mut().stderr.write_all(text.as_bytes());
        self.check_written(written)
    }

    pub fn flush(&self) -> Result<()> {
        let mut output = self.output.borrow_mut();
        let Output { buffer, stdout, .. } = &mut *output;
        let written = stdout.write_all(buffer).and_then(|()| stdout.flush());
        buffer.clear();
        drop(output);
        self.check_written(written)
    }

    /// Output that cannot be written ends the script, whatever it tries to catch.
    fn check_written(&self, written: io::Result<()>) -> Result<()> {
        written.map_err(|error| {
            self.fail(match error.kind() {
                ErrorKind::BrokenPipe => Cause::OutputClosed,
                _ => Cause::OutputFailed(error.to_string()),
            })
        })
    }
}
