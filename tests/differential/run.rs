//! Runs a program, and says how two runs differ.

use crate::common::{self, Outcome, difference};
use std::os::unix::process::CommandExt;
use std::process::Stdio;
use tempfile::TempDir;

pub const REFERENCE: &str = "--mode interp";
const STATISTICS_HEADING: &str = "-- statistics --\n";

/// Ends a run that waits for ever, and so uses up no processor time.
const WALL_SECONDS: u32 = 600;

/// A scratch directory that holds the program to be run.
pub struct Bench {
    folder: TempDir,
    file: String,
}

pub struct Run {
    pub outcome: Outcome,
    pub statistics: String,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Symptom {
    Crash,
    Output,
    Errors,
    ExitCode,
}

impl Bench {
    pub fn new(extension: &str, text: &str) -> Bench {
        let (folder, file) = (tempfile::tempdir().unwrap(), format!("program.{extension}"));
        std::fs::write(folder.path().join(&file), text).unwrap();
        Bench { folder, file }
    }

    /// The system keeps the time, as `--timeout` would change the code under test.
    pub fn run(&self, options: &str, processor_seconds: libc::rlim_t) -> Run {
        let mut command = common::steelhead();
        command.args(options.split(' ')).args(["--stats", "--max-memory", "512M", &self.file]);
        let limit = libc::rlimit { rlim_cur: processor_seconds, rlim_max: processor_seconds };
        // SAFETY: both are plain system calls, which a child may make before `exec`.
        unsafe {
            command.pre_exec(move || {
                libc::setrlimit(libc::RLIMIT_CPU, &limit);
                libc::alarm(WALL_SECONDS);
                Ok(())
            })
        };
        let output = command.current_dir(self.folder.path()).stdin(Stdio::null()).output().unwrap();
        let [stdout, mut stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let statistics = stderr.split_off(stderr.rfind(STATISTICS_HEADING).unwrap_or(stderr.len()));
        Run { outcome: Outcome { stdout, stderr, code: output.status.code() }, statistics }
    }
}

impl Run {
    pub fn figure(&self, name: &str) -> u64 {
        let mut lines = self.statistics.lines();
        let text = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
        text.map_or(0, |text| text.parse().unwrap())
    }

    pub fn exit_reasons(&self) -> impl Iterator<Item = &str> {
        self.statistics.lines().filter_map(|line| Some(line.strip_prefix("  ")?.split_once(':')?.0))
    }
}

pub fn has_crashed(outcome: &Outcome) -> bool {
    outcome.code.is_none() || outcome.stderr.contains("panicked at")
}

pub fn compare(reference: &Outcome, other: &Outcome) -> Option<(Symptom, String)> {
    if has_crashed(other) {
        let said: Vec<&str> = other.stderr.trim().lines().take(3).collect();
        Some((Symptom::Crash, format!("crashed or hung: {}", said.join("\n"))))
    } else if let Some(place) = difference(&reference.stdout, &other.stdout) {
        Some((Symptom::Output, format!("stdout differs {place}")))
    } else if let Some(place) = difference(&reference.stderr, &other.stderr) {
        Some((Symptom::Errors, format!("stderr differs {place}")))
    } else {
        let codes = format!("exit code {:?}, not {:?}", other.code, reference.code);
        (reference.code != other.code).then_some((Symptom::ExitCode, codes))
    }
}

#[test]
fn every_part_of_an_outcome_is_compared() {
    let outcome = |stdout: &str, stderr: &str, code| Outcome {
        stdout: stdout.into(),
        stderr: stderr.into(),
        code,
    };
    let symptom = |other| compare(&outcome("1\n", "no\n", Some(1)), &other).map(|found| found.0);
    assert_eq!(symptom(outcome("1\n", "no\n", Some(1))), None);
    assert_eq!(symptom(outcome("1", "no\n", Some(1))), Some(Symptom::Output));
    assert_eq!(symptom(outcome("1\n", "No\n", Some(1))), Some(Symptom::Errors));
    assert_eq!(symptom(outcome("1\n", "no\n", Some(0))), Some(Symptom::ExitCode));
    assert_eq!(symptom(outcome("1\n", "no\n", None)), Some(Symptom::Crash));
}
