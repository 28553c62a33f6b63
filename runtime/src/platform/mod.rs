//! Memory, stacks, limits, streams, signals and timers: the only code that names an operating
//! system.

mod code;
mod ending;
mod limits;
mod memory;
mod output_buffer;
mod sampling;
mod signals;
mod stacks;
mod streams;
mod terminal;
mod timers;
mod valgrind;

pub use code::can_share_new_code;
pub use ending::{
    end_if_signalled, postponing_signals, received_signal, stop_script_before_ending,
    wait_passing_on_signals,
};
pub use memory::{keep_freed_memory, peak_bytes};
pub use sampling::{SampledThread, install_sample_handler, unwind};
pub use signals::{interrupt_on_ctrl_c, report_abort_as_lack_of_memory, survive_file_size_limit};
pub use streams::{
    Access, STDERR_PATH, STDOUT_PATH, create_private_folder, is_device_path, perf_map_path,
};
pub use terminal::restore_terminal_on_signals;
pub use timers::{end_waiting_after, thread_clock};

pub(crate) use ending::end_in_good_order;
pub(crate) use limits::{address_space_and_data, container_memory, physical_memory, swap_space};
pub(crate) use memory::{Mapping, can_map, prefer_huge_pages, resident_bytes};
pub(crate) use output_buffer::OutputBuffer;
pub(crate) use stacks::{Stack, callee_saved_registers};
pub(crate) use streams::{StandardInput, StandardOutput, open};
pub(crate) use valgrind::declare_readable;
