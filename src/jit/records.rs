//! What the compiler has done, for statistics and profilers.

use super::Jit;
use super::version::{Unit, Version};
use crate::bytecode::Function;
use crate::codegen::Code;
use crate::ir::Obstacle;
use std::cell::RefCell;
use std::fs::File;
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use steelhead_runtime::platform::perf_map_path;

/// Later events are counted but not listed, so an engine that runs for ever does not grow.
const MOST_EVENTS: usize = 10_000;

#[derive(Clone, Default)]
pub struct Statistics {
    pub functions_compiled: u64,
    pub loops_compiled: u64,
    pub deoptimisations: u64,
    pub compile_time: Duration,
    pub exits_by_reason: Vec<(&'static str, u64)>,
}

#[derive(Clone)]
pub struct Event {
    pub function: *const Function,
    pub instruction: u32,
    pub kind: EventKind,
}

#[derive(Clone)]
pub enum EventKind {
    Compiled {
        is_loop: bool,
        at: Instant,
        time: Duration,
    },
    /// One for each exit that has been taken, however often.
    Exit {
        reason: &'static str,
    },
    TooLarge,
    /// Of the loop that starts at the instruction, in code that is still installed.
    NotVectorised(Obstacle),
}

#[derive(Default)]
pub(super) struct Records {
    statistics: RefCell<Statistics>,
    events: RefCell<Vec<Event>>,
    /// The lowest and highest address of any code so far, for a signal handler to read.
    hull: Arc<[AtomicUsize; 2]>,
    perf_map: Option<File>,
}

impl Records {
    pub fn new(writes_perf_map: bool) -> Records {
        let perf_map = writes_perf_map.then(|| {
            _ = std::fs::remove_file(perf_map_path());
            File::options().create_new(true).append(true).open(perf_map_path()).ok()
        });
        Records {
            hull: Arc::new([usize::MAX.into(), 0.into()]),
            perf_map: perf_map.flatten(),
            ..Records::default()
        }
    }

    /// Counts `work` as compile time.
    pub fn timing<T>(&self, work: impl FnOnce() -> T) -> T {
        let (started, result) = (Instant::now(), work());
        self.statistics.borrow_mut().compile_time += started.elapsed();
        result
    }

    fn note(&self, unit: Unit, kind: EventKind) {
        let mut events = self.events.borrow_mut();
        if events.len() < MOST_EVENTS {
            events.push(Event {
                function: unit.function.pointer(),
                instruction: unit.header.unwrap_or(0),
                kind,
            });
        }
    }

    pub fn too_large(&self, unit: Unit) {
        self.note(unit, EventKind::TooLarge);
    }

    pub fn compiled(&self, version: &Version, code: &Code, time: Duration) {
        let (range, statistics) = (&code.executable.range, &mut *self.statistics.borrow_mut());
        statistics.compile_time += time;
        *if version.unit.header.is_some() {
            &mut statistics.loops_compiled
        } else {
            &mut statistics.functions_compiled
        } += 1;
        self.note(
            version.unit,
            EventKind::Compiled {
                is_loop: version.unit.header.is_some(),
                at: Instant::now(),
                time,
            },
        );
        self.hull[0].fetch_min(range.start, Ordering::Relaxed);
        self.hull[1].fetch_max(range.end, Ordering::Relaxed);
        if let Some(mut file) = self.perf_map.as_ref() {
            let line = format!("{:x} {:x} {}\n", range.start, range.len(), title(version.unit));
            _ = file.write_all(line.as_bytes());
        }
    }

    pub fn deoptimised(&self, reason: &'static str) {
        let statistics = &mut *self.statistics.borrow_mut();
        statistics.deoptimisations += 1;
        match statistics.exits_by_reason.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, count)) => *count += 1,
            None => statistics.exits_by_reason.push((reason, 1)),
        }
    }
}

pub(super) fn title(unit: Unit) -> String {
    // SAFETY: units are looked into only on their engine's thread.
    let function = unsafe { unit.function.get() };
    match (unit.header, unit.typed_entry()) {
        (Some(header), _) => format!("{}, loop at line {}", function.name(), function.line(header)),
        (_, Some(entry)) => {
            let parameters = &entry.signature.parameters[..function.info.arity as usize];
            let parameters: Vec<&str> = parameters.iter().map(|passing| passing.name()).collect();
            format!(
                "{}({}) -> {}",
                function.name(),
                parameters.join(", "),
                entry.signature.result.name()
            )
        }
        _ => function.name().to_owned(),
    }
}

impl Jit {
    pub fn statistics(&self) -> Statistics {
        self.records.statistics.borrow().clone()
    }

    pub(super) fn versions(&self) -> Vec<Rc<Version>> {
        let installed = self
            .units
            .borrow()
            .values()
            .filter_map(|state| state.installed.clone())
            .collect::<Vec<_>>();
        [self.replaced.borrow().clone(), installed].concat()
    }

    pub fn events(&self) -> Vec<Event> {
        let mut events = self.records.events.borrow().clone();
        for version in self.versions() {
            events.extend(version.exits_taken().map(|(point, _)| Event {
                function: point.site.function.pointer(),
                instruction: point.site.instruction,
                kind: EventKind::Exit { reason: point.reason.name() },
            }));
            let obstacles = version.code().obstacles.iter().filter(|_| self.is_installed(&version));
            events.extend(obstacles.map(|&(site, obstacle)| Event {
                function: site.function.pointer(),
                instruction: site.instruction,
                kind: EventKind::NotVectorised(obstacle),
            }));
        }
        events
    }

    pub fn code_hull(&self) -> Arc<[AtomicUsize; 2]> {
        self.records.hull.clone()
    }

    /// The function, inlined or not, and the instruction that native code at an address is for.
    pub fn locate(&self, address: usize) -> Option<(*const Function, u32)> {
        let contains = |version: &&Rc<Version>| version.code().executable.range.contains(&address);
        let (units, replaced) = (self.units.borrow(), self.replaced.borrow());
        let version = units
            .values()
            .filter_map(|state| state.installed.as_ref())
            .chain(&*replaced)
            .find(contains)?;
        let (sites, offset) = (&version.code().sites, (address - version.entry() as usize) as u32);
        let site = sites[..sites.partition_point(|&(start, _)| start <= offset)].last();
        let start = (version.unit.function.pointer(), version.unit.header.unwrap_or(0));
        Some(site.map_or(start, |(_, site)| (site.function.pointer(), site.instruction)))
    }
}
