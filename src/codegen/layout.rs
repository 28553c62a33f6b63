//! The addresses within one runtime that native code embeds.

use steelhead_runtime::{Handle, Runtime, SizedRun, Str};

#[derive(Clone)]
pub struct RuntimeLayout {
    pub(super) runtime: usize,
    pub(super) scratch: usize,
    pub(super) extra_arguments: usize,
    pub(super) random_state: usize,
    /// Of the word that calls compare the stack pointer with.
    pub(super) stack_mark: usize,
    pub(super) stack_limit: usize,
    pub(super) ascii_table: usize,
    /// What that table holds.
    pub(super) ascii_strings: Vec<usize>,
    /// By an object's size in words.
    pub(super) run_table: usize,
    /// What that table holds.
    runs: Vec<SizedRun>,
}

impl RuntimeLayout {
    pub fn of(rt: &Runtime) -> RuntimeLayout {
        let string = |code: u8| Str::from_char(rt, code.into()).object().address();
        RuntimeLayout {
            runtime: std::ptr::from_ref(rt) as usize,
            scratch: rt.scratch.as_ptr() as usize,
            extra_arguments: rt.extra_arguments.as_ptr() as usize,
            random_state: rt.random_state.as_ptr() as usize,
            stack_mark: rt.interrupt().stack_mark_address(),
            stack_limit: rt.stack_limit(),
            ascii_table: rt.ascii_strings_address(),
            ascii_strings: (0..128).map(string).collect(),
            run_table: rt.runs_by_words().as_ptr() as usize,
            runs: rt.runs_by_words().to_vec(),
        }
    }

    pub(super) fn run(&self, bytes: usize) -> SizedRun {
        self.runs[bytes.div_ceil(8)]
    }
}
