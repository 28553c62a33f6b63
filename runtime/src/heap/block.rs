//! Blocks: aligned 32 KiB pieces of the heap, each cut into cells of one size.
//!
//! A cell holds an object if its mark bit is set (it survived the last collection) or if it lies
//! below `allocated_to` (the allocator has passed over it since). That is what lets the collector
//! tell a real pointer on the machine stack from a stale one.

use std::cell::Cell;
use std::ops::Range;

pub const BLOCK_BYTES: usize = 32 << 10;
const GRANULE: usize = 8;
const MARK_WORDS: usize = BLOCK_BYTES / GRANULE / 64;
const FIRST_CELL: usize = size_of::<BlockHeader>().next_multiple_of(64);

pub const CELL_SIZES: [usize; 30] = [
    16, 24, 32, 40, 48, 56, 64, 72, 80, 96, 112, 136, 160, 192, 224, 264, 320, 400, 520, 640, 800,
    1032, 1336, 1688, 2056, 2680, 3216, 4136, 5360, 8040,
];
pub const LARGEST_CELL: usize = CELL_SIZES[CELL_SIZES.len() - 1];

/// The index in [`CELL_SIZES`] of the smallest cell that holds `bytes`.
#[inline]
pub fn size_class(bytes: usize) -> usize {
    static CLASSES: [u8; LARGEST_CELL / GRANULE + 1] = {
        let mut classes = [0; LARGEST_CELL / GRANULE + 1];
        let (mut granules, mut class) = (0, 0);
        while granules < classes.len() {
            if granules * GRANULE > CELL_SIZES[class] {
                class += 1;
            }
            classes[granules] = class as u8;
            granules += 1;
        }
        classes
    };
    CLASSES[bytes.div_ceil(GRANULE)] as usize
}

#[repr(C)]
struct BlockHeader {
    /// Zero while the block is unused.
    cell_bytes: Cell<usize>,
    /// Of the last cell.
    end: Cell<usize>,
    allocated_to: Cell<usize>,
    marked_cells: Cell<usize>,
    /// The last full collection left much alive in it.
    is_settled: Cell<bool>,
    marks: [Cell<u64>; MARK_WORDS],
}

#[derive(Clone, Copy)]
pub struct Block(usize);

impl Block {
    /// # Safety
    /// `address` must lie in a block of a heap that outlives the result.
    #[inline]
    pub unsafe fn containing(address: usize) -> Block {
        Block(address & !(BLOCK_BYTES - 1))
    }

    #[inline]
    fn header(&self) -> &BlockHeader {
        // SAFETY: a block starts with its header, for which zeroed memory is a valid state.
        unsafe { &*(self.0 as *const BlockHeader) }
    }

    pub fn cell_bytes(self) -> usize {
        self.header().cell_bytes.get()
    }

    /// Gives a block without marks a new cell size; zero retires it.
    pub fn assign(self, cell_bytes: usize) {
        self.header().cell_bytes.set(cell_bytes);
        self.header()
            .end
            .set(self.0 + BLOCK_BYTES - (BLOCK_BYTES - FIRST_CELL) % cell_bytes.max(1));
    }

    pub fn first_cell(self) -> usize {
        self.0 + FIRST_CELL
    }

    fn end(self) -> usize {
        self.header().end.get()
    }

    pub fn marked_bytes(self) -> usize {
        self.header().marked_cells.get() * self.cell_bytes()
    }

    pub fn is_settled(self) -> bool {
        self.header().is_settled.get()
    }

    pub fn set_settled(self, is_settled: bool) {
        self.header().is_settled.set(is_settled);
    }

    pub fn set_allocated_to(self, address: usize) {
        self.header().allocated_to.set(address);
    }

    #[inline]
    fn mark_bit(&self, cell: usize) -> (&Cell<u64>, u64) {
        let granule = cell % BLOCK_BYTES / GRANULE;
        (&self.header().marks[granule / 64], 1 << (granule % 64))
    }

    /// Marks a cell, and gives its size unless it was marked already.
    #[inline]
    pub fn mark(self, cell: usize) -> usize {
        let (word, bit) = self.mark_bit(cell);
        if word.get() & bit != 0 {
            return 0;
        }
        word.set(word.get() | bit);
        self.header().marked_cells.update(|count| count + 1);
        self.cell_bytes()
    }

    fn is_marked(self, cell: usize) -> bool {
        let (word, bit) = self.mark_bit(cell);
        word.get() & bit != 0
    }

    pub fn marked_cells(self) -> impl Iterator<Item = usize> {
        let cells = (self.first_cell()..self.end()).step_by(self.cell_bytes());
        cells.filter(move |&cell| self.is_marked(cell))
    }

    pub fn clear_marks(self) {
        self.header().marks.iter().for_each(|word| word.set(0));
        self.header().marked_cells.set(0);
    }

    /// The first stretch of unmarked cells at or after the cell `from`.
    #[inline]
    pub fn free_run(self, mut from: usize) -> Option<Range<usize>> {
        let end = self.end();
        while from < end && self.is_marked(from) {
            from += self.cell_bytes();
        }
        if from >= end {
            return None;
        }
        let granule = (from - self.0) / GRANULE;
        let mut wanted = u64::MAX << (granule % 64);
        for (index, word) in self.header().marks.iter().enumerate().skip(granule / 64) {
            let marks = word.get() & wanted;
            if marks != 0 {
                return Some(
                    from..self.0 + (index * 64 + marks.trailing_zeros() as usize) * GRANULE,
                );
            }
            wanted = u64::MAX;
        }
        Some(from..end)
    }

    /// The cell around `address`, if it holds an object.
    pub fn object_around(self, address: usize) -> Option<Range<usize>> {
        let bytes = self.cell_bytes();
        if bytes == 0 || address < self.first_cell() || address >= self.end() {
            return None;
        }
        let cell = address - (address - self.first_cell()) % bytes;
        (cell < self.header().allocated_to.get() || self.is_marked(cell))
            .then_some(cell..cell + bytes)
    }
}
