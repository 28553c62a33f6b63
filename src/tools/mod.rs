//! What the command line needs beyond the embedding API. None of it is promised: it may change in
//! any release.

mod check;
mod dump;
mod profile;
mod prompt;
mod signals;

pub use check::{Findings, check, check_syntax};
pub use dump::{Stage, dump};
pub use profile::{Compilation, FunctionCost, LineCost, Note, Profile, Split, profile};
pub use prompt::{completions, echo, has_prompt, is_unfinished};
pub use signals::{interrupt_on_ctrl_c, save_output_on_signals, stop_script_on_signals};

pub use crate::engine::{Tuning, format_bytes};
pub use crate::syntax::report::{harmless, near_miss};
pub use steelhead_runtime::{platform, reason};

use crate::engine::{Builder, Error, ErrorKind, Language};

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
