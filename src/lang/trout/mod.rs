//! trout, the main language.

pub mod builtins;
pub mod rules;
