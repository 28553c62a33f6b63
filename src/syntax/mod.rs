//! What all the front ends share: source text, diagnostics, the parsing kit and the one AST.

pub mod ast;
mod diagnostic;
mod source;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{Source, Span};
