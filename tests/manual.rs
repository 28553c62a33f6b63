//! Runs every `trout` example in the manual as a script test, so each must say what it prints. An
//! example whose first line is `// file: PATH` is instead saved for the others to import.

pub mod common;

use libtest_mimic::{Arguments, Trial};
use std::fs;
use std::process::ExitCode;

fn main() -> ExitCode {
    let manual = fs::read_to_string(common::repository().join("docs/trout.md")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let mut trials = Vec::new();
    for (at, opening) in manual.match_indices("```trout\n") {
        let code = manual[at + opening.len()..].split("```").next().unwrap();
        let line = manual[..at].lines().count() + 1;
        let library = code.lines().next().and_then(|first| first.strip_prefix("// file: "));
        let path = folder.path().join(library.map_or(format!("line_{line}.trout"), str::to_owned));
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, code)).unwrap();
        if library.is_none() {
            let name = format!("docs/trout.md:{line}");
            trials.push(Trial::test(name, move || Ok(common::script::check(&path)?)));
        }
    }
    assert!(!trials.is_empty(), "the manual has no examples");
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
