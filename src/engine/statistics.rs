//! Counts of what an engine has done.

use super::session::Session;
use std::time::Duration;

/// What the compiler and the collector have done since the engine was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statistics {
    /// Each recompilation counts.
    pub functions_compiled: u64,
    /// Loops that were compiled by themselves, to be entered while they ran.
    pub loops_compiled: u64,
    /// Times that the interpreter handed over to native code.
    pub native_entries: u64,
    /// Time spent compiling, on either thread.
    pub compile_time: Duration,
    /// Times that native code gave up on an assumption and handed back to the interpreter.
    pub deoptimisations: u64,
    /// Those times by their reason, whose wording is for people and may change.
    pub deoptimisations_by_reason: Vec<(&'static str, u64)>,
    /// Garbage collections, minor and full.
    pub collections: u64,
    /// Time spent in them.
    pub collection_time: Duration,
}

impl Statistics {
    pub(super) fn of(session: &Session) -> Statistics {
        let (compiler, heap) = (session.jit.statistics(), session.rt().heap_stats());
        Statistics {
            functions_compiled: compiler.functions_compiled,
            loops_compiled: compiler.loops_compiled,
            native_entries: session.machine.native_entries.get(),
            compile_time: compiler.compile_time,
            deoptimisations: compiler.deoptimisations,
            deoptimisations_by_reason: compiler.exits_by_reason,
            collections: heap.minor_collections + heap.major_collections,
            collection_time: heap.time,
        }
    }
}
