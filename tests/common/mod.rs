//! Runs the `steelhead` binary for tests. Include it as `pub mod common;`, so that what one test
//! leaves unused is not dead code.
//!
//! `STEELHEAD_TEST_BINARY` is the absolute path of another binary to test, and
//! `STEELHEAD_TEST_RUNNER` a command to put in front of it, such as
//! `qemu-aarch64 -L /usr/aarch64-linux-gnu`.

pub mod folder;
pub mod script;

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

/// Only there to end a hang: far more than any test needs, even under emulation.
const KILL_AFTER: Duration = Duration::from_secs(300);

pub const MODES: [&str; 3] = ["interp", "eager", "jit"];

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    /// `None` if a signal ended the run, as it does after a hang.
    pub code: Option<i32>,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn steelhead() -> Command {
    let runner = std::env::var("STEELHEAD_TEST_RUNNER").unwrap_or_default();
    let binary = std::env::var("STEELHEAD_TEST_BINARY");
    let binary = binary.as_deref().unwrap_or(env!("CARGO_BIN_EXE_steelhead"));
    let mut words = runner.split_whitespace().chain([binary]);
    let mut command = Command::new(words.next().expect("the binary is always there"));
    command.args(words);
    command
}

/// Runs `command` to its end, in a scratch directory unless it has been given one.
pub fn run(command: &mut Command, stdin: &[u8]) -> Outcome {
    let scratch = tempfile::tempdir().unwrap();
    if command.get_current_dir().is_none() {
        command.current_dir(scratch.path());
    }
    // Files, unlike pipes, never fill up and need no threads to drain them.
    let [mut input, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
    input.write_all(stdin).and_then(|()| input.rewind()).unwrap();
    command.stdin(input).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
    let (mut child, started) = (command.spawn().unwrap(), Instant::now());
    let status = loop {
        match child.try_wait().unwrap() {
            Some(status) => break status,
            None if started.elapsed() > KILL_AFTER => child.kill().unwrap(),
            None => {}
        }
        std::thread::sleep(
            (started.elapsed() / 8).clamp(Duration::from_millis(1), Duration::from_millis(50)),
        );
    };
    Outcome { stdout: contents(stdout), stderr: contents(stderr), code: status.code() }
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Where two texts first differ, or `None` if they do not.
pub fn difference(expected: &str, actual: &str) -> Option<String> {
    let (mut expected, mut actual) = (expected.split('\n'), actual.split('\n'));
    (1..)
        .map(|line| (line, expected.next(), actual.next()))
        .take_while(|(_, expected, actual)| expected.is_some() || actual.is_some())
        .find(|(_, expected, actual)| expected != actual)
        .map(|(line, expected, actual)| {
            let [expected, actual] = [expected, actual].map(|text| text.unwrap_or("(the end)"));
            format!("at line {line}\n  expected: {expected}\n    actual: {actual}")
        })
}
