//! Errors and warnings about a place in the source.

use super::Span;
use super::ast::Name;
use steelhead_runtime::Kinds;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Severity {
    /// Nothing runs.
    Error,
    /// Shown before the script runs.
    Warning,
    /// Code that is sure to fail if it runs. Only `check` reports it, as an error.
    WouldFail,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The language's name for this sort of error, such as `ParseError`, if it has one.
    pub kind: Option<&'static str>,
    pub message: String,
    pub span: Span,
    pub hint: Option<String>,
}

/// A warning that depends on variables which the text does not declare, but an earlier entry at the
/// prompt or the host may have.
pub struct Doubt {
    pub warning: Diagnostic,
    /// It is given if each of these variables holds a value of these kinds.
    pub provided: Vec<(Name, Kinds)>,
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, kind: None, message: message.into(), span, hint: None }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message)
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }
}
