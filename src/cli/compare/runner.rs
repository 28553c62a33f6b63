//! Runs the script once, in a fresh process, and gathers what that process did and measured.

use super::difference::Ending;
use super::input::Replay;
use crate::cli::Stop;
use crate::cli::options::{Options, Program};
use serde_json::{Value, json};
use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use steelhead::tools::platform;
use steelhead::{Language, Script, Statistics, tools};
use tempfile::TempDir;

pub struct Run {
    /// Of the whole process, start-up included.
    pub time: Duration,
    pub compile_time: Duration,
    pub peak_bytes: u64,
    pub functions_compiled: u64,
    pub loops_compiled: u64,
    pub deoptimisations: u64,
    pub exit_code: Option<i32>,
}

pub struct Runner {
    executable: PathBuf,
    /// All that follows the command and the mode.
    words: Vec<OsString>,
    input: Replay,
    scratch: TempDir,
}

/// What a run says of itself as it ends.
pub fn self_report(statistics: &Statistics) -> String {
    let report = json!({
        "compile_nanoseconds": statistics.compile_time.as_nanos() as u64,
        "peak_bytes": platform::peak_bytes(),
        "functions_compiled": statistics.functions_compiled,
        "loops_compiled": statistics.loops_compiled,
        "deoptimisations": statistics.deoptimisations,
    });
    report.to_string()
}

pub fn cannot_run(error: io::Error) -> Stop {
    Stop::new(1, format!("cannot run the comparison: {}", tools::reason(&error)))
}

impl Runner {
    pub fn new(
        options: &Options,
        program: &Program,
        script: &Script,
        language: Language,
    ) -> Result<Runner, Stop> {
        let scratch = tempfile::tempdir().map_err(cannot_run)?;
        let file = program.file();
        let mut words = vec!["--report-to".into(), scratch.path().join("report").into()];
        // A pipe can be read only once.
        if file.as_os_str() == "-" || !file.is_file() || platform::is_device_path(file) {
            let copy = scratch.path().join("script");
            std::fs::write(&copy, script.text()).map_err(cannot_run)?;
            words.extend(["--read-from".into(), copy.into()]);
        }
        let seed = options.seed.unwrap_or_else(|| RandomState::new().hash_one(()));
        let own = [format!("--lang={}", language.name()), format!("--seed={seed}"), "--".into()];
        words.extend(options.to_words().into_iter().chain(own).map(OsString::from));
        words.push(file.into());
        words.extend_from_slice(program.arguments());
        let executable = std::env::current_exe().map_err(cannot_run)?;
        Ok(Runner { executable, words, input: Replay::of_stdin().map_err(cannot_run)?, scratch })
    }

    pub fn run(&mut self, mode: &str) -> Result<(Run, Ending), Stop> {
        let (time, ending, report) = self.start_and_wait("run", mode).map_err(cannot_run)?;
        let number = |name: &str| report[name].as_u64().unwrap_or(0);
        let run = Run {
            time,
            compile_time: Duration::from_nanos(number("compile_nanoseconds")),
            peak_bytes: number("peak_bytes"),
            functions_compiled: number("functions_compiled"),
            loops_compiled: number("loops_compiled"),
            deoptimisations: number("deoptimisations"),
            exit_code: ending.status.code(),
        };
        Ok((run, ending))
    }

    /// What `profile --json` prints.
    pub fn profile(&mut self, mode: &str) -> Result<Value, Stop> {
        self.start_and_wait("profile", mode).map(|(.., report)| report).map_err(cannot_run)
    }

    /// Output goes to files, so that a slow reader cannot slow the run.
    fn start_and_wait(
        &mut self,
        command: &str,
        mode: &str,
    ) -> io::Result<(Duration, Ending, Value)> {
        let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let report = self.scratch.path().join("report");
        std::fs::write(&report, "")?;
        let mut process = Command::new(&self.executable);
        process.args([command, "--mode", mode]).args(&self.words);
        process.stdin(Stdio::piped()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
        let (start, has_ended) = (Instant::now(), AtomicBool::new(false));
        let mut child = process.spawn()?;
        let pipe = child.stdin.take().expect("its input is piped");
        let (status, time) = std::thread::scope(|scope| {
            let feed = || self.input.feed(pipe, &has_ended);
            let feeder = std::thread::Builder::new().spawn_scoped(scope, feed);
            let (status, time) = (platform::wait_passing_on_signals(&mut child), start.elapsed());
            has_ended.store(true, Ordering::Relaxed);
            feeder.and(status).map(|status| (status, time))
        })?;
        if platform::received_signal().is_some() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        // A run that was killed leaves no report, and its status says so.
        let report = serde_json::from_slice(&std::fs::read(report)?).unwrap_or_default();
        Ok((time, Ending { status, stdout, stderr }, report))
    }
}
