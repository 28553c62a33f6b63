//! Runs every file under `tests/scripts/`, and every script under `examples/`, except those in
//! folders named `lib`. One script is run with `cargo test --test scripts -- PART_OF_ITS_PATH`.
//!
//! Each runs five times, in a scratch directory: in the modes `interp`, `eager` and `jit`, and in
//! `eager` again with `--stress-gc` and with `--stress-deopt SEED`. Stdout, stderr and the exit code
//! must be the same every time, and must match the script's comments (`//`, or `#` in calc and
//! surface). A script that expects nothing fails.
//!
//! | Comment | Meaning |
//! | --- | --- |
//! | `expect: text` | The next line of stdout. Together they are all of it. |
//! | `error: text` | Stderr has the text and names this line, and the exit code is one of failure. |
//! | `warning: text` | The same, with no effect on the exit code. |
//! | `stderr: text` | Stderr has the text. Without one of these three, stderr must be empty. |
//! | `exit: N` | The exit code. |
//! | `stdin: text` | The next line of standard input. |
//! | `args: a b` | Arguments for the script. |
//! | `flags: --a b` | Options for `steelhead`. |
//! | `stats: NAME >= N` | A bound, which may also be `<=`, on a figure of `--stats` in `eager`. |
//! | `no-stress` | The script is too heavy to collect at every allocation. |

pub mod common;

use libtest_mimic::{Arguments, Trial};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// `examples/` also holds Rust programs and data.
const SCRIPT_EXTENSIONS: [&str; 7] = ["trout", "jsk", "kem", "spl", "calc", "surface", "lox"];

fn main() -> ExitCode {
    let root = common::repository();
    let is_script = |path: &PathBuf| {
        path.extension().is_some_and(|found| SCRIPT_EXTENSIONS.iter().any(|known| found == *known))
    };
    let examples = files_under(&root.join("examples")).into_iter().filter(is_script);
    let trials = files_under(&root.join("tests/scripts")).into_iter().chain(examples).map(|path| {
        let name = path.strip_prefix(root).unwrap().display().to_string();
        Trial::test(name, move || Ok(common::script::check(&path)?))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.retain(|path| !path.ends_with("lib"));
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
        .collect()
}
