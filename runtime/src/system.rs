//! Reading and writing that may wait for ever. The standard library retries a call that a signal
//! has cut short; these first look whether the script has been asked to stop.

use crate::platform::{self, Access, OutputBuffer};
use crate::{Result, Runtime};
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

impl Runtime {
    /// The outer error is the request to stop, and the inner one the system's.
    pub fn wait_for<T>(&self, mut call: impl FnMut() -> io::Result<T>) -> Result<io::Result<T>> {
        loop {
            match call() {
                Err(error) if error.kind() == ErrorKind::Interrupted => self.poll()?,
                result => return Ok(result),
            }
        }
    }

    pub fn write_all(&self, out: &mut dyn Write, mut bytes: &[u8]) -> Result<io::Result<()>> {
        while !bytes.is_empty() {
            match self.wait_for(|| out.write(bytes))? {
                Ok(0) => return Ok(Err(ErrorKind::WriteZero.into())),
                Ok(count) => bytes = &bytes[count..],
                Err(error) => return Ok(Err(error)),
            }
            // A slow reader may take for ever over a long text, but what was buffered must arrive.
            // So must all of it, if the process is ending within a limit of its own.
            if bytes.len() > OutputBuffer::CAPACITY && platform::received_signal().is_none() {
                self.poll()?;
            }
        }
        self.wait_for(|| out.flush())
    }

    /// Opens a file that exists. A named pipe waits here for its other end.
    pub fn open(&self, path: &Path, access: Access) -> Result<io::Result<File>> {
        self.wait_for(|| platform::open(path, access))
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}
