//! Warnings about trout code that runs, and does something other than its writer meant.
//!
//! A trap is written with `«` and `»` round the part that the hint replaces. The test makes that
//! replacement, so every spelling that a hint gives is run.

mod arguments;
mod braces;
mod division;
mod lines;
mod reach;

use steelhead::{CapturedOutput, Engine, Permission, Script};

struct Session {
    engine: Engine,
    stdout: CapturedOutput,
    stderr: CapturedOutput,
}

impl Session {
    fn new() -> Session {
        let (stdout, stderr) = (CapturedOutput::default(), CapturedOutput::default());
        let builder = Engine::builder().stdout(stdout.clone()).stderr(stderr.clone());
        Session { engine: builder.allow(Permission::Files).build().unwrap(), stdout, stderr }
    }
}

/// What a program writes to stdout and to stderr, and its error if it fails.
fn run(text: &str) -> (String, String, Option<String>) {
    let session = Session::new();
    let error = session.engine.run(&Script::new("test", text)).err();
    (session.stdout.take(), session.stderr.take(), error.map(|error| error.to_string()))
}

fn count_warnings(stderr: &str) -> usize {
    stderr.lines().filter(|line| line.starts_with("warning: ")).count()
}

fn spelling(stderr: &str) -> Option<&str> {
    stderr.rsplit_once("write `")?.1.trim_end().strip_suffix('`')
}

/// Each trap gets one warning with `message`, and with the hint's spelling prints what was meant.
#[track_caller]
fn assert_traps(prelude: &str, message: &str, traps: &[(&str, &str)]) {
    let mut faults = Vec::new();
    for (trap, meant) in traps {
        let (before, rest) = trap.split_once('«').unwrap();
        let (wrong, after) = rest.split_once('»').unwrap();
        let (_, stderr, error) = run(&format!("{prelude}\n{before}{wrong}{after}"));
        let is_warned = count_warnings(&stderr) == 1 && stderr.contains(message);
        let Some(right) = spelling(&stderr).filter(|_| is_warned) else {
            faults.push(format!("{trap}\ngives: {stderr}{error:?}"));
            continue;
        };
        let mended = run(&format!("{prelude}\n{before}{right}{after}"));
        if mended != (format!("{meant}\n"), String::new(), None) {
            faults.push(format!("{trap}\nwith `{right}` gives: {mended:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

/// Each program runs, with no warning.
#[track_caller]
fn assert_quiet(prelude: &str, programs: &[&str]) {
    let mut faults = Vec::new();
    for program in programs {
        let (_, stderr, error) = run(&format!("{prelude}\n{program}"));
        if !stderr.is_empty() || error.is_some() {
            faults.push(format!("{program}\ngives: {stderr}{}", error.unwrap_or_default()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
