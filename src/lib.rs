//! A JIT compiler for small dynamic languages.

pub mod lang;
pub mod syntax;
