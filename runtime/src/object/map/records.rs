//! Records: maps that come from literals with the same string keys, and share one table.
//!
//! In a loop, `{"x": x, "y": y}` has the same keys each time, and so would build the same table.
//! Instead it takes the table of an earlier record, and allocates only its own two entries. That
//! saves the hashing, and about half of the memory.
//!
//! It is sound because a table depends only on the keys and their order, and a shared one is never
//! written: a record has no room, so adding or removing a key first gives it buffers of its own.

use super::*;
use crate::ops::hash_word;

/// A larger literal is seldom made twice.
const MOST_KEYS: usize = 32;
const REMEMBERED: usize = 32;

/// The buffers of some recent records. It keeps nothing alive, so each collection must empty it.
#[derive(Default)]
pub(crate) struct RecentRecords([Cell<Option<Layout>>; REMEMBERED]);

#[derive(Clone, Copy)]
struct Layout {
    entries: *const [Entry],
    slots: *mut u32,
    mask: u32,
}

impl RecentRecords {
    pub(crate) fn clear(&self) {
        self.0.iter().for_each(|layout| layout.set(None));
    }

    /// Literals often start alike, as with `"type"`, so the last key counts too.
    #[inline]
    fn place_for(&self, pairs: &[[Value; 2]]) -> &Cell<Option<Layout>> {
        let [first, last] = [0, pairs.len() - 1].map(|position| pairs[position][0].bits());
        let hash = hash_word(first ^ last.rotate_right(8) ^ pairs.len() as u64);
        &self.0[(hash >> (u32::BITS - REMEMBERED.ilog2())) as usize]
    }
}

impl Map {
    /// The map of a literal, from keys and values that the collector must be able to see.
    #[inline]
    pub fn literal(rt: &Runtime, pairs: &[[Value; 2]]) -> Result<Map> {
        if !(1..=MOST_KEYS).contains(&pairs.len()) || !pairs[0][0].is(Kinds::STRING) {
            return Map::with_own_table(rt, pairs);
        }
        let place = rt.recent_records.place_for(pairs);
        if let Some(layout) = place.get() {
            // SAFETY: nothing has been freed since these were a record's, whose keys never change.
            let entries = unsafe { &*layout.entries };
            if entries.iter().map(|entry| entry.key.get()).eq(pairs.iter().map(|&[key, _]| key)) {
                return Map::with_table_of(rt, layout, pairs);
            }
        }
        let map = Map::with_own_table(rt, pairs)?;
        // A literal that repeats a key has fewer entries than pairs.
        if map.len() == pairs.len() {
            let MapBody { slots, mask, room, .. } = map.body();
            room.set(0);
            place.set(Some(Layout {
                entries: map.entries(),
                slots: slots.get(),
                mask: mask.get(),
            }));
        }
        Ok(map)
    }

    fn with_own_table(rt: &Runtime, pairs: &[[Value; 2]]) -> Result<Map> {
        let map = Map::with_capacity(rt, pairs.len())?;
        map.set_all(rt, pairs)?;
        Ok(map)
    }

    #[inline]
    fn with_table_of(rt: &Runtime, layout: Layout, pairs: &[[Value; 2]]) -> Result<Map> {
        let map = Map::new(rt);
        let entries = allocate_buffer::<Entry>(rt, ObjectKind::Values, pairs.len())?;
        // A collection that made the map old did the same to the pairs and the table, so only the
        // entries' buffer needs a barrier.
        // SAFETY: the buffer is new, and has an entry for each pair.
        unsafe {
            for (position, &[key, value]) in pairs.iter().enumerate() {
                entries.add(position).write(Entry { key: Cell::new(key), value: Cell::new(value) });
            }
            rt.adopt_buffer(map.0, buffer_of(entries));
        }
        let body = map.body();
        body.entries.set(entries);
        body.slots.set(layout.slots);
        body.mask.set(layout.mask);
        body.used.set(pairs.len() as u32);
        map.0.set_word(pairs.len() as u32);
        Ok(map)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_shares_its_table_and_is_no_younger_than_its_entries() {
        let rt = Runtime::for_test();
        let test = || -> Result<()> {
            let pairs = [[rt.keep(rt.string("key")?), Value::NIL]];
            rt.stress_collector();
            let (first, second) = (Map::literal(&rt, &pairs)?, Map::literal(&rt, &pairs)?);
            assert_eq!(first.body().slots.get(), second.body().slots.get());
            // SAFETY: the map has entries, and is alive.
            let entries = unsafe { buffer_of(second.body().entries.get()) };
            assert_eq!(second.0.mark(), entries.mark());
            Ok(())
        };
        assert!(rt.enter(|| test().is_ok()).unwrap());
    }
}
