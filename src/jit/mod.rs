//! When to compile, and what becomes of the code.
//!
//! A *unit* is a whole function, one of its typed entry points, or one loop with all that is nested
//! in it. A unit that gets hot has its IR built on the script's thread, and the rest done on the
//! compile thread while the script carries on.
//!
//! If its code then keeps exiting, it is compiled again from the wider feedback, and interpreted
//! meanwhile if the exits come fast. After the first few, each version must exit twice as often as
//! the last before it is replaced, up to a limit while there is something new to compile from. So
//! no script can keep the compiler busy.

mod compiler;
mod countdowns;
mod deoptimise;
mod fading;
mod listing;
mod records;
mod request;
mod thresholds;
mod version;

pub use listing::Stage;
pub use records::{Event, EventKind};

use crate::bytecode::Function;
use crate::codegen::RuntimeLayout;
use crate::interp::{Frame, Machine, Resume};
use crate::ir::passes::Pass;
use crate::ir::{FunctionRef, Unseen};
use compiler::{Compiler, Job, Outcome};
use records::Records;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use steelhead_runtime::Activity;
use version::{Entry, Stress, Unit, Version};

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Mode {
    #[default]
    Jit,
    Interp,
    /// Compiles every function before it first runs, and again once it has feedback.
    Eager,
}

#[derive(Default)]
pub struct Settings {
    pub mode: Mode,
    pub disabled_passes: Vec<String>,
    /// A seed for failing guards at random.
    pub stress_deopt: Option<u64>,
    pub perf_map: bool,
}

pub fn pass_names() -> Vec<&'static str> {
    Pass::ALL.iter().map(|(_, name)| *name).collect()
}

#[derive(Default)]
pub struct Jit {
    mode: Cell<Mode>,
    disabled: Vec<Pass>,
    stress: Option<Stress>,
    /// Loops must notice a request to stop, which costs them a little.
    polls: Cell<bool>,
    /// Feedback fades as if hot units were compiled, though they are not.
    is_rehearsing: Cell<bool>,
    /// Not set up until something is hot.
    compiler: OnceCell<Compiler>,
    units: RefCell<FxHashMap<Unit, UnitState>>,
    /// Replaced versions may still be running, so they are kept until all code is discarded.
    replaced: RefCell<Vec<Rc<Version>>>,
    /// By their jobs' numbers.
    compiling: RefCell<FxHashMap<u64, Rc<Version>>>,
    bad_guesses: RefCell<FxHashSet<(FunctionRef, u32, u32)>>,
    /// What `Liveness::of_loop` needs to know of each function that has had a hot loop.
    register_reads: RefCell<FxHashMap<FunctionRef, Vec<(u32, u32)>>>,
    /// Where the loop that has just been left stopped.
    resume: Cell<Option<Resume>>,
    warning: Cell<Option<String>>,
    records: Records,
}

#[derive(Default)]
struct UnitState {
    installed: Option<Rc<Version>>,
    has_begun: bool,
    has_faded: bool,
    /// Of its next version.
    backoff: u32,
    progress: Progress,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Progress {
    #[default]
    Idle,
    Compiling,
    TooLarge,
}

impl Jit {
    pub fn new(settings: Settings) -> Rc<Jit> {
        let is_disabled =
            |name: &str| settings.disabled_passes.iter().any(|disabled| disabled == name);
        Rc::new(Jit {
            mode: Cell::new(settings.mode),
            disabled: Pass::ALL
                .into_iter()
                .filter_map(|(pass, name)| is_disabled(name).then_some(pass))
                .collect(),
            stress: settings.stress_deopt.map(Stress::new),
            records: Records::new(settings.perf_map),
            ..Jit::default()
        })
    }

    /// Frees all native code, because something that it took for constant is about to change. None
    /// may be running.
    pub fn discard_all(&self, machine: &Machine) {
        let units = self.units.take();
        self.compiling.take();
        // SAFETY: this is the engine's thread.
        units.keys().for_each(|unit| machine.interpret_from_now_on(unsafe { unit.function.get() }));
        self.replaced.take();
    }

    /// Frees the code of a top level that has ended, and so can never run again.
    pub fn discard_top_level(&self, machine: &Machine, function: &Function) {
        let finished = FunctionRef::new(function);
        let headers = function.loops.iter().map(|found| Some(found.header)).chain([None]);
        headers.for_each(|header| {
            _ = self.units.borrow_mut().remove(&Unit { header, ..Unit::function(function) })
        });
        self.compiling.borrow_mut().retain(|_, version| version.unit.function != finished);
        self.replaced.borrow_mut().retain(|version| version.unit.function != finished);
        self.register_reads.borrow_mut().remove(&finished);
        machine.interpret_from_now_on(function);
    }

    /// Makes loops that are compiled from now on notice a request to stop, and has those compiled
    /// before compiled again. This may be called while they run.
    pub fn make_interruptible(&self, machine: &Machine) {
        if !self.polls.replace(true) {
            let may_be_running = self.versions();
            self.discard_all(machine);
            self.replaced.replace(may_be_running);
        }
    }

    /// Why nothing is being compiled, once.
    pub fn take_warning(&self) -> Option<String> {
        self.warning.take()
    }

    /// Nothing queues for the compile thread. A unit asks again if it stays hot, so it is compiled
    /// from fresh feedback, or not at all if its callers have inlined it meanwhile.
    fn is_busy(&self) -> bool {
        !self.compiling.borrow().is_empty()
    }

    /// Starts compiling a unit, unless the compile thread is busy or that cannot be done.
    fn compile(&self, machine: &Machine, unit: Unit, frame: Option<Frame>) {
        let activity = machine.rt.activity().replace(Activity::Compiler);
        self.try_compiling(machine, unit, frame);
        machine.rt.activity().set(activity);
    }

    fn try_compiling(&self, machine: &Machine, unit: Unit, frame: Option<Frame>) {
        let mut units = self.units.borrow_mut();
        let state = units.entry(unit).or_default();
        let has_room = machine.rt.stack_room() >= compiler::STACK_BYTES;
        if state.progress != Progress::Idle || self.mode.get() == Mode::Interp || !has_room {
            return;
        }
        let is_eager = self.mode.get() == Mode::Eager;
        // The countdown runs out again soon, by when the ints that still occur have been seen anew.
        if !state.has_begun
            && !std::mem::replace(&mut state.has_faded, true)
            && !is_eager
            && self.fade(unit)
        {
            return;
        }
        if self.is_busy() {
            return;
        }
        let version = Version::new(self, machine, unit, state.backoff);
        let has_never_run =
            is_eager && !state.has_begun && unit == Unit::function(version.function());
        let unseen =
            if has_never_run { Unseen::WarmUp(version.warm_up_address()) } else { Unseen::Exit };
        let Some(graph) = self.records.timing(|| self.build_graph(machine, unit, frame, unseen))
        else {
            state.progress = Progress::TooLarge;
            return self.records.too_large(unit);
        };
        (state.progress, state.has_begun) = (Progress::Compiling, true);
        drop(units);
        let compiler = self.compiler.get_or_init(|| {
            Compiler::new(RuntimeLayout::of(&machine.rt), self.disabled.clone(), !is_eager)
        });
        let links = self.links(unit, Rc::as_ptr(&version) as usize);
        let number = compiler.submit(Job { graph, links });
        self.compiling.borrow_mut().insert(number, version);
        self.install_finished();
    }

    /// Says whether there was anything to install.
    fn install_finished(&self) -> bool {
        let mut has_installed = false;
        while let Some(Outcome { job, code, time }) =
            self.compiler.get().and_then(Compiler::take_finished)
        {
            // All code may have been discarded since the job began.
            let Some(version) = self.compiling.borrow_mut().remove(&job) else { continue };
            match code {
                Ok(code) => self.install(version, code, time),
                Err(why) if self.mode.replace(Mode::Interp) != Mode::Interp => {
                    self.warning
                        .set(Some(format!("cannot compile, so interpreting instead: {why}")));
                }
                Err(_) => {}
            }
            has_installed = true;
        }
        has_installed
    }

    fn install(&self, version: Rc<Version>, code: crate::codegen::Code, time: std::time::Duration) {
        let (unit, function) = (version.unit, version.function());
        self.records.compiled(&version, &code, time);
        let entry = version.finish(code);
        if let Some(typed) = unit.typed_entry() {
            typed.code.set(entry);
        } else if unit.header.is_none() {
            // SAFETY: the code is this function's, and is taken from its entry before it is freed.
            unsafe { function.info.entry.set(entry) };
        }
        self.hand_over_to(unit);
        let mut units = self.units.borrow_mut();
        let state = units.entry(unit).or_default();
        state.progress = Progress::Idle;
        self.replaced.borrow_mut().extend(state.installed.replace(version));
    }

    fn entry_of(&self, unit: Unit) -> Option<Entry> {
        let units = self.units.borrow();
        let version = units.get(&unit)?.installed.as_ref()?;
        Some(Entry { address: version.entry(), is_bulky: version.code().is_bulky })
    }

    /// Whether it has no code yet, but can have.
    fn awaits_code(&self, unit: Unit) -> bool {
        self.units
            .borrow()
            .get(&unit)
            .is_none_or(|state| state.installed.is_none() && state.progress != Progress::TooLarge)
    }

    fn is_installed(&self, version: &Version) -> bool {
        let units = self.units.borrow();
        let installed = units.get(&version.unit).and_then(|state| state.installed.as_deref());
        installed.is_some_and(|installed| std::ptr::eq(installed, version))
    }

    /// Leaves a unit to the interpreter until it has new code.
    fn uninstall(&self, version: &Version) {
        let installed =
            self.units.borrow_mut().get_mut(&version.unit).and_then(|state| state.installed.take());
        self.replaced.borrow_mut().extend(installed);
        self.hand_back(version.unit);
    }
}
