//! Runs one process to its end, and measures its time and peak memory.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use crate::{Result, about, read};

/// `ru_maxrss` counts bytes on macOS and kibibytes elsewhere.
const RSS_UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };
const ERROR_LINES_SHOWN: usize = 6;

pub struct Run {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
    pub output: String,
}

/// Output goes to files in `scratch`, so that the harness sleeps for the whole run.
pub fn run(words: &[OsString], scratch: &Path, timeout_seconds: u32) -> Result<Run> {
    let (stdout, stderr) = (scratch.join("stdout"), scratch.join("stderr"));
    let create = |path: &Path| File::create(path).map_err(|error| about(path, error));
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        // Cargo's long search path would add the same toll to every start, and flatten the ratios.
        .env_remove("LD_LIBRARY_PATH")
        .stdin(Stdio::null())
        .stdout(create(&stdout)?)
        .stderr(create(&stderr)?);

    // The alarm outlives `exec`. The hook also makes `spawn` use `fork`: a child's peak starts at
    // the size of the memory it had before `exec`, which after `vfork` is the harness's whole
    // peak, and after `fork` only its private pages, fewer than any runtime needs.
    // SAFETY: `alarm` is async-signal-safe, and the hook does nothing else.
    unsafe {
        command.pre_exec(move || {
            libc::alarm(timeout_seconds);
            Ok(())
        });
    }

    let start = Instant::now();
    let (status, usage) = command
        .spawn()
        .and_then(|child| wait(child.id()))
        .map_err(|error| about(Path::new(&words[0]), error))?;
    let wall_seconds = start.elapsed().as_secs_f64();

    if status.signal() == Some(libc::SIGALRM) {
        return Err(format!("still running after {timeout_seconds} s"));
    }
    if !status.success() {
        let errors = read(&stderr)?;
        let lines = errors.lines().take(ERROR_LINES_SHOWN);
        return Err(lines.fold(status.to_string(), |text, line| text + "\n    " + line));
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Run {
        wall_seconds,
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * RSS_UNIT,
        output: read(&stdout)?,
    })
}

fn wait(id: u32) -> io::Result<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` holds only integers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live locals, and `id` is a child that nothing else waits for.
    while unsafe { libc::wait4(id as libc::pid_t, &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok((ExitStatus::from_raw(status), usage))
}
