//! The text of long strings. A buffer only ever grows at its end, so any number of strings can be
//! parts of it. They share its table of where characters start, too, which therefore needs only
//! extending when a string that is being appended to is indexed.

use super::super::*;

/// Characters for each entry of the table.
pub(super) const INDEX_STRIDE: usize = 4;

/// Alive while a string points into it, or while it is on the stack.
#[derive(Clone, Copy)]
pub(in crate::object) struct Buffer(*mut Fields);

/// Followed by `capacity` bytes.
#[repr(C)]
struct Fields {
    used: Cell<u32>,
    capacity: u32,
    /// Null until it is needed.
    offsets: Cell<*mut Offsets>,
}

/// Followed by `capacity` byte offsets, one for each stride of characters.
#[repr(C)]
struct Offsets {
    filled: u32,
    capacity: u32,
}

impl Buffer {
    pub const MOST_BYTES: usize = u32::MAX as usize;

    /// Empty, with room for `capacity` bytes or as many as a string can have.
    pub fn new(rt: &Runtime, capacity: usize) -> Result<Buffer> {
        let capacity = capacity.min(Buffer::MOST_BYTES);
        let object = rt.allocate(ObjectKind::Text, 0, Buffer::object_bytes(capacity))?;
        Ok(Buffer::fill(object, capacity))
    }

    /// The same where nothing can fail, with room for at least `needed` bytes, which were promised.
    pub fn promised(rt: &Runtime, needed: usize, capacity: usize) -> Buffer {
        let capacity = capacity.min(Buffer::MOST_BYTES);
        let (object, bytes) =
            rt.allocate_promised(Buffer::object_bytes(needed), Buffer::object_bytes(capacity));
        Buffer::fill(object, bytes - Buffer::object_bytes(0))
    }

    fn object_bytes(capacity: usize) -> usize {
        BODY + size_of::<Fields>() + capacity
    }

    fn fill(object: Object, capacity: usize) -> Buffer {
        let (fields, offsets) = (object.at_offset::<Fields>(BODY), Cell::default());
        // SAFETY: each caller has just allocated room for the fields and the capacity.
        unsafe { fields.write(Fields { used: Cell::new(0), capacity: capacity as u32, offsets }) };
        Buffer(fields)
    }

    #[inline]
    fn fields(&self) -> &Fields {
        // SAFETY: the buffer is alive.
        unsafe { &*self.0 }
    }

    #[inline]
    pub fn start(self) -> *mut u8 {
        self.0.wrapping_add(1).cast()
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        // SAFETY: so many bytes have been written, and they never change.
        unsafe { std::slice::from_raw_parts(self.start(), self.fields().used.get() as usize) }
    }

    #[inline]
    pub fn room(self) -> usize {
        (self.fields().capacity - self.fields().used.get()) as usize
    }

    #[inline]
    pub fn push(self, more: &[u8]) {
        assert!(more.len() <= self.room());
        let used = &self.fields().used;
        // SAFETY: there is room, and no string covers bytes beyond `used`.
        unsafe { crate::bytes::copy(more, self.start().add(used.get() as usize)) };
        used.set(used.get() + more.len() as u32);
    }

    /// If this is stopped, the text ends in bytes that no string has.
    #[inline]
    pub fn push_or_stop(self, rt: &Runtime, more: &[u8]) -> Result<()> {
        if more.len() <= crate::PIECE {
            self.push(more);
            return Ok(());
        }
        rt.pieces(more).try_for_each(|piece| piece.map(|piece| self.push(piece)))
    }

    /// Fills a new buffer with `pattern` over and over. Its capacity is a multiple of that.
    pub fn fill_with(self, rt: &Runtime, pattern: &[u8]) -> Result<()> {
        let Fields { used, capacity, .. } = self.fields();
        // SAFETY: that is the room there is, and no string points into it yet.
        unsafe { rt.fill(pattern, *capacity as usize, self.start())? };
        used.set(*capacity);
        Ok(())
    }

    #[inline]
    pub fn from_object(object: Object) -> Option<Buffer> {
        (object.kind() == ObjectKind::Text).then(|| Buffer(object.at_offset(BODY)))
    }

    pub fn object(self) -> Object {
        // SAFETY: the fields follow the header of a live buffer.
        unsafe { buffer_of(self.0) }
    }

    /// Where the stride that holds character `index` starts, if the table goes so far.
    #[inline]
    pub fn stride_start(self, index: usize) -> Option<usize> {
        let (table, entry) = (self.fields().offsets.get(), index / INDEX_STRIDE);
        // SAFETY: a table is alive while its buffer is, and has `filled` entries.
        unsafe {
            (entry < table.as_ref()?.filled as usize)
                .then(|| entries_of(table).add(entry).read() as usize)
        }
    }

    /// Extends the table over the first `chars` characters, which are the first `bytes` bytes.
    #[cold]
    pub fn index(self, rt: &Runtime, chars: usize, bytes: usize) -> Result<()> {
        let table = self.table_with_room(rt, chars.div_ceil(INDEX_STRIDE))?;
        // SAFETY: the table has room for each stride of the text. Its entries are at the starts of
        // characters, as is the end of a string.
        unsafe {
            let (entries, filled) = (entries_of(table), (*table).filled as usize);
            let mut entry = filled.saturating_sub(1);
            let start = if filled == 0 { 0 } else { entries.add(entry).read() as usize };
            let text = std::str::from_utf8_unchecked(&self.text()[start..bytes]);
            for (offset, _) in text.char_indices().step_by(INDEX_STRIDE) {
                if (entry + 1).is_multiple_of(crate::PIECE) {
                    rt.poll()?;
                }
                entries.add(entry).write((start + offset) as u32);
                entry += 1;
            }
            (*table).filled = entry as u32;
        }
        Ok(())
    }

    fn table_with_room(self, rt: &Runtime, wanted: usize) -> Result<*mut Offsets> {
        let old = self.fields().offsets.get();
        // SAFETY: a table is alive while its buffer is. The new one has room for all of the old.
        unsafe {
            let (filled, capacity) = old.as_ref().map_or((0, 0), |old| (old.filled, old.capacity));
            if wanted <= capacity as usize {
                return Ok(old);
            }
            let capacity = wanted.max(2 * capacity as usize);
            let words = size_of::<Offsets>() / size_of::<u32>() + capacity;
            let table = allocate_buffer::<u32>(rt, ObjectKind::Bytes, words)?.cast::<Offsets>();
            table.write(Offsets { filled, capacity: capacity as u32 });
            if filled > 0 {
                let known = std::slice::from_raw_parts(entries_of(old), filled as usize);
                rt.copy(known, entries_of(table))?;
            }
            rt.adopt_buffer(self.object(), buffer_of(table));
            self.fields().offsets.set(table);
            Ok(table)
        }
    }

    #[inline]
    pub fn trace(self, visitor: &mut impl Visitor) {
        let table = self.fields().offsets.get();
        if !table.is_null() {
            // SAFETY: the table came from `allocate_buffer`, and was kept alive with the buffer.
            visitor.object(unsafe { buffer_of(table) });
        }
    }
}

#[inline]
fn entries_of(table: *mut Offsets) -> *mut u32 {
    table.wrapping_add(1).cast()
}
