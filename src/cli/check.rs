//! `steelhead check`.

use super::options::Options;
use super::terminal::{self, count};
use super::{Outcome, Stop, WRONG_USAGE};
use std::path::{Path, PathBuf};
use steelhead::tools::{self, Findings};

#[derive(clap::Args)]
pub struct Arguments {
    /// The scripts (`-` for standard input)
    #[arg(value_name = "FILE", required = true, value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
}

pub fn main(options: &Options, arguments: &Arguments) -> Outcome {
    let (mut errors, mut warnings, mut codes) = (0, 0, Vec::new());
    for file in &arguments.files {
        match check(options, file) {
            Ok(findings) => {
                if !findings.text.is_empty() {
                    terminal::say(&findings.text);
                }
                errors += findings.errors;
                warnings += findings.warnings;
                codes.push(findings.exit_code);
            }
            Err(stop) => {
                errors += 1;
                codes.push(stop.show());
            }
        }
    }
    let files = count(arguments.files.len(), "file");
    let (errors, warnings) = (count(errors, "error"), count(warnings, "warning"));
    terminal::say(&format!("checked {files}: {errors}, {warnings}"));
    let first_failure = codes.iter().copied().find(|&code| code != 0).unwrap_or(0);
    Ok(if codes.contains(&WRONG_USAGE) { WRONG_USAGE } else { first_failure })
}

fn check(options: &Options, file: &Path) -> Result<Findings, Stop> {
    let script = options.read(file)?;
    Ok(tools::check(&options.builder(options.language_of(&script)).build()?, &script)?)
}
