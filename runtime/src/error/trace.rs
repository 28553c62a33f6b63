//! The call stack of a failure, gathered frame by frame as the failure passes up through them.

use crate::FunctionInfo;
use std::collections::VecDeque;

/// Frames kept at each end of a very deep stack.
const KEPT_AT_EACH_END: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct TraceEntry {
    function: *const FunctionInfo,
    /// The index of the instruction that failed or made the call.
    pub instruction: u32,
}

impl TraceEntry {
    /// # Safety
    /// `function` must be the engine's record of a function, and live as long as the runtime.
    #[inline]
    pub unsafe fn new(function: *const FunctionInfo, instruction: u32) -> TraceEntry {
        TraceEntry { function, instruction }
    }

    pub fn function(self) -> *const FunctionInfo {
        self.function
    }
}

/// Runs of one entry, with their lengths, innermost first.
#[derive(Default)]
pub struct Trace {
    pub inner: Vec<(TraceEntry, usize)>,
    /// Frames between `inner` and `outer` that were not kept.
    pub omitted: usize,
    pub outer: VecDeque<(TraceEntry, usize)>,
}

impl Trace {
    pub(super) fn push(&mut self, entry: TraceEntry) {
        match self.outer.back_mut().or(self.inner.last_mut()) {
            Some((last, count)) if *last == entry => return *count += 1,
            _ => {}
        }
        if self.inner.len() < KEPT_AT_EACH_END {
            return self.inner.push((entry, 1));
        }
        if self.outer.len() == KEPT_AT_EACH_END {
            self.omitted += self.outer.pop_front().map_or(0, |(_, count)| count);
        }
        self.outer.push_back((entry, 1));
    }

    pub fn innermost(&self) -> Option<TraceEntry> {
        self.inner.first().map(|(entry, _)| *entry)
    }
}
