//! Runs the test suite of *Crafting Interpreters* in every mode. Without its folder, the tests are
//! ignored.
//!
//! A script's comments give its output (`// expect: …`), its compile errors (`// Error at …`,
//! `// [line N] Error …`) or its runtime error (`// expect runtime error: …`).

pub mod common;

use libtest_mimic::{Arguments, Failed, Trial};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{ExitCode, Stdio};

/// From the repository. `STEELHEAD_LOX_SUITE` names another.
const USUAL_FOLDER: &str = "../shared/conformance/lox";
const STATISTICS: &str = "-- statistics --\n";

#[derive(Default)]
struct Expected {
    output: Vec<String>,
    compile_errors: BTreeSet<String>,
    runtime_error: Option<(String, usize)>,
}

impl Expected {
    fn read(script: &str) -> Expected {
        let mut expected = Expected::default();
        for (number, line) in (1..).zip(script.lines()) {
            let after = |marker| line.split_once(marker).map(|(_, rest)| rest);
            if let Some(text) = after("// expect:") {
                expected.output.push(text.strip_prefix(' ').unwrap_or(text).to_owned());
            } else if let Some(message) = after("// expect runtime error: ") {
                expected.runtime_error = Some((message.to_owned(), number));
            } else if let Some(rest) = after("// Error") {
                expected.compile_errors.insert(format!("[line {number}] Error{rest}"));
            } else if let Some(rest) = after("// [line ").or_else(|| after("// [java line ")) {
                expected.compile_errors.insert(format!("[line {rest}"));
            }
        }
        expected
    }

    fn exit_code(&self) -> i32 {
        match self.runtime_error {
            _ if !self.compile_errors.is_empty() => 65,
            Some(_) => 70,
            None => 0,
        }
    }

    fn matches_errors(&self, stderr: &str) -> bool {
        let mut lines = stderr.lines();
        match &self.runtime_error {
            Some((message, line)) => {
                lines.next() == Some(message)
                    && lines.next().is_some_and(|it| it.starts_with(&format!("[line {line}]")))
            }
            None => lines.map(String::from).collect::<BTreeSet<_>>() == self.compile_errors,
        }
    }
}

fn find_scripts(folder: &Path, scripts: &mut Vec<PathBuf>) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            find_scripts(&path, scripts);
        } else if path.extension().is_some_and(|extension| extension == "lox") {
            scripts.push(path);
        }
    }
}

fn statistic(statistics: &str, name: &str) -> u64 {
    let value = statistics.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "));
    value.and_then(|value| value.parse().ok()).unwrap_or(0)
}

fn check(script: &Path, mode: &str) -> Result<(), String> {
    let expected = Expected::read(&std::fs::read_to_string(script).unwrap());
    let run = common::steelhead()
        .args(["--stats", "--mode", mode])
        .arg(script)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let (stdout, stderr) =
        (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
    let (errors, statistics) = stderr.split_once(STATISTICS).unwrap_or((&stderr, ""));
    let ran_natively = statistic(statistics, "functions compiled") > 0
        && statistic(statistics, "native entries") > 0;
    let fault = if !stdout.lines().eq(&expected.output) {
        "wrong output"
    } else if !expected.matches_errors(errors) {
        "wrong errors"
    } else if run.status.code() != Some(expected.exit_code()) {
        "wrong exit code"
    } else if mode == "eager" && expected.compile_errors.is_empty() && !ran_natively {
        "no native code ran"
    } else if mode == "interp" && ran_natively {
        "native code ran"
    } else {
        return Ok(());
    };
    Err(format!("{}: {fault} ({})\n{stdout}{stderr}", script.display(), run.status))
}

fn run_suite(suite: &Path, mode: &str) -> Result<(), Failed> {
    let mut scripts = Vec::new();
    find_scripts(suite, &mut scripts);
    scripts.sort();
    assert!(!scripts.is_empty(), "{} holds no scripts", suite.display());
    let failures: Vec<_> = scripts.iter().filter_map(|script| check(script, mode).err()).collect();
    if failures.is_empty() {
        return Ok(());
    }
    let summary = format!("{} of {} scripts failed", failures.len(), scripts.len());
    Err(format!("{}\n{summary}", failures.join("\n")).into())
}

fn main() -> ExitCode {
    let named = std::env::var_os("STEELHEAD_LOX_SUITE");
    let suite = common::repository().join(named.as_deref().unwrap_or(USUAL_FOLDER.as_ref()));
    let is_missing = !suite.is_dir();
    let trials = common::MODES.map(|mode| {
        let suite = suite.clone();
        Trial::test(mode, move || run_suite(&suite, mode)).with_ignored_flag(is_missing)
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit_code()
}
