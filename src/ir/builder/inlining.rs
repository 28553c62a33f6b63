//! Which calls to inline. Sizes are in bytecode instructions.
//!
//! A function's *weight* is its size together with all that would be inlined into it. Judging by
//! that inlines whole small subtrees of calls. Judging by size alone would compile a chain of short
//! functions again into each of its links, and run out of budget before the smallest.

use super::*;
use crate::bytecode::{CallTarget, Origin};

/// A function this small is about as long as the call to it.
const TINY_FUNCTION: usize = 14;
const OUTSIDE_LOOPS: Limit = Limit { size: 60, weight: 90 };
/// A call in a loop is worth more, and so is one that passes a function which could be inlined too.
const IN_LOOPS: Limit = Limit { size: 150, weight: 300 };
/// All that is inlined into one unit, which bounds compile time. Tiny functions may go to double.
const INLINING_BUDGET: usize = 450;
/// In registers. An exit cannot refuse to build the frames of inlined calls.
const LARGEST_INLINED_FRAME: u32 = 1000;
const DEEPEST_INLINING: usize = 8;
/// All that is inlined into one unit by the time a function is inlined into itself.
const RECURSION_BUDGET: usize = 100;
const DEEPEST_RECURSION: usize = 2;

/// Stands for the weight of a function while that is being worked out.
const BEING_WEIGHED: usize = 0;

struct Limit {
    size: usize,
    weight: usize,
}

impl Builder<'_> {
    /// How many calls of the function are being translated.
    pub(super) fn copies_of(&self, function: &Function) -> usize {
        self.frames.iter().filter(|frame| std::ptr::eq(frame.function, function)).count()
    }

    pub(super) fn should_inline(&mut self, function: &Function, arguments: &[Id]) -> bool {
        let fits = self.frames.len() <= DEEPEST_INLINING
            && function.info.frame_size <= LARGEST_INLINED_FRAME;
        if !self.uses(Pass::Inline) || !fits {
            return false;
        }
        let (size, copies) = (function.code.len(), self.copies_of(function));
        if copies > 0 {
            // Otherwise the recursion will go on in the code of a typed entry point.
            let stays_here = self.request.signature.is_some()
                || self.signature_for(function, arguments).is_none();
            return copies <= DEEPEST_RECURSION
                && self.inlined_instructions + size <= RECURSION_BUDGET
                && function.loops.is_empty()
                && stays_here
                && self.weight(function, DEEPEST_INLINING) <= IN_LOOPS.weight;
        }
        let is_in_loop = self
            .frames
            .iter()
            .any(|frame| frame.is_in_guessed_loop || !frame.open_loops.is_empty());
        let passes_function = arguments
            .iter()
            .any(|&argument| matches!(self.known_target(argument), Some(CallTarget::Function(_))));
        let limit = if is_in_loop || passes_function { IN_LOOPS } else { OUTSIDE_LOOPS };
        let budget = if size <= TINY_FUNCTION { 2 * INLINING_BUDGET } else { INLINING_BUDGET };
        size <= limit.size
            && self.inlined_instructions + size <= budget
            && self.weight(function, DEEPEST_INLINING) <= limit.weight
    }

    /// Whether it is inlined wherever it is called, and adds little.
    pub(super) fn is_small(&self, function: &Function) -> bool {
        function.code.len() <= 2 * TINY_FUNCTION
            && function.loops.is_empty()
            && !function.code.iter().any(|instr| {
                instr.op.callees().iter().any(|callee| {
                    callee.code.len() > TINY_FUNCTION || std::ptr::eq(*callee, function)
                })
            })
    }

    /// Looks `depth` calls deep. A recursion through a site with several callees, as in a walk over
    /// a syntax tree, is too heavy for any limit, since it would multiply at each level.
    fn weight(&mut self, function: &Function, depth: usize) -> usize {
        let key = FunctionRef::new(function);
        if let Some(&weight) = self.weights.get(&key) {
            return weight;
        }
        self.weights.insert(key, BEING_WEIGHED);
        let mut weight = function.code.len();
        for (index, instr) in (0..).zip(&function.code).filter(|_| depth > 0) {
            let is_in_loop =
                function.loops.iter().any(|found| found.instructions().contains(&index));
            let callees = instr.op.callees();
            for callee in &callees {
                let passes_function = callee.origin != Origin::Source
                    || std::ptr::eq(callee.first_caller.get(), instr);
                let limit = if is_in_loop || passes_function { IN_LOOPS } else { OUTSIDE_LOOPS };
                weight += match (callee.code.len() <= limit.size)
                    .then(|| self.weight(callee, depth - 1))
                {
                    Some(BEING_WEIGHED) if callees.len() > 1 => IN_LOOPS.weight,
                    Some(more) if more <= limit.weight => more,
                    _ => 0,
                };
            }
        }
        self.weights.insert(key, weight);
        weight
    }
}
