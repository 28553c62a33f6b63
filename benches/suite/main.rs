//! The benchmark harness behind `cargo bench`; `cargo bench -- --help` lists its options.
//!
//! It times whole processes, interleaves their runs, takes minima, and fails if any two runs of
//! one program print different things. A missed target is reported but is not a failure.

mod chart;
mod languages;
mod measure;
mod options;
mod process;
mod programs;
mod report;
mod runners;
mod scaling;
mod table;
mod targets;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use serde_json::{Value, json};

use measure::Bench;
use options::Options;

type Result<T> = std::result::Result<T, String>;

fn main() -> ExitCode {
    // `cargo test --all-targets` starts this program too, but only `cargo bench` passes the flag.
    if !std::env::args_os().any(|argument| argument == "--bench") {
        eprintln!("the benchmarks run under `cargo bench`, or with --bench");
        return ExitCode::SUCCESS;
    }
    match run(&Options::parse()) {
        Ok(failures) if failures.is_empty() => ExitCode::SUCCESS,
        Ok(failures) => {
            for failure in failures {
                eprintln!("error: {failure}");
            }
            ExitCode::FAILURE
        }
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}

/// Does what the options ask, and gives the runs that failed or disagreed.
fn run(options: &Options) -> Result<Vec<String>> {
    if let Some(path) = &options.from_json {
        let data = serde_json::from_str(&read(path)?).map_err(|error| about(path, error))?;
        save(options, &data)?;
        return Ok(Vec::new());
    }
    let mut bench = Bench::new(options)?;
    let mut data = if options.languages {
        languages::run(&mut bench, options)?
    } else if options.scaling {
        scaling::run(&mut bench, options)?
    } else {
        programs::run(&mut bench, options)?
    };
    data["runs"] = json!(options.runs);
    data["clock"] = json!(if options.cpu_time { "cpu" } else { "wall" });
    data["machine"] = machine();
    data["failures"] = json!(bench.failures);
    if let Err(message) = save(options, &data) {
        bench.failures.push(message);
    }
    Ok(std::mem::take(&mut bench.failures))
}

fn save(options: &Options, data: &Value) -> Result<()> {
    if let Some(path) = &options.json {
        write(path, &format!("{data:#}\n"))?;
    }
    if let Some(path) = &options.chart {
        write(path, &chart::draw(data)?)?;
    }
    Ok(())
}

fn machine() -> Value {
    let cpu_info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = cpu_info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'))
        .map(|(_, name)| name.trim());
    json!({
        "os": std::env::consts::OS,
        "architecture": std::env::consts::ARCH,
        "processor": processor,
        "cores": std::thread::available_parallelism().map(usize::from).ok(),
    })
}

fn benches_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches")
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|error| about(path, error))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).map_err(|error| about(path, error))
}

fn about(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}
