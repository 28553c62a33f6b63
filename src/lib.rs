//! A JIT compiler for small dynamic languages, and the [`Engine`] that embeds it.
//!
//! ```
//! use steelhead::{Engine, Value};
//!
//! let engine = Engine::new()?;
//! engine.register("double", |_, arguments| match arguments {
//!     [Value::Int(number)] => Ok(Value::Int(number.saturating_mul(2))),
//!     _ => Err(steelhead::Error::new("`double` takes one int")),
//! })?;
//! engine.eval("fn answer(n) { double(n) + 2 }")?;
//! assert_eq!(engine.call("answer", &[20.into()])?, Value::Int(42));
//! # Ok::<(), steelhead::Error>(())
//! ```
//!
//! Items that this documentation does not show exist for the command line. They are no part of the
//! API, and may change in any release.

#![warn(missing_docs)]

mod bytecode;
mod codegen;
mod engine;
mod interp;
mod ir;
mod jit;
mod lang;
mod library;
mod syntax;
#[doc(hidden)]
pub mod tools;

/// Has the tests run the manual's examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct EmbeddingManual;

pub use engine::{
    Builder, CapturedOutput, Encoding, Engine, Error, ErrorKind, InterruptHandle, Language,
    Location, Mode, Object, Permission, Script, Statistics, Value,
};
