//! Errors and warnings, found without running.

use crate::engine::session::Extent;
use crate::engine::{Engine, Error, Script};
use crate::syntax::Severity;

pub struct Findings {
    pub text: String,
    pub errors: usize,
    pub warnings: usize,
    /// What the language exits with for a faulty source.
    pub exit_code: u8,
}

pub fn check(engine: &Engine, script: &Script) -> Result<Findings, Error> {
    let session = &engine.session;
    let mut translation = session.perform(|| session.translate_as(script, Extent::Program))?;
    translation.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    let (about_encoding, all) = (script.warning(), &translation.diagnostics);
    let warnings = translation.of_severity(Severity::Warning).count();
    let mut text = session.render(&translation.source, all.iter());
    // A language's own form of error leaves out the file, and `check` reads many.
    if session.plain_errors().is_some() && !text.is_empty() {
        text = format!("{}:\n{text}", super::harmless(script.name()));
    }
    Ok(Findings {
        errors: all.len() - warnings,
        warnings: warnings + usize::from(about_encoding.is_some()),
        text: about_encoding.unwrap_or_default() + &text,
        exit_code: if all.len() > warnings { session.language.exit_codes.syntax_error } else { 0 },
    })
}

/// Fails as running the script would before its first statement.
pub fn check_syntax(engine: &Engine, script: &Script) -> Result<(), Error> {
    let session = &engine.session;
    let translation = session.perform(|| session.translate_as(script, Extent::Program))?;
    if translation.functions.is_empty() { Err(session.syntax_error(&translation)) } else { Ok(()) }
}
