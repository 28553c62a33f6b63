//! Runs a program, and says how two runs differ.

use crate::common::{self, Outcome, difference};
use crate::sources;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;
use std::time::{Duration, Instant};
use tempfile::TempDir;

pub const REFERENCE: &str = "--mode interp";
const STATISTICS_HEADING: &str = "-- statistics --\n";
/// A program prints this, and then what its next line must be.
const EXPECTATION: &str = "expect: ";

/// Ends a run that waits for ever, and so uses up no processor time.
const WALL_SECONDS: u32 = 600;

/// A scratch directory that holds the program to be run.
pub struct Bench<'a> {
    folder: TempDir,
    extension: &'a str,
    text: &'a str,
}

pub struct Run {
    pub outcome: Outcome,
    pub statistics: String,
    pub time: Duration,
    ran_out_of_time: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Symptom {
    Crash,
    Hang,
    Expectation,
    Output,
    Errors,
    ExitCode,
}

impl<'a> Bench<'a> {
    pub fn new(extension: &'a str, text: &'a str) -> Bench<'a> {
        Bench { folder: tempfile::tempdir().unwrap(), extension, text }
    }

    /// The system keeps the time, as `--timeout` would change the code under test.
    pub fn run(&self, options: &str, processor_seconds: libc::rlim_t) -> Run {
        // No run may find the files that an earlier one wrote.
        let folder = self.folder.path().join("run");
        sources::write(&folder, self.extension, self.text);
        let flags = flags(self.text);
        let mut command = common::steelhead();
        command.args(options.split(' ')).args(&flags);
        if !flags.contains(&"--max-memory") {
            command.args(["--max-memory", "512M"]);
        }
        command.args(["--stats", &sources::main_file(self.extension)]);
        let limit = libc::rlimit { rlim_cur: processor_seconds, rlim_max: processor_seconds };
        // SAFETY: these are plain system calls, which a child may make before `exec`.
        unsafe {
            command.pre_exec(move || {
                libc::setrlimit(libc::RLIMIT_CPU, &limit);
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                libc::alarm(WALL_SECONDS);
                Ok(())
            })
        };
        let started = Instant::now();
        let output = command.current_dir(folder).stdin(Stdio::null()).output().unwrap();
        let [stdout, mut stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let statistics = stderr.split_off(stderr.rfind(STATISTICS_HEADING).unwrap_or(stderr.len()));
        let signal = output.status.signal();
        Run {
            outcome: Outcome { stdout, stderr, code: output.status.code() },
            statistics,
            time: started.elapsed(),
            ran_out_of_time: matches!(signal, Some(libc::SIGKILL | libc::SIGXCPU | libc::SIGALRM)),
        }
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

    /// What is wrong with this run, whatever the other modes do.
    pub fn fault(&self) -> Option<(Symptom, String)> {
        let Outcome { stderr, code, .. } = &self.outcome;
        if self.ran_out_of_time {
            Some((Symptom::Hang, "hung".into()))
        } else if code.is_none() || stderr.contains("panicked at") {
            let said: Vec<&str> = stderr.trim().lines().take(3).collect();
            Some((Symptom::Crash, format!("crashed: {}", said.join("\n"))))
        } else {
            unmet_expectation(&self.outcome).map(|fault| (Symptom::Expectation, fault))
        }
    }

    pub fn fault_against(&self, reference: &Run) -> Option<(Symptom, String)> {
        self.fault().or_else(|| compare(&reference.outcome, &self.outcome))
    }

    pub fn met_a_limit(&self) -> bool {
        let Outcome { stdout, stderr, .. } = &self.outcome;
        stderr.contains("memory") || stderr.contains("overflow") || stdout.contains("Overflow")
    }
}

/// The options that a program asks for in its comments, as script tests do.
pub fn flags(text: &str) -> Vec<&str> {
    let comments =
        text.lines().filter_map(|line| line.strip_prefix("//").or(line.strip_prefix('#')));
    comments.filter_map(|it| it.strip_prefix(" flags: ")).flat_map(str::split_whitespace).collect()
}

/// If an expectation is the last line, it is part of the error that ends the program.
fn unmet_expectation(outcome: &Outcome) -> Option<String> {
    let error = outcome.stderr.lines().next().unwrap_or_default();
    let mut lines = outcome.stdout.lines();
    while let Some(expected) = lines.find_map(|line| line.strip_prefix(EXPECTATION)) {
        let (actual, is_met) = match lines.next() {
            Some(line) => (line, line == expected),
            None => (error, error.contains(expected)),
        };
        if !is_met {
            return Some(format!("expected `{expected}`, but got `{actual}`"));
        }
    }
    None
}

fn compare(reference: &Outcome, other: &Outcome) -> Option<(Symptom, String)> {
    if let Some(place) = difference(&reference.stdout, &other.stdout) {
        Some((Symptom::Output, format!("stdout differs {place}")))
    } else if let Some(place) = difference(&reference.stderr, &other.stderr) {
        Some((Symptom::Errors, format!("stderr differs {place}")))
    } else {
        let codes = format!("exit code {:?}, not {:?}", other.code, reference.code);
        (reference.code != other.code).then_some((Symptom::ExitCode, codes))
    }
}

fn outcome(stdout: &str, stderr: &str, code: Option<i32>) -> Run {
    let outcome = Outcome { stdout: stdout.into(), stderr: stderr.into(), code };
    Run { outcome, statistics: String::new(), time: Duration::ZERO, ran_out_of_time: false }
}

#[test]
fn some_runs_are_wrong_even_if_every_mode_agrees() {
    let symptom = |run: Run| run.fault_against(&run).map(|found| found.0);
    assert_eq!(symptom(outcome("expect: 1\n1\nexpect: no\n", "no way\n", Some(1))), None);
    assert_eq!(symptom(outcome("expect: 1\n12\n", "", Some(0))), Some(Symptom::Expectation));
    assert_eq!(symptom(outcome("expect: 1\n", "no\n", Some(1))), Some(Symptom::Expectation));
    assert_eq!(symptom(outcome("", "", None)), Some(Symptom::Crash));
    assert_eq!(symptom(outcome("", "panicked at x", Some(101))), Some(Symptom::Crash));
}

#[test]
fn every_part_of_an_outcome_is_compared() {
    let reference = outcome("1\n", "no\n", Some(1));
    let symptom = |other: Run| other.fault_against(&reference).map(|found| found.0);
    assert_eq!(symptom(outcome("1\n", "no\n", Some(1))), None);
    assert_eq!(symptom(outcome("1", "no\n", Some(1))), Some(Symptom::Output));
    assert_eq!(symptom(outcome("1\n", "No\n", Some(1))), Some(Symptom::Errors));
    assert_eq!(symptom(outcome("1\n", "no\n", Some(0))), Some(Symptom::ExitCode));
    assert_eq!(symptom(outcome("1\n", "no\n", None)), Some(Symptom::Crash));
}
