//! When to compile.

use crate::bytecode::{Function, Instr};
use crate::interp::{Frame, Machine, Resume, Tiering};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

const POLL_INTERVAL: i32 = 1000;

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Mode {
    #[default]
    Jit,
    Interp,
    Eager,
}

#[derive(Default)]
pub struct Settings {
    pub mode: Mode,
    pub disabled_passes: Vec<String>,
    pub stress_deopt: Option<u64>,
    pub perf_map: bool,
}

#[derive(Default)]
pub struct Statistics {
    pub functions_compiled: u64,
    pub loops_compiled: u64,
    pub native_entries: u64,
    pub deoptimisations: u64,
    pub compile_time: Duration,
    pub exits_by_reason: Vec<(&'static str, u64)>,
}

pub struct Event {
    pub at: Instant,
    pub function: *const Function,
    pub instruction: u32,
    pub kind: EventKind,
}

pub enum EventKind {
    Compiled { is_loop: bool, version: u32, time: Duration },
    Exit { reason: &'static str, count: u64 },
    TooLarge,
}

#[derive(Clone, Copy)]
pub enum Stage {
    Ir,
    Clif,
    Asm,
}

pub fn pass_names() -> Vec<&'static str> {
    Vec::new()
}

pub struct Jit;

impl Jit {
    pub fn new(_: Settings) -> Rc<Jit> {
        Rc::new(Jit)
    }

    pub fn discard_all(&self, _: &Machine) {}

    pub fn make_interruptible(&self, _: &Machine) {}

    pub fn take_warning(&self) -> Option<String> {
        None
    }

    pub fn statistics(&self) -> Statistics {
        Statistics::default()
    }

    pub fn events(&self) -> Vec<Event> {
        Vec::new()
    }

    pub fn code_ranges(&self) -> Vec<Range<usize>> {
        Vec::new()
    }

    pub fn code_hull(&self) -> Arc<[AtomicUsize; 2]> {
        Arc::default()
    }

    pub fn locate(&self, _: usize) -> Option<(*const Function, u32)> {
        None
    }

    pub fn listing(
        &self,
        _: &Machine,
        _: &Function,
        _: Option<u32>,
        _: Stage,
        _: Option<&str>,
    ) -> Result<String, String> {
        Err("there is no compiler".into())
    }
}

impl Tiering for Jit {
    fn arm(&self, _: &Function) {}

    fn function_is_hot(&self, _: &Machine, function: &Function) {
        function.countdown.set(POLL_INTERVAL);
    }

    fn loop_is_hot(&self, _: &Machine, _: Frame, back_edge: &Instr) -> Option<Resume> {
        back_edge.op.countdown()?.set(POLL_INTERVAL);
        None
    }
}
