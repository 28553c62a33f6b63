//! Maps, which keep insertion order.
//!
//! Entries stand in a dense array in order of insertion. An open-addressed table of 32-bit slots
//! finds them. A hash's high bits choose the first slot to try and its low bits the step to the next.
//! The low bits of a slot are an entry's position plus one; above them is the rest of its hash, the
//! *tag*, which rejects most wrong entries without touching them. Removal leaves a hole that the next
//! rebuild closes, so it too takes amortised constant time.
//!
//! The header's word is the number of keys.

mod records;

pub(crate) use records::RecentRecords;

use super::*;
use crate::ops::{hash_key, keys_equal};

const EMPTY: u32 = 0;
/// No entry has this slot, as positions stay below half the table's size.
const REMOVED: u32 = u32::MAX;
const SMALLEST_CAPACITY: usize = 4;
/// Entries that a rebuild moves between polls. If keys collide, each passes over all the others.
const ENTRIES_BETWEEN_POLLS: usize = 1 << 10;

/// The table of a map that has never had a key.
static NO_SLOTS: u32 = EMPTY;

static MISSING: Value = Value::UNSET;

handle!(Map, Map, MapBody);

#[repr(C)]
struct MapBody {
    entries: Cell<*mut Entry>,
    slots: Cell<*mut u32>,
    /// The table's size less one.
    mask: Cell<u32>,
    /// The entries that may be used: half as many as there are slots, or none if the table is shared.
    room: Cell<u32>,
    /// Entries in use, holes included.
    used: Cell<u32>,
    /// No entry before this one has a key.
    first: Cell<u32>,
    /// Counts the times that keys were added or removed. It is too wide ever to wrap.
    version: Cell<i64>,
}

/// A hole has the key [`Value::UNSET`].
#[repr(C)]
struct Entry {
    key: Cell<Value>,
    value: Cell<Value>,
}

impl MapBody {
    #[inline]
    fn empty(entries: *mut Entry, slots: *mut u32, mask: u32) -> MapBody {
        MapBody {
            entries: Cell::new(entries),
            slots: Cell::new(slots),
            mask: Cell::new(mask),
            room: Cell::new(0),
            used: Cell::new(0),
            first: Cell::new(0),
            version: Cell::new(0),
        }
    }

    #[inline]
    fn slot(&self, index: u32) -> *mut u32 {
        self.slots.get().wrapping_add((index & self.mask.get()) as usize)
    }

    /// The first slot to try for a hash, and its tag.
    #[inline(always)]
    fn home(&self, hash: u32) -> (u32, u32) {
        let scaled = u64::from(hash) * (u64::from(self.mask.get()) + 1);
        ((scaled >> 32) as u32, scaled as u32)
    }

    /// # Safety
    /// There must be room for another entry. `src/codegen/maps.rs` does the same inline.
    #[inline]
    unsafe fn append(&self, hash: u32, key: Value, value: Value) {
        let position = self.used.get();
        self.used.set(position + 1);
        let (mut index, tag) = self.home(hash);
        // SAFETY: the caller vouches for the entry; slots are masked, and at most half are taken.
        unsafe {
            self.entries
                .get()
                .add(position as usize)
                .write(Entry { key: Cell::new(key), value: Cell::new(value) });
            while !matches!(self.slot(index).read(), EMPTY | REMOVED) {
                index = index.wrapping_add(hash | 1);
            }
            self.slot(index).write(tag | (position + 1));
        }
    }
}

impl Map {
    pub const ENTRIES: usize = BODY + offset_of!(MapBody, entries);
    pub const SLOTS: usize = BODY + offset_of!(MapBody, slots);
    pub const MASK: usize = BODY + offset_of!(MapBody, mask);
    pub const ROOM: usize = BODY + offset_of!(MapBody, room);
    pub const USED: usize = BODY + offset_of!(MapBody, used);
    pub const VERSION: usize = BODY + offset_of!(MapBody, version);
    pub const REMOVED_SLOT: u32 = REMOVED;
    pub const ENTRY_BYTES: usize = size_of::<Entry>();
    pub const ENTRY_KEY: usize = offset_of!(Entry, key);
    pub const ENTRY_VALUE: usize = offset_of!(Entry, value);

    pub fn new(rt: &Runtime) -> Map {
        let object = rt.allocate_small(ObjectKind::Map, 0, Map::FIXED_BYTES);
        let no_slots = (&raw const NO_SLOTS).cast_mut();
        Map::fill(object, MapBody::empty(NonNull::dangling().as_ptr(), no_slots, 0))
    }

    /// It takes that many keys without growing.
    pub fn with_capacity(rt: &Runtime, capacity: usize) -> Result<Map> {
        let map = Map::new(rt);
        if capacity > 0 {
            map.rebuild(rt, capacity)?;
        }
        Ok(map)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.word() as usize
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub fn version(self) -> i64 {
        self.body().version.get()
    }

    #[inline]
    fn entries(&self) -> &[Entry] {
        // SAFETY: the first `used` entries are initialised, and stay put until the next rebuild.
        unsafe {
            std::slice::from_raw_parts(self.body().entries.get(), self.body().used.get() as usize)
        }
    }

    #[inline]
    fn shares_table(self) -> bool {
        self.body().room.get() == 0
    }

    /// The key's hash, and its slot and entry. It never fails for a string or a 64-bit int, which
    /// native code relies on.
    #[inline(always)]
    fn find(&self, rt: &Runtime, key: Value) -> Result<(u32, Option<(*mut u32, &Entry)>)> {
        let hash = hash_key(rt, key)?;
        let (mut index, tag) = self.body().home(hash);
        loop {
            let slot = self.body().slot(index);
            // SAFETY: `slot` masks the index to the table's size.
            let bits = unsafe { slot.read() };
            // An empty or removed slot, or one with another tag, gives a position out of range.
            match self.entries().get((bits ^ tag).wrapping_sub(1) as usize) {
                Some(entry) if entry.key.get() == key || keys_equal(rt, key, entry.key.get())? => {
                    return Ok((hash, Some((slot, entry))));
                }
                None if bits == EMPTY => return Ok((hash, None)),
                _ => index = index.wrapping_add(hash | 1),
            }
        }
    }

    /// What [`Map::place_of`] gives for a key that is not there. It holds [`Value::UNSET`].
    pub fn missing() -> *const Value {
        &raw const MISSING
    }

    /// Where the key's value is, until a key is added or removed.
    #[inline(always)]
    pub fn place_of(self, rt: &Runtime, key: Value) -> Result<*const Value> {
        Ok(self.find(rt, key)?.1.map_or(Map::missing(), |(_, entry)| entry.value.as_ptr()))
    }

    /// For a key that is known not to be there.
    #[inline]
    pub fn add(self, rt: &Runtime, key: Value, value: Value) -> Result<()> {
        self.insert(rt, hash_key(rt, key)?, key, value)?;
        rt.write_barrier(self.0, value);
        Ok(())
    }

    #[inline]
    pub fn get(self, rt: &Runtime, key: Value) -> Result<Option<Value>> {
        Ok(self.find(rt, key)?.1.map(|(_, entry)| entry.value.get()))
    }

    #[inline]
    pub fn set(self, rt: &Runtime, key: Value, value: Value) -> Result<()> {
        match self.find(rt, key)? {
            (_, Some((_, entry))) => entry.value.set(value),
            (hash, None) => self.insert(rt, hash, key, value)?,
        }
        rt.write_barrier(self.0, value);
        Ok(())
    }

    /// Sets each key to the value beside it. The collector must be able to see them.
    pub fn set_all(self, rt: &Runtime, pairs: &[[Value; 2]]) -> Result<()> {
        for &[key, value] in pairs {
            // Each key may be a long string, whose hashing cannot be stopped.
            rt.poll()?;
            self.set(rt, key, value)?;
        }
        Ok(())
    }

    #[inline]
    fn insert(self, rt: &Runtime, hash: u32, key: Value, value: Value) -> Result<()> {
        let body = self.body();
        if body.used.get() >= body.room.get() {
            let spare = if self.shares_table() { 0 } else { self.len() / 2 };
            self.rebuild(rt, self.len() + spare + 1)?;
        }
        // SAFETY: there is room, as the rebuild has just made sure.
        unsafe { body.append(hash, key, value) };
        self.0.set_word(self.0.word() + 1);
        body.version.update(|version| version + 1);
        rt.write_barrier(self.0, key);
        Ok(())
    }

    /// Moves the entries to new buffers with room for at least `wanted`, closing the holes. If that
    /// fails or is stopped, the map stays as it was.
    #[cold]
    fn rebuild(self, rt: &Runtime, wanted: usize) -> Result<()> {
        let capacity = wanted.next_power_of_two().max(SMALLEST_CAPACITY);
        let mask = u32::try_from(capacity * 2 - 1).map_err(|_| rt.out_of_memory())?;
        let slots = allocate_buffer::<u32>(rt, ObjectKind::Bytes, capacity * 2)?;
        let entries = allocate_buffer::<Entry>(rt, ObjectKind::Values, capacity)?;
        let new = MapBody::empty(entries, slots, mask);
        for span in rt.spans(capacity * 2) {
            let span = span?;
            // SAFETY: the span is within the new table.
            unsafe { slots.add(span.start).write_bytes(0, span.len()) };
        }
        for (index, some) in self.entries().chunks(ENTRIES_BETWEEN_POLLS).enumerate() {
            if index > 0 {
                rt.poll()?;
            }
            for entry in some.iter().filter(|entry| entry.key.get() != Value::UNSET) {
                let key = entry.key.get();
                // SAFETY: the new buffers hold `capacity` entries, which is more than there are keys.
                unsafe { new.append(hash_key(rt, key)?, key, entry.value.get()) };
            }
        }
        let body = self.body();
        body.entries.set(entries);
        body.slots.set(slots);
        body.mask.set(mask);
        body.room.set(capacity as u32);
        body.used.set(new.used.get());
        body.first.set(0);
        // SAFETY: both buffers have just been allocated.
        unsafe {
            rt.adopt_buffer(self.0, buffer_of(slots));
            rt.adopt_buffer(self.0, buffer_of(entries));
        }
        Ok(())
    }

    /// Gives the value that the key had.
    pub fn remove(self, rt: &Runtime, key: Value) -> Result<Option<Value>> {
        let (_, Some((slot, entry))) = self.find(rt, key)? else { return Ok(None) };
        if self.shares_table() {
            self.rebuild(rt, self.len())?;
            return self.remove(rt, key);
        }
        // SAFETY: the slot was found in this map's own table.
        unsafe { slot.write(REMOVED) };
        entry.key.set(Value::UNSET);
        let value = entry.value.replace(Value::NIL);
        let body = self.body();
        self.0.set_word(self.0.word() - 1);
        body.version.update(|version| version + 1);
        body.first
            .set(self.entry_from(0).map_or(body.used.get(), |(position, ..)| position as u32));
        // Iterating should cost in proportion to the keys that are left.
        if self.entries().len() > 8 * (self.len() + SMALLEST_CAPACITY) {
            self.rebuild(rt, 2 * self.len())?;
        }
        Ok(Some(value))
    }

    pub fn clear(self) {
        let body = self.body();
        body.version.update(|version| version + 1);
        self.0.set_word(0);
        body.slots.set((&raw const NO_SLOTS).cast_mut());
        [&body.mask, &body.room, &body.used, &body.first]
            .into_iter()
            .for_each(|field| field.set(0));
    }

    /// The position, key and value of the first entry at or after `position`.
    #[inline]
    pub fn entry_from(self, position: usize) -> Option<(usize, Value, Value)> {
        let start = position.max(self.body().first.get() as usize);
        let entries = self.entries().get(start..)?;
        let (skipped, entry) =
            entries.iter().enumerate().find(|(_, entry)| entry.key.get() != Value::UNSET)?;
        Some((start + skipped, entry.key.get(), entry.value.get()))
    }

    /// Keys and values in order. The map may change meanwhile, though then entries may be missed.
    pub fn iter(self) -> impl Iterator<Item = (Value, Value)> {
        std::iter::successors(self.entry_from(0), move |(position, ..)| {
            self.entry_from(position + 1)
        })
        .map(|(_, key, value)| (key, value))
    }

    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        if self.body().mask.get() == 0 {
            return;
        }
        // SAFETY: a map with a table has both buffers, and kept them alive.
        unsafe {
            visitor.object(buffer_of(self.body().slots.get()));
            visitor.object(buffer_of(self.body().entries.get()));
        }
        self.entries()
            .iter()
            .for_each(|entry| visitor.values(&[entry.key.get(), entry.value.get()]));
    }
}
