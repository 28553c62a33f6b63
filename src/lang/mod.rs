//! The front ends. Each folder defines one [`Language`]; the engine knows nothing else of it.

mod calc;
mod definition;
mod kem;
mod lox;
mod shared;
mod spl;
mod surface;
#[cfg(test)]
mod tests;
mod trout;

pub use definition::*;

/// The first is the default.
pub static LANGUAGES: &[&Language] =
    &[&trout::TROUT, &kem::KEM, &spl::SPL, &calc::CALC, &surface::SURFACE, &lox::LOX];
