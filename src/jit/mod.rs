//! When to compile.

use crate::bytecode::{Function, Instr};
use crate::interp::{Frame, Machine, Resume, Tiering};

const POLL_INTERVAL: i32 = 1000;

pub struct Jit;

impl Tiering for Jit {
    fn arm(&self, _: &Function) {}

    fn function_is_hot(&self, _: &Machine, function: &Function) {
        function.countdown.set(POLL_INTERVAL);
    }

    fn loop_is_hot(&self, _: &Machine, _: Frame, back_edge: &Instr) -> Option<Resume> {
        back_edge.op.countdown()?.set(POLL_INTERVAL);
        None
    }
}
