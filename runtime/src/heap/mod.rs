//! Allocation and the write barrier.
//!
//! The heap is generational and never moves an object. A new object has mark 0 and is *young*. A
//! collection gives survivors the current mark, and they keep it: they are *old*, and a minor
//! collection does not look at them again unless the write barrier remembered them.
//!
//! Small objects are bump-allocated from a run of free cells, one run for each cell size. Native
//! code does the same bump inline, through [`Runtime::runs_by_words`].

mod block;
mod collect;
mod growth;
mod limit;
mod space;
mod supply;
#[cfg(test)]
mod tests;

pub use limit::default_memory_limit;

use crate::object::{Handle, Header, List, Object, ObjectKind};
use crate::{Result, Runtime, StopReason, Value};
use block::{BLOCK_BYTES, CELL_SIZES, LARGEST_CELL, size_class};
use space::Space;
use std::cell::{Cell, OnceCell, RefCell};
use std::mem::offset_of;
use std::ops::Range;
use std::rc::{Rc, Weak};
use std::time::Duration;
use supply::Supply;

/// The least that is allocated between collections: small enough to stay in the cache.
const SMALLEST_NURSERY: usize = 4 << 20;
/// The nursery grows in proportion to what the last collection had to look at, which bounds
/// the collector's share of the time whatever the script does.
const NURSERY_BYTES_PER_VISIT: usize = 16;
/// Beyond this, the nursery grows only with the old heap.
const LARGE_NURSERY: usize = 32 << 20;
/// The least that the old heap may grow between full collections.
const SMALLEST_OLD_GROWTH: usize = 16 << 20;
/// What may lie free in blocks that wait for a full collection, before one is due.
const MOST_STRANDED_BYTES: usize = 4 << 20;
/// With more than this alive, a full collection would cost more than allocating from short gaps
/// does.
const LARGEST_STRANDING_HEAP: usize = 1 << 20;
/// A small container is scanned again whole for one store. For a large one the barrier remembers the
/// stored objects instead, until there have been enough of them to pay for a scan at this rate.
const ITEMS_SCANNED_PER_STORE: usize = 32;

#[derive(Clone, Copy, Default, Debug)]
pub struct HeapStats {
    pub minor_collections: u64,
    pub major_collections: u64,
    pub time: Duration,
}

/// Keeps a value alive for as long as the host holds this.
#[derive(Clone)]
pub struct Rooted(Rc<Value>);

impl Rooted {
    pub fn get(&self) -> Value {
        *self.0
    }
}

#[derive(Default)]
#[repr(C)]
pub struct BumpRun {
    cursor: Cell<usize>,
    end: Cell<usize>,
}

impl BumpRun {
    pub const CURSOR: usize = offset_of!(BumpRun, cursor);
    pub const END: usize = offset_of!(BumpRun, end);
}

/// The address of a [`BumpRun`], and the size of its cells.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct SizedRun {
    pub address: usize,
    pub cell_bytes: usize,
}

impl SizedRun {
    pub const ADDRESS: usize = offset_of!(SizedRun, address);
    pub const CELL_BYTES: usize = offset_of!(SizedRun, cell_bytes);
}

#[derive(Default)]
pub(crate) struct Heap {
    runs: [BumpRun; CELL_SIZES.len()],
    runs_by_words: OnceCell<Box<[SizedRun]>>,
    state: RefCell<HeapState>,
    pauses: Cell<u32>,
    stress: Cell<bool>,
}

#[derive(Default)]
struct HeapState {
    space: Space,
    /// What old objects carry. Each full collection switches between 1 and 2, unmarking them all.
    mark: u8,
    /// Objects that the next minor collection must trace.
    remembered: Vec<Object>,
    scanning_credit: usize,
    /// Objects that live as long as the runtime.
    kept: Vec<Object>,
    rooted: Vec<Weak<Value>>,
    /// Objects that own Rust memory, the old ones first.
    finalizable: Vec<Object>,
    old_finalizable: usize,
    young_bytes: usize,
    nursery_bytes: usize,
    old_bytes: usize,
    major_at_bytes: usize,
    limit: Option<usize>,
    supply: Supply,
    stats: HeapStats,
}

impl Heap {
    pub fn new() -> std::io::Result<Heap> {
        let heap = Heap::default();
        let mut state = heap.state.borrow_mut();
        state.space.add_chunk()?;
        state.mark = 1;
        state.nursery_bytes = SMALLEST_NURSERY;
        state.major_at_bytes = SMALLEST_OLD_GROWTH;
        drop(state);
        Ok(heap)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for object in self.state.get_mut().finalizable.drain(..) {
            // SAFETY: the heap is going away, and each object is listed once.
            unsafe { object.finalize() };
        }
    }
}

impl HeapState {
    fn limit(&mut self) -> usize {
        *self.limit.get_or_insert_with(default_memory_limit)
    }

    fn exceeds_limit(&mut self, bytes: usize) -> bool {
        (self.limit.is_some() || bytes > limit::lowest_default_limit()) && bytes > self.limit()
    }

    /// Whether both the limit and the system allow `bytes` more.
    fn has_room(&mut self, bytes: usize) -> bool {
        let heap_bytes = self.old_bytes + self.young_bytes;
        if self.exceeds_limit(heap_bytes.saturating_add(bytes)) || self.space.starved {
            return false;
        }
        // These lists grow where nothing can fail, so there must always be room to double them.
        let lists = size_of_val(&*self.finalizable) + size_of_val(&*self.kept);
        self.supply.take_on_credit(bytes)
            || self.supply.ask(bytes.saturating_add(2 * lists), heap_bytes)
    }

    /// If there is no memory to remember it in, the next collection is a full one, which needs no
    /// remembered objects.
    fn add_remembered(&mut self, object: Object) {
        if self.major_at_bytes > 0 && self.remembered.try_reserve(1).is_ok() {
            self.remembered.push(object);
        } else {
            self.major_at_bytes = 0;
        }
    }
}

impl Runtime {
    /// The largest object that native code may allocate inline.
    pub const LARGEST_SMALL_OBJECT: usize = LARGEST_CELL;

    /// For each size of a small object in words, the run that it is cut from.
    pub fn runs_by_words(&self) -> &[SizedRun] {
        let run = |words: usize| {
            let class = size_class(words * 8);
            let address = std::ptr::from_ref(&self.heap.runs[class]) as usize;
            SizedRun { address, cell_bytes: CELL_SIZES[class] }
        };
        self.heap.runs_by_words.get_or_init(|| (0..=LARGEST_CELL / 8).map(run).collect())
    }

    /// Memory for an object of at most [`Self::LARGEST_SMALL_OBJECT`] bytes. The caller must fill
    /// it in before anything else is allocated. This does not fail: past the memory limit it asks
    /// the script to stop, which it does at its next [`Runtime::poll`].
    #[inline]
    fn allocate_cell(&self, bytes: usize) -> usize {
        let class = size_class(bytes);
        let run = &self.heap.runs[class];
        let cell = run.cursor.get();
        if cell == run.end.get() {
            return self.allocate_from_next_run(class);
        }
        run.cursor.set(cell + CELL_SIZES[class]);
        cell
    }

    /// Memory that native code will fill in at once. Fails if the script has been asked to stop.
    pub fn allocate_cell_or_stop(&self, bytes: usize) -> Result<usize> {
        // The header makes the cell safe for the collector to meet if it is never filled in.
        let cell = self.allocate_small(ObjectKind::Bytes, 0, bytes).address();
        self.poll().map(|()| cell)
    }

    /// Makes a small object as native code would have: a header, and `contents` from `first_offset`.
    /// For a list, each of `contents` has one item of its form in its low bytes.
    ///
    /// # Safety
    /// The parts must make a valid object of this kind.
    pub unsafe fn assemble(
        &self,
        kind: ObjectKind,
        word: u32,
        form: u8,
        bytes: usize,
        first_offset: usize,
        contents: &[u64],
    ) -> Object {
        let object = self.allocate_small(kind, word, bytes);
        object.set_form(form);
        let at = |offset| (object.address() + offset) as *mut u64;
        // SAFETY: the caller vouches that the contents, and a list's own fields, are within `bytes`.
        unsafe {
            let Some(list) = List::from_object(object) else {
                at(first_offset).copy_from(contents.as_ptr(), contents.len());
                return object;
            };
            at(List::LEN).write(contents.len() as u64);
            at(List::ITEMS).write(at(first_offset) as u64);
            for (index, &raw) in contents.iter().enumerate() {
                list.form().write(at(first_offset).cast(), index, raw);
            }
        }
        object
    }

    #[inline(never)]
    fn allocate_from_next_run(&self, class: usize) -> usize {
        let run = &self.heap.runs[class];
        let nearby = self.heap.state.borrow().space.run_in_current_block(class, run.end.get());
        let cells = nearby
            .filter(|_| !self.heap.stress.get())
            .unwrap_or_else(|| self.run_after_making_room(class));
        self.heap.state.borrow_mut().young_bytes += cells.len();
        run.cursor.set(cells.start + CELL_SIZES[class]);
        run.end.set(cells.end);
        cells.start
    }

    #[cold]
    fn run_after_making_room(&self, class: usize) -> Range<usize> {
        let fits = self.make_room(0);
        let HeapState { space, supply, .. } = &mut *self.heap.state.borrow_mut();
        let mapped = space.mapped_bytes();
        let nearby = space.run_in_current_block(class, self.heap.runs[class].end.get());
        let cells = nearby.unwrap_or_else(|| space.run_in_next_block(class));
        supply.take_on_credit(space.mapped_bytes() - mapped);
        if !fits {
            self.interrupt().request(StopReason::OutOfMemory);
        }
        if self.heap.stress.get() { cells.start..cells.start + CELL_SIZES[class] } else { cells }
    }

    /// Collects if a collection is due, and says whether there is room for `bytes` more.
    fn make_room(&self, bytes: usize) -> bool {
        let mut state = self.heap.state.borrow_mut();
        if state.exceeds_limit(bytes) {
            return false;
        }
        let due = state.young_bytes >= state.nursery_bytes || self.heap.stress.get();
        let tight = !state.has_room(bytes);
        let stopping = self.interrupt().requested() == Some(StopReason::OutOfMemory);
        if !(due || tight && !stopping) || self.heap.pauses.get() > 0 || !self.is_entered() {
            return !tight;
        }
        let stressed = self.heap.stress.get()
            && state.stats.minor_collections > 16 * state.stats.major_collections;
        let has_grown = state.old_bytes >= state.major_at_bytes
            || state.space.stranded_bytes >= MOST_STRANDED_BYTES;
        let major = tight || stressed || has_grown;
        drop(state);
        self.collect(if major { collect::Extent::Major } else { collect::Extent::Minor });
        let mut state = self.heap.state.borrow_mut();
        // A heap within a sliver of its limit would do nothing but collect.
        let sliver = if tight { state.old_bytes / 32 } else { 0 };
        state.space.relieve(sliver);
        state.has_room(bytes.saturating_add(sliver))
    }

    /// Fails unless `bytes` more would fit the memory limit, and the system would give them. Work
    /// that takes memory outside the heap asks this first. It may collect.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        if bytes <= LARGEST_CELL || self.make_room(bytes) {
            Ok(())
        } else {
            Err(self.out_of_memory())
        }
    }

    #[inline]
    pub(crate) fn allocate_small(&self, kind: ObjectKind, word: u32, bytes: usize) -> Object {
        // SAFETY: the cell is fresh and has room for a header.
        unsafe { Object::initialize(self.allocate_cell(bytes), Header::new(kind, word)) }
    }

    /// An object of any size, with only its header filled in.
    #[inline]
    pub(crate) fn allocate(&self, kind: ObjectKind, word: u32, bytes: usize) -> Result<Object> {
        self.try_allocate(kind, word, bytes).ok_or_else(|| self.out_of_memory())
    }

    /// The same, but a refusal raises nothing.
    #[inline]
    pub(crate) fn try_allocate(&self, kind: ObjectKind, word: u32, bytes: usize) -> Option<Object> {
        if bytes <= LARGEST_CELL {
            return Some(self.allocate_small(kind, word, bytes));
        }
        self.allocate_large(kind, word, bytes)
    }

    #[cold]
    fn allocate_large(&self, kind: ObjectKind, word: u32, bytes: usize) -> Option<Object> {
        if self.make_room(bytes) { self.take_large(kind, word, bytes) } else { None }
    }

    /// Whether `bytes` more would fit without a collection.
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.heap.state.borrow_mut().has_room(bytes)
    }

    /// Whether the system has room for a buffer of `bytes`. If so, the room is kept free for
    /// [`Runtime::allocate_promised`], for as long as a string may need it.
    pub(crate) fn promise(&self, bytes: usize) -> bool {
        let mut state = self.heap.state.borrow_mut();
        let heap_bytes = state.old_bytes + state.young_bytes;
        state.supply.promise(bytes, heap_bytes)
    }

    /// For a string that is new, and whose promise a collection may have forgotten.
    pub(crate) fn renew_promise(&self, bytes: usize) {
        self.heap.state.borrow_mut().supply.renew_promise(bytes);
    }

    /// A text buffer of `wanted` bytes, and its size. This does not fail: if there is no room, it asks
    /// the script to stop, and gives just the `needed` bytes, which must have been promised.
    pub(crate) fn allocate_promised(&self, needed: usize, wanted: usize) -> (Object, usize) {
        let mut bytes = wanted;
        if !self.make_room(wanted) {
            self.interrupt().request(StopReason::OutOfMemory);
            bytes = needed;
        }
        if bytes <= LARGEST_CELL {
            return (self.allocate_small(ObjectKind::Text, 0, bytes), bytes);
        }
        let refused = || std::alloc::handle_alloc_error(std::alloc::Layout::new::<u8>());
        (self.take_large(ObjectKind::Text, 0, bytes).unwrap_or_else(refused), bytes)
    }

    fn take_large(&self, kind: ObjectKind, word: u32, bytes: usize) -> Option<Object> {
        let address = self.heap.state.borrow_mut().space.allocate_large(bytes)?;
        self.heap.state.borrow_mut().young_bytes += bytes;
        // SAFETY: the memory is fresh and has room for a header.
        let object = unsafe { Object::initialize(address, Header::new(kind, word)) };
        object.set_flag(Header::LARGE);
        Some(object)
    }

    /// Grows a large buffer without a copy where the system can, and perhaps moves it. `None` if
    /// the memory was refused.
    ///
    /// # Safety
    /// The buffer's one owner must hold the only pointer to it, and replace that at once.
    pub(crate) unsafe fn try_grow_large(&self, buffer: Object, bytes: usize) -> Option<Object> {
        let more = bytes - self.heap.state.borrow().space.large_bytes(buffer.address());
        if more > LARGEST_CELL && !self.make_room(more) {
            return None;
        }
        let mut state = self.heap.state.borrow_mut();
        *(if buffer.mark() == 0 { &mut state.young_bytes } else { &mut state.old_bytes }) += more;
        // SAFETY: the caller gives up the old address; buffers are never in the remembered set.
        let address = unsafe { state.space.resize_large(buffer.address(), bytes) };
        // SAFETY: resizing kept the header.
        address.map(|address| unsafe { Object::at(address) })
    }

    /// Has the collector drop the Rust data of `object`, and counts the memory which that holds.
    pub(crate) fn finalize_when_dead(&self, object: Object) {
        let mut state = self.heap.state.borrow_mut();
        state.finalizable.push(object);
        let bytes = object.outside_bytes();
        state.young_bytes += bytes;
        if !state.supply.take_on_credit(bytes) || state.young_bytes >= state.nursery_bytes {
            drop(state);
            if !self.make_room(0) {
                self.interrupt().request(StopReason::OutOfMemory);
            }
            std::hint::black_box(object);
        }
    }

    /// Must follow every store of `value` into `container`.
    #[inline]
    pub fn write_barrier(&self, container: Object, value: Value) {
        if let Some(stored) = value.as_object()
            && container.mark() != 0
            && stored.mark() == 0
        {
            // SAFETY: the marks have just been read.
            unsafe { self.remember(container, stored) };
        }
    }

    /// The slow half of the write barrier.
    ///
    /// # Safety
    /// `container` must be old, and point to `stored`, which must be young.
    #[cold]
    pub unsafe fn remember(&self, container: Object, stored: Object) {
        let mut state = self.heap.state.borrow_mut();
        state.scanning_credit += ITEMS_SCANNED_PER_STORE;
        if container.item_count() > state.scanning_credit {
            stored.set_mark(state.mark);
            state.add_remembered(stored);
        } else {
            // Looking young keeps further stores off this path.
            container.set_mark(0);
            state.scanning_credit -= container.item_count();
            state.add_remembered(container);
        }
    }

    /// The write barrier for giving `owner` a new buffer.
    pub(crate) fn adopt_buffer(&self, owner: Object, buffer: Object) {
        if owner.mark() != 0 && buffer.mark() == 0 {
            self.heap.state.borrow_mut().make_old(buffer);
        }
    }

    /// Keeps `value` alive as long as the runtime, for constants that code refers to.
    pub fn keep(&self, value: Value) -> Value {
        if let Some(object) = value.as_object().filter(|object| !object.has_flag(Header::KEPT)) {
            object.set_flag(Header::KEPT);
            let mut state = self.heap.state.borrow_mut();
            state.kept.push(object);
            state.add_remembered(object);
        }
        value
    }

    pub fn root(&self, value: Value) -> Rooted {
        let rooted = Rc::new(value);
        let all = &mut self.heap.state.borrow_mut().rooted;
        if all.len() == all.capacity() {
            all.retain(|root| root.strong_count() > 0);
            all.reserve(all.len());
        }
        all.push(Rc::downgrade(&rooted));
        Rooted(rooted)
    }

    /// For code that allocates only with the collector paused, and so would never start it.
    pub fn collect_if_due(&self) {
        self.make_room(BLOCK_BYTES);
    }

    /// Runs `work`, which must not call scripts, with the collector paused.
    pub fn without_collecting<T>(&self, work: impl FnOnce() -> T) -> T {
        self.heap.pauses.update(|pauses| pauses + 1);
        let result = work();
        self.heap.pauses.update(|pauses| pauses - 1);
        result
    }

    pub fn set_memory_limit(&self, bytes: usize) {
        self.heap.state.borrow_mut().limit = Some(bytes);
    }

    pub fn memory_limit(&self) -> usize {
        self.heap.state.borrow_mut().limit()
    }

    /// Collects at every allocation from now on, to find missing roots and barriers.
    pub fn stress_collector(&self) {
        self.heap.stress.set(true);
        self.heap.runs.iter().for_each(|run| run.end.set(run.cursor.get()));
    }

    pub fn heap_stats(&self) -> HeapStats {
        self.heap.state.borrow().stats
    }
}
