//! Where objects live: blocks for the small ones, the system allocator for the large ones.

use super::block::{BLOCK_BYTES, Block, CELL_SIZES};
use super::collect::Extent;
use crate::object::Object;
use crate::platform::{Mapping, prefer_huge_pages};
use std::alloc::{self, Layout};
use std::collections::BTreeMap;
use std::ops::Range;

const HUGE_PAGE: usize = 2 << 20;
const CHUNK_BYTES: usize = 32 << 20;
/// Untouched blocks kept in hand, so that a script can still be stopped in good order when the
/// system has no more memory to give.
const RESERVE_BLOCKS: usize = 64;
/// A block fuller than this is not worth searching for gaps.
const REUSE_BELOW_BYTES: usize = BLOCK_BYTES / 2;
/// Beyond this its gaps are short, and going from one to the next slows allocation. What has
/// survived only minor collections is often dead, so such a block waits for a full one.
const STRANDED_FROM_BYTES: usize = BLOCK_BYTES / 32;

#[derive(Default)]
struct SizeClass {
    current: Option<Block>,
    reusable: Vec<Block>,
}

#[derive(Default)]
pub struct Space {
    /// Sorted by address.
    chunks: Vec<(Range<usize>, Mapping)>,
    untouched: Vec<Block>,
    empty: Vec<Block>,
    classes: [SizeClass; CELL_SIZES.len()],
    /// Blocks allocated from since the last collection.
    young: Vec<Block>,
    full: Vec<Block>,
    /// Sizes by address.
    large: BTreeMap<usize, usize>,
    young_large: Vec<usize>,
    /// Free in the blocks that wait for a full collection.
    pub stranded_bytes: usize,
    /// No block is to wait.
    pub reuses_short_gaps: bool,
    /// The system refused memory, and the reserve is in use.
    pub starved: bool,
}

impl Space {
    /// More free cells in a class's current block, whose last run ended at `after`.
    #[inline]
    pub fn run_in_current_block(&self, class: usize, after: usize) -> Option<Range<usize>> {
        self.classes[class].current?.free_run(after)
    }

    /// The first free cells of another block.
    pub fn run_in_next_block(&mut self, class: usize) -> Range<usize> {
        if let Some(block) = self.classes[class].current {
            block.set_allocated_to(usize::MAX);
        }
        loop {
            let block =
                self.classes[class].reusable.pop().unwrap_or_else(|| self.empty_block(class));
            self.young.push(block);
            if let Some(run) = block.free_run(block.first_cell()) {
                self.classes[class].current = Some(block);
                return run;
            }
        }
    }

    fn empty_block(&mut self, class: usize) -> Block {
        if self.empty.is_empty() && self.untouched.len() <= RESERVE_BLOCKS {
            self.starved = self.add_chunk().is_err();
        }
        let Some(block) = self.empty.pop().or_else(|| self.untouched.pop()) else {
            alloc::handle_alloc_error(Layout::new::<[u8; BLOCK_BYTES]>())
        };
        block.assign(CELL_SIZES[class]);
        block
    }

    /// Ends starvation if there are `bytes` of free blocks beyond the reserve, or more can be had.
    pub fn relieve(&mut self, bytes: usize) {
        let free = self.empty.len() + self.untouched.len();
        if self.starved {
            self.starved =
                free <= RESERVE_BLOCKS + bytes / BLOCK_BYTES && self.add_chunk().is_err();
        }
    }

    pub fn mapped_bytes(&self) -> usize {
        self.chunks.len() * CHUNK_BYTES
    }

    pub fn add_chunk(&mut self) -> std::io::Result<()> {
        let mapping = Mapping::new(CHUNK_BYTES + HUGE_PAGE)?;
        let start = mapping.start().next_multiple_of(HUGE_PAGE);
        // A short script should not wait for a huge page to be cleared.
        let small_pages = if self.chunks.is_empty() { HUGE_PAGE } else { 0 };
        prefer_huge_pages(start + small_pages, CHUNK_BYTES - small_pages);
        let blocks = (0..CHUNK_BYTES / BLOCK_BYTES).rev().map(|index| start + index * BLOCK_BYTES);
        // SAFETY: the addresses lie in the mapping, which the space keeps until it is dropped.
        self.untouched.splice(0..0, blocks.map(|address| unsafe { Block::containing(address) }));
        let position = self.chunks.partition_point(|(range, _)| range.start < start);
        self.chunks.insert(position, (start..start + CHUNK_BYTES, mapping));
        Ok(())
    }

    /// Records how far each class has allocated, before a collection.
    pub fn stop_allocating(&mut self, cursors: impl Iterator<Item = usize>) {
        for (class, cursor) in self.classes.iter_mut().zip(cursors) {
            if let Some(block) = class.current.take() {
                block.set_allocated_to(cursor);
            }
        }
    }

    pub fn allocate_large(&mut self, bytes: usize) -> Option<usize> {
        // SAFETY: a large object's size is not zero.
        let address = unsafe { alloc::alloc(large_layout(bytes)?) } as usize;
        self.add_large(address, bytes)
    }

    /// Resizes a large object, which may move it. On failure it stays as it was.
    ///
    /// # Safety
    /// Nothing may use the old address afterwards.
    pub unsafe fn resize_large(&mut self, address: usize, bytes: usize) -> Option<usize> {
        large_layout(bytes)?;
        let layout = large_layout(self.large[&address])?;
        // SAFETY: the table says that `address` was allocated with `layout`.
        let moved = unsafe { alloc::realloc(address as *mut u8, layout, bytes) } as usize;
        if moved != 0 {
            self.large.remove(&address);
        }
        self.add_large(moved, bytes)
    }

    fn add_large(&mut self, address: usize, bytes: usize) -> Option<usize> {
        if address == 0 {
            return None;
        }
        if bytes >= 2 * HUGE_PAGE {
            prefer_huge_pages(address, bytes);
        }
        self.large.insert(address, bytes);
        self.young_large.push(address);
        Some(address)
    }

    pub fn large_bytes(&self, address: usize) -> usize {
        self.large[&address]
    }

    /// The memory of the object that `address` points into, if it points into one.
    #[inline]
    pub fn object_around(&self, address: usize) -> Option<Range<usize>> {
        let position = self.chunks.partition_point(|(range, _)| range.end <= address);
        if self.chunks.get(position).is_some_and(|(range, _)| range.contains(&address)) {
            // SAFETY: the address is inside one of this space's chunks.
            return unsafe { Block::containing(address) }.object_around(address);
        }
        let (&start, &bytes) = self.large.range(..=address).next_back()?;
        (address < start + bytes).then_some(start..start + bytes)
    }

    /// Their addresses.
    pub fn marked_cells_and_large_objects(&self) -> impl Iterator<Item = usize> + use<> {
        let reusable = self.classes.iter().flat_map(|class| &class.reusable);
        let blocks: Vec<Block> =
            self.young.iter().chain(&self.full).chain(reusable).copied().collect();
        let large: Vec<usize> = self.large.keys().copied().collect();
        blocks.into_iter().flat_map(Block::marked_cells).chain(large)
    }

    /// Forgets which objects are old, so that the next sweep covers the whole heap.
    pub fn clear_marks(&mut self) {
        self.young.append(&mut self.full);
        for class in &mut self.classes {
            self.young.append(&mut class.reusable);
        }
        self.young.iter().for_each(|block| block.clear_marks());
        self.young_large = self.large.keys().copied().collect();
    }

    /// Reclaims the young objects that do not carry `mark`. Dead small objects are not touched.
    pub fn sweep(&mut self, mark: u8, extent: Extent) {
        if extent == Extent::Major {
            self.stranded_bytes = 0;
        }
        for block in self.young.drain(..).rev() {
            block.set_allocated_to(0);
            let marked = block.marked_bytes();
            if extent == Extent::Major || marked == 0 {
                block.set_settled(marked >= STRANDED_FROM_BYTES);
            }
            match marked {
                0 => {
                    block.assign(0);
                    self.empty.push(block);
                }
                STRANDED_FROM_BYTES..REUSE_BELOW_BYTES
                    if !block.is_settled() && !self.reuses_short_gaps =>
                {
                    self.stranded_bytes += BLOCK_BYTES - marked;
                    self.full.push(block);
                }
                1..REUSE_BELOW_BYTES => {
                    self.classes[super::block::size_class(block.cell_bytes())].reusable.push(block)
                }
                _ => self.full.push(block),
            }
        }
        for address in std::mem::take(&mut self.young_large) {
            // SAFETY: an address in the table is that of a large object not yet freed.
            if self.large.contains_key(&address) && unsafe { Object::at(address) }.mark() != mark {
                self.free_large(address);
            }
        }
    }

    fn free_large(&mut self, address: usize) {
        if let Some(layout) = self.large.remove(&address).and_then(large_layout) {
            // SAFETY: the table said that `address` was allocated with `layout`.
            unsafe { alloc::dealloc(address as *mut u8, layout) };
        }
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        while let Some((&address, _)) = self.large.first_key_value() {
            self.free_large(address);
        }
    }
}

fn large_layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes, 16).ok()
}
