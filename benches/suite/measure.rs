//! Runs cases in interleaved rounds, checks their outputs against each other, and keeps timings.
//!
//! A run that fails or disagrees gives no timing at all, so no figure rests on a wrong answer.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::options::Options;
use crate::runners::{JIT, Runner};
use crate::{Result, about, process, read, write};

/// Runs of a millisecond are cheap and noisy, so they are repeated this many times as often.
pub const SHORT_RUN_FACTOR: u32 = 7;
/// Keeps a ratio finite when a program is as quick as the empty script.
pub const LEAST_SECONDS: f64 = 1e-4;

pub struct Job {
    pub runner: String,
    pub command: Vec<OsString>,
}

/// Jobs that must all print the same.
pub struct Case {
    pub name: String,
    pub jobs: Vec<Job>,
}

/// One case's timings, by runner.
pub struct Row {
    pub name: String,
    pub timings: BTreeMap<String, Timing>,
    /// How often a failed guard made the JIT leave native code, where that was counted.
    pub exits: Option<u64>,
}

#[derive(Default)]
pub struct Timing {
    seconds: Vec<f64>,
    /// The highest of any run.
    pub peak_bytes: u64,
}

pub struct Bench {
    pub scratch: PathBuf,
    pub failures: Vec<String>,
    cpu_time: bool,
    timeout_seconds: u32,
}

impl Bench {
    pub fn new(options: &Options) -> Result<Self> {
        let name = format!("suite-{}", std::process::id());
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&scratch).map_err(|error| about(&scratch, error))?;
        Ok(Self {
            scratch,
            failures: Vec::new(),
            cpu_time: options.cpu_time,
            timeout_seconds: options.timeout,
        })
    }

    /// Times each runner on an empty script.
    pub fn measure_startup(&mut self, runners: &[Runner], runs: u32) -> Result<Row> {
        let mut jobs = Vec::new();
        for runner in runners {
            let path = self.scratch.join("empty").with_extension(runner.extensions[0]);
            write(&path, runner.empty_script())?;
            jobs.push(runner.job(&path, &self.scratch)?);
        }
        let name = "empty".to_owned();
        let runs = runs.saturating_mul(SHORT_RUN_FACTOR);
        Ok(self.measure(&[Case { name, jobs }], runs).remove(0))
    }

    /// Every round runs every job once, so that a slow spell of the machine hits all alike.
    pub fn measure(&mut self, cases: &[Case], runs: u32) -> Vec<Row> {
        let job_count: usize = cases.iter().map(|case| case.jobs.len()).sum();
        let progress = ProgressBar::new(job_count as u64 * u64::from(runs));
        let mut trials: Vec<Trial> = cases.iter().map(Trial::new).collect();
        for round in 0..runs {
            for trial in &mut trials {
                self.run_round(trial, round);
                progress.inc(trial.case.jobs.len() as u64);
            }
        }
        progress.finish_and_clear();
        trials.into_iter().map(|trial| trial.row).collect()
    }

    /// Runs the JIT once more, untimed, for its statistics. A case that has failed is not run again.
    pub fn count_exits(&mut self, case: &Case, row: &Row) -> Option<u64> {
        let job =
            case.jobs.iter().find(|job| job.runner == JIT && row.timings.contains_key(JIT))?;
        self.deoptimisations(job)
            .map_err(|reason| {
                self.failures.push(format!("{}, counting exits: {reason}", case.name))
            })
            .ok()
    }

    /// These are the exits by guards alone: not a loop's end, a warm-up or a raised error.
    fn deoptimisations(&self, job: &Job) -> Result<u64> {
        // `--stats` gives the same count, but only as text.
        let path = self.scratch.join("statistics.json");
        write(&path, "")?;
        let mut command = job.command.clone();
        command.splice(1..1, ["--report-to".into(), path.clone().into()]);
        process::run(&command, &self.scratch, self.timeout_seconds)?;
        let report: Value =
            serde_json::from_str(&read(&path)?).map_err(|error| about(&path, error))?;
        report["deoptimisations"].as_u64().ok_or_else(|| about(&path, "has no deoptimisations"))
    }

    fn run_round(&mut self, trial: &mut Trial, round: u32) {
        // A case's first job can take twice as long if it needs more memory than was just freed,
        // so the order alternates. It starts backwards, so that a peer sets the expected output.
        let mut jobs: Vec<&Job> = trial.case.jobs.iter().collect();
        if round.is_multiple_of(2) {
            jobs.reverse();
        }
        for Job { runner, command } in jobs {
            let Some(timing) = trial.row.timings.get_mut(runner) else {
                continue;
            };
            let run = process::run(command, &self.scratch, self.timeout_seconds).and_then(|run| {
                let (witness, expected) =
                    trial.expected.get_or_insert((runner, run.output.clone()));
                if run.output == *expected {
                    return Ok(run);
                }
                let printed = &run.output;
                Err(format!("printed {printed:?}, but {witness} printed {expected:?}"))
            });
            match run {
                Ok(run) => {
                    let seconds = if self.cpu_time { run.cpu_seconds } else { run.wall_seconds };
                    timing.seconds.push(seconds);
                    timing.peak_bytes = timing.peak_bytes.max(run.peak_bytes);
                }
                Err(reason) => {
                    self.failures.push(format!("{} under {runner}: {reason}", trial.case.name));
                    trial.row.timings.remove(runner);
                }
            }
        }
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        // What stays behind is under Cargo's target folder, and does no harm.
        let _ = fs::remove_dir_all(&self.scratch);
    }
}

/// A case while it is measured. A runner that fails leaves the row, and is not run again.
struct Trial<'a> {
    case: &'a Case,
    row: Row,
    /// The first output seen, and the runner that printed it.
    expected: Option<(&'a str, String)>,
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case) -> Self {
        let timings = case.jobs.iter().map(|job| (job.runner.clone(), Timing::default()));
        let row = Row { name: case.name.clone(), timings: timings.collect(), exits: None };
        Self { case, row, expected: None }
    }
}

impl Row {
    /// The fastest run, start-up included.
    pub fn whole_seconds(&self, runner: &str) -> Option<f64> {
        Some(self.timings.get(runner)?.fastest().max(LEAST_SECONDS))
    }

    /// The fastest run, less the same runner's time for an empty script.
    pub fn net_seconds(&self, runner: &str, startup: &Row) -> Option<f64> {
        Some((self.whole_seconds(runner)? - startup.whole_seconds(runner)?).max(LEAST_SECONDS))
    }

    pub fn peak_bytes(&self, runner: &str) -> Option<f64> {
        Some(self.timings.get(runner)?.peak_bytes as f64)
    }

    pub fn to_json(&self) -> Value {
        let timings = self.timings.iter().map(|(runner, timing)| {
            let data = json!({
                "seconds": timing.seconds,
                "spread": timing.spread(),
                "peak_bytes": timing.peak_bytes,
            });
            (runner.as_str(), data)
        });
        json!({ "name": self.name, "timings": timings.collect::<Value>() })
    }
}

impl Timing {
    fn fastest(&self) -> f64 {
        self.seconds.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// How much longer the slowest run took than the fastest, as a fraction.
    pub fn spread(&self) -> f64 {
        let slowest = self.seconds.iter().copied().fold(0.0, f64::max);
        (slowest - self.fastest()) / self.fastest().max(LEAST_SECONDS)
    }
}
