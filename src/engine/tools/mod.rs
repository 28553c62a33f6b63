//! What the command line needs beyond the embedding API. None of it is promised: it may change in
//! any release.

mod check;
mod dump;
mod profile;
mod prompt;

pub use check::{Findings, check, check_syntax};
pub use dump::{Stage, dump};
pub use profile::{Compilation, FunctionCost, LineCost, Note, Profile, Split, profile};
pub use prompt::{completions, echo, has_prompt, is_unfinished};

pub use crate::syntax::report::{harmless, near_miss};
pub use steelhead_runtime::reason;

use super::{Builder, Error, ErrorKind, Language};

/// Settings for the command line's own options.
#[derive(Default)]
pub struct Tuning {
    pub colour: bool,
    /// Ignore a language's own form of errors.
    pub rich_errors: bool,
    pub max_depth: Option<u32>,
    pub perf_map: bool,
    pub disabled_passes: Vec<String>,
    pub stress_gc: bool,
    pub stress_deopt: Option<u64>,
}

pub fn tune(mut builder: Builder, tuning: Tuning) -> Builder {
    builder.tuning = tuning;
    builder
}

pub fn pass_names() -> Vec<&'static str> {
    crate::jit::pass_names()
}

pub fn exit_code(language: Language, error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Exit(code) => code,
        ErrorKind::OutputClosed => 0,
        ErrorKind::Unreadable | ErrorKind::Usage => 2,
        ErrorKind::Syntax => language.0.exit_codes.syntax_error,
        _ => language.0.exit_codes.runtime_error,
    }
}

/// Whether the error displays as a whole report, and not as a bare message.
pub fn has_report(error: &Error) -> bool {
    error.0.report.is_some()
}

pub fn format_bytes(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => {
            let number = format!("{:.1}", bytes as f64 / (1u64 << shift) as f64);
            format!("{} {unit}", number.strip_suffix(".0").unwrap_or(&number))
        }
        None => format!("{bytes} bytes"),
    }
}
