//! The typed SSA IR: built from bytecode and feedback, improved by passes, lowered by `codegen`.
//!
//! Building reads the heap, so it happens on the script's thread. The [`Graph`] that results is
//! plain data, a snapshot, and everything after works on it alone.

mod builder;
mod cfg;
mod fold;
mod graph;
pub mod helpers;
mod op;
pub mod passes;
mod print;
mod rename;
mod snapshot;
mod state;
mod vector;
mod verify;

pub use builder::{Request, Unseen, build};
pub use fold::items_of_new_tuple;
pub use graph::{BlockId, Graph, Id, Inst, LoopInfo, Rep, Replacements, Terminator, Type};
pub use op::{
    Access, Allocation, Callee, Fit, FloatUnary, Format, IntOp, Memory, Op, ROUNDER, UNKNOWN_ORDER,
    Writes,
};
pub use snapshot::{Meaning, Recipe, Snapshot, Source};
pub use state::{
    Exit, ExitReason, FrameState, FunctionRef, Site, SiteId, State, StateId, UnmadeStore,
};
pub use vector::{Fold, Lanes, Obstacle, VectorOp};
pub use verify::verify;
