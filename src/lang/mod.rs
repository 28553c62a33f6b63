//! The front ends. Each folder defines one [`Language`]; the engine knows nothing else of it.

mod calc;
mod definition;
mod shared;
mod spl;

pub use definition::*;

/// The first is the default.
pub static LANGUAGES: &[&Language] = &[&spl::SPL, &calc::CALC];
