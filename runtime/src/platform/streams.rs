//! Files and the standard streams, with calls that a signal can cut short.

use super::ending::{note_progress, received_signal};
use std::ffi::CString;
use std::fs::{DirBuilder, File, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// The paths by which a process names its own streams.
pub const STDOUT_PATH: &str = "/dev/stdout";
pub const STDERR_PATH: &str = "/dev/stderr";

/// Whether a path may stand for something else in each process that opens it.
pub fn is_device_path(path: &Path) -> bool {
    path.starts_with("/dev")
}

/// Linux `perf` looks in this very place for the names of compiled code.
pub fn perf_map_path() -> PathBuf {
    format!("/tmp/perf-{}.map", std::process::id()).into()
}

/// Makes a folder, and any that it lies in, for this user alone. One that is there is closed too.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    const OWNER_ONLY: u32 = 0o700;
    DirBuilder::new().recursive(true).mode(OWNER_ONLY).create(path)?;
    // A folder that is not this user's own stays as it is.
    _ = std::fs::set_permissions(path, Permissions::from_mode(OWNER_ONLY));
    Ok(())
}

#[derive(Clone, Copy)]
pub enum Access {
    Read,
    Write,
}

pub(crate) fn open(path: &Path, access: Access) -> io::Result<File> {
    let flags = match access {
        Access::Read => libc::O_RDONLY | libc::O_CLOEXEC,
        Access::Write => libc::O_WRONLY | libc::O_CLOEXEC,
    };
    let path = CString::new(path.as_os_str().as_bytes())
        .map_err(|_| io::Error::other("a path cannot hold a NUL character"))?;
    // SAFETY: the path ends in a NUL, and nothing else owns the new descriptor.
    unsafe {
        match libc::open(path.as_ptr(), flags) {
            -1 => Err(io::Error::last_os_error()),
            descriptor => Ok(File::from_raw_fd(descriptor)),
        }
    }
}

/// The process's standard input.
pub(crate) struct StandardInput;

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        when_ready(libc::STDIN_FILENO, libc::POLLIN, || io::stdin().read(buffer))
    }
}

/// The process's standard output, without a second buffer.
pub(crate) struct StandardOutput;

impl Write for StandardOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut shared = io::stdout().lock();
        // What the host has printed comes first.
        when_ready(libc::STDOUT_FILENO, libc::POLLOUT, || shared.flush().map(|()| 0))?;
        loop {
            match write_to_stdout(bytes) {
                // A process that is ending waits for its reader, within a limit of its own.
                Err(error)
                    if error.kind() == ErrorKind::Interrupted && received_signal().is_some() => {}
                result => return result,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// It is safe in a signal handler.
pub(super) fn write_to_stdout(bytes: &[u8]) -> io::Result<usize> {
    let write = || {
        // SAFETY: the pointer and the length are those of one slice.
        let count = unsafe { libc::write(libc::STDOUT_FILENO, bytes.as_ptr().cast(), bytes.len()) };
        usize::try_from(count).map_err(|_| io::Error::last_os_error())
    };
    when_ready(libc::STDOUT_FILENO, libc::POLLOUT, write).inspect(|_| note_progress())
}

/// A parent process may leave a shared stream set not to wait.
fn when_ready(
    fd: RawFd,
    events: libc::c_short,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            result => return result,
        }
        // SAFETY: the pointer is to one valid request.
        if unsafe { libc::poll(&mut libc::pollfd { fd, events, revents: 0 }, 1, -1) } < 0 {
            return Err(io::Error::last_os_error());
        }
    }
}
