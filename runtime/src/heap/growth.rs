//! Growing Rust's own collections within the memory limit. Whatever a built-in gathers in
//! proportion to a script's data grows through these, which may collect and may fail.

use crate::{Result, Runtime};
use rustc_hash::FxHashSet;
use std::hash::Hash;

/// What [`Runtime::make_room_for_text`] leaves beyond the room asked for: enough for a few numbers
/// and some punctuation, which can then be written without asking.
const SPARE_TEXT_BYTES: usize = 96;

impl Runtime {
    /// An empty vector that holds `count` items without growing.
    pub fn vector<T>(&self, count: usize) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.reserve(count.saturating_mul(size_of::<T>()))?;
        items.try_reserve_exact(count).map_err(|_| self.out_of_memory())?;
        Ok(items)
    }

    #[inline]
    pub fn make_room_in<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() < more { self.grow_vector(items, more) } else { Ok(()) }
    }

    #[cold]
    fn grow_vector<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        let capacity = items.len().saturating_add(more).max(2 * items.capacity());
        self.reserve(capacity.saturating_mul(size_of::<T>()))?;
        items.try_reserve(more).map_err(|_| self.out_of_memory())
    }

    #[inline]
    pub fn push_to<T>(&self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.make_room_in(items, 1).map(|()| items.push(item))
    }

    /// False if the set has the item already.
    #[inline]
    pub fn insert_in<T: Hash + Eq>(&self, set: &mut FxHashSet<T>, item: T) -> Result<bool> {
        if set.len() == set.capacity() {
            // The table doubles, and has a byte of its own for each item.
            self.reserve(2 * set.len() * (size_of::<T>() + 1))?;
            set.try_reserve(1).map_err(|_| self.out_of_memory())?;
        }
        Ok(set.insert(item))
    }

    /// Makes room for `more` bytes, and for a number and some punctuation after them.
    #[inline]
    pub fn make_room_for_text(&self, out: &mut String, more: usize) -> Result<()> {
        let more = more.saturating_add(SPARE_TEXT_BYTES);
        if out.capacity() - out.len() < more { self.grow_text(out, more) } else { Ok(()) }
    }

    #[cold]
    fn grow_text(&self, out: &mut String, more: usize) -> Result<()> {
        // The buffer doubles, or else its text is about to be copied to the heap.
        self.reserve(out.len().saturating_add(more).saturating_mul(2))?;
        out.try_reserve(more).map_err(|_| self.out_of_memory())
    }
}
