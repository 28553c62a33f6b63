//! Compares arithmetic, comparison, and the formatting and parsing of numbers with Python's. Both
//! tiers share the runtime, so only an outside oracle can find a fault in it.
//!
//! `tests/oracle/cases.py` makes a trout script from a seed, with Python's answers as its
//! expectations, and it is run like any other script test.

pub mod common;

use std::process::Command;

/// `STEELHEAD_ORACLE_SEED` tries others.
const SEED: &str = "1";

fn agrees_with_python(area: &str) {
    let seed = std::env::var("STEELHEAD_ORACLE_SEED").unwrap_or_else(|_| SEED.to_owned());
    let generator = common::repository().join("tests/oracle/cases.py");
    let Ok(generated) = Command::new("python3").arg(generator).args([area, &seed]).output() else {
        // Written directly, because the test harness hides what a passing test prints.
        let notice = format!("skipped {area}: python3 is not installed\n");
        return std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    };
    assert!(generated.status.success(), "{}", String::from_utf8_lossy(&generated.stderr));
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join(format!("{area}.trout"));
    std::fs::write(&script, generated.stdout).unwrap();
    if let Err(fault) = common::script::check(&script) {
        panic!("{fault}\nthe script is kept in {}", folder.keep().display());
    }
}

#[test]
fn arithmetic() {
    agrees_with_python("arithmetic");
}

#[test]
fn comparison() {
    agrees_with_python("comparison");
}

#[test]
fn functions() {
    agrees_with_python("functions");
}

#[test]
fn formatting() {
    agrees_with_python("formatting");
}

#[test]
fn parsing() {
    agrees_with_python("parsing");
}
