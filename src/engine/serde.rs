//! Converts values to and from Rust types.
