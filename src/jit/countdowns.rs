//! Noticing what is hot. The interpreter counts calls and rounds of loops down to zero, and then
//! comes here. A countdown stays at zero while its unit has code.

use super::thresholds::*;
use super::version::{Entry, Unit};
use super::{Jit, Mode};
use crate::bytecode::{Function, Instr, Loop};
use crate::interp::{Frame, Machine, Resume, Tiering, enter_through_interpreter};
use std::cell::Cell;

fn countdown_of(function: &Function, found: Loop) -> &Cell<i32> {
    function
        .instr(found.back_edge)
        .op
        .countdown()
        .expect("a loop ends in an instruction that counts")
}

impl Tiering for Jit {
    fn arm(&self, function: &Function) {
        let (calls, rounds) =
            if self.mode.get() == Mode::Eager { (0, 0) } else { (HOT_CALLS, HOT_ROUNDS) };
        function.countdown.set(calls);
        function.loops.iter().for_each(|&found| countdown_of(function, found).set(rounds));
    }

    fn function_is_hot(&self, machine: &Machine, function: &Function) {
        let unit = Unit::function(function);
        let code = self.code_for(unit, || self.compile(machine, unit, None));
        match code.filter(|entry| entry.has_room(&machine.rt)) {
            // SAFETY: the code is this function's, and is taken from its entry before it is freed.
            Some(entry) => unsafe { function.info.entry.set(entry.address) },
            None => function.countdown.set(self.pause(unit)),
        }
    }

    fn hot_typed_calls(&self) -> i32 {
        if self.mode.get() == Mode::Eager { 0 } else { HOT_CALLS }
    }

    fn typed_entry_is_hot(&self, machine: &Machine, function: &Function, index: usize) {
        let (unit, typed) = (
            Unit { typed_index: Some(index), ..Unit::function(function) },
            function.typed_entry(index),
        );
        let code = self.code_for(unit, || self.compile(machine, unit, None));
        match code.filter(|entry| entry.has_room(&machine.rt)) {
            Some(entry) => typed.code.set(entry.address),
            None => typed.countdown.set(self.pause(unit)),
        }
    }

    fn loop_is_hot(&self, machine: &Machine, frame: Frame, back_edge: &Instr) -> Option<Resume> {
        // SAFETY: the interpreter is running in this frame.
        let function = unsafe { frame.function() };
        let header = back_edge.op.jump()?.target(function.index_of(back_edge));
        let unit = Unit::of_loop(function, header);
        let compile = || {
            self.compile(machine, self.busy_around(function, header).unwrap_or(unit), Some(frame))
        };
        let Some(entry) = self.code_for(unit, compile).filter(|entry| entry.has_room(&machine.rt))
        else {
            back_edge.op.countdown()?.update(|left| left.max(self.pause(unit)));
            return None;
        };
        machine.native_entries.update(|entries| entries + 1);
        // SAFETY: this is the signature of a loop's code, which is kept until none is running.
        unsafe {
            std::mem::transmute::<*const u8, extern "C" fn(Frame) -> u64>(entry.address)(frame)
        };
        self.resume.take()
    }
}

impl Jit {
    /// The unit's code. If it has none yet, this does `compile`.
    fn code_for(&self, unit: Unit, compile: impl FnOnce()) -> Option<Entry> {
        if self.mode.get() == Mode::Interp {
            self.fade_in_rehearsal(unit);
            return self.entry_of(unit);
        }
        let has_installed = self.install_finished();
        self.entry_of(unit).or_else(|| {
            // What has just been installed may be all that was needed.
            if !has_installed {
                compile();
            }
            self.entry_of(unit)
        })
    }

    /// The outermost unit round a hot loop that has itself ticked often. The loop must then be a short
    /// one, and compiling it alone would soon be work wasted.
    fn busy_around(&self, function: &Function, header: u32) -> Option<Unit> {
        let has_begun = self
            .units
            .borrow()
            .get(&Unit::of_loop(function, header))
            .is_some_and(|state| state.has_begun);
        if self.mode.get() == Mode::Eager || has_begun {
            return None;
        }
        let whole =
            (function.countdown.get() <= HOT_CALLS - BUSY_TICKS).then(|| Unit::function(function));
        let earlier = function.loops_in(0..header);
        let around = earlier
            .iter()
            .rev()
            .take(MOST_LOOPS_SEARCHED)
            .rev()
            .filter(|found| found.back_edge > header);
        let busy =
            around.filter(|&&found| countdown_of(function, found).get() <= HOT_ROUNDS - BUSY_TICKS);
        whole
            .into_iter()
            .chain(busy.map(|found| Unit::of_loop(function, found.header)))
            .find(|&unit| self.awaits_code(unit))
    }

    /// Sends the interpreter to a unit's new code. The loops in it need none of their own, unless
    /// they get hot again.
    pub(super) fn hand_over_to(&self, unit: Unit) {
        if unit.typed_index.is_some() {
            return;
        }
        // SAFETY: this is the engine's thread.
        let function = unsafe { unit.function.get() };
        let region = unit.header.and_then(|header| function.loop_at(header));
        for &inner in function.loops_in(function.region(unit.header)) {
            if self.mode.get() == Mode::Jit
                && self.entry_of(Unit::of_loop(function, inner.header)).is_none()
            {
                countdown_of(function, inner).set(HOT_ROUNDS);
            }
        }
        region.map_or(&function.countdown, |found| countdown_of(function, found)).set(0);
    }

    /// Sends the calls of a unit that has lost its code to the interpreter. A loop finds out by
    /// itself.
    pub(super) fn hand_back(&self, unit: Unit) {
        // SAFETY: this is the engine's thread.
        let function = unsafe { unit.function.get() };
        let pause = if self.mode.get() == Mode::Eager { 0 } else { self.pause(unit) };
        if let Some(typed) = unit.typed_entry() {
            typed.code.set(typed.adapter);
            typed.countdown.set(pause);
        } else if unit.header.is_none() {
            enter_through_interpreter(function);
            function.countdown.set(pause);
        }
    }

    /// The ticks until a hot unit that cannot have code yet asks again.
    fn pause(&self, unit: Unit) -> i32 {
        if self.mode.get() == Mode::Interp {
            return TICKS_BETWEEN_POLLS;
        }
        // SAFETY: this is the engine's thread.
        let size = unsafe { unit.function.get() }.region(unit.header).len();
        let [least, most] = TICKS_WHILE_COMPILING;
        (INSTRUCTIONS_WHILE_COMPILING / size as i32).clamp(least, most)
    }
}
