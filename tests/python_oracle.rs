//! Compares arithmetic, comparison, and the formatting and parsing of numbers with Python's. Both
//! tiers share the runtime, so only an outside oracle can find a fault in it.
//!
//! `tests/oracle/cases.py` makes a trout script from a seed, with Python's answers as its
//! expectations, and it is run like any other script test. Without `python3`, the tests are ignored.

pub mod common;

use libtest_mimic::{Arguments, Failed, Trial};
use std::process::{Command, ExitCode};

/// `STEELHEAD_ORACLE_SEED` tries others.
const SEED: &str = "1";
const AREAS: [&str; 5] = ["arithmetic", "comparison", "functions", "formatting", "parsing"];

fn agrees_with_python(area: &str) -> Result<(), Failed> {
    let seed = std::env::var("STEELHEAD_ORACLE_SEED").unwrap_or_else(|_| SEED.to_owned());
    let generator = common::repository().join("tests/oracle/cases.py");
    let generated = Command::new("python3").arg(generator).args([area, &seed]).output()?;
    assert!(generated.status.success(), "{}", String::from_utf8_lossy(&generated.stderr));
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join(format!("{area}.trout"));
    std::fs::write(&script, generated.stdout).unwrap();
    common::script::check(&script).map_err(|fault| {
        format!("{fault}\nthe script is kept in {}", folder.keep().display()).into()
    })
}

fn main() -> ExitCode {
    let is_missing = Command::new("python3").arg("--version").output().is_err();
    let trials = AREAS.map(|area| {
        Trial::test(area, move || agrees_with_python(area)).with_ignored_flag(is_missing)
    });
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit_code()
}
