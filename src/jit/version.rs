//! One compilation of a unit, and what its exits teach.

use super::thresholds::*;
use super::{Jit, Mode};
use crate::bytecode::{Function, Seen, TypedEntry};
use crate::codegen::{Code, ExitPoint};
use crate::interp::{Frame, Machine};
use crate::ir::{ExitReason, FunctionRef};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use steelhead_runtime::Runtime;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Unit {
    pub function: FunctionRef,
    /// Of a loop; `None` for the whole function.
    pub header: Option<u32>,
    /// Of the function's typed entry point, if that is what is compiled.
    pub typed_index: Option<usize>,
}

/// Native code has this one's address, and hands it to every exit.
pub(super) struct Version {
    pub unit: Unit,
    /// Grows from version to version, and with it the exits that it takes to replace one.
    backoff: u32,
    pub jit: *const Jit,
    pub machine: *const Machine,
    warm_up: Cell<i64>,
    /// With how often each exit has been taken.
    finished: OnceCell<(Code, Box<[Cell<u64>]>)>,
    deoptimisations: Cell<u64>,
    /// Set once it has exited too often.
    has_learnt: OnceCell<bool>,
}

/// The way into a unit's code.
pub(super) struct Entry {
    pub address: *const u8,
    pub is_bulky: bool,
}

impl Entry {
    /// Whether the stacks allow the code to run now. If not, the interpreter carries on, and raises
    /// the error at a call if one is due.
    pub fn has_room(&self, rt: &Runtime) -> bool {
        let is_too_deep = self.is_bulky && rt.stack_is_deep();
        !is_too_deep && !rt.frames.is_overdrawn()
    }
}

impl Unit {
    pub fn function(function: &Function) -> Unit {
        Unit { function: FunctionRef::new(function), header: None, typed_index: None }
    }

    pub fn of_loop(function: &Function, header: u32) -> Unit {
        Unit { header: Some(header), ..Unit::function(function) }
    }

    pub fn typed_entry<'a>(self) -> Option<&'a TypedEntry> {
        // SAFETY: units are looked into only on their engine's thread.
        Some(unsafe { self.function.get() }.typed_entry(self.typed_index?))
    }
}

impl Version {
    pub fn new(jit: &Jit, machine: &Machine, unit: Unit, backoff: u32) -> Rc<Version> {
        Rc::new(Version {
            unit,
            backoff,
            jit,
            machine,
            warm_up: Cell::new(WARM_UP_TICKS),
            finished: OnceCell::new(),
            deoptimisations: Cell::new(0),
            has_learnt: OnceCell::new(),
        })
    }

    pub fn function<'a>(&self) -> &'a Function {
        // SAFETY: a version cannot leave its engine's thread.
        unsafe { self.unit.function.get() }
    }

    pub fn warm_up_address(&self) -> usize {
        self.warm_up.as_ptr() as usize
    }

    /// Gives the code's entry point.
    pub fn finish(&self, code: Code) -> *const u8 {
        let counts = vec![Cell::new(0); code.exits.points.len()].into();
        self.finished.get_or_init(|| (code, counts));
        self.entry()
    }

    fn finished(&self) -> &(Code, Box<[Cell<u64>]>) {
        self.finished.get().expect("only finished versions are installed")
    }

    pub fn code(&self) -> &Code {
        &self.finished().0
    }

    pub fn entry(&self) -> *const u8 {
        self.code().executable.range.start as *const u8
    }

    /// The exits through which it has deoptimised, and how often.
    pub fn exits_taken(&self) -> impl Iterator<Item = (&ExitPoint, u64)> {
        let (code, counts) = self.finished();
        code.exits.points.iter().zip(counts.iter().map(Cell::get)).filter(|&(_, count)| count > 0)
    }
}

impl Jit {
    /// Counts an exit that is being taken, and has the unit compiled again if that is due. For a
    /// loop, `frame` is the one that it runs in.
    pub(super) fn note_exit(
        &self,
        machine: &Machine,
        version: &Version,
        point: usize,
        frame: Option<Frame>,
    ) {
        let (code, counts) = version.finished();
        let reason = code.exits.points[point].reason;
        if reason == ExitReason::Warm && self.is_installed(version) {
            self.uninstall(version);
        }
        if !reason.is_deoptimisation() && reason != ExitReason::FirstCatch {
            return;
        } else if self.stress.as_ref().is_some_and(Stress::has_struck) {
            return self.records.deoptimised("stress");
        }
        self.records.deoptimised(reason.name());
        self.install_finished();
        let earlier = version.deoptimisations.replace(version.deoptimisations.get() + 1);
        if self.is_installed(version) {
            self.judge(machine, version, earlier, frame);
        }
        counts[point].update(|count| count + 1);
    }

    /// The interpreter has not yet seen what causes the present exit, so only `earlier` ones count.
    fn judge(&self, machine: &Machine, version: &Version, earlier: u64, frame: Option<Frame>) {
        let tolerated =
            if self.mode.get() == Mode::Eager { EAGERLY_TOLERATED_EXITS } else { TOLERATED_EXITS };
        let tolerated = tolerated << version.backoff.saturating_sub(PROMPT_VERSIONS);
        if earlier == tolerated / 2 {
            self.fade(version.unit);
        }
        let is_storm = earlier >= tolerated * STORM_FACTOR;
        if earlier < tolerated || !is_storm && self.is_busy() {
            return;
        }
        let has_learnt = *version.has_learnt.get_or_init(|| self.learn_from_exits(version));
        self.compile(machine, version.unit, frame);
        if is_storm && has_learnt && self.is_installed(version) {
            self.uninstall(version);
        }
    }

    /// Says whether there is anything new to compile from, and sets the next version's backoff.
    fn learn_from_exits(&self, version: &Version) -> bool {
        let lessons = version.exits_taken().filter(|(point, _)| self.learn_from(point)).count();
        // There is only so much to learn, so versions that learn need not wait ever longer.
        let backoff = match lessons {
            0 => (version.backoff.max(PROMPT_VERSIONS) + 1).min(LONGEST_BACKOFF),
            _ => {
                let points = version.code().exits.points.len();
                let longest = LONGEST_FRUITFUL_BACKOFF.max(points.ilog2()) + PROMPT_VERSIONS;
                longest.min(version.backoff + 1)
            }
        };
        self.units.borrow_mut().entry(version.unit).or_default().backoff = backoff;
        lessons > 0
    }

    /// Usually the interpreter has widened the feedback of a site whose guard failed. Where it has
    /// not, this makes sure that the next version does not fail in the same way. Says whether there
    /// is anything new to compile from.
    fn learn_from(&self, point: &ExitPoint) -> bool {
        let site = point.site;
        // SAFETY: this is the engine's thread.
        let instr = unsafe { site.function.get() }.instr(site.instruction);
        if let ExitReason::LoopEntry(reg) = point.reason {
            return self.bad_guesses.borrow_mut().insert((site.function, site.instruction, reg));
        } else if matches!(point.reason, ExitReason::FirstCatch | ExitReason::Result) {
            // The handler, or the callee, has recorded what happened.
            return true;
        } else if point.reason == ExitReason::Argument {
            instr.feedback.note(Seen::STAYS_MIXED);
        } else if instr.fingerprint() == site.fingerprint {
            instr.feedback.note(if point.hoisted {
                Seen::HOISTED_GUARD_FAILED
            } else if site.is_guess {
                Seen::STAYS_MIXED
            } else {
                Seen::GUARD_FAILED
            });
        }
        instr.fingerprint() != site.fingerprint
    }
}

/// Fails guards at random, to test that every exit restores the right state.
pub(super) struct Stress {
    /// Guards left until one fails. Native code counts it down.
    pub countdown: Cell<u64>,
    random: Cell<u64>,
}

impl Stress {
    const LONGEST_GAP: u64 = 100;

    pub fn new(seed: u64) -> Stress {
        let stress = Stress { countdown: Cell::new(0), random: Cell::new(seed) };
        stress.has_struck();
        stress
    }

    /// Starts the countdown again if it has run out.
    fn has_struck(&self) -> bool {
        let has_struck = self.countdown.get() == 0;
        if has_struck {
            // Knuth's linear congruential generator.
            self.random.update(|state| {
                state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407)
            });
            self.countdown.set(1 + (self.random.get() >> 33) % Stress::LONGEST_GAP);
        }
        has_struck
    }
}
