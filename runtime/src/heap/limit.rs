//! How much memory a script may use unless it is told otherwise.

use crate::frames::FRAME_STACK_BYTES;
use crate::platform::{address_space_and_data, container_memory, physical_memory, swap_space};
use crate::stack::MACHINE_STACK_BYTES;

/// Address space that the compile thread and the program itself need.
const PROGRAM_BYTES: usize = 64 << 20;
const NON_HEAP_ADDRESS_SPACE: usize = MACHINE_STACK_BYTES + FRAME_STACK_BYTES + PROGRAM_BYTES;
const SMALLEST_DEFAULT: usize = 32 << 20;

/// Half of what the machine, the container or the limit on address space allows, and no more than
/// a limit on data leaves.
pub fn default_memory_limit() -> usize {
    let left = |limit: Option<usize>| Some(limit?.saturating_sub(NON_HEAP_ADDRESS_SPACE));
    let [address_space, data] = address_space_and_data().map(left);
    let halves = [physical_memory(), container_memory(), address_space].map(|it| Some(it? / 2));
    halves.into_iter().chain([data]).flatten().min().unwrap_or(usize::MAX).max(SMALLEST_DEFAULT)
}

/// No default limit is lower, so a small heap need not ask the system for its limit at all.
pub(super) const fn lowest_default_limit() -> usize {
    SMALLEST_DEFAULT
}

/// The most that the process can have in use before the system ends it without warning.
pub(super) fn fatal_size() -> usize {
    let machine = physical_memory().map(|bytes| bytes.saturating_add(swap_space().unwrap_or(0)));
    [machine, container_memory()].into_iter().flatten().min().unwrap_or(usize::MAX)
}
