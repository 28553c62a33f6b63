//! Dropping an engine gives back all that it took. This measures the whole process, so it is the
//! only test in its binary.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use steelhead::{Engine, Mode, Value};

const ENGINES: usize = 10_000;
/// One engine in this many compiles, which is slow in a debug build.
const COMPILING_EVERY: usize = 50;

struct Counting;

static LIVE_BYTES: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BYTES.fetch_add(layout.size(), Ordering::Relaxed);
        // SAFETY: this passes on the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.fetch_sub(layout.size(), Ordering::Relaxed);
        // SAFETY: this passes on the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn use_an_engine(number: usize) {
    let (mode, rounds) = match number % COMPILING_EVERY {
        0 => (Mode::Eager, 200),
        1 => (Mode::Jit, 20_000),
        _ => (Mode::Interp, 3),
    };
    let engine = Engine::builder().mode(mode).timeout(Duration::from_secs(600)).build().unwrap();
    engine.register("same", |_, arguments| Ok(arguments[0].clone())).unwrap();
    engine.set("rounds", rounds).unwrap();
    let source = "class Ring { fn init() { this.next = this; this.map = {1: 2 ** 100} } }
        fn twice(n) { 2 * n }
        var (ring, large, total) = (same(Ring()), [0] * 5000, 0)
        for i = 0..rounds { total += twice(1) }
        total";
    assert_eq!(engine.eval(source).unwrap(), Value::Int(2 * rounds));
    assert!(engine.eval("throw ring").is_err());
}

fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

/// Bytes from the allocator, and bytes that are mapped executable, and all that are mapped.
fn footprint(threads: usize) -> [usize; 3] {
    // A dropped engine's compile thread ends after the job in hand.
    let mut waits = (0..30_000).map(|_| std::thread::sleep(Duration::from_millis(10)));
    assert!(waits.any(|()| thread_count() == threads), "a thread has outlived its engine");
    let live = LIVE_BYTES.load(Ordering::Relaxed);
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let size = |line: &str| {
        let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
        usize::from_str_radix(end, 16).unwrap() - usize::from_str_radix(start, 16).unwrap()
    };
    let executable = maps.lines().filter(|line| line.contains("xp ")).map(size).sum();
    [live, executable, maps.lines().map(size).sum()]
}

#[test]
fn ten_thousand_engines_leave_nothing_behind() {
    let threads = thread_count();
    (0..2 * COMPILING_EVERY).for_each(use_an_engine);
    let [live, executable, mapped] = footprint(threads);
    (0..ENGINES).for_each(use_an_engine);
    let after = footprint(threads);
    assert!(after[0] < live + ENGINES, "allocated: {live} bytes, then {}", after[0]);
    assert_eq!(after[1], executable);
    // The system's allocator may add an arena of 64 MiB for a thread.
    assert!(after[2] < mapped + (200 << 20), "mapped: {mapped} bytes, then {}", after[2]);
}
