//! Errors that are caught within the unit, and sites that sometimes fail.
//!
//! A call that fails gives [`Value::THROWN`]. Usually that takes an exit. But where a handler of
//! the unit has caught something before, it is a branch, to a path that waits at the handler as a
//! forward jump would. A `throw` is just such a jump, through any number of inlined calls:
//!
//! ```text
//! try { total += check(x) }        v1 = call check, x
//! catch e { refused += 1 }         if v1 == thrown { e = catch(); jump handler }
//! ```
//!
//! No trace is needed for the frames that are left, since a handler sees only the line on which the
//! error arose. What cannot be caught, such as running out of time, still takes the exit.
//!
//! A site that has failed, as `prices[name]` does for an unknown name, mostly succeeds. So it keeps
//! its specialised code, whose checks *give up* to the generic form instead of taking an exit. That
//! is sound because an instruction makes all its checks before its first effect.

use super::*;
use crate::bytecode::Handler;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Builtin};

impl<'a> Builder<'a> {
    /// The innermost handler round the current instruction, and the depth of its activation.
    pub(super) fn catcher(&self) -> Option<(usize, &'a Handler)> {
        let handler = |(depth, frame): (usize, &Activation<'a>)| {
            Some((depth, frame.function.handler(frame.instruction)?))
        };
        self.frames.iter().enumerate().rev().find_map(handler)
    }

    /// The same, if it is part of what is being compiled.
    fn native_catcher(&self) -> Option<(usize, &'a Handler)> {
        self.catcher().filter(|&(depth, handler)| {
            self.uses(Pass::Catch) && self.frames[depth].region.contains(&handler.target)
        })
    }

    /// For a call with a tagged result.
    pub(super) fn emit_fallible(&mut self, op: Op, args: &[Id], ty: Type) -> Id {
        let catcher = self.native_catcher();
        let Some(catcher) = catcher.filter(|(_, handler)| handler.has_caught.get()) else {
            let reason = catcher.map_or(ExitReason::Failure, |_| ExitReason::FirstCatch);
            return self.add(op, args, ty, Some((reason, Self::failure_state)));
        };
        let result = self.emit(op, args, Type::ANY);
        let marker = self.graph.constant(Value::THROWN.bits(), Type::tagged(Kinds::UNSET));
        let has_failed = self.compare(BinaryOp::Eq, result, marker);
        let success = self.branch(has_failed, true);
        self.mark_cold();
        let caught = self.call_for_handler(Helper::Catch, &[]);
        self.jump_to_handler(catcher, caught);
        self.path = success;
        self.emit(Op::Refine, &[result], ty)
    }

    /// Ends the path.
    pub(super) fn throw(&mut self, builtin: &'static Builtin, value: Id) -> Option<Id> {
        let Some(catcher) = self.native_catcher().filter(|(_, handler)| handler.has_caught.get())
        else {
            return self.call_builtin(builtin, &[value], true);
        };
        let may_be_error = match self.past_shape(value) {
            Some(shape) => self.rt.is_error_class(shape.class(self.rt)),
            None => self.graph.kinds(value).intersects(Kinds::INSTANCE),
        };
        if may_be_error {
            let boxed = self.boxed(value);
            self.call_for_handler(Helper::NoteLine, &[boxed]);
        }
        self.jump_to_handler(catcher, value);
        None
    }

    /// The helper also gets the innermost place that a script can see, and may note it in an error.
    fn call_for_handler(&mut self, helper: Helper, args: &[Id]) -> Id {
        let mut frames = self.frames.iter().rev();
        let place = frames.find_map(|frame| frame.function.trace_entry(frame.instruction));
        let place = place.expect("a twin has no handler");
        let place = [self.address(place.function()), self.graph.int(place.instruction.into())];
        let op = Op::Call(Callee::Helper(helper, Writes::Instances));
        self.emit_stoppable(op, &[&place, args].concat(), Type::tagged(Kinds::ANY - Kinds::UNSET))
    }

    fn jump_to_handler(&mut self, (depth, handler): (usize, &Handler), caught: Id) {
        let (frame, Some(mut path)) = (&mut self.frames[depth], self.path.take()) else { return };
        path.unwind_to(frame.base + handler.dst.0, caught);
        frame.waiting.entry(handler.target).or_default().push(path);
    }

    pub(super) fn deserves_fallback(&self, instr: &Instr) -> bool {
        let op = &instr.op;
        let is_simple = op.as_binary().is_some()
            || op.as_get_index().is_some()
            || matches!(op, Bytecode::SetIndex { .. });
        is_simple && instr.feedback.has_failed() && self.uses(Pass::Fallback)
    }

    /// Translates an instruction that neither jumps nor calls a script, twice.
    pub(super) fn with_fallback(&mut self, instr: &'a Instr) {
        let mut general = self.path().clone();
        let (next, fallback, state) = self.graph.attempt(general.block);
        self.graph.order.push(general.block);
        general.block = fallback;
        (self.path_mut().block, self.path_mut().checkpoint) = (next, Some(state));
        self.has_fallback = true;
        self.translate(instr);
        self.has_fallback = false;

        let mut paths: Vec<Path> = self.path.take().into_iter().collect();
        for path in paths.iter_mut().filter(|path| path.checkpoint == Some(state)) {
            path.checkpoint = general.checkpoint;
        }
        self.path = Some(general);
        self.translate(instr);
        paths.extend(self.path.take());
        self.merge(paths, Some(self.frame().instruction + 1));
    }
}
