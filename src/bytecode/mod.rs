//! Register bytecode, and the compiler that makes it from the AST.
//!
//! Control flow is structured, and later stages rely on it: every jump goes forwards, except that
//! each loop ends in exactly one instruction that jumps back to the loop's header.

mod compile;
mod copy;
mod feedback;
mod function;
mod liveness;
mod op;
mod primitives;
mod print;
mod resolve;
mod scope;
mod signature;

pub use compile::compile;
pub use copy::compile_twin;
pub use feedback::{CallTarget, Feedback, PropertySite, Seen, ShapeCase};
pub use function::{Capture, Function, Handler, Local, Loop, Origin, Unit};
pub use liveness::Liveness;
pub use op::{Arithmetic, Instr, Jump, Op, Operand, Reg, Test};
pub use primitives::Importer;
pub use print::Listing;
pub use scope::{FileScope, Visibility};
pub use signature::{Passing, Signature, TypedEntries, TypedEntry};
