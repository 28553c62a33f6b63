//! What all the front ends share: source text, diagnostics, the parsing kit and the one AST.

pub mod ast;
mod diagnostic;
pub mod kit;
mod print;
pub mod report;
mod source;

pub use diagnostic::{Diagnostic, Doubt, Severity};
pub use source::{Source, Span};
