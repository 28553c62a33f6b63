//! Marking. Stacks are scanned conservatively, objects precisely, and with an explicit work list,
//! so no shape of data can overflow the machine stack. If the system refuses to let that list grow,
//! the objects that it had no room for are found again by their marks. If there is no room even to
//! list what the stacks point to, nothing is collected, and the script is asked to stop.

use super::block::Block;
use super::*;
use crate::object::{Class, Shapes, Visitor};
use crate::platform::declare_readable;
use crate::{Activity, Tag};
use std::collections::TryReserveError;
use std::time::Instant;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// Young objects only.
    Minor,
    Major,
}

/// Marking an object costs about as much as passing over this many values that are not objects.
const VISITS_PER_OBJECT: usize = 16;
/// Values that are looked over together.
const RUN: usize = 32;

/// What the stacks might point to or into.
#[derive(Default)]
struct Found {
    objects: Vec<Object>,
    /// The items of those that are buffers of values. A buffer is traced by its owner, but code
    /// may outlive the owner while it reads the buffer.
    buffers: Vec<Range<usize>>,
    words: usize,
}

struct Marker<'a> {
    state: &'a mut HeapState,
    work: Vec<Object>,
    /// Some object has been marked, and not put on the work list.
    has_overflowed: bool,
    /// The work done, in values looked at.
    visits: usize,
}

impl Runtime {
    #[inline(never)]
    pub(super) fn collect(&self, extent: Extent) {
        let started = Instant::now();
        let activity = self.activity().replace(Activity::Collector);
        let mut state = self.heap.state.borrow_mut();
        state.space.stop_allocating(self.heap.runs.iter().map(|run| run.cursor.take()));
        self.heap.runs.iter().for_each(|run| run.end.set(0));

        // Telling objects from stale pointers needs the marks as they are now.
        let (mut found, mut had_room) = (Found::default(), true);
        self.scan_stacks(|words| {
            had_room = had_room && state.find_objects(words, extent, &mut found).is_ok();
        });
        if !had_room {
            // The script must not try again at each allocation on its way to stopping.
            state.nursery_bytes = state.young_bytes + SMALLEST_NURSERY;
            self.interrupt().request(StopReason::OutOfMemory);
            self.activity().set(activity);
            return;
        }
        let Found { objects: roots, mut buffers, words: stack_words } = found;
        buffers.sort_unstable_by_key(|buffer| buffer.start);
        buffers.dedup();
        for buffer in &buffers {
            state.erase_stale_pointers(buffer.clone());
        }

        let mut remembered = std::mem::take(&mut state.remembered);
        match extent {
            Extent::Minor => remembered.iter().for_each(|object| object.set_mark(0)),
            Extent::Major => {
                state.space.clear_marks();
                state.supply.forget_promises();
                state.mark ^= 3;
                (state.old_bytes, state.old_finalizable) = (0, 0);
                remembered.clone_from(&state.kept);
            }
        }
        let rooted: Vec<Object> =
            state.rooted.iter().filter_map(|root| root.upgrade()?.as_object()).collect();
        let mut marker = Marker {
            state: &mut state,
            work: Vec::new(),
            has_overflowed: false,
            visits: stack_words * VISITS_PER_OBJECT / 4,
        };
        for root in roots.into_iter().chain(rooted).chain(remembered) {
            marker.object(root);
        }
        for address in buffers.into_iter().flat_map(read_words).filter_map(Value::object_address) {
            // SAFETY: every pointer that is left in these buffers is to an object.
            marker.object(unsafe { Object::at(address) });
        }
        self.for_each_root(|value| marker.value(value));
        marker.finish(&self.shapes.borrow());

        let visits = marker.visits;
        self.recent_records.clear();
        self.finalize_dead(&mut state);
        let mark = state.mark;
        state.space.sweep(mark, extent);
        state.plan_next(extent, visits, stack_words * 8);
        state.stats.time += started.elapsed();
        self.activity().set(activity);
    }

    fn finalize_dead(&self, state: &mut HeapState) {
        let mut has_freed_shapes = false;
        let mut survivors = state.old_finalizable;
        for index in state.old_finalizable..state.finalizable.len() {
            let object = state.finalizable[index];
            if object.mark() == state.mark {
                state.old_bytes += object.outside_bytes();
                state.finalizable[survivors] = object;
                survivors += 1;
                continue;
            }
            if let Some(class) = Class::from_object(object) {
                self.shapes.borrow_mut().release(class);
                has_freed_shapes = true;
            }
            // SAFETY: nothing reaches the object, and it is about to leave the list.
            unsafe { object.finalize() };
        }
        state.finalizable.truncate(survivors);
        state.old_finalizable = survivors;
        if has_freed_shapes {
            self.member_cache.clear();
        }
    }
}

impl HeapState {
    /// Adds to `found` each object that a word in the range might point to or into.
    fn find_objects(
        &self,
        words: Range<usize>,
        extent: Extent,
        found: &mut Found,
    ) -> std::result::Result<(), TryReserveError> {
        /// A frame tends to hold the same object several times.
        const RECENT: usize = 8;
        found.words += words.len() / 8;
        for word in read_words(words) {
            let shifted = may_be_tag(word as u16).then_some((word >> Value::TAG_BITS) as usize);
            let top = (word >> (u64::BITS - Value::TAG_BITS)) as u16;
            let plain =
                if may_be_tag(top) { word << Value::TAG_BITS >> Value::TAG_BITS } else { 0 };
            // Optimised loops may hold only a pointer to the end of what they walk.
            let candidates =
                [shifted.unwrap_or(0), plain as usize, (plain as usize).wrapping_sub(1)];
            for address in
                candidates.into_iter().filter(|address| (1 << 16..1 << 48).contains(address))
            {
                let Some(memory) = self.space.object_around(address) else { continue };
                // SAFETY: the space vouches that an object starts there.
                let object = unsafe { Object::at(memory.start) };
                if found.objects.iter().rev().take(RECENT).any(|&recent| recent == object) {
                    continue;
                }
                found.objects.try_reserve(1)?;
                found.objects.push(object);
                if object.kind() == ObjectKind::Values
                    && (object.mark() == 0 || extent == Extent::Major)
                {
                    found.buffers.try_reserve(1)?;
                    found.buffers.push(memory.start + size_of::<Header>()..memory.end);
                }
            }
        }
        Ok(())
    }

    /// Beyond the items in use, a buffer holds whatever was there before. Erasing what only looks
    /// like a pointer lets the rest be marked from where it is, with no list as long as the buffer.
    fn erase_stale_pointers(&self, items: Range<usize>) {
        for (place, word) in items.clone().step_by(8).zip(read_words(items)) {
            if let Some(address) = Value::object_address(word)
                && self.space.object_around(address).is_none_or(|memory| memory.start != address)
            {
                // SAFETY: the place is in a live buffer, and is not in use, or it would be valid.
                unsafe { (place as *mut Value).write(Value::NIL) };
            }
        }
    }

    /// Gives an object the current mark and counts it as old.
    #[inline]
    pub(super) fn make_old(&mut self, object: Object) {
        object.set_mark(self.mark);
        self.old_bytes += if object.has_flag(Header::LARGE) {
            self.space.large_bytes(object.address())
        } else {
            // SAFETY: an object that is not large lives in a block.
            unsafe { Block::containing(object.address()) }.mark(object.address())
        };
    }

    fn plan_next(&mut self, extent: Extent, visits: usize, stack_bytes: usize) {
        (self.young_bytes, self.scanning_credit) = (0, 0);
        match extent {
            Extent::Minor => {
                self.stats.minor_collections += 1;
                let largest = LARGE_NURSERY.max(self.old_bytes / 4).max(stack_bytes * 2);
                let wanted = (visits * NURSERY_BYTES_PER_VISIT).max(self.nursery_bytes / 4 * 3);
                self.nursery_bytes = wanted.clamp(SMALLEST_NURSERY, largest);
            }
            Extent::Major => {
                self.stats.major_collections += 1;
                self.major_at_bytes = self.old_bytes + self.old_bytes.max(SMALLEST_OLD_GROWTH);
                self.space.reuses_short_gaps = self.old_bytes > LARGEST_STRANDING_HEAP;
            }
        }
    }
}

/// Whether the rest of a word with these 16 bits at one end may be an address. A compiler may keep
/// an address with no tag and add that at each use, or keep any step between a value and
/// [`Value::to_unrotated`], whose tags are less by the bias.
fn may_be_tag(bits: u16) -> bool {
    let bias = Value::FLOAT_BIAS as u16;
    bits.wrapping_add(bias) <= Tag::OtherObject as u16 + bias
}

fn read_words(range: Range<usize>) -> impl Iterator<Item = u64> {
    range.step_by(8).map(|address| {
        // SAFETY: callers pass aligned ranges of live stacks or cells. The read is volatile because
        // the words may be padding that Rust never initialised.
        let word = unsafe { (address as *const u64).read_volatile() };
        let copy = std::ptr::from_ref(&word) as usize;
        declare_readable(copy..copy + 8);
        word
    })
}

impl Marker<'_> {
    /// Marks all that the marked objects reach.
    fn finish(&mut self, shapes: &Shapes) {
        self.drain(shapes);
        while std::mem::take(&mut self.has_overflowed) {
            for address in self.state.space.marked_cells_and_large_objects() {
                // SAFETY: the space vouches that an object starts there.
                let object = unsafe { Object::at(address) };
                if object.mark() == self.state.mark {
                    self.work.push(object);
                    self.drain(shapes);
                }
            }
        }
    }

    fn drain(&mut self, shapes: &Shapes) {
        while let Some(object) = self.work.pop() {
            self.visits += VISITS_PER_OBJECT;
            object.trace(shapes, self);
        }
    }

    /// A long list often holds no objects at all, which a run of them shows without a branch for each.
    #[inline(never)]
    fn many_values(&mut self, values: &[Value]) {
        let (runs, rest) = values.as_chunks::<RUN>();
        for run in runs {
            match run.iter().fold(false, |any, value| any | value.as_object().is_some()) {
                true => run.iter().for_each(|&value| self.value(value)),
                false => self.visits += RUN / 4,
            }
        }
        rest.iter().for_each(|&value| self.value(value));
    }

    /// Once refused, the list stays as it is: each refusal costs calls to the system.
    #[cold]
    fn push_to_full_list(&mut self, object: Object) {
        if !self.has_overflowed && self.work.try_reserve(1).is_ok() {
            self.work.push(object);
        } else {
            self.has_overflowed = true;
        }
    }
}

impl Visitor for Marker<'_> {
    #[inline]
    fn value(&mut self, value: Value) {
        self.visits += 1;
        if let Some(object) = value.as_object() {
            self.object(object);
        }
    }

    #[inline]
    fn object(&mut self, object: Object) {
        if object.mark() != self.state.mark {
            self.state.make_old(object);
            if self.work.len() == self.work.capacity() {
                self.push_to_full_list(object);
            } else {
                self.work.push(object);
            }
        }
    }

    #[inline(always)]
    fn values(&mut self, values: &[Value]) {
        if values.len() >= RUN {
            return self.many_values(values);
        }
        self.visits += values.len();
        for object in values.iter().filter_map(|value| value.as_object()) {
            self.object(object);
        }
    }

    fn pending_text(&mut self, bytes: usize) {
        self.state.supply.renew_promise(bytes);
    }
}
