//! Lets a unit forget what only its first rounds did.
//!
//! A table that starts as ints, or a field that starts as `0`, shows a site an int and then floats
//! for ever. So shortly before a unit is compiled, its mixed sites forget their ints, and the
//! interpreter gets a little time to see them again. A site forgets only once, so this cannot make
//! a unit be compiled again and again.

use super::Jit;
use super::version::Unit;
use crate::ir::passes::Pass;

/// In bytecode instructions: callees up to this size may be inlined, so they fade with the unit.
const LARGEST_FADED_CALLEE: usize = 150;

impl Jit {
    /// Has a run that only interprets leave the feedback that a compiling one would work from.
    pub fn rehearse(&self) {
        self.is_rehearsing.set(true);
    }

    pub(super) fn fade_in_rehearsal(&self, unit: Unit) {
        if self.is_rehearsing.get()
            && !std::mem::replace(
                &mut self.units.borrow_mut().entry(unit).or_default().has_faded,
                true,
            )
        {
            self.fade(unit);
        }
    }

    /// Says whether anything was forgotten.
    pub(super) fn fade(&self, unit: Unit) -> bool {
        if self.disabled.contains(&Pass::Fade) {
            return false;
        }
        // SAFETY: this is the engine's thread.
        let function = unsafe { unit.function.get() };
        let mut has_faded = false;
        for instr in function.region(unit.header).map(|index| function.instr(index)) {
            has_faded |= instr.fade();
            for callee in instr
                .op
                .callees()
                .into_iter()
                .filter(|callee| callee.code.len() <= LARGEST_FADED_CALLEE)
            {
                for instr in &callee.code {
                    has_faded |= instr.fade();
                }
            }
        }
        has_faded
    }
}
