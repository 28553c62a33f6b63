//! The front ends. Each folder defines one [`Language`]; the engine knows nothing else of it.

mod definition;

pub use definition::*;

/// The first is the default.
pub static LANGUAGES: &[&Language] = &[];
