//! Takes samples of the script's thread.
//!
//! A second thread signals it every millisecond. The handler copies raw addresses into one fixed
//! slot, and neither allocates nor locks; the second thread then adds the slot to its totals. Each
//! sample weighs the processor time since the last, so waiting for input counts as nothing. None is
//! taken while the thread compiles, which is no cost of the line that it has stopped at.
//!
//! The system's unwinder takes the handler up through Rust's frames. It ends either at the
//! dispatch loop or at native code, which has no unwind tables but does keep frame pointers.

use crate::bytecode::Function;
use crate::interp::{Frame, Machine};
use rustc_hash::FxHashMap;
use std::cell::{Cell, UnsafeCell};
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use steelhead_runtime::Activity;
use steelhead_runtime::platform::{SampledThread, install_sample_handler, thread_clock, unwind};

const INTERVAL: Duration = Duration::from_millis(1);
/// A thread that has used less than this since the last sample was only woken to take this one.
const LEAST_WEIGHT: Duration = Duration::from_micros(100);
/// Calls kept of each of the two stacks, from the innermost.
const MOST_CALLS: usize = 128;
/// When the timeline has twice this many steps, each two become one.
const TIMELINE_STEPS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Tier {
    #[default]
    Interpreter,
    Native,
    Runtime,
    Collector,
}

/// Addresses, which are given their meaning after the run.
#[derive(Clone, PartialEq, Eq, Hash, Default)]
pub struct Sample {
    pub tier: Tier,
    /// The interpreter's instruction, or 0.
    pub position: usize,
    /// Within native calls, innermost first.
    pub native: Vec<usize>,
    /// The functions of the interpreter's frames, innermost first.
    pub interpreted: Vec<usize>,
}

pub struct Recording {
    pub samples: FxHashMap<Sample, Duration>,
    pub count: u64,
    /// Time by tier, in each step of the run.
    pub timeline: Vec<[Duration; 4]>,
    pub step: Duration,
}

/// The handler owns `contents` while `is_full` is false, and the second thread while it is true.
struct Slot {
    is_full: AtomicBool,
    contents: UnsafeCell<(Sample, Duration)>,
}

// SAFETY: `is_full` hands the contents from one thread to the other.
unsafe impl Sync for Slot {}

struct Subject<'a> {
    machine: &'a Machine,
    native_hull: Arc<[AtomicUsize; 2]>,
    /// Above every frame of the script.
    stack_base: usize,
    last_clock: Cell<Duration>,
    slot: &'a Slot,
}

thread_local! {
    static SUBJECT: Cell<*const Subject<'static>> = const { Cell::new(std::ptr::null()) };
}

/// Must be called on the script stack.
pub fn record<T>(
    machine: &Machine,
    native_hull: Arc<[AtomicUsize; 2]>,
    work: impl FnOnce() -> T,
) -> std::io::Result<(T, Recording)> {
    let room = || Vec::with_capacity(MOST_CALLS);
    let sample = Sample { native: room(), interpreted: room(), ..Sample::default() };
    let slot = Slot { is_full: false.into(), contents: (sample, Duration::ZERO).into() };
    let (is_over, last_clock) = (AtomicBool::new(false), Cell::new(thread_clock()));
    let stack_base = std::ptr::from_ref(&is_over) as usize;
    let subject = Subject { machine, native_hull, stack_base, last_clock, slot: &slot };
    // SAFETY: the handler takes no locks and allocates nothing.
    unsafe { install_sample_handler(on_signal) };
    let thread = SampledThread::current();

    struct Finish<'a>(&'a Machine, &'a AtomicBool);
    impl Drop for Finish<'_> {
        fn drop(&mut self) {
            SUBJECT.set(std::ptr::null());
            self.0.is_sampled.set(false);
            self.1.store(true, Ordering::Release);
        }
    }
    std::thread::scope(|scope| {
        let ticker = std::thread::Builder::new().name("steelhead-sampler".into());
        let ticker = ticker.spawn_scoped(scope, || tick(thread, &slot, &is_over))?;
        let finish = Finish(machine, &is_over);
        machine.is_sampled.set(true);
        SUBJECT.set(std::ptr::from_ref(&subject).cast());
        let result = work();
        drop(finish);
        Ok((result, ticker.join().expect("the sampler does not panic")))
    })
}

fn tick(thread: SampledThread, slot: &Slot, is_over: &AtomicBool) -> Recording {
    let (samples, timeline) = Default::default();
    let (mut recording, start) =
        (Recording { samples, count: 0, timeline, step: INTERVAL }, Instant::now());
    let mut signalled_at = Duration::ZERO;
    loop {
        std::thread::sleep(INTERVAL);
        if slot.is_full.load(Ordering::Acquire) {
            // SAFETY: the slot is full, so the handler leaves it alone.
            let (sample, weight) = unsafe { &*slot.contents.get() };
            recording.add(sample, *weight, signalled_at);
            slot.is_full.store(false, Ordering::Release);
        }
        if is_over.load(Ordering::Acquire) {
            return recording;
        }
        signalled_at = start.elapsed();
        // SAFETY: that thread waits for this one to end, and has a handler for the signal.
        unsafe { thread.signal() };
    }
}

impl Recording {
    fn add(&mut self, sample: &Sample, weight: Duration, at: Duration) {
        self.count += 1;
        *self.samples.entry(sample.clone()).or_default() += weight;
        while at >= self.step * 2 * TIMELINE_STEPS as u32 {
            let merge = |pair: &[[Duration; 4]]| {
                std::array::from_fn(|tier| pair.iter().map(|step| step[tier]).sum())
            };
            self.timeline = self.timeline.chunks(2).map(merge).collect();
            self.step *= 2;
        }
        let index = at.div_duration_f64(self.step) as usize;
        self.timeline.resize(self.timeline.len().max(index + 1), Default::default());
        self.timeline[index][sample.tier as usize] += weight;
    }
}

extern "C" fn on_signal(_: c_int) {
    // SAFETY: the pointer is set only while `record`, further up this thread, holds the subject.
    let Some(subject) = (unsafe { SUBJECT.get().as_ref() }) else { return };
    if subject.slot.is_full.load(Ordering::Acquire) {
        return;
    }
    let weight = thread_clock().saturating_sub(subject.last_clock.get());
    if weight >= LEAST_WEIGHT && subject.machine.rt.activity().get() != Activity::Compiler {
        // SAFETY: the slot is not full, so the other thread leaves it alone.
        let contents = unsafe { &mut *subject.slot.contents.get() };
        subject.fill(&mut contents.0);
        contents.1 = weight;
        subject.slot.is_full.store(true, Ordering::Release);
    }
    subject.last_clock.set(thread_clock());
}

impl Subject<'_> {
    fn is_native(&self, address: usize) -> bool {
        let [lowest, highest] = &*self.native_hull;
        (lowest.load(Ordering::Relaxed)..highest.load(Ordering::Relaxed)).contains(&address)
    }

    /// Stays within the vectors' capacity.
    fn fill(&self, sample: &mut Sample) {
        let (rt, end) = (&self.machine.rt, unwind(Machine::sampled_dispatch_address()));
        let is_native = !end.is_dispatch && self.is_native(end.address);
        sample.tier = match rt.activity().get() {
            Activity::Collector => Tier::Collector,
            _ if end.was_interrupted && is_native => Tier::Native,
            _ if end.was_interrupted && end.is_dispatch => Tier::Interpreter,
            _ => Tier::Runtime,
        };
        sample.position = if is_native { 0 } else { self.machine.position.get() as usize };
        sample.native.clear();
        if is_native {
            let callers = self.native_callers(end.frame_pointer);
            sample.native.extend([end.address].into_iter().chain(callers).take(MOST_CALLS));
        }
        let innermost = Some(rt.frames.current()).filter(|frame| !frame.is_null());
        // SAFETY: a frame has its header and its closure for as long as it or a callee is current.
        let functions = unsafe {
            std::iter::successors(innermost.map(Frame::at), |frame| frame.outer())
                .map(|frame| frame.function() as *const Function as usize)
        };
        sample.interpreted.clear();
        sample.interpreted.extend(functions.take(MOST_CALLS));
    }

    fn native_callers(&self, mut frame_pointer: usize) -> impl Iterator<Item = usize> {
        let mut lowest = std::ptr::from_ref(&frame_pointer) as usize;
        std::iter::from_fn(move || {
            // In a prologue the register may still hold anything.
            let is_on_stack = (lowest..self.stack_base - 16).contains(&frame_pointer);
            if !is_on_stack || !frame_pointer.is_multiple_of(8) {
                return None;
            }
            // SAFETY: both words lie between this handler's frame and `record`'s, on one stack.
            let [caller, address] = unsafe { (frame_pointer as *const [usize; 2]).read_volatile() };
            (lowest, frame_pointer) = (frame_pointer + 16, caller);
            Some(address.wrapping_sub(1)).filter(|&address| self.is_native(address))
        })
    }
}
