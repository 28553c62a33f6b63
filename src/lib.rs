//! A JIT compiler for small dynamic languages.

pub mod bytecode;
pub mod engine;
pub mod interp;
pub mod jit;
pub mod lang;
pub mod syntax;
